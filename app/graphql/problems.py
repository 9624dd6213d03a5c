"""What needs a person's look."""

import strawberry

from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.scalars import JSON, BigInt
from domain.merges import problems
from domain.sources.refs import SourceRef
from domain.values import decode


@strawberry.type(description="Names a source entity, which may not have arrived.")
class SourceId:
    dataset: str = strawberry.field(description="The dataset that holds it.")
    id: str = strawberry.field(description="Its `_id` there.")

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.dataset, self.id)

    @classmethod
    def of(cls, ref: SourceRef) -> "SourceId":
        return cls(dataset=ref.dataset, id=ref.id)


@strawberry.type(description="Something in the data that needs a person. It stops nothing else.")
class Problem:
    code: str = strawberry.field(description="Its kind, such as `max_merged` or `blocked_join`.")
    message: str = strawberry.field(description="What happened, and to which entities.")
    members: list[SourceId] = strawberry.field(
        default_factory=list, description="Up to 20 of the source entities that it is about."
    )
    count: BigInt | None = strawberry.field(
        default=None, description="How many it is about, where that can be many."
    )
    field: str | None = strawberry.field(
        default=None, description="The field or the key space that `values` are of."
    )
    values: list[JSON] = strawberry.field(
        default_factory=list, description="The values that it is about, in their comparable form."
    )
    decision_id: strawberry.ID | None = strawberry.field(
        default=None,
        description="The decision that blocks the join, or else the one that is blocked.",
    )
    key_name: str | None = strawberry.field(
        default=None, description="For a blocked join by a key, the key's fields or expressions."
    )
    key: JSON | None = strawberry.field(
        default=None, description="For a blocked join by a key, the value that the two share."
    )
    is_intended: bool = strawberry.field(
        default=False, description="In a preview, whether the new decision is what blocks the join."
    )

    @classmethod
    def of(cls, problem: problems.Problem) -> "Problem":
        join = problem.join or problems.Join()
        return cls(
            code=problem.code,
            message=problem.message,
            members=list(map(SourceId.of, problem.members)),
            count=None if problem.count is None else BigInt(problem.count),
            field=problem.field,
            values=[JSON(value) for value in problem.values],
            decision_id=strawberry.ID(str(problem.decision)) if problem.decision else None,
            key_name=join.key_name,
            key=decode(join.key_json),
            is_intended=problem.is_intended,
        )
