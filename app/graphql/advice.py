"""Writing a merge, and finding out how good it is."""

import strawberry

from app.graphql.cache_keys import cache_key_field, key_by_content
from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.problems import SourceId
from app.graphql.scalars import BigInt
from app.queries.evaluations import add_to_truth, evaluate_merge
from app.queries.suggestions import suggest_merge
from domain.errors import InvalidInputError
from domain.merges import evaluation
from domain.sources.refs import SourceRef


@strawberry.input(description="The true cluster of one source entity.")
class TrueMember:
    dataset: str = strawberry.field(description="The dataset that holds it.")
    id: str = strawberry.field(description="Its `_id` there.")
    cluster: str = strawberry.field(description="Any text that those of one thing share.")


@strawberry.type(description="The members that one entity and one true cluster share.")
class MistakePart:
    id: str = strawberry.field(description="The cluster's for a wrong merge, or else the entity's.")
    size: int = strawberry.field(description="How many they are.")
    members: list[SourceId] = strawberry.field(description="The first five.")

    @cache_key_field
    def cache_key(self) -> str:
        return key_by_content(self)


@strawberry.type(
    description="An entity of several true clusters, or a cluster in several entities."
)
class Mistake:
    id: str = strawberry.field(description="The entity's for a wrong merge, or else the cluster's.")
    pairs: BigInt = strawberry.field(description="How many pairs it gets wrong.")
    parts: list[MistakePart] = strawberry.field(description="Its five largest parts.")

    @cache_key_field
    def cache_key(self) -> str:
        return key_by_content(self)

    @classmethod
    def of(cls, mistake: evaluation.Mistake) -> "Mistake":
        parts = [
            MistakePart(id=part.id, size=part.size, members=list(map(SourceId.of, part.members)))
            for part in mistake.parts
        ]
        return cls(id=mistake.id, pairs=BigInt(mistake.pairs), parts=parts)


@strawberry.type(description="How well a merge agrees with true clusters, in pairs of members.")
class Evaluation:
    precision: float = strawberry.field(description="The share of merged pairs that are true.")
    recall: float = strawberry.field(description="The share of true pairs that are merged.")
    f1: float = strawberry.field(description="The harmonic mean of those two.")
    missing: int = strawberry.field(description="How many listed entities are no live members.")
    wrong_merges: list[Mistake] = strawberry.field(description="The ten worst entities.")
    missed_merges: list[Mistake] = strawberry.field(description="The ten worst true clusters.")


@strawberry.type
class AdviceQueries:
    @field("A merge definition for some stored datasets, as commented YAML.")
    async def suggest_merge(self, info: Info, datasets: list[str]) -> str:
        return await suggest_merge(info.context.service, datasets)

    @field("Hold a merge against true clusters. Members that `truth` does not list do not count.")
    async def evaluate_merge(self, info: Info, merge: str, truth: list[TrueMember]) -> Evaluation:
        clusters: dict[SourceRef, str] = {}
        for index, member in enumerate(truth):
            try:
                add_to_truth(clusters, vars(member))
            except InvalidInputError as error:
                raise InvalidInputError(f"truth[{index}]: {error}") from None
        found = await evaluate_merge(info.context.service, merge, clusters)
        return Evaluation(
            precision=found.precision,
            recall=found.recall,
            f1=found.f1,
            missing=found.missing,
            wrong_merges=list(map(Mistake.of, found.wrong_merges)),
            missed_merges=list(map(Mistake.of, found.missed_merges)),
        )
