"""Reading records, their releases and their feed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from domain.log import Event, Position, Recorded
from domain.records.compiled import reused_id_warning
from domain.records.definition import parse_collection
from domain.records.events import CollectionDefined, ReleaseAdded, standing
from domain.records.rules import Rules
from domain.values import decode, encode, quoted
from projections import log
from projections.base.tallies import tallies
from projections.base.views import View, definition_event
from projections.log.moments import stored_instant
from projections.storage.database import Database, Row, sql_beside
from projections.storage.packing import unpack

_SQL = sql_beside(__file__)


@dataclass(slots=True)
class RecordVersion:
    view: View
    key: str
    ocid: str
    position: Position
    sequence: int
    latest: datetime
    packed: bytes
    merge_warnings: list[str]
    reused_ids: list[str]
    is_gone: bool
    """Whether its last release was withdrawn."""

    @property
    def compiled(self) -> bytes:
        return unpack(self.packed)

    @property
    def warnings(self) -> list[str]:
        return _warnings(self.merge_warnings, self.reused_ids)


def _warnings(merge_warnings: list[str], reused_ids: list[str]) -> list[str]:
    return merge_warnings + [reused_id_warning(id) for id in reused_ids]


def _texts(stored: bytes | None) -> list[str]:
    return decode(stored) if stored else []


def _version(view: View, row: Row) -> RecordVersion:
    return RecordVersion(
        view,
        row["key"],
        row["ocid"].decode(),
        row["position"],
        row["sequence"],
        stored_instant(row["latest"]),
        row["compiled"],
        _texts(row["warnings"]),
        _texts(row["reused_ids"]),
        row["is_gone"],
    )


@lru_cache(maxsize=64)
def _parsed(definition: bytes) -> Rules:
    return parse_collection(decode(definition))


def rules_from(event: Event | None) -> Rules:
    """A collection is defined by its first commit at the latest. Before that, any rules do."""
    definition = event.definition if isinstance(event, CollectionDefined) else {"rules": "1.1"}
    return _parsed(encode(definition))


async def rules_of(database: Database, view: View) -> Rules:
    return rules_from(await definition_event(database, view))


async def records(database: Database, view: View, keys: Sequence[str]) -> dict[str, RecordVersion]:
    found = await last_versions(database, view, keys)
    return {key: version for key, version in found.items() if not version.is_gone}


async def last_versions(
    database: Database, view: View, keys: Sequence[str]
) -> dict[str, RecordVersion]:
    rows = await database.fetch(_SQL["records"], view.projection, view.position, keys)
    return {row["key"]: _version(view, row) for row in rows}


async def page(database: Database, view: View, after: str, limit: int) -> list[RecordVersion]:
    rows = await database.fetch(_SQL["page"], view.projection, view.position, after, limit)
    return [_version(view, row) for row in rows]


async def releases(
    database: Database, view: View, keys: Sequence[str]
) -> dict[str, list[Recorded[ReleaseAdded]]]:
    """Each record's releases, in log order."""
    stored = await stored_events(database, view, keys)
    return {key: standing(map(log.recorded, rows)) for key, rows in stored.items()}


async def stored_events(
    database: Database, view: View, keys: Sequence[str]
) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {key: [] for key in keys}
    for row in await database.fetch(_SQL["releases"], view.projection, view.position, list(found)):
        found[row["key"]].append(row)
    return found


async def changes(database: Database, view: View, since: int, limit: int) -> list[RecordVersion]:
    rows = await database.fetch(_SQL["changes"], view.projection, view.position, since, limit)
    return [_version(view, row) for row in rows]


async def histories(
    database: Database, view: View, after: int, limit: int, keys: Sequence[str]
) -> dict[str, list[RecordVersion]]:
    found: dict[str, list[RecordVersion]] = {key: [] for key in keys}
    for row in await database.fetch(
        _SQL["histories"], view.projection, view.position, keys, after, limit
    ):
        found[row["key"]].append(_version(view, row))
    return found


async def compiled_before(
    database: Database, projection: int, versions: Sequence[tuple[str, Position]]
) -> dict[tuple[str, Position], bytes]:
    rows = await database.fetch(_SQL["versions_before"], projection, *zip(*versions, strict=True))
    return {(row["key"], row["position"]): unpack(row["compiled"]) for row in rows}


async def causes(
    database: Database, projection: int, versions: Sequence[tuple[str, Position]]
) -> dict[tuple[str, Position], list[Position]]:
    rows = await database.fetch(_SQL["causes"], projection, *zip(*versions, strict=True))
    return {(row["key"], row["position"]): row["events"] for row in rows}


async def new_warnings(database: Database, view: View, after: Position) -> list[str]:
    """The warnings that records gained between a position and the view."""
    ends = await tallies(database, [view.at(after), view])
    first, end = ends[view.at(after)].next_sequence, ends[view].next_sequence
    gained: list[str] = []
    for row in await database.fetch(_SQL["new_warnings"], view.projection, first, end, 10_000):
        now = _warnings(_texts(row["warnings"]), _texts(row["reused_ids"])) + _texts(
            row["new_ties"]
        )
        before = set(_warnings(_texts(row["warnings_before"]), _texts(row["reused_ids_before"])))
        record = quoted(row["ocid"].decode())
        gained += [f"record {record}: {warning}" for warning in now if warning not in before]
    return gained
