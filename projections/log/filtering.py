"""The log, filtered."""

from dataclasses import dataclass

from domain.log import Event, Position, Recorded
from projections import log
from projections.log.reading import CommitHeader
from projections.storage.database import Database, sql_beside

_SQL = sql_beside(__file__)


@dataclass(frozen=True)
class EventFilter:
    topics: tuple[str, ...] | None = None
    actor: str | None = None
    scope: str | None = None
    streams: tuple[str, ...] | None = None
    """Takes the place of `scope`."""
    commits: tuple[Position, ...] | None = None


async def events_between(
    database: Database,
    after: Position,
    until: Position,
    limit: int,
    where: EventFilter,
    *,
    newest_first: bool = False,
) -> list[Recorded[Event]]:
    if after >= until or "\0" in f"{where.actor}{where.scope}":
        return []
    name = "by_commit" if where.streams is None else "by_stream"
    sql = _narrowed(_SQL[name], where, "DESC" if newest_first else "ASC")
    subject = where.scope if where.streams is None else where.streams
    rows = await database.fetch(
        sql, after, until, limit, where.topics, where.actor, subject, where.commits
    )
    return [log.recorded(row) for row in rows]


async def commits_between(
    database: Database, after: Position, until: Position, limit: int, where: EventFilter
) -> list[CommitHeader]:
    """Newest first."""
    if "\0" in f"{where.actor}{where.scope}":
        return []
    sql = _narrowed(_SQL["commits"], where, "DESC")
    rows = await database.fetch(sql, after, until, limit, where.topics, where.actor, where.scope)
    return [CommitHeader(*row) for row in rows]


def _narrowed(sql: str, where: EventFilter, order: str) -> str:
    """A statement for each combination, so that each has a plan that uses its index."""
    return sql.format(
        actor="$5::text IS NULL" if where.actor is None else "actor = $5",
        scope="$6::text IS NULL" if where.scope is None else "scope = $6",
        order=order,
    )
