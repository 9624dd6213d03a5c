"""Figures about a merge, as it is or as it would be."""

import strawberry

from app.graphql.cache_keys import cache_key_field, key_by_content
from app.graphql.problems import SourceId
from app.graphql.scalars import JSON, BigInt
from projections.merges import previews


@strawberry.type(description="A merged entity, in brief.")
class EntitySummary:
    id: str = strawberry.field(description="Its id.")
    label: str = strawberry.field(description="What people see it as.")
    size: int = strawberry.field(description="How many members it has.")
    members: list[SourceId] = strawberry.field(description="The first 20 of them.")

    @cache_key_field
    def cache_key(self) -> str:
        return key_by_content(self)

    @classmethod
    def of(cls, group: previews.Group) -> "EntitySummary":
        members = list(map(SourceId.of, group.members))
        return cls(id=group.id, label=group.label, size=group.size, members=members)


@strawberry.type(description="A key that several source entities have.")
class SharedKey:
    space: str = strawberry.field(description="Its fields, or the expressions of its key space.")
    value: str = strawberry.field(description="Its value as JSON text, cut short if it is long.")
    count: int = strawberry.field(description="How many have it.")
    entity_id: str | None = strawberry.field(description="One that has it. Null in a preview.")

    @classmethod
    def of(cls, key: previews.SharedKey, entity_id: str | None = None) -> "SharedKey":
        return cls(space=key.space, value=key.value, count=key.count, entity_id=entity_id)


@strawberry.type(description="How many entities have one number of members.")
class SizeCount:
    members: int = strawberry.field(description="The number of members.")
    entities: BigInt = strawberry.field(description="How many entities have it.")


@strawberry.type(description="A merged entity that a definition would give.")
class SampleEntity:
    size: int = strawberry.field(description="How many members it would have.")
    data: JSON = strawberry.field(description="Its document, without `_id` and `_updated`.")
