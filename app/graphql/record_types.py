"""Collections, records and releases."""

from collections.abc import Sequence
from datetime import datetime

import msgspec
import strawberry

from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info
from app.graphql.events import Event
from app.graphql.fields import field
from app.graphql.paging import page_size, sequence_after
from app.graphql.scalars import JSON, BigInt
from domain.log import Recorded
from domain.patches import patch
from domain.records.compiled import compile_releases
from domain.records.events import CollectionDefined, ReleaseAdded
from domain.records.field_history import field_versions
from domain.records.package import PackageMetadata, SourcePackages, package_record
from domain.records.rules import Rules
from domain.records.ties import tie_warnings
from domain.records.versioned import version_releases
from domain.values import JsonObject, decode
from projections import log
from projections.base.tallies import tallies
from projections.base.views import View, definition_events
from projections.records import queries
from projections.records.queries import RecordVersion


@strawberry.type(description="A named set of releases.")
class Collection:
    view: strawberry.Private[View]

    @field("The name that it was given on first use.")
    def name(self) -> str:
        return self.view.name

    @field("Its merge rules, as given or as taken from its first releases.")
    async def definition(self, info: Info) -> JSON:
        event = await info.context.load(definition_events, key=self.view)
        return JSON(event.definition if isinstance(event, CollectionDefined) else {})

    @field("How many distinct `ocid`s it holds.")
    async def record_count(self, info: Info) -> BigInt:
        tally = await info.context.load(tallies, key=self.view)
        return BigInt(tally.live if tally else 0)


@strawberry.type(description="What a publisher said about a contracting process on one date.")
class Release:
    id: str | None = strawberry.field(description="Its own id, if it has one.")
    date: str = strawberry.field(description="Its date, as the publisher wrote it.")
    data: JSON = strawberry.field(description="The release as it was given.")
    event: Event = strawberry.field(description="The event that stored it.")

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.event.position)


@strawberry.type(description="One version of a record.")
class RecordChange:
    record: strawberry.Private[RecordVersion]

    @field("Its place in the collection's feed, from 0 and with no gaps.")
    def sequence(self) -> BigInt:
        return BigInt(self.record.sequence)

    @field("The position of the commit that made it.")
    def version(self) -> BigInt:
        return BigInt(self.record.position)

    @field("The record that changed.")
    def ocid(self) -> str:
        return self.record.ocid

    @field("Whether the record is gone, since its last release was withdrawn.")
    def deleted(self) -> bool:
        return self.record.is_gone

    @field(
        "The compiled release of this version. Of a record that is gone, a stub with `_deleted`."
    )
    def compiled_release(self) -> JSON:
        return JSON(msgspec.Raw(self.record.compiled))

    @field("RFC 6902, from the version before or else from `{}`.")
    async def patch(self, info: Info) -> JSON:
        record = self.record
        before = await info.context.load(
            queries.compiled_before, record.view.projection, key=(record.key, record.position)
        )
        return JSON(patch(decode(before or "{}"), decode(record.compiled)))

    @field("The events that made it: releases, withdrawals, or a new definition.")
    async def causes(self, info: Info, first: int = 100) -> list[Event]:
        record, limit = self.record, page_size(first)
        positions = await info.context.load(
            queries.causes, record.view.projection, key=(record.key, record.position)
        )
        events = await info.context.load_all(log.events_at, keys=(positions or [])[:limit])
        return [Event.of(recorded) for recorded in events]


@strawberry.type(description="A value that one field of a record took.")
class FieldVersion:
    value: JSON | None = strawberry.field(description="Null where the field was removed.")
    release_id: str | None = strawberry.field(description="The id of the release that gave it.")
    release_date: str = strawberry.field(description="That release's date.")
    release_tag: JSON | None = strawberry.field(description="That release's tag.")


@strawberry.type(description="The releases of one `ocid`, merged.")
class Record:
    record: strawberry.Private[RecordVersion]

    @field("The id of the contracting process.")
    def ocid(self) -> str:
        return self.record.ocid

    @field("The position of the commit that last changed it.")
    def version(self) -> BigInt:
        return BigInt(self.record.position)

    @field("In the order in which they merge: by date, then by arrival.")
    async def releases(self, info: Info) -> list[Release]:
        return [
            Release(
                id=each.event.id,
                date=each.event.date,
                data=JSON(each.event.data),
                event=Event.of(each),
            )
            for each in sorted(await self._stored(info), key=lambda each: each.event.instant)
        ]

    @field("The latest value of every field.")
    def compiled_release(self) -> JSON:
        return JSON(msgspec.Raw(self.record.compiled))

    @field(
        "Compiled from the releases that are dated up to `date`, whenever they arrived. "
        "Null where there are none."
    )
    async def compiled_release_on(self, info: Info, date: datetime) -> JSON | None:
        releases = [e.event.release for e in await self._stored(info) if e.event.instant <= date]
        return (
            JSON(compile_releases(await self._rules(info), releases).release) if releases else None
        )

    @field("The values of one field by release date. In `awards.A1.status`, `A1` is an award's id.")
    async def field_history(self, info: Info, path: str) -> list[FieldVersion]:
        return [
            FieldVersion(
                value=each["value"],
                release_id=None if each["releaseID"] is None else str(each["releaseID"]),
                release_date=each["releaseDate"],
                release_tag=each["releaseTag"],
            )
            for each in field_versions(await self._versioned(info), path)
        ]

    @field("A record package that holds this record, with its releases embedded.")
    async def package(self, info: Info, versioned: bool = True) -> JSON:
        stored, rules = await self._stored(info), await self._rules(info)
        releases, compiled = [each.event.release for each in stored], decode(self.record.compiled)
        sources = SourcePackages()
        for each in stored:
            sources.add(each.event.package)
        header = sources.valid_header(PackageMetadata(), rules, stored[-1].recorded_at)
        record = package_record(rules, releases, compiled, versioned=versioned)
        return JSON({**header, "records": [record]})

    @field("Every value that each field has had, with its release.")
    async def versioned_release(self, info: Info) -> JSON:
        return JSON(await self._versioned(info))

    @field("Faults in its releases, and what the merge made of them.")
    async def warnings(self, info: Info) -> list[str]:
        releases = [each.event.release for each in await self._stored(info)]
        return self.record.warnings + tie_warnings(await self._rules(info), releases)

    @field("Its versions, oldest first. `after` is a `sequence`.")
    async def history(
        self, info: Info, first: int = 100, after: BigInt | None = None
    ) -> list[RecordChange]:
        page = self.record.view, sequence_after(after), page_size(first)
        versions = await info.context.load(queries.histories, *page, key=self.record.key)
        return [RecordChange(record=version) for version in versions or ()]

    async def _versioned(self, info: Info) -> JsonObject:
        releases = [each.event.release for each in await self._stored(info)]
        return version_releases(await self._rules(info), releases)

    async def _stored(self, info: Info) -> Sequence[Recorded[ReleaseAdded]]:
        record = self.record
        return await info.context.load(queries.releases, record.view, key=record.key) or ()

    async def _rules(self, info: Info) -> Rules:
        return queries.rules_from(await info.context.load(definition_events, key=self.record.view))
