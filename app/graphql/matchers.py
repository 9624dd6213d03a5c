"""Matchers, and what they have learned."""

import strawberry

from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.merge_types import MergedEntity
from app.graphql.paging import page_size
from app.graphql.problems import Problem
from app.graphql.receipts import Receipt, execute
from app.graphql.scalars import JSON, BigInt
from app.graphql.sources import SourceEntity, source_entities
from app.matching import asking
from app.matching.labels import count_labels
from app.matching.running import match_now
from app.matching.status import MatcherStatus, matcher_statuses, model_in_use, problems_of
from domain.candidates.commands import define_matcher, retire_matcher
from domain.candidates.states import CandidateState
from domain.errors import InvalidInputError
from domain.merges.problems import MOST_PROBLEMS
from projections.candidates import queries

_MOST_BINS = 100


@strawberry.type(description="What a learned matcher has learned.")
class MatcherModel:
    fields: JSON = strawberry.field(description="The kind of each field that it compares.")
    weights: JSON = strawberry.field(description="In log odds, by field and then by measure.")
    limited_weights: JSON | None = strawberry.field(
        description="The same for pairs with a side in `one_per_dataset`, if only some have one."
    )
    cutoff: float = strawberry.field(description="What `threshold: auto` stands for.")
    entities: BigInt = strawberry.field(description="How many there were when it was trained.")
    labels: int = strawberry.field(description="How many of people's decisions it learned from.")


@strawberry.type(description="How many candidates have a confidence in one range.")
class ConfidenceBin:
    low: float = strawberry.field(description="The range starts here.")
    high: float = strawberry.field(description="It stops short of this, unless that is 1.")
    open: BigInt = strawberry.field(description="Those that wait for review.")
    approved: BigInt = strawberry.field(description="Those with a SAME decision in force.")
    rejected: BigInt = strawberry.field(description="Those with a DIFFERENT decision in force.")


@strawberry.type(description="A rule that proposes pairs, or a queue of imported ones.")
class Matcher:
    status: strawberry.Private[MatcherStatus]

    @field("The name that it was defined or loaded under.")
    def name(self) -> str:
        return self.status.name

    @field("Its definition. Null where it is retired, or has only imported candidates.")
    def definition(self) -> JSON | None:
        return JSON(self.status.matcher.written)

    @field("How many new or changed entities are still to be matched.")
    def pending(self) -> BigInt:
        return BigInt(self.status.pending)

    @field("How many of its candidates are open.")
    def open_count(self) -> BigInt:
        return BigInt(self.status.open)

    @field("Why it has stopped, if it has.")
    def error(self) -> str | None:
        return self.status.error

    @field("Up to 1,000 common blocking values, and entities that it cannot read.")
    async def problems(self, info: Info) -> list[Problem]:
        found = await problems_of(info.context.database, self.status.matcher, MOST_PROBLEMS)
        return list(map(Problem.of, found))

    @field("The confidence from which it approves. Null where it approves nothing.")
    async def cutoff(self, info: Info) -> float | None:
        if not (definition := self.status.matcher.definition):
            return None
        return definition.cutoff(await model_in_use(info.context.database, self.status.name))

    @field("The model in use. Null for a written rule, and until it has been trained.")
    async def model(self, info: Info) -> MatcherModel | None:
        if not (model := await model_in_use(info.context.database, self.status.name)):
            return None
        return MatcherModel(
            fields=JSON(model.kinds),
            weights=JSON(model.weights),
            limited_weights=JSON(model.limited_weights),
            cutoff=model.cutoff,
            entities=BigInt(model.entities),
            labels=model.labels,
        )

    @field("How many of people's decisions a learned matcher has to train on.")
    async def label_count(self, info: Info) -> BigInt:
        return BigInt(await count_labels(info.context.database, self.status.name))

    @field("The spread of its candidates' confidences, in equal ranges from 0 to 1.")
    async def confidences(self, info: Info, bins: int = 20) -> list[ConfidenceBin]:
        if not 1 <= bins <= _MOST_BINS:
            raise InvalidInputError(f"bins must be from 1 to {_MOST_BINS}, not {bins}")
        counts = await queries.spread(info.context.database, self.status.view, bins)
        return [
            ConfidenceBin(
                low=step / bins,
                high=(step + 1) / bins,
                open=BigInt(counts.get((step, CandidateState.OPEN), 0)),
                approved=BigInt(counts.get((step, CandidateState.APPROVED), 0)),
                rejected=BigInt(counts.get((step, CandidateState.REJECTED), 0)),
            )
            for step in range(bins)
        ]


@strawberry.type(description="A merged entity that a record would match.")
class EntityMatch:
    found: strawberry.Private[asking.EntityMatch]

    @field("Null only where the matcher names no merge, and none holds all its datasets.")
    def entity(self) -> MergedEntity | None:
        found = self.found.entity
        return MergedEntity(view=found[0], document=found[1]) if found else None

    @field("Its member that is most like the record.")
    async def member(self, info: Info) -> SourceEntity:
        return (await source_entities(info, [self.found.best.source]))[0]

    @field("From 0 to 1.")
    def confidence(self) -> float:
        return self.found.best.confidence

    @field("What the confidence is made of, as for a candidate.")
    def scores(self) -> JSON:
        return JSON(self.found.best.parts)


async def matchers(info: Info) -> list[Matcher]:
    return [Matcher(status=status) for status in await matcher_statuses(info.context.database)]


@strawberry.type
class MatcherQueries:
    @field("Every matcher, by name.")
    async def matchers(self, info: Info) -> list[Matcher]:
        return await matchers(info)

    @field(
        "The merged entities that a record would match, likeliest first. Nothing is stored. "
        "`data` has the fields' own names, or is written as the entities of `dataset` are."
    )
    async def match_entity(
        self, info: Info, matcher: str, data: JSON, first: int = 10, dataset: str | None = None
    ) -> list[EntityMatch]:
        found = await asking.match_entity(
            info.context.service, matcher, data, dataset, page_size(first)
        )
        return [EntityMatch(found=each) for each in found]


@strawberry.type
class MatcherMutations:
    @field("Define or redefine a matcher. A worker then compares its entities; see `pending`.")
    async def define_matcher(
        self, info: Info, name: str, definition: JSON, wait: bool = True
    ) -> Receipt:
        return await execute(info, define_matcher(name, definition), wait)

    @field("Do now what a worker would do in time, and train on every new label. It can take long.")
    async def run_matcher(self, info: Info, name: str) -> Matcher:
        await match_now(info.context.service, name)
        return next(each for each in await matchers(info) if each.status.name == name)

    @field(
        "Stop a matcher. A worker withdraws its open candidates, and with `revoke` its approvals."
    )
    async def retire_matcher(
        self, info: Info, name: str, wait: bool = True, revoke: bool = False
    ) -> Receipt:
        return await execute(info, retire_matcher(name, revoke), wait)
