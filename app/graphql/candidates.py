"""Candidates and the review queue."""

from collections.abc import AsyncGenerator
from datetime import datetime
from enum import Enum

import strawberry

from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info
from app.graphql.decisions import Decision, decision_by_id
from app.graphql.fields import field, subscription
from app.graphql.following import follow_projection
from app.graphql.paging import Connection, connection, page_size, position_after, score_after
from app.graphql.scalars import JSON, BigInt, described_enum
from app.graphql.sources import SourceEntity, source_entities
from domain.candidates.states import CandidateState
from domain.log import Kind
from projections.base.views import View, open_view, views_of
from projections.candidates import queries

described_enum(
    CandidateState,
    "Where a candidate stands.",
    OPEN="It waits for review.",
    APPROVED="A SAME decision is in force on its pair.",
    REJECTED="A DIFFERENT decision is in force on its pair.",
    WITHDRAWN="It no longer fits, its sides are merged or kept apart, or it is outranked.",
)


class CandidateOrder(Enum):
    CONFIDENCE = "CONFIDENCE"
    MOST_USEFUL = "MOST_USEFUL"


described_enum(
    CandidateOrder,
    "Which candidates a reviewer gets first.",
    CONFIDENCE="The likeliest.",
    MOST_USEFUL="Those that the matcher would learn most from, with approvals that it doubts.",
)


@strawberry.type(description="Two source entities that may be the same thing.")
class Candidate:
    stored: strawberry.Private[queries.StoredCandidate]
    is_from_the_feed: strawberry.Private[bool] = False

    @field("The same for one matcher and pair in any installation.")
    def id(self) -> strawberry.ID:
        return strawberry.ID(f"{self.stored.proposal.matcher}/{self.stored.pair}")

    @cache_key_field
    def cache_key(self) -> str:
        version = [self.stored.sequence] if self.is_from_the_feed else []
        return cache_key(self, self.stored.proposal.matcher, self.stored.pair, *version)

    @field("The place of its latest change in its matcher's feed.")
    def sequence(self) -> BigInt:
        return BigInt(self.stored.sequence)

    @field("The matcher that proposed it.")
    def matcher(self) -> str:
        return self.stored.proposal.matcher

    @field("The primary side, whose dataset the matcher lists first.")
    async def a(self, info: Info) -> SourceEntity:
        return (await source_entities(info, [self.stored.proposal.a.key]))[0]

    @field("The other side.")
    async def b(self, info: Info) -> SourceEntity:
        return (await source_entities(info, [self.stored.proposal.b.key]))[0]

    @field("From 0 to 1.")
    def confidence(self) -> float:
        return self.stored.proposal.confidence

    @field("What the confidence is made of.")
    def scores(self) -> JSON:
        return JSON(self.stored.proposal.scores)

    @field("Where it stands.")
    def state(self) -> CandidateState:
        return self.stored.state

    @field("When a reviewer last took it.")
    def taken_at(self) -> datetime | None:
        return self.stored.taken_at

    @field("The decision that settles it.")
    async def decision(self, info: Info) -> Decision | None:
        return await decision_by_id(info, self.stored.decision)


async def _views(info: Info, matcher: str | None) -> list[View]:
    if matcher is None:
        return await views_of(info.context.database, Kind.MATCHER)
    return [await open_view(info.context.database, Kind.MATCHER, matcher)]


@strawberry.type
class CandidateQueries:
    @field(
        "Candidates, in the order in which they were first proposed, or the likeliest first. "
        "Their confidence is from `minConfidence` up to `belowConfidence`. Looking takes none."
    )
    async def candidates(
        self,
        info: Info,
        matcher: str | None = None,
        state: CandidateState | None = None,
        first: int = 100,
        after: str | None = None,
        min_confidence: float | None = None,
        below_confidence: float | None = None,
        likeliest_first: bool = False,
    ) -> Connection[Candidate]:
        database, limit = info.context.database, page_size(first) + 1
        wanted = queries.Selection(
            await _views(info, matcher), state, min_confidence, below_confidence
        )
        if likeliest_first:
            rows = await queries.likeliest(database, wanted, score_after(after), limit)
        else:
            rows = await queries.page(database, wanted, position_after(after), limit)
        return connection(
            rows,
            first,
            after,
            lambda row: f"{row.proposal.confidence!r}/" * likeliest_first + str(row.created),
            lambda row: Candidate(stored=row),
            lambda: queries.count(database, wanted),
        )


@strawberry.type
class CandidateMutations:
    @field(
        "Take open candidates to review: those never taken, highest confidence first, and then "
        "those taken longest ago. If you are not sure of one, just leave it."
    )
    async def take_candidates(
        self,
        info: Info,
        matcher: str | None = None,
        first: int = 10,
        order: CandidateOrder = CandidateOrder.CONFIDENCE,
    ) -> list[Candidate]:
        views = await _views(info, matcher)
        most_useful = order is CandidateOrder.MOST_USEFUL
        taken = await queries.take(info.context.service.pool, views, page_size(first), most_useful)
        return [Candidate(stored=candidate) for candidate in taken]


@strawberry.type
class CandidateSubscriptions:
    @subscription("A matcher's candidates as they are proposed, rescored, settled and withdrawn.")
    async def candidate_changes(
        self, info: Info, matcher: str, since: BigInt | None = None
    ) -> AsyncGenerator[Candidate, None]:
        await open_view(info.context.database, Kind.MATCHER, matcher)
        async for candidate in follow_projection(
            info.context,
            Kind.MATCHER,
            matcher,
            since,
            queries.changes,
            lambda c: Candidate(stored=c, is_from_the_feed=True),
        ):
            yield candidate
