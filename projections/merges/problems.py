"""The problems that stand in a merge."""

from collections.abc import Sequence

from msgspec.structs import replace

from domain.log import Position
from domain.merges.problems import MOST_MEMBERS_NAMED, MOST_PROBLEMS, Problem, common_key
from domain.sources.refs import SourceRef
from projections.base.views import View
from projections.merges import clues, common_keys, placements
from projections.merges.definitions import definition_of
from projections.storage.database import Database


async def standing(database: Database, view: View, after: Position = 0) -> list[Problem]:
    """Those that stand at the view, and that arose or were touched after a position."""
    found = []
    if counts := await common_keys.changed_after(database, view, after, MOST_PROBLEMS):
        definition = await definition_of(database, view)
        holders = await clues.holders_by_key(database, view, list(counts), MOST_MEMBERS_NAMED)
        for key, count in counts.items():
            some = tuple(SourceRef(*id.split("/", 1)) for id in sorted(holders[key]))
            found.append(replace(common_key(definition, key, count), members=some))
    return found + await placements.problems(database, view, after, MOST_PROBLEMS - len(found))


async def standing_in(database: Database, views: Sequence[View]) -> dict[View, list[Problem]]:
    return {view: await standing(database, view) for view in views}
