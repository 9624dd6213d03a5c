"""The history of definitions."""

import asyncio
from enum import Enum

import strawberry

from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.paging import page_size
from app.graphql.scalars import JSON, BigInt, described_enum
from app.graphql.versions import Version
from app.readers.definitions import parse_definition
from domain.errors import LimitError
from domain.log import Kind
from projections.base.versions import definition_versions
from projections.base.views import open_view

_LONGEST_TEXT = 200_000


class DefinitionKind(Enum):
    COLLECTION = Kind.COLLECTION
    MERGE = Kind.MERGE
    MATCHER = Kind.MATCHER
    MODEL = Kind.MODEL
    DATASET = Kind.DATASET


described_enum(
    DefinitionKind,
    "What a definition defines.",
    COLLECTION="A collection's merge rules.",
    MERGE="A merge.",
    MATCHER="A matcher.",
    MODEL="A model.",
    DATASET="A dataset's binding to a model.",
)


@strawberry.type
class DefinitionQueries:
    @field("A definition as a file holds it, in YAML or in JSON with comments, as plain JSON.")
    async def read_definition(self, text: str) -> JSON | None:
        if len(text) > _LONGEST_TEXT:
            raise LimitError(f"text: it is over {_LONGEST_TEXT:,} characters")
        return JSON(await asyncio.to_thread(parse_definition, "the definition", text.encode()))

    @field("Every version of a definition, oldest first. Retiring gives `{}`.")
    async def definition_history(
        self,
        info: Info,
        kind: DefinitionKind,
        name: str,
        first: int = 100,
        after: BigInt | None = None,
    ) -> list[Version]:
        database = info.context.database
        view = await open_view(database, kind.value, name)
        found = await definition_versions(database, view, after or 0, page_size(first))
        return [Version.of(version) for version in found]
