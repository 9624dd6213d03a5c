"""The log."""

from collections.abc import AsyncGenerator
from dataclasses import replace
from datetime import datetime, timedelta

import strawberry

from app.graphql.context import Info
from app.graphql.fields import field, subscription
from app.graphql.following import FEED_PAGE_SIZE
from app.graphql.inputs import SourceRef, position_id
from app.graphql.loads import Load
from app.graphql.paging import page_size
from app.graphql.scalars import JSON, BigInt
from app.queries.feeds import Page
from app.queries.subjects import streams_of_record, streams_of_source
from domain import log as domain
from domain.errors import InvalidInputError
from domain.names import checked_name
from domain.topics import topics_named
from projections import log
from projections.log import loads
from projections.log.filtering import EventFilter, commits_between, events_between
from projections.log.moments import last_commit


@strawberry.type(description="One stored fact.")
class Event:
    position: BigInt = strawberry.field(description="Its place in the log.")
    commit: BigInt = strawberry.field(description="The position of its commit's last event.")
    type: str = strawberry.field(description="Its stored name, such as `entity.put.v1`.")
    recorded_at: datetime = strawberry.field(description="When it was stored.")
    actor: str = strawberry.field(description="Who stored it.")
    data: JSON = strawberry.field(description="The fact itself, in the shape of its type.")

    @classmethod
    def of(cls, recorded: domain.Recorded[domain.Event]) -> "Event":
        return cls(
            position=BigInt(recorded.position),
            commit=BigInt(recorded.commit),
            type=recorded.event.topic,
            recorded_at=recorded.recorded_at,
            actor=recorded.actor,
            data=JSON(recorded.event),
        )


@strawberry.type(description="Events that were stored together.")
class Commit:
    header: strawberry.Private[log.CommitHeader]

    @field("That of its last event.")
    def position(self) -> BigInt:
        return BigInt(self.header.position)

    @field("How many events it has.")
    def event_count(self) -> int:
        return self.header.count

    @field("The types of its events.")
    def types(self) -> list[str]:
        return list(self.header.topics)

    @field("Its first event, whose actor and time are those of all.")
    async def first_event(self, info: Info) -> Event:
        [recorded] = await info.context.load_all(log.events_at, keys=[self.header.first_position])
        return Event.of(recorded)

    @field("The load that it is part of. A large load has many commits.")
    async def load(self, info: Info) -> Load | None:
        found = await info.context.load(loads.of_commits, key=self.header.position)
        return Load.of(found) if found else None


async def _range(
    info: Info,
    after: int | None,
    before: int | None,
    since: datetime | None,
    until: datetime | None,
) -> tuple[int, int]:
    """The position before the first that is wanted, and the last that is."""
    database = info.context.database
    start, end = after or 0, domain.LAST_POSITION if before is None else before - 1
    if since and since.year > 1:
        start = max(start, await last_commit(database, since - timedelta(microseconds=1)))
    if until:
        end = min(end, await last_commit(database, until))
    return start, end


def _topics(types: list[str] | None) -> tuple[str, ...] | None:
    try:
        return None if types is None else tuple(t for name in types for t in topics_named(name))
    except InvalidInputError as error:
        raise InvalidInputError(f"types: {error}") from None


@strawberry.input(description="Names a record.")
class RecordRef:
    collection: str = strawberry.field(description="The collection that holds it.")
    ocid: str = strawberry.field(description="Its `ocid`.")


@strawberry.input(description="What events are about. Give one.", one_of=True)
class Subject:
    source: strawberry.Maybe[SourceRef] = strawberry.field(
        description="A source entity: its updates, links and decisions."
    )
    record: strawberry.Maybe[RecordRef] = strawberry.field(description="A record: its releases.")
    scope: strawberry.Maybe[str] = strawberry.field(
        description="Such as `dataset:crm`, `merge:customers` or `decisions`."
    )


async def _narrowed(info: Info, where: EventFilter, subject: Subject) -> EventFilter:
    database = info.context.database
    if subject.source:
        source = subject.source.value.checked("subject.source")
        return replace(where, streams=await streams_of_source(database, source))
    if subject.record:
        collection = checked_name(subject.record.value.collection, "collection")
        streams = await streams_of_record(database, collection, subject.record.value.ocid)
        return replace(where, streams=streams)
    return replace(where, scope=subject.scope.value if subject.scope else None)


@strawberry.type
class EventQueries:
    @field(
        "The log, between the positions `after` and `before` and from the time `since` up to the "
        "time `until`. A type can be cut short: `entity.put`, or `entity`. `load` is the id of one."
    )
    async def events(
        self,
        info: Info,
        after: BigInt | None = None,
        first: int = 100,
        types: list[str] | None = None,
        actor: str | None = None,
        subject: Subject | None = None,
        since: datetime | None = None,
        until: datetime | None = None,
        before: BigInt | None = None,
        newest_first: bool = False,
        load: strawberry.ID | None = None,
    ) -> list[Event]:
        database, where = info.context.database, EventFilter(_topics(types), actor)
        start, end = await _range(info, after, before, since, until)
        if load is not None:
            stored = await loads.find(database, position_id(load, "load"))
            where = replace(where, commits=tuple(stored.commits) if stored else ())
        if subject:
            where = await _narrowed(info, where, subject)
        found = await events_between(
            database, start, end, page_size(first), where, newest_first=newest_first
        )
        return [Event.of(recorded) for recorded in found]

    @field("The log a commit at a time, newest first. The filters are those of `events`.")
    async def commits(
        self,
        info: Info,
        first: int = 100,
        before: BigInt | None = None,
        actor: str | None = None,
        scope: str | None = None,
        since: datetime | None = None,
        until: datetime | None = None,
    ) -> list[Commit]:
        start, end = await _range(info, None, before, since, until)
        where = EventFilter(actor=actor, scope=scope)
        found = await commits_between(info.context.database, start, end, page_size(first), where)
        return [Commit(header=header) for header in found]


@strawberry.type
class EventSubscriptions:
    @subscription("The events after a position, or else from now on.")
    async def events(
        self, info: Info, after: BigInt | None = None, types: list[str] | None = None
    ) -> AsyncGenerator[Event, None]:
        context, where = info.context, EventFilter(_topics(types))

        async def read(cursor: int) -> Page[Event]:
            head = await log.head(context.database)
            found = await events_between(context.database, cursor, head, FEED_PAGE_SIZE, where)
            is_full = len(found) == FEED_PAGE_SIZE
            end = found[-1].position if is_full else max(head, cursor)
            return [Event.of(recorded) for recorded in found], end, is_full

        cursor = await log.head(context.database) if after is None else after
        signal = context.service.signals.committed
        async for event in context.feeds.follow(where, signal, cursor, read):
            yield event
