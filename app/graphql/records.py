"""The queries, mutations and subscription for records."""

from collections.abc import AsyncGenerator

import strawberry

from app.commands.items import check_each
from app.commands.removing import retire_collection, withdrawal
from app.graphql.context import Info
from app.graphql.fields import field, subscription
from app.graphql.following import follow_projection
from app.graphql.inputs import AsOf, Where, conditions_of, moment_of, view_as_of
from app.graphql.paging import Connection, connection, key_after, page_size
from app.graphql.receipts import Receipt, execute, record, recording_of, shown
from app.graphql.record_types import Collection, Record, RecordChange
from app.graphql.scalars import JSON, BigInt
from domain.log import Kind
from domain.names import checked_name, short_key
from domain.records.commands import AddReleases, define_collection, release_event
from projections.base.views import find_views, listed_views
from projections.records import queries
from projections.records.search import RecordSearch


@strawberry.type
class RecordQueries:
    @field("Every collection that is not retired, by name.")
    async def collections(self, info: Info) -> list[Collection]:
        return [
            Collection(view=v) for v in await listed_views(info.context.database, Kind.COLLECTION)
        ]

    @field("One record, or null where no release has that `ocid`.")
    async def record(
        self, info: Info, collection: str, ocid: str, as_of: AsOf | None = None
    ) -> Record | None:
        moment = moment_of(as_of)
        if not (view := await info.context.load(find_views, Kind.COLLECTION, key=collection)):
            return None
        view = await info.context.service.back_to(view, moment)
        found = await info.context.load(queries.records, view, key=short_key(ocid))
        return Record(record=found) if found else None

    @field("A collection's records by `ocid`. `where` looks at their compiled releases.")
    async def records(
        self,
        info: Info,
        collection: str,
        where: list[Where] | None = None,
        first: int = 100,
        after: str | None = None,
        as_of: AsOf | None = None,
    ) -> Connection[Record]:
        view = await view_as_of(info, Kind.COLLECTION, collection, as_of)
        search = RecordSearch(info.context.database, view, conditions_of(where))
        rows = await search.page(key_after(after), page_size(first) + 1)
        return connection(
            rows, first, after, lambda r: r.key, lambda r: Record(record=r), search.count
        )


@strawberry.type
class RecordMutations:
    @field("Set a collection's rules, also for the records that it has.")
    async def define_collection(
        self, info: Info, name: str, definition: JSON, wait: bool = True
    ) -> Receipt:
        return await execute(info, define_collection(name, definition), wait)

    @field("Add releases, in any order. A repeated one is stored once.")
    async def add_releases(
        self,
        info: Info,
        collection: str,
        releases: list[JSON],
        wait: bool = True,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> Receipt:
        events = check_each(
            info.context.service, "releases", releases, lambda data: release_event(collection, data)
        )
        recording = recording_of(info, reason, dry_run)
        return await record(info, recording, AddReleases(collection, events), wait)

    @field("Compile a record without the releases of one id. Adding them again restores them.")
    async def withdraw_release(
        self,
        info: Info,
        collection: str,
        ocid: str,
        id: str,
        reason: str | None = None,
        wait: bool = True,
        dry_run: bool = False,
    ) -> Receipt:
        command = await withdrawal(info.context.database, collection, ocid, id)
        return await record(info, recording_of(info, reason, dry_run), command, wait)

    @field("Withdraw all of a collection's releases, and take it out of the lists.")
    async def retire_collection(
        self,
        info: Info,
        name: str,
        reason: str | None = None,
        wait: bool = True,
        dry_run: bool = False,
    ) -> Receipt:
        await retire_collection(recording := recording_of(info, reason, dry_run), name)
        return shown(await recording.finish(wait))


@strawberry.type
class RecordSubscriptions:
    @subscription(
        "New versions after a `sequence`, or else from now on. `ocid` narrows it to one record."
    )
    async def record_changes(
        self, info: Info, collection: str, since: BigInt | None = None, ocid: str | None = None
    ) -> AsyncGenerator[RecordChange, None]:
        name = checked_name(collection, "collection")
        async for change in follow_projection(
            info.context,
            Kind.COLLECTION,
            name,
            since,
            queries.changes,
            lambda v: RecordChange(record=v),
        ):
            if ocid in (None, change.record.ocid):
                yield change
