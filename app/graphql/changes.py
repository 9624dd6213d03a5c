"""The documents of a merge's feed, and the lineage that they show."""

import msgspec
import strawberry

from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info
from app.graphql.events import Event
from app.graphql.fields import field
from app.graphql.paging import page_size, sequence_after
from app.graphql.scalars import JSON, BigInt
from domain.merges.feed import Standing
from domain.merges.ids import Slot
from domain.patches import patch
from domain.values import decode
from projections import log
from projections.base.views import View
from projections.merges import documents
from projections.merges.documents import Published
from projections.merges.lineage import lineages


@strawberry.type(description="How members moved between an id and other ids.")
class Lineage:
    absorbed: list[str] = strawberry.field(description="The ids that it took members from.")
    split_into: list[str] = strawberry.field(description="The ids that took members from it.")


@strawberry.type(description="One document of a merge's feed.")
class EntityChange:
    change: strawberry.Private[Published]

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.change.view.name, self.change.document.sequence)

    @field("The document's `_updated`: from 0, and with no gaps.")
    def sequence(self) -> BigInt:
        return BigInt(self.change.document.sequence)

    @field("The position of the commit that gave it.")
    def version(self) -> BigInt:
        return BigInt(self.change.document.version)

    @field("The document's `_id`.")
    def id(self) -> str:
        return self.change.document.id

    @field("Whether a consumer should drop what it holds under this id.")
    def deleted(self) -> bool:
        return self.change.document.standing is not Standing.LIVE

    @field("Whether the id is gone because its members are elsewhere now.")
    def replaced(self) -> bool:
        return self.change.document.standing is Standing.REPLACED or bool(self.change.redirect)

    @field("For a replaced id, the entity that took its first live member, or its successor's.")
    def redirect(self) -> str | None:
        return self.change.redirect

    @field("The document.")
    def data(self) -> JSON:
        return JSON(msgspec.Raw(self.change.json))

    @field("RFC 6902, from this id's document before or else from `{}`.")
    async def patch(self, info: Info) -> JSON:
        view, document = self.change.view, self.change.document
        before = await info.context.load(
            documents.emitted_before, view, key=(document.slot, document.version)
        )
        return JSON(patch(decode(before.json) if before else {}, decode(self.change.json)))

    @field("The events that caused it.")
    async def causes(self, info: Info, first: int = 100) -> list[Event]:
        positions = self.change.document.causes[: page_size(first)]
        return [Event.of(e) for e in await info.context.load_all(log.events_at, keys=positions)]

    @field("How this commit moved members to and from the id.")
    async def lineage(self, info: Info) -> Lineage:
        return await lineage_of(info, self.change.view, [self.change])


async def history_of(
    info: Info, view: View, slot: Slot, first: int, after: int | None
) -> list[EntityChange]:
    page = view, sequence_after(after), page_size(first)
    changes = await info.context.load(documents.histories, *page, key=slot)
    return [EntityChange(change=change) for change in changes or ()]


async def lineage_of(info: Info, view: View, changes: list[Published]) -> Lineage:
    keys = [(change.document.slot, change.document.version) for change in changes]
    steps = await info.context.load_all(lineages, view, keys=keys)
    return Lineage(
        absorbed=list(dict.fromkeys(id for step in steps for id in step.absorbed)),
        split_into=list(dict.fromkeys(id for step in steps for id in step.split_into)),
    )
