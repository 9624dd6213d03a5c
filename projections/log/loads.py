"""Loads, as the log shows them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import msgspec

from domain.loads.events import (
    CollectionRetired,
    DatasetRetired,
    LoadNote,
    LoadUndone,
    load_stream,
)
from domain.log import LAST_POSITION, Position
from domain.topics import topics_named
from projections.log.reading import CommitHeader, latest_in_streams
from projections.storage.database import Database, sql_beside

_SQL = sql_beside(__file__)

_OF_DATA = ("entity", "links", "pin", "release", "decision")
_RETIREMENTS = [DatasetRetired.topic, CollectionRetired.topic]
_TOPICS = [*(topic for name in _OF_DATA for topic in topics_named(name)), *_RETIREMENTS]


@dataclass(frozen=True)
class StoredLoad:
    id: Position
    scope: str
    actor: str
    recorded_at: datetime
    counts: dict[str, int]
    files: Sequence[str]
    reason: str | None
    undoes: Position | None
    undone_by: Position | None
    """The last load that undid it. That may have been undone in turn."""
    commits: Sequence[Position]


async def page(
    database: Database, before: Position, limit: int, scope: str | None
) -> list[StoredLoad]:
    """Newest first. A matcher's approvals are no loads."""
    if scope and "\0" in scope:
        return []
    sql = _SQL["page"].format(scope="$4::text IS NULL" if scope is None else "scope = $4")
    rows = await database.fetch(sql, before, limit, _TOPICS, scope)
    return await _loads(database, [(CommitHeader(*row[:-1]), row[-1]) for row in rows])


async def find(database: Database, id: Position) -> StoredLoad | None:
    return (await _with_ids(database, [id])).get(id)


async def of_commits(database: Database, commits: Sequence[Position]) -> dict[Position, StoredLoad]:
    """For those of some commits that are part of a load, that load."""
    noted = dict[Position, Position](map(tuple, await database.fetch(_SQL["noted"], commits)))
    ids = {commit: noted.get(commit, commit) for commit in commits}
    found = await _with_ids(database, list(set(ids.values())))
    return {commit: found[id] for commit, id in ids.items() if id in found}


async def _with_ids(database: Database, ids: Sequence[Position]) -> dict[Position, StoredLoad]:
    sql = _SQL["page"].format(scope="position = ANY ($4::bigint[])")
    rows = await database.fetch(sql, LAST_POSITION, len(ids), _TOPICS, ids)
    found = await _loads(database, [(CommitHeader(*row[:-1]), row[-1]) for row in rows])
    return {load.id: load for load in found}


async def header(database: Database, commit: Position) -> CommitHeader:
    [row] = await database.fetch(_SQL["header"], commit)
    return CommitHeader(*row)


async def retired(database: Database, scopes: Sequence[str]) -> set[str]:
    """Those whose last commit retired them."""
    return {row[0] for row in await database.fetch(_SQL["retired"], scopes, _RETIREMENTS)}


async def _loads(
    database: Database, firsts: Sequence[tuple[CommitHeader, int]]
) -> list[StoredLoad]:
    notes: dict[Position, dict[Position, LoadNote]] = {first.position: {} for first, _ in firsts}
    for load, commit, note in await database.fetch(_SQL["notes"], list(notes)):
        notes[load][commit] = msgspec.json.decode(note, type=LoadNote)
    latest = await latest_in_streams(database, LAST_POSITION, map(load_stream, notes))
    undoers = {e.load: e.by for each in latest.values() if isinstance(e := each.event, LoadUndone)}
    found = []
    for first, items in firsts:
        own = {(id := first.position): LoadNote(id, {"stored": items})} | notes[id]
        origin = id, first.scope, first.actor, first.recorded_at
        about = own[id].files, own[id].reason, own[id].undoes, undoers.get(id)
        found.append(StoredLoad(*origin, own[max(own)].counts, *about, sorted(own)))
    return found
