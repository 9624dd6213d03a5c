"""The queries, mutations and subscription for merges."""

from collections.abc import AsyncGenerator

import strawberry

from app.commands.retiring import retire
from app.graphql.changes import EntityChange, history_of
from app.graphql.context import Info, retry_of_field
from app.graphql.evidence import Evidence, definition_at, members_of
from app.graphql.fields import field, subscription
from app.graphql.following import follow_projection
from app.graphql.inputs import (
    AsOf,
    SourceRef,
    moment_of,
    moved_back,
    view_as_of,
)
from app.graphql.merge_types import Merge, MergedEntity
from app.graphql.paging import page_size, sequence_after
from app.graphql.receipts import Receipt, execute, shown
from app.graphql.scalars import JSON, BigInt
from domain.definitions import expect
from domain.log import LAST_POSITION, Kind
from domain.merges.commands import define_merge
from domain.merges.explaining import shortest_chain
from domain.merges.ids import MemberId, slot_of
from projections.base.views import open_view, views_of
from projections.merges import documents, lookup
from projections.merges.definitions import defined_merges


@strawberry.type
class MergeQueries:
    @field("Every merge that is not retired, by name.")
    async def merges(self, info: Info, as_of: AsOf | None = None) -> list[Merge]:
        context, moment = info.context, moment_of(as_of)
        views = await views_of(context.database, Kind.MERGE)
        if moment is None:
            # One that has stopped may be retired in the log, and never get to know of it.
            ahead = {view._replace(position=LAST_POSITION): view for view in views}
            views = [ahead[view] for view, _ in await defined_merges(context.database, list(ahead))]
        views = [await moved_back(info, view, as_of) for view in views]
        found = await defined_merges(context.database, views)
        return [Merge(view=view, defined=defined) for view, defined in found]

    @field("One merge. Null where it is retired.")
    async def merge(self, info: Info, name: str, as_of: AsOf | None = None) -> Merge | None:
        view = await view_as_of(info, Kind.MERGE, name, as_of)
        found = await defined_merges(info.context.database, [view])
        return Merge(view=view, defined=found[0][1]) if found else None

    @field("By its id, a replaced id or a member's id, in that order.")
    async def entity(
        self, info: Info, merge: str, id: str, as_of: AsOf | None = None
    ) -> MergedEntity | None:
        view = await view_as_of(info, Kind.MERGE, merge, as_of)
        found = await info.context.load(lookup.by_ids, view, key=id)
        if not found:
            return None
        asked = None if found.id == id else id
        return MergedEntity(view=view, document=found, redirected_from=asked)

    @field("The entity that holds a source entity, or its successor.")
    async def entity_of(
        self, info: Info, merge: str, source: SourceRef, as_of: AsOf | None = None
    ) -> MergedEntity | None:
        view = await view_as_of(info, Kind.MERGE, merge, as_of)
        found = await info.context.load(lookup.by_sources, view, key=source.checked("source").key)
        return MergedEntity(view=view, document=found) if found else None

    @field("The shortest chain of evidence from `a` to `b`. Null where they are not merged.")
    async def explain(
        self, info: Info, merge: str, a: SourceRef, b: SourceRef, as_of: AsOf | None = None
    ) -> list[Evidence] | None:
        view = await view_as_of(info, Kind.MERGE, merge, as_of)
        start, end = MemberId(a.checked("a").key), MemberId(b.checked("b").key)
        entity = await info.context.load(lookup.by_members, view, key=str(start))
        if not entity or end not in entity.members:
            return None
        members = {member.id: member for member in await members_of(info, view, entity)}
        chain = shortest_chain(
            await definition_at(info, view), list(members.values()), members[start], members[end]
        )
        return [Evidence(view=view, edge=edge) for edge in chain]

    @field("The documents of one id, replaced or not, oldest first. `after` is a sequence.")
    async def entity_history(
        self, info: Info, merge: str, id: str, first: int = 100, after: BigInt | None = None
    ) -> list[EntityChange]:
        view = await open_view(info.context.database, Kind.MERGE, merge)
        return await history_of(info, view, slot_of(id), first, after)

    @field("The feed after the sequence `since`, or else from its start.")
    async def changes(
        self, info: Info, merge: str, since: BigInt | None = None, first: int = 100
    ) -> list[EntityChange]:
        database = info.context.database
        view = await open_view(database, Kind.MERGE, merge)
        page = await documents.changes(database, view, sequence_after(since), page_size(first))
        return [EntityChange(change=change) for change in page]


@strawberry.type
class MergeMutations:
    @field(
        "Define or redefine a merge, over all that is stored. Only differences are fed. "
        "`env` gives the values of a Sesam pipe's `$ENV(...)`."
    )
    async def define_merge(
        self, info: Info, name: str, definition: JSON, wait: bool = True, env: JSON | None = None
    ) -> Receipt:
        variables = expect(env or {}, dict, "env")
        return await execute(info, define_merge(name, definition, variables), wait)

    @field("Stop a merge. Its feed replaces every id, and goes on if it is defined again.")
    async def retire_merge(self, info: Info, name: str, wait: bool = True) -> Receipt:
        context, retry = info.context, retry_of_field(info)
        return shown(await retire(context.service, name, context.actor, wait=wait, retry=retry))


@strawberry.type
class MergeSubscriptions:
    @subscription("The feed after a sequence, or else from now on. `id` narrows it to one id.")
    async def entity_changes(
        self, info: Info, merge: str, since: BigInt | None = None, id: str | None = None
    ) -> AsyncGenerator[EntityChange, None]:
        await open_view(info.context.database, Kind.MERGE, merge)
        async for change in follow_projection(
            info.context,
            Kind.MERGE,
            merge,
            since,
            documents.changes,
            lambda c: EntityChange(change=c),
        ):
            if id in (None, change.change.document.id):
                yield change
