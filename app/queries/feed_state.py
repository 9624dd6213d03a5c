"""What a consumer needs to know before it trusts its place in a merge's feed."""

from dataclasses import dataclass
from uuid import UUID, uuid5

from domain.log import Kind
from domain.merges.definition import MergeDefinition
from projections.base.tallies import tally
from projections.base.views import View
from projections.sources.queries import existing
from projections.storage.database import Database, sql_beside

_SQL = sql_beside(__file__)

_BEFORE_THE_FIRST = -1


@dataclass(frozen=True)
class FeedState:
    generation: UUID
    """It stays through replays and restores. A merge that is defined afresh has another."""
    last_sequence: int | None
    restore: tuple[UUID, int] | None
    """The last one, with the sequence up to which the feed is surely as it was before."""


async def feed_state(database: Database, view: View) -> FeedState:
    [origins] = await database.fetch(_SQL["origins"], Kind.MERGE.scope(view.name))
    generation, restore = UUID(bytes=origins["first_digest"][:16], version=4), None
    if origins["home"] != origins["present_home"]:
        # PostgreSQL was restored or failed over, and does not say to which moment.
        restore = uuid5(origins["id"] or generation, origins["present_home"]), _BEFORE_THE_FIRST
    elif origins["id"]:
        then = await tally(database, view.at(origins["position"]))
        restore = origins["id"], then.next_sequence - 1
    count = (await tally(database, view)).next_sequence
    return FeedState(generation, count - 1 if count else None, restore)


async def is_populated(database: Database, view: View, definition: MergeDefinition) -> bool:
    names = {*definition.datasets, *(definition.initial_datasets or ())}
    return definition.is_populated(await existing(database, view.position, names))
