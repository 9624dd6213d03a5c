"""Datasets and source entities."""

from collections.abc import Sequence

import strawberry

from app.commands.bindings import EntityReader, entity_readers
from app.commands.items import check_each
from app.commands.removing import retire_dataset
from app.commands.succeeding import carry_over
from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info
from app.graphql.events import Event
from app.graphql.fields import field
from app.graphql.inputs import AsOf, SourceRef, moment_of, view_as_of
from app.graphql.paging import Connection, connection, key_after, page_size
from app.graphql.receipts import Receipt, record, recording_of, shown
from app.graphql.scalars import JSON, BigInt
from app.graphql.versions import Version
from domain.fields.field import Field, columns_read
from domain.log import LAST_POSITION, Kind, Position
from domain.models.events import DatasetDefined
from domain.names import checked_name, read_id
from domain.sources.commands import DeleteEntities, PutEntities, SetLinks, repeated_id_warnings
from domain.sources.events import EntityDeleted, EntitySucceeded
from domain.values import JsonObject
from projections.base.tallies import tallies, tally
from projections.base.views import View, definition_events, listed_views
from projections.log.moments import last_commit
from projections.merges.definitions import definitions_at
from projections.sources import queries


@strawberry.type(description="One provider's entities.")
class Dataset:
    view: strawberry.Private[View]

    @field("The name that it was given on first use.")
    def name(self) -> str:
        return self.view.name

    @field("Its limit on deletes and its binding to a model's entity, or `{}`.")
    async def definition(self, info: Info) -> JSON:
        event = await info.context.load(definition_events, key=self.view)
        return JSON(event.definition if isinstance(event, DatasetDefined) else {})

    @field("How many of its entities are not deleted.")
    async def entity_count(self, info: Info) -> BigInt:
        tally = await info.context.load(tallies, key=self.view)
        return BigInt(tally.live if tally else 0)


@strawberry.type(description="What one field of a merge reads in a source entity.")
class FieldValue:
    merge: str = strawberry.field(description="The merge's name.")
    name: str = strawberry.field(description="The field's name.")
    value: JSON | None = strawberry.field(description="As it was typed. Null for a placeholder.")
    forms: list[str] = strawberry.field(description="The forms in which its values are compared.")
    columns: list[str] = strawberry.field(description="The properties or paths that it reads.")

    @classmethod
    def of(cls, merge: str, field: Field, dataset: str, data: JsonObject) -> "FieldValue":
        reading = field.read(dataset, data)
        return cls(
            merge=merge,
            name=field.name,
            value=JSON(reading.value) if reading else None,
            forms=field.identities(reading) if reading else [],
            columns=columns_read(field.origins[dataset], data),
        )


@strawberry.type(description="An entity as its dataset has it.")
class SourceEntity:
    source: strawberry.Private[queries.Source]
    past: strawberry.Private[Position | None] = None

    @field("The dataset that holds it.")
    def dataset(self) -> str:
        return self.source.event.dataset

    @field("Its `_id`.")
    def id(self) -> str:
        return self.source.event.id

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.source.event.dataset, self.source.event.id, past=self.past)

    @field("The position of the commit that last changed it or its links.")
    def version(self) -> BigInt:
        return BigInt(self.source.version)

    @field("A deleted entity keeps its data, and joins nothing.")
    def deleted(self) -> bool:
        return isinstance(self.source.event, EntityDeleted)

    @field("The id in its dataset that took its place, if it was deleted with one.")
    def successor(self) -> str | None:
        event = self.source.event
        return event.successor if isinstance(event, EntitySucceeded) else None

    @field("The entity as it was given, with its present `$links`.")
    def data(self) -> JSON:
        return JSON(self.source.data)

    @field("Its values for the fields of one merge, or of every merge that reads its dataset.")
    async def fields(self, info: Info, merge: str | None = None) -> list[FieldValue]:
        event = self.source.event
        definitions = await info.context.load(definitions_at, key=self.source.as_of) or {}
        return [
            FieldValue.of(name, each, event.dataset, event.data)
            for name, definition in definitions.items()
            if merge in (name, None) and event.dataset in definition.datasets
            for each in definition.fields.values()
        ]

    @field("The events about it, oldest first. `after` is a position.")
    async def history(
        self, info: Info, first: int = 100, after: BigInt | None = None
    ) -> list[Event]:
        page = self.source.as_of, int(after or 0), page_size(first)
        events = await info.context.load(queries.histories, *page, key=self.source.event.key)
        return [Event.of(recorded) for recorded in events or ()]

    @field("Its versions, oldest first. `after` is a `version`.")
    async def versions(
        self, info: Info, first: int = 100, after: BigInt | None = None
    ) -> list[Version]:
        page = self.source.as_of, int(after or 0), page_size(first)
        found = await info.context.load(queries.versions, *page, key=self.source.event.key)
        return [Version.of(version) for version in found or ()]


async def source_entities(
    info: Info, keys: Sequence[str], view: View | None = None
) -> list[SourceEntity]:
    as_of, past = (view.position, view.past) if view else (LAST_POSITION, None)
    found = await info.context.load_all(queries.sources, as_of, keys=keys)
    return [SourceEntity(source=source, past=past) for source in found]


async def _reader(info: Info, dataset: str) -> EntityReader:
    reader = await info.context.load(entity_readers, key=checked_name(dataset, "dataset"))
    assert reader
    return reader


@strawberry.type
class SourceQueries:
    @field("Every dataset that is not retired, by name.")
    async def datasets(self, info: Info) -> list[Dataset]:
        return [
            Dataset(view=view) for view in await listed_views(info.context.database, Kind.DATASET)
        ]

    @field("A dataset's live entities, by id.")
    async def source_entities(
        self,
        info: Info,
        dataset: str,
        first: int = 100,
        after: str | None = None,
        as_of: AsOf | None = None,
    ) -> Connection[SourceEntity]:
        view, database = await view_as_of(info, Kind.DATASET, dataset, as_of), info.context.database
        rows: list[queries.Source] = []
        async for page in queries.live_pages(database, view.position, dataset, key_after(after)):
            if len(rows := rows + page) > page_size(first):
                break

        async def count() -> int:
            return (await tally(database, view)).live

        return connection(
            rows,
            first,
            after,
            lambda row: row.event.key,
            lambda row: SourceEntity(source=row, past=view.past),
            count,
        )

    @field("One source entity, deleted or not. Null if it was never put.")
    async def source_entity(
        self, info: Info, ref: SourceRef, as_of: AsOf | None = None
    ) -> SourceEntity | None:
        moment = moment_of(as_of)
        past = None if moment is None else await last_commit(info.context.database, moment)
        at, key = LAST_POSITION if past is None else past, ref.checked("ref").key
        found = await info.context.load(queries.sources, at, key=key)
        return SourceEntity(source=found, past=past) if found else None


@strawberry.type
class SourceMutations:
    @field("Add or replace entities, each whole and with an `_id`.")
    async def put_entities(
        self,
        info: Info,
        dataset: str,
        entities: list[JSON],
        wait: bool = True,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> Receipt:
        submissions = check_each(
            info.context.service,
            "entities",
            entities,
            await _reader(info, dataset),
        )
        command = PutEntities(dataset, submissions, warnings=repeated_id_warnings(submissions))
        await carry_over(recording := recording_of(info, reason, dry_run), command)
        return await record(info, recording, command, wait)

    @field(
        "Mark entities as deleted. With a `successor`, their ids lead to that entity of the "
        "dataset, which takes over their decisions and pins."
    )
    async def delete_entities(
        self,
        info: Info,
        dataset: str,
        ids: list[str],
        wait: bool = True,
        keep_properties: bool = True,
        successor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> Receipt:
        checked = check_each(info.context.service, "ids", ids, lambda id: read_id(id, "the id"))
        heir = None if successor is None else read_id(successor, "successor")
        command = DeleteEntities(dataset, checked, keep_properties, heir)
        await carry_over(recording := recording_of(info, reason, dry_run), command)
        return await record(info, recording, command, wait)

    @field("Delete all of a dataset's entities, and take it out of the lists.")
    async def retire_dataset(
        self,
        info: Info,
        name: str,
        reason: str | None = None,
        wait: bool = True,
        dry_run: bool = False,
    ) -> Receipt:
        await retire_dataset(recording := recording_of(info, reason, dry_run), name)
        return shown(await recording.finish(wait))

    @field("Replace a source entity's links. Putting the entity replaces them too.")
    async def set_links(
        self,
        info: Info,
        source: SourceRef,
        links: list[SourceRef],
        wait: bool = True,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> Receipt:
        targets = check_each(
            info.context.service, "links", links, lambda link: link.checked("link")
        )
        command = SetLinks(source.checked("source"), targets)
        return await record(info, recording_of(info, reason, dry_run), command, wait)
