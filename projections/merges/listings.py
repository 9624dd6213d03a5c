"""A merge's live entities in an order, or narrowed by size and by words.

An index serves the present. Whoever reads it first brings it up to date, and workers keep it close.
The past has no index, so it is read whole.
"""

import asyncio
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection
from typing import Any, Protocol, TypeAlias

from domain.merges.feed import is_live
from domain.merges.ids import Slot
from domain.merges.listing import Selection, entry_of
from projections.base.views import View, open_view
from projections.merges import documents
from projections.storage.database import Connection, Database, Pool, Row, sql_beside

_SQL = sql_beside(__file__)
_DOCUMENTS_AT_A_TIME = 2_000

Place: TypeAlias = tuple[int, Slot]
"""Where an entity stands in an order."""


class Listing(Protocol):
    async def places_after(self, place: Place | None, limit: int) -> list[Place]: ...

    async def sizes(self) -> dict[int, int]:
        """How many entities have each number of members, smallest first."""


async def listing_of(pool: Pool, view: View, selection: Selection) -> Listing:
    if view.is_past:
        return await _Scanned.of(pool, view, selection)
    return _Indexed(pool, await catch_up(pool, view), selection)


async def events_behind(pool: Pool, view: View) -> int:
    return view.position - (await pool.fetchval(_SQL["position"], view.name, view.projection) or 0)


async def catch_up(pool: Pool, view: View) -> int:
    """Returns the id of the merge's index, once that has all that the view has."""
    while not (
        id := await pool.fetchval(_SQL["reached"], view.name, view.projection, view.position)
    ):
        async with pool.acquire() as connection, connection.transaction():
            await _read_on(connection, view)
    return int(id)


async def _read_on(connection: Connection, asked: View) -> None:
    [(id, projection, position, sequence)] = await connection.fetch(_SQL["hold"], asked.name)
    # The present, and not what was asked for, or a slow reader would put older entries back.
    view = await open_view(connection, asked.kind, asked.name)
    if projection != view.projection:
        await connection.execute(_SQL["clear"], id)
        position, sequence = 0, -1
    place = view.projection, view.position
    emitted = await connection.fetch(_SQL["emitted"], *place, sequence, _DOCUMENTS_AT_A_TIME)
    await _enter(connection, view, id, emitted)
    if len(emitted) < _DOCUMENTS_AT_A_TIME:
        after = position + 1, ""
        while rows := await connection.fetch(
            _SQL["unspoken"], *place, *after, _DOCUMENTS_AT_A_TIME
        ):
            await _enter(connection, view, id, rows)
            after = rows[-1]["position"], rows[-1]["slot"]
        position = view.position
    sequence = emitted[-1]["sequence"] if emitted else sequence
    await connection.execute(_SQL["advance"], view.name, view.projection, position, sequence)


async def _enter(connection: Connection, view: View, id: int, changed: Collection[Row]) -> None:
    if not changed:
        return
    found = (await documents.latest(connection, view, {row["slot"] for row in changed})).values()
    await connection.execute(_SQL["drop"], id, [each.slot for each in found if not is_live(each)])
    if entries := await asyncio.to_thread(lambda: [entry_of(d) for d in found if is_live(d)]):
        *columns, words = zip(*entries, strict=True)
        await connection.execute(_SQL["put"], id, *columns, list(map(" ".join, words)))


class _Indexed:
    def __init__(self, pool: Pool, id: int, selection: Selection) -> None:
        self._pool, self._id, self._selection = pool, id, selection

    async def places_after(self, place: Place | None, limit: int) -> list[Place]:
        order = self._selection.order
        sql = _SQL["page"].format(
            selected=_SQL["selected"],
            # Walking an order in search of a rare word would read every row.
            materialized="MATERIALIZED" if self._selection.words else "NOT MATERIALIZED",
            measure=order.measure or "0::bigint",
            follows="<" if order.descends else ">",
            direction="DESC" if order.descends else "ASC",
        )
        return [(row[0], row[1]) for row in await self._fetch(sql, *(place or (0, None)), limit)]

    async def sizes(self) -> dict[int, int]:
        rows = await self._fetch(_SQL["sizes"].format(selected=_SQL["selected"]))
        return {size: count for size, count in rows}  # noqa: C416

    async def _fetch(self, sql: str, *more: Any) -> list[Row]:
        wanted = self._selection
        # A word holds no quote or backslash, since those are punctuation.
        words = " & ".join(f"'{word}':*" for word in wanted.words) or None
        slots = None if wanted.slots is None else list(wanted.slots)
        async with self._pool.acquire() as connection, connection.transaction():
            await connection.execute(_SQL["plan_freely"])
            return await connection.fetch(
                sql, self._id, words, wanted.min_size, wanted.max_size, slots, *more
            )


class _Scanned:
    def __init__(self, places: list[Place], sizes: Counter[int], descends: bool) -> None:
        self._places, self._sizes, self._descends = sorted(places), sizes, descends

    @classmethod
    async def of(cls, database: Database, view: View, selection: Selection) -> "_Scanned":
        places, sizes, after = [], Counter[int](), ""
        while page := await documents.live_page(database, view, after, _DOCUMENTS_AT_A_TIME):
            entries = (entry_of(each, with_words=bool(selection.words)) for each in page)
            for entry in filter(selection.holds, await asyncio.to_thread(list, entries)):
                places.append(selection.place_of(entry))
                sizes[entry.size] += 1
            after = page[-1].slot
        return cls(places, sizes, selection.order.descends)

    async def places_after(self, place: Place | None, limit: int) -> list[Place]:
        places = self._places
        if self._descends:
            return places[: bisect_left(places, place) if place else None][::-1][:limit]
        return places[bisect_right(places, place) if place else 0 :][:limit]

    async def sizes(self) -> dict[int, int]:
        return dict(sorted(self._sizes.items()))
