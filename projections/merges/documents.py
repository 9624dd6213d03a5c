"""A merge's documents as they are stored: by id, and as a feed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import msgspec

from domain.log import Position
from domain.merges.feed import Document, Standing, document_json
from domain.merges.ids import Birth, EntityId, MemberId, Slot
from domain.names import is_shortened
from projections.base.views import View
from projections.storage.database import Database, Row, Rows, sql_beside
from projections.storage.packing import pack, unpack

_SQL = sql_beside(__file__)

_STANDINGS = tuple(Standing)
_NUMBERS = {standing: number for number, standing in enumerate(_STANDINGS)}


class _Details(msgspec.Struct, array_like=True, omit_defaults=True, gc=False):
    """What no statement looks at. As columns, it would take twice the room."""

    modified_at: datetime
    causes: Sequence[Position]
    owner: MemberId | None
    members: Sequence[MemberId] | None
    """None where the owner is the only one."""
    redirect: Slot | None
    id: EntityId | None
    """None where it is the slot."""
    born: Birth | None = None
    stamps: Mapping[str, str] | None = None


_encode_details = msgspec.msgpack.Encoder().encode
_decode_details = msgspec.msgpack.Decoder(_Details).decode


@dataclass(slots=True)
class Published:
    """A document, with what it takes to show it."""

    view: View
    document: Document
    redirect: str | None = None

    @property
    def json(self) -> bytes:
        return document_json(self.document, self.redirect)


def stored_form(document: Document) -> tuple[int, bool, Slot, bytes, bytes | None]:
    """Its columns, but for where and when it stands."""
    members, slot = document.members, document.slot
    details = _Details(
        document.modified_at,
        document.causes,
        document.owner,
        None if len(members) == 1 and members[0] == document.owner else members,
        document.redirect,
        None if document.id == str(slot) else document.id,
        document.born,
        document.stamps,
    )
    body = document.body and pack(document.body)
    return _NUMBERS[document.standing], document.emitted, slot, _encode_details(details), body


def document_rows() -> Rows:
    return Rows(
        "merged_documents", "position sequence projection standing emitted slot details body"
    )


def _document(row: Row) -> Document:
    position, sequence, _, standing, emitted, slot, stored, body, *_ = row
    details = _decode_details(stored)
    return Document(
        id=details.id or slot,
        slot=slot,
        standing=_STANDINGS[standing],
        members=details.members or [details.owner],  # type: ignore[list-item]
        owner=details.owner,
        modified_at=details.modified_at,
        causes=details.causes,
        body=body and unpack(body),
        redirect=details.redirect,
        sequence=sequence,
        version=position,
        emitted=emitted,
        born=details.born,
        stamps=details.stamps,
    )


async def ids_of(database: Database, view: View, slots: Collection[Slot]) -> dict[Slot, EntityId]:
    ids = {slot: EntityId(slot) for slot in slots}
    if shortened := [slot for slot in slots if is_shortened(slot)]:
        ids |= {slot: d.id for slot, d in (await latest(database, view, shortened)).items()}
    return ids


async def _published(database: Database, view: View, rows: Sequence[Row]) -> list[Published]:
    documents = [_document(row) for row in rows]
    ids = await ids_of(database, view, {d.redirect for d in documents if d.redirect})
    return [Published(view, d, ids[d.redirect] if d.redirect else None) for d in documents]


async def latest(database: Database, view: View, slots: Iterable[Slot]) -> dict[Slot, Document]:
    rows = await database.fetch(_SQL["latest"], view.projection, view.position, sorted(slots))
    return {row["slot"]: _document(row) for row in rows}


async def live_page(database: Database, view: View, after: str, limit: int) -> list[Document]:
    rows = await database.fetch(_SQL["live_page"], view.projection, view.position, after, limit)
    return [_document(row) for row in rows]


async def changes(
    database: Database, view: View, since: int, limit: int, *, current_only: bool = False
) -> list[Published]:
    sql = _SQL["current_changes" if current_only else "changes"]
    rows = await database.fetch(sql, view.projection, view.position, since, limit)
    return await _published(database, view, rows)


async def histories(
    database: Database, view: View, after: int, limit: int, slots: Sequence[Slot]
) -> dict[Slot, list[Published]]:
    rows = await database.fetch(
        _SQL["histories"], view.projection, view.position, slots, after, limit
    )
    found: dict[Slot, list[Published]] = {slot: [] for slot in slots}
    for each in await _published(database, view, rows):
        found[each.document.slot].append(each)
    return found


async def before(
    database: Database,
    view: View,
    versions: Sequence[tuple[Slot, Position]],
    emitted_only: bool = False,
) -> dict[tuple[Slot, Position], Published]:
    """For each slot and position, what was stored in that slot before."""
    slots, positions = zip(*versions, strict=True)
    rows = await database.fetch(_SQL["before"], view.projection, slots, positions, emitted_only)
    found = await _published(database, view, rows)
    return {(row["slot"], row["wanted_position"]): p for row, p in zip(rows, found, strict=True)}


async def emitted_before(
    database: Database, view: View, versions: Sequence[tuple[Slot, Position]]
) -> dict[tuple[Slot, Position], Published]:
    return await before(database, view, versions, emitted_only=True)
