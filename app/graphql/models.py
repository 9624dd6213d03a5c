"""Models, and binding datasets to them."""

import asyncio
from collections.abc import Sequence
from typing import cast

import strawberry

from app.commands.bindings import checked_against_store
from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.inputs import AsOf, moment_of
from app.graphql.model_types import Finding, ModelCheck, ModelEntity
from app.graphql.paging import page_size
from app.graphql.receipts import Receipt, execute
from app.graphql.scalars import JSON, BigInt
from app.graphql.versions import Version
from domain.log import Kind
from domain.models.commands import analysis_of, define_dataset, define_model
from domain.models.events import ModelDefined
from domain.models.sources import ModelFile, Project
from projections.base.versions import definition_versions
from projections.base.views import View, definition_events, find_view, views_of


@strawberry.input(description="A .metaed file.")
class ModelFileInput:
    path: str = strawberry.field(description="What findings should call it.")
    text: str = strawberry.field(description="Its content.")


@strawberry.input(description="The files of one namespace.")
class ModelProject:
    namespace: str = strawberry.field(description="Such as `EdFi`.")
    files: list[ModelFileInput] = strawberry.field(description="In any order.")


def _projects(projects: Sequence[ModelProject]) -> tuple[Project, ...]:
    return tuple(
        Project(
            each.namespace,
            tuple(ModelFile(*f) for f in sorted((f.path, f.text) for f in each.files)),
        )
        for each in projects
    )


async def _check(projects: tuple[Project, ...]) -> ModelCheck:
    return cast("ModelCheck", await asyncio.to_thread(analysis_of, projects))


@strawberry.type(description="A MetaEd model: natural keys and merge directives.")
class Model:
    view: strawberry.Private[View]
    defined: strawberry.Private[ModelDefined]

    @field("The name that it was defined under.")
    def name(self) -> str:
        return self.view.name

    @field("Its files, in the shape that `checkModel` and `defineModel` take.")
    def projects(self) -> JSON:
        return JSON(self.defined.projects)

    @field("All that it defines.")
    async def entities(self) -> list[ModelEntity]:
        return (await _check(self.defined.projects)).entities

    @field("Its warnings. A model with errors is never stored.")
    async def findings(self) -> list[Finding]:
        return (await _check(self.defined.projects)).findings

    @field("Its PostgreSQL tables. With `usi`, people are keyed by an integer, as in the ODS.")
    async def sql(self, usi: bool = False) -> str | None:
        return (await asyncio.to_thread(analysis_of, self.defined.projects, usi)).sql

    @field("Its versions, oldest first: each file's text by namespace and path.")
    async def history(
        self, info: Info, first: int = 100, after: BigInt | None = None
    ) -> list[Version]:
        found = await definition_versions(
            info.context.database, self.view, after or 0, page_size(first)
        )
        return [Version.of(version) for version in found]


async def _models(info: Info, views: Sequence[View]) -> list[Model]:
    events = await definition_events(info.context.database, views)
    return [Model(view=v, defined=e) for v, e in events.items() if isinstance(e, ModelDefined)]


@strawberry.type
class ModelQueries:
    @field("Every model, by name.")
    async def models(self, info: Info) -> list[Model]:
        return await _models(info, await views_of(info.context.database, Kind.MODEL))

    @field("One model.")
    async def model(self, info: Info, name: str, as_of: AsOf | None = None) -> Model | None:
        if not (view := await find_view(info.context.database, Kind.MODEL, name)):
            return None
        found = await _models(info, [await info.context.service.back_to(view, moment_of(as_of))])
        return found[0] if found else None

    @field("Check a model without storing it. The core namespace comes first.")
    async def check_model(self, projects: list[ModelProject]) -> ModelCheck:
        return await _check(_projects(projects))


@strawberry.type
class ModelMutations:
    @field(
        "Store a new version of a model. One with errors is refused, or if `strict` with warnings."
    )
    async def define_model(
        self,
        info: Info,
        name: str,
        projects: list[ModelProject],
        wait: bool = True,
        strict: bool = False,
    ) -> Receipt:
        command = await asyncio.to_thread(define_model, name, _projects(projects), strict)
        return await execute(
            info, await checked_against_store(info.context.database, command), wait
        )

    @field('Bind a dataset with `{"model": ..., "entity": ...}`, or free it with `{}`.')
    async def define_dataset(
        self, info: Info, name: str, definition: JSON, wait: bool = True
    ) -> Receipt:
        command = define_dataset(name, definition)
        return await execute(
            info, await checked_against_store(info.context.database, command), wait
        )
