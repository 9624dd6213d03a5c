"""Loads, and undoing them."""

from datetime import datetime

import strawberry

from app.commands.undoing import undo
from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.inputs import position_id
from app.graphql.paging import page_size
from app.graphql.receipts import Receipt, recording_of, shown
from app.graphql.scalars import JSON
from domain.log import LAST_POSITION, Position
from projections.log import loads


def _id(position: Position | None) -> strawberry.ID | None:
    return strawberry.ID(str(position)) if position else None


@strawberry.type(description="One act of writing data: some files, a push or a mutation.")
class Load:
    id: strawberry.ID = strawberry.field(description="The position of its first commit.")
    scope: str = strawberry.field(description="Such as `dataset:crm`, or `decisions`.")
    actor: str = strawberry.field(description="Who stored it.")
    recorded_at: datetime = strawberry.field(description="When its first commit was stored.")
    counts: JSON = strawberry.field(description="`stored`, and the others that are not 0.")
    files: list[str] = strawberry.field(description="The first 100, as they were named.")
    reason: str | None = strawberry.field(description="Why, if that was said.")
    undoes: strawberry.ID | None = strawberry.field(description="The load that it takes back.")
    undone_by: strawberry.ID | None = strawberry.field(description="The last that took it back.")

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.id)

    @classmethod
    def of(cls, load: loads.StoredLoad) -> "Load":
        return cls(
            id=strawberry.ID(str(load.id)),
            scope=load.scope,
            actor=load.actor,
            recorded_at=load.recorded_at,
            counts=JSON(load.counts),
            files=list(load.files),
            reason=load.reason,
            undoes=_id(load.undoes),
            undone_by=_id(load.undone_by),
        )


@strawberry.type
class LoadQueries:
    @field("Loads, newest first. `before` is the id of one.")
    async def loads(
        self,
        info: Info,
        scope: str | None = None,
        first: int = 100,
        before: strawberry.ID | None = None,
    ) -> list[Load]:
        end = LAST_POSITION if before is None else position_id(before, "load")
        return list(
            map(Load.of, await loads.page(info.context.database, end, page_size(first), scope))
        )

    @field("One load.")
    async def load(self, info: Info, id: strawberry.ID) -> Load | None:
        found = await loads.find(info.context.database, position_id(id, "load"))
        return Load.of(found) if found else None


@strawberry.type
class LoadMutations:
    @field("Take a load back, as a new load. What has changed since is left alone, and named.")
    async def undo_load(
        self,
        info: Info,
        id: strawberry.ID,
        reason: str | None = None,
        wait: bool = True,
        dry_run: bool = False,
    ) -> Receipt:
        await undo(recording := recording_of(info, reason, dry_run), position_id(id, "load"))
        return shown(await recording.finish(wait))
