"""Reading candidates, and taking them from the queue."""

from collections.abc import AsyncIterator, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from math import inf
from struct import iter_unpack

from domain.candidates.events import CandidateProposed
from domain.candidates.states import CandidateState
from domain.decisions.events import Sides, pair_key_of
from domain.log import LAST_POSITION, Kind, Position
from domain.sources.events import EntityPut
from domain.topics import decode_event
from projections.base.views import View, refreshed, views_of
from projections.candidates.definitions import matcher_at
from projections.merges.lookup import merged_pairs
from projections.sources.queries import sources
from projections.storage.database import Connection, Database, Pool, Row, sql_beside
from projections.storage.packing import unpack

_SQL = sql_beside(__file__)

_CANDIDATES_AT_A_TIME = 1000


@dataclass(frozen=True)
class StoredCandidate:
    proposal: CandidateProposed
    pair: str
    state: CandidateState
    decision: Position | None
    taken_at: datetime | None
    created: Position
    sequence: int


def _candidate(row: Row) -> StoredCandidate:
    proposal = decode_event(row["topic"], unpack(row["event"]))
    assert isinstance(proposal, CandidateProposed)
    return StoredCandidate(
        proposal,
        row["pair"],
        CandidateState(row["state"]),
        row["decision"],
        row["taken_at"],
        row["created"],
        row["sequence"],
    )


@dataclass(frozen=True)
class Selection:
    views: Sequence[View]
    state: CandidateState | None = None
    min_confidence: float | None = None
    below_confidence: float | None = None

    @property
    def arguments(self) -> tuple[list[int], list[str], float, float]:
        return (
            [view.projection for view in self.views],
            [each.value for each in ([self.state] if self.state else CandidateState)],
            -inf if self.min_confidence is None else self.min_confidence,
            inf if self.below_confidence is None else self.below_confidence,
        )


async def page(
    database: Database, wanted: Selection, after: Position, limit: int
) -> list[StoredCandidate]:
    """In the order in which they were first proposed, which no later change disturbs."""
    rows = await database.fetch(_SQL["page"], *wanted.arguments, after, limit)
    return [_candidate(row) for row in rows]


async def likeliest(
    database: Database, wanted: Selection, after: tuple[float, Position] | None, limit: int
) -> list[StoredCandidate]:
    rows = await database.fetch(_SQL["likeliest"], *wanted.arguments, *(after or (inf, 0)), limit)
    return [_candidate(row) for row in rows]


async def count(database: Database, wanted: Selection) -> int:
    return int(await database.fetchval(_SQL["count"], *wanted.arguments))


async def changes(database: Database, view: View, since: int, limit: int) -> list[StoredCandidate]:
    rows = await database.fetch(_SQL["changes"], view.projection, view.position, since, limit)
    return [_candidate(row) for row in rows]


async def pages_at(database: Database, view: View) -> AsyncIterator[list[StoredCandidate]]:
    """All as they stood at the view, in the order in which they were first proposed."""
    packed = await database.fetchval(_SQL["latest_changes"], view.projection, view.position)
    sequences = (sequence for [sequence] in iter_unpack(">q", packed))
    while some := list(islice(sequences, _CANDIDATES_AT_A_TIME)):
        projection = (await refreshed(database, view)).projection
        yield list(map(_candidate, await database.fetch(_SQL["with_sequences"], projection, some)))


async def open_among(database: Database, view: View, pairs: Iterable[str]) -> dict[str, float]:
    """Those of some pairs that are open, each with its confidence."""
    rows = await database.fetch(_SQL["open_among"], view.projection, list(pairs))
    return {row[0]: row[1] for row in rows}


async def proposals_of(
    database: Database, view: View, pairs: Iterable[Sides]
) -> dict[Sides, CandidateProposed]:
    rows = await database.fetch(_SQL["of_pairs"], view.projection, list(map(pair_key_of, pairs)))
    return {each.proposal.sides: each.proposal for each in map(_candidate, rows)}


async def spread(
    database: Database, view: View, bins: int
) -> dict[tuple[int, CandidateState], int]:
    """How many candidates of each state fall in each of some equal steps of confidence."""
    rows = await database.fetch(_SQL["spread"], view.projection, bins)
    return {(step, CandidateState(state)): count for step, state, count in rows}


async def take(
    pool: Pool, views: Sequence[View], count: int, most_useful: bool = False
) -> list[StoredCandidate]:
    """Those never taken, by confidence, and then those taken longest ago. Takers take turns."""
    projections = [view.projection for view in views]
    taken: dict[str, StoredCandidate] = {}
    seen: set[str] = set()
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute(_SQL["take_turn"])
        for name in ["most_useful"] * most_useful + ["never_taken", "taken_longest_ago"]:
            while len(taken) < count and (
                rows := await connection.fetch(_SQL[name], projections, seen, count - len(taken))
            ):
                seen.update(row["pair"] for row in rows)
                for candidate in await _still_worth_review(connection, list(map(_candidate, rows))):
                    taken.setdefault(candidate.pair, candidate)
        now = await connection.fetchval(_SQL["stamp"], list(taken))
    return [replace(candidate, taken_at=now) for candidate in taken.values()]


async def _still_worth_review(
    connection: Connection, candidates: Sequence[StoredCandidate]
) -> list[StoredCandidate]:
    """The matcher withdraws a pair that was merged or lost a side, but it may not have yet."""
    pairs = [each.proposal.sides for each in candidates]
    sides = await sources(connection, LAST_POSITION, [key for pair in pairs for key in pair])
    merges, merged = await views_of(connection, Kind.MERGE), {}
    for name in {each.proposal.matcher for each in candidates}:
        own = (await matcher_at(connection, name, LAST_POSITION)).merge_name
        merged[name] = await merged_pairs(
            connection, [m for m in merges if own in (m.name, None)], pairs
        )
    return [
        each
        for each, pair in zip(candidates, pairs, strict=True)
        if each.state is CandidateState.APPROVED or pair not in merged[each.proposal.matcher]
        if all(isinstance(sides[key].event, EntityPut) for key in pair)
    ]
