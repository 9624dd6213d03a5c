"""The definition that a merge has at some position."""

from collections.abc import Sequence
from functools import lru_cache

from domain.log import LAST_POSITION, Event, Kind, Position
from domain.merges.definition import MergeDefinition
from domain.merges.events import MergeDefined, StoppedMergeRetired
from domain.merges.parsing import parse_merge
from domain.values import decode, encode
from projections import log
from projections.base.views import View, definition_event, definition_events, views_of
from projections.storage.database import Database


@lru_cache(maxsize=256)
def _parsed(definition: bytes, is_v1: bool) -> MergeDefinition:
    return parse_merge(decode(definition), is_v1=is_v1)


def definition_from(event: Event | None) -> MergeDefinition:
    if isinstance(event, MergeDefined):
        return _parsed(encode(event.definition), type(event) is MergeDefined)
    return MergeDefinition()


async def definition_of(database: Database, view: View) -> MergeDefinition:
    return definition_from(await definition_event(database, view))


async def defined_merges(
    database: Database, views: Sequence[View]
) -> list[tuple[View, MergeDefined]]:
    """Those of some merges that are defined, and not retired."""
    events = await definition_events(database, views)
    return [(view, event) for view, event in events.items() if isinstance(event, MergeDefined)]


async def definitions_at(
    database: Database, positions: Sequence[Position]
) -> dict[Position, dict[str, MergeDefinition]]:
    """At each of some positions, the definition of every merge."""
    views = await views_of(database, Kind.MERGE)
    found: dict[Position, dict[str, MergeDefinition]] = {position: {} for position in positions}
    asked = [view._replace(position=position) for position in positions for view in views]
    for view, defined in await defined_merges(database, asked):
        found[view.position][view.name] = definition_from(defined)
    return found


async def leaps_after(database: Database, view: View) -> dict[Position, Position]:
    """Where the merge is yet to stop, each with the position of the retirement that ended that."""
    stream = view.kind.definition_stream(view.name)
    later = (await log.stream_pages(database, LAST_POSITION, [stream], view.position))[stream]
    return {
        recorded.event.stopped_at: recorded.position
        for recorded in later
        if isinstance(recorded.event, StoppedMergeRetired)
    }
