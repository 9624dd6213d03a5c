"""Why members are together, and what keeps others apart."""

import strawberry

from app.graphql.context import Info
from app.graphql.decisions import Decision, decision_by_id
from app.graphql.fields import field
from app.graphql.paging import page_size
from app.graphql.problems import SourceId
from app.graphql.scalars import JSON, described_enum
from app.graphql.sources import SourceEntity, source_entities
from domain.log import Position
from domain.merges import weakest_link
from domain.merges.definition import MergeDefinition
from domain.merges.evidence import EvidenceKind
from domain.merges.explaining import Edge
from domain.merges.feed import Document
from domain.merges.ids import MemberId, split_key
from domain.merges.members import Member, keys_of
from projections.base.views import View, definition_events
from projections.merges import explaining
from projections.merges.definitions import definition_from

described_enum(
    EvidenceKind,
    "What joins two source entities.",
    KEY="They have an equal value in one key space.",
    LINK="One of them links to the other.",
    DECISION="They were decided to be the same.",
)


@strawberry.type(description="One reason for two source entities to be merged.")
class Evidence:
    view: strawberry.Private[View]
    edge: strawberry.Private[Edge]

    @field("What kind of reason.")
    def kind(self) -> EvidenceKind:
        return self.edge.evidence.kind

    @field("One of the two. In a chain, the one nearer to its start.")
    async def a(self, info: Info) -> SourceEntity:
        return await self._source(info, self.edge.a)

    @field("The other.")
    async def b(self, info: Info) -> SourceEntity:
        return await self._source(info, self.edge.b)

    @field("All that it joins, in member order. A key can have more than these two.")
    def members(self, first: int = 100) -> list[SourceId]:
        return [SourceId.of(each.ref) for each in self.edge.evidence.members[: page_size(first)]]

    @field("How many it joins.")
    def member_count(self) -> int:
        return len(self.edge.evidence.members)

    @field("For a key, the value that they share.")
    async def key(self, info: Info) -> JSON | None:
        if not (key := self.edge.evidence.key):
            return None
        definition, member = await definition_at(info, self.view), self.edge.a
        return JSON(keys_of(definition, member.dataset, member.data, member.readings)[key])

    @field("For a key, its fields or the expressions of its key space.")
    async def key_name(self, info: Info) -> str | None:
        key = self.edge.evidence.key
        return (await definition_at(info, self.view)).key_spaces[split_key(key)[0]] if key else None

    @field("For a decision, that decision.")
    async def decision(self, info: Info) -> Decision | None:
        return await decision_by_id(info, self.edge.evidence.decision, self.view)

    async def _source(self, info: Info, member: Member) -> SourceEntity:
        return (await source_entities(info, [member.id], self.view))[0]


@strawberry.type(description="The evidence among an entity's members.")
class EvidenceGraph:
    edges: list[Evidence] = strawberry.field(
        description="In the order of joins. A key joins its first holder to each other."
    )
    total_count: int = strawberry.field(description="How many edges there are in all.")


@strawberry.type(description="The one piece of evidence on which most of an entity hangs.")
class WeakestLink:
    evidence: Evidence = strawberry.field(description="Without it, the entity falls apart.")
    found: strawberry.Private[weakest_link.WeakestLink]
    target: strawberry.Private[MemberId]

    @field("How many members each part would have, largest first.")
    def sizes(self) -> list[int]:
        return list(map(len, self.found.parts))

    @field("How many in other entities hold its key. A part that is cut off could join those.")
    async def other_holders(self, info: Info) -> int:
        view, evidence, own = self.evidence.view, self.found.evidence, self.found.parts
        component = await info.context.load(explaining.split_components, view, key=self.target)
        inside = {member.id for part in own for member in part}
        return sum(evidence.key in m.keys and m.id not in inside for m in component or ())

    @field("In each part, a member that it joins. DIFFERENT decisions on these cut the link.")
    def ends(self, first: int = 100) -> list[SourceId]:
        joined, parts = set(self.found.evidence.members), self.found.parts[: page_size(first)]
        return [SourceId.of(next(m for m in part if m in joined).ref) for part in parts]


@strawberry.type(description="Evidence that a DIFFERENT decision overruled.")
class BlockedJoin:
    evidence: Evidence = strawberry.field(description="What would have joined two entities.")
    decision_id: strawberry.Private[Position]

    @field("The decision that the join would have broken.")
    async def decision(self, info: Info) -> Decision:
        decision = await decision_by_id(info, self.decision_id, self.evidence.view)
        assert decision
        return decision


async def definition_at(info: Info, view: View) -> MergeDefinition:
    return definition_from(await info.context.load(definition_events, key=view))


async def members_of(info: Info, view: View, entity: Document) -> list[Member]:
    return await info.context.load(explaining.members_of, view, key=entity.slot) or []
