"""Merges and merged entities."""

from datetime import datetime
from itertools import zip_longest

import msgspec
import strawberry

from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.changes import EntityChange, Lineage, history_of, lineage_of
from app.graphql.context import Info
from app.graphql.evidence import (
    BlockedJoin,
    Evidence,
    EvidenceGraph,
    WeakestLink,
    definition_at,
    members_of,
)
from app.graphql.fields import field
from app.graphql.paging import MAX_PAGE_SIZE, page_size
from app.graphql.pins import Pin
from app.graphql.problems import Problem
from app.graphql.scalars import JSON, BigInt
from app.graphql.sources import SourceEntity, source_entities
from app.graphql.summaries import SharedKey, SizeCount
from app.queries.feed_state import is_populated
from domain.errors import InvalidInputError
from domain.merges.events import MergeDefined
from domain.merges.evidence import evidence_among
from domain.merges.explaining import Edge, edges_among
from domain.merges.feed import Document, Standing
from domain.merges.listing import Selection
from domain.merges.publishing import label_of
from domain.merges.separation import separate
from domain.merges.strategies import pins_in_force, supplied_properties
from domain.merges.weakest_link import weakest_link
from domain.values import decode
from projections.base.tallies import tallies
from projections.base.views import View
from projections.merges import explaining, previews, problems
from projections.merges.definitions import definition_from
from projections.merges.documents import Published
from projections.merges.listings import listing_of
from projections.merges.top_keys import top_keys

_MOST_TOP_KEYS = 100


@strawberry.type(description="One of the things that a merge joins on.")
class KeySpace:
    name: str = strawberry.field(description="As evidence, problems and `splitEntity` have it.")
    fields: list[str] = strawberry.field(description="Its fields, or none if it is expressions.")


@strawberry.type(description="A definition over some datasets, and its output.")
class Merge:
    view: strawberry.Private[View]
    defined: strawberry.Private[MergeDefined]

    @field("The name that it was defined under.")
    def name(self) -> str:
        return self.view.name

    @field("Its definition, as it was given.")
    def definition(self) -> JSON:
        return JSON(self.defined.definition)

    @field("Whether the datasets that it waits for have been loaded.")
    async def populated(self, info: Info) -> bool:
        return await is_populated(info.context.database, self.view, definition_from(self.defined))

    @field("How many live entities it has.")
    async def entity_count(self, info: Info) -> BigInt:
        tally = await info.context.load(tallies, key=self.view)
        return BigInt(tally.live if tally else 0)

    @field("The properties that its documents can hold. Empty where it has no `fields`.")
    def columns(self) -> list[str]:
        definition = definition_from(self.defined)
        return definition.columns if definition.fields and definition.strategy != "list" else []

    @field("The property that gives an entity's `label`.")
    def label(self) -> str | None:
        return definition_from(self.defined).label

    @field("What it joins on, strongest first.")
    def keys(self) -> list[KeySpace]:
        definition = definition_from(self.defined)
        spaces = zip_longest(definition.key_spaces, definition.field_keys, fillvalue=())
        return [KeySpace(name=str(name), fields=list(fields)) for name, fields in spaces]

    @field("The spread of its entities' sizes, smallest first.")
    async def sizes(self, info: Info) -> list[SizeCount]:
        listing = await listing_of(info.context.service.pool, self.view, Selection())
        sizes = await listing.sizes()
        return [SizeCount(members=size, entities=BigInt(count)) for size, count in sizes.items()]

    @field("Up to 100 values that join the most members. Not with `asOf`.")
    async def top_keys(self, info: Info, first: int = 10) -> list[SharedKey]:
        if self.view.is_past:
            raise InvalidInputError("topKeys: only the present has them; leave asOf out")
        found = await top_keys(
            info.context.database, self.view, min(page_size(first), _MOST_TOP_KEYS)
        )
        definition = definition_from(self.defined)
        return [SharedKey.of(previews.SharedKey.of(definition, key, n), id) for key, n, id in found]

    @field("Up to 1,000 standing problems. Each clears when its cause goes.")
    async def problems(self, info: Info) -> list[Problem]:
        found = await problems.standing(info.context.database, self.view)
        return [Problem.of(problem) for problem in found]


@strawberry.type(description="Where one property of a merged entity came from.")
class Provenance:
    property: str = strawberry.field(description="The property's name.")
    sources: list[SourceEntity] = strawberry.field(description="The members that supplied it.")
    pin: Pin | None = strawberry.field(description="The pin that set it. Then no member did.")


@strawberry.type(description="The source entities that stand for one thing, as one document.")
class MergedEntity:
    view: strawberry.Private[View]
    document: strawberry.Private[Document]
    redirected_from: str | None = strawberry.field(
        default=None, description="The id that was asked for, where it is not this entity's own."
    )

    @field("Its present id.")
    def id(self) -> str:
        return self.document.id

    @cache_key_field
    def cache_key(self) -> str:
        names = self.view.name, self.document.id, *filter(None, [self.redirected_from])
        return cache_key(self, *names, past=self.view.past)

    @field("What people see it as: the value of the merge's `label`, or else its id.")
    async def label(self, info: Info) -> str:
        return label_of(
            await definition_at(info, self.view),
            self.document.id,
            decode(self.document.body or b"{}"),
        )

    @field("The position of the commit that last changed it.")
    def version(self) -> BigInt:
        return BigInt(self.document.version)

    @field("When its sources last changed. It never goes back.")
    def modified_at(self) -> datetime:
        return self.document.modified_at

    @field("Whether it is a deleted source entity, which stands alone.")
    def deleted(self) -> bool:
        return self.document.standing is Standing.DELETED

    @field("The feed's document, with `_id`, `_updated`, and `$ids` or `$members`.")
    def data(self) -> JSON:
        return JSON(msgspec.Raw(Published(self.view, self.document).json))

    @field("How many members it has.")
    def number_of_sources(self) -> int:
        return len(self.document.members)

    @field("In member order: by dataset, then by id. `skip` pages.")
    async def members(self, info: Info, first: int = 100, skip: int = 0) -> list[SourceEntity]:
        keys = self.document.members[max(skip, 0) :][: page_size(first)]
        return await source_entities(info, keys, self.view)

    @field("The member that the others are merged into.")
    async def target(self, info: Info) -> SourceEntity:
        assert self.document.owner
        return (await source_entities(info, [self.document.owner], self.view))[0]

    @field("Which members supplied each property.")
    async def provenance(self, info: Info) -> list[Provenance]:
        definition = await definition_at(info, self.view)
        members = await members_of(info, self.view, self.document)
        target = next(member for member in members if member.id == self.document.owner)
        found = await source_entities(info, self.document.members, self.view)
        shown = dict(zip(self.document.members, found, strict=True))
        provenance = {
            name: Provenance(property=name, sources=[shown[m.id] for m in suppliers], pin=None)
            for name, (_, suppliers) in supplied_properties(definition, members, target)
        }
        for name, (id, made) in pins_in_force(members).items():
            provenance[name] = Provenance(
                property=name, sources=[], pin=Pin(position=id, made=made)
            )
        return list(provenance.values())

    @field("The pins that stand on its members, oldest first, those that a later one beats too.")
    async def pins(self, info: Info) -> list[Pin]:
        members = await members_of(info, self.view, self.document)
        pins = {id: made for member in members for id, made in member.ties.pins.items()}
        return [Pin(position=id, made=pins[id]) for id in sorted(pins)]

    @field("The documents of this id, oldest first. `after` is a sequence.")
    async def history(
        self, info: Info, first: int = 100, after: BigInt | None = None
    ) -> list[EntityChange]:
        return await history_of(info, self.view, self.document.slot, first, after)

    @field("All the ids that this one has absorbed or split into.")
    async def lineage(self, info: Info) -> Lineage:
        history = await history_of(info, self.view, self.document.slot, MAX_PAGE_SIZE, None)
        return await lineage_of(info, self.view, [each.change for each in history])

    @field("What holds its members together, up to `first` edges.")
    async def evidence(self, info: Info, first: int = 1000) -> EvidenceGraph:
        members = await members_of(info, self.view, self.document)
        edges = list(edges_among(await definition_at(info, self.view), members))
        shown = [Evidence(view=self.view, edge=edge) for edge in edges[: page_size(first)]]
        return EvidenceGraph(edges=shown, total_count=len(edges))

    @field("Each piece of evidence once, however many members it joins. The widest first.")
    async def joins(self, info: Info, first: int = 100) -> list[Evidence]:
        members = await members_of(info, self.view, self.document)
        pieces = evidence_among(await definition_at(info, self.view), members)
        widest = sorted(pieces, key=lambda each: -len(each.members))[: page_size(first)]
        return [Evidence(view=self.view, edge=Edge.first_of(each)) for each in widest]

    @field("Where to look first if it is a wrong merge. Null where no one piece would break it.")
    async def weakest_link(self, info: Info) -> WeakestLink | None:
        members = await members_of(info, self.view, self.document)
        if not (found := weakest_link(await definition_at(info, self.view), members)):
            return None
        evidence = Evidence(view=self.view, edge=Edge.first_of(found.evidence))
        assert self.document.owner
        return WeakestLink(evidence=evidence, found=found, target=self.document.owner)

    @field("Those of its merge's `problems` that name one of its members.")
    async def problems(self, info: Info) -> list[Problem]:
        standing = await info.context.load(problems.standing_in, key=self.view) or []
        own = set[str](self.document.members)
        return [Problem.of(p) for p in standing if any(ref.key in own for ref in p.members)]

    @field("The joins with other entities that DIFFERENT decisions have blocked.")
    async def blocked_joins(self, info: Info, first: int = 100) -> list[BlockedJoin]:
        own, target = set(self.document.members), self.document.owner
        assert target
        component = (
            await info.context.load(explaining.split_components, self.view, key=target) or []
        )
        blocked = separate(await definition_at(info, self.view), component)[1] if component else []
        return [
            BlockedJoin(
                evidence=Evidence(view=self.view, edge=Edge(join.evidence, join.a, join.b)),
                decision_id=join.decision,
            )
            for join in blocked
            if join.decision and (join.a.id in own or join.b.id in own)
        ][: page_size(first)]
