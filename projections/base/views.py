"""A fixed point from which to read a projection.

Stored rows never change, so all reads through one view agree with each other without a
transaction, and reading the past is no different from reading the present.
"""

from collections.abc import Sequence
from typing import NamedTuple

from domain.definitions import suggestion
from domain.errors import NotFoundError
from domain.log import Event, Kind, Position, split_scope
from domain.names import is_name
from domain.values import quoted
from projections import log
from projections.log import loads
from projections.storage.database import Database, sql_beside

_SQL = sql_beside(__file__)


class View(NamedTuple):
    kind: Kind
    name: str
    projection: int
    position: Position
    is_past: bool = False
    """Whether a user named its moment. It then stays there, however the log grows."""

    @property
    def past(self) -> Position | None:
        return self.position if self.is_past else None

    def at(self, position: Position) -> "View":
        return self._replace(position=min(position, self.position))


async def find_views(database: Database, kind: Kind, names: Sequence[str]) -> dict[str, View]:
    """The present, as far as each projection has come."""
    scopes = {kind.scope(name): name for name in names if not name or is_name(name)}
    rows = await database.fetch(_SQL["views"], list(scopes))
    return {scopes[scope]: View(kind, scopes[scope], id, position) for scope, id, position in rows}


async def find_view(database: Database, kind: Kind, name: str) -> View | None:
    return (await find_views(database, kind, [name])).get(name)


async def open_view(database: Database, kind: Kind, name: str) -> View:
    if view := await find_view(database, kind, name):
        return view
    hint = suggestion(name, [view.name for view in await listed_views(database, kind)])
    raise NotFoundError(f"there is no {kind} named {quoted(name)}; {hint}")


async def refreshed(database: Database, view: View) -> View:
    """The same point in the live run. A long read asks often, since a rebuild drops the old run."""
    return (await open_view(database, view.kind, view.name)).at(view.position)


async def views_of(database: Database, kind: Kind) -> list[View]:
    rows = await database.fetch(_SQL["views_under"], kind.value)
    return [View(*split_scope(row["name"]), row["id"], row["position"]) for row in rows]


async def listed_views(database: Database, kind: Kind) -> list[View]:
    """Without the datasets and collections that are retired."""
    views = await views_of(database, kind)
    retired = await loads.retired(database, [kind.scope(view.name) for view in views])
    return [view for view in views if kind.scope(view.name) not in retired]


async def definition_events(database: Database, views: Sequence[View]) -> dict[View, Event]:
    """For each view, the last event about the definition of its subject."""
    streams = [view.kind.definition_stream(view.name) for view in views]
    rows = await database.fetch(_SQL["definitions"], streams, [view.position for view in views])
    return {views[row["number"] - 1]: log.recorded(row).event for row in rows}


async def definition_event(database: Database, view: View) -> Event | None:
    return (await definition_events(database, [view])).get(view)
