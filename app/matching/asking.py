"""Which merged entities a record would match. Nothing is stored."""

from dataclasses import dataclass

from app.matching import progress as saved
from app.matching.comparers import Match, comparer_of
from app.service import Service
from domain.definitions import suggestion
from domain.errors import ConflictError, InvalidInputError
from domain.log import LAST_POSITION, Kind
from domain.merges.feed import Document, is_live
from domain.values import Json, check_depth, kind_of, quoted
from projections.base.views import View, open_view, views_of
from projections.candidates.definitions import Matcher, matcher_at
from projections.merges.definitions import definition_of
from projections.merges.lookup import by_members
from projections.storage.database import Database


@dataclass(frozen=True)
class EntityMatch:
    best: Match
    """With the member that is most like the record."""
    entity: tuple[View, Document] | None


async def match_entity(
    service: Service, name: str, data: Json, dataset: str | None, first: int
) -> list[EntityMatch]:
    database = service.pool
    await open_view(database, Kind.MATCHER, name)
    if not isinstance(data, dict):
        raise InvalidInputError(f"data must be an object, not {kind_of(data)}")
    check_depth(data)
    matcher = await matcher_at(database, name, LAST_POSITION)
    if not matcher.definition or matcher.fault:
        raise ConflictError(f"matcher {name} cannot run: {matcher.fault or 'it has no definition'}")
    if dataset is not None and dataset not in matcher.datasets:
        hint = suggestion(dataset, matcher.datasets)
        raise InvalidInputError(f"dataset: matcher {name} does not read {quoted(dataset)}; {hint}")
    async with (
        database.acquire() as connection,
        connection.transaction(isolation="repeatable_read"),
    ):
        progress = await saved.read(connection, name)
        if not progress or progress.definition != matcher.version or progress.awaits_a_model:
            raise ConflictError(
                f"matcher {name} has not yet read its entities; wait for a worker, "
                f"or run `mergelog match {name}`"
            )
        comparer = comparer_of(connection, matcher, progress)
        matches = await comparer.matches(dataset, data) if comparer else []
    if matcher.definition.is_exclusive:
        matches = [
            each for each in matches if matcher.definition.is_decisive(each.parts)
        ] or matches
    matches.sort(key=lambda match: (-match.confidence, match.source))
    return (await _by_entity(database, matcher, matches))[:first]


async def _by_entity(
    database: Database, matcher: Matcher, matches: list[Match]
) -> list[EntityMatch]:
    if not (view := await _merge_of(database, matcher)):
        return [EntityMatch(match, None) for match in matches]
    entities = await by_members(database, view, [match.source for match in matches])
    found: dict[str, EntityMatch] = {}
    for match in matches:
        if (entity := entities.get(match.source)) and is_live(entity):
            found.setdefault(entity.slot, EntityMatch(match, (view, entity)))
    return list(found.values())


async def _merge_of(database: Database, matcher: Matcher) -> View | None:
    """Its own, or else the first that holds all its datasets."""
    for view in await views_of(database, Kind.MERGE):
        datasets = (await definition_of(database, view)).datasets.keys()
        if matcher.merge_name in (view.name, None) and datasets >= {*matcher.datasets}:
            return view
    return None
