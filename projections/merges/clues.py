"""The index by which a change finds the members that it reaches.

A live member is filed under each of its *clues*: its keys, and a mark for each member that it
links to. Only a 64-bit hash of a clue is stored. The engine compares the keys themselves, so two
that share a hash never join.
"""

from collections.abc import Collection, Iterable

from xxhash import xxh3_64_intdigest

from domain.log import Position
from domain.merges.ids import Key, MemberId
from domain.merges.members import Member
from domain.sources.events import ENTITY_STREAMS
from projections.base.views import View
from projections.storage.database import Connection, Database, Rows, sql_beside

_SQL = sql_beside(__file__)

_ALL = 2**62


def link_mark(linked: MemberId) -> str:
    return ">" + linked


def clues_of(member: Member | None) -> Collection[str]:
    if member is None or not member.live:
        return ()
    links = member.pointing_at
    return {*member.keys, *map(link_mark, links)} if links else member.keys


def _hash(clue: str) -> int:
    return xxh3_64_intdigest(clue.encode()) - 2**63  # as a signed number, which PostgreSQL has


class ClueRows:
    """The net change to the index."""

    def __init__(self, projection: int) -> None:
        self._projection = projection
        self._added: set[tuple[int, Position, int]] = set()
        self._dropped: set[tuple[int, Position, int]] = set()

    def note(self, before: Member | None, member: Member) -> None:
        old, new, added, dropped = clues_of(before), clues_of(member), self._added, self._dropped
        if old:
            old, new = set(old).difference(new), set(new).difference(old)
        for clue in old:
            row = _hash(clue), member.arrival, self._projection
            added.remove(row) if row in added else dropped.add(row)
        for clue in new:
            row = _hash(clue), member.arrival, self._projection
            dropped.remove(row) if dropped and row in dropped else added.add(row)

    async def write(self, connection: Connection) -> None:
        if self._dropped:
            hashes, holders, _ = zip(*self._dropped, strict=True)
            await connection.execute(_SQL["drop"], self._projection, hashes, holders)
        rows = Rows("merge_clues", "hash holder projection")
        rows.extend(self._added)
        await rows.write(connection)


async def some_holder(database: Database, view: View, keys: Collection[Key]) -> list[MemberId]:
    """One holder of each key is enough to find its component."""
    return await _holders(database, view, keys, 1)


async def holders_by_key(
    database: Database, view: View, keys: Collection[Key], most: int = _ALL
) -> dict[Key, list[MemberId]]:
    found: dict[int, list[MemberId]] = {_hash(key): [] for key in keys}
    for stream, hashed in await database.fetch(_SQL["holders"], view.projection, list(found), most):
        found[hashed].append(stream.removeprefix(ENTITY_STREAMS))
    return {key: found[_hash(key)] for key in keys}


async def linking_to(database: Database, view: View, ids: Collection[MemberId]) -> list[MemberId]:
    return await _holders(database, view, map(link_mark, ids), _ALL)


async def _holders(
    database: Database, view: View, clues: Iterable[str], most: int
) -> list[MemberId]:
    rows = await database.fetch(_SQL["holders"], view.projection, list(map(_hash, clues)), most)
    return [row[0].removeprefix(ENTITY_STREAMS) for row in rows]


async def holder_counts(database: Database, view: View, keys: Collection[Key]) -> dict[Key, int]:
    rows = await database.fetch(_SQL["counts"], view.projection, list(map(_hash, keys)))
    return {key: row[0] for key, row in zip(keys, rows, strict=True)}


async def of_the_most_held(
    database: Database, view: View, passed_over: Iterable[Key], limit: int
) -> set[MemberId]:
    """One holder of each of the clues that the most members share."""
    hashes = list(map(_hash, passed_over))
    rows = await database.fetch(_SQL["most_held"], view.projection, hashes, limit)
    return {row[0].removeprefix(ENTITY_STREAMS) for row in rows}


async def clear(connection: Connection, view: View) -> None:
    await connection.execute(_SQL["clear"], view.projection)
