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
    sql = _SQL[name].format(**_conditions(where), order="DESC" if newest_first else "ASC")
    subject = where.scope if where.streams is None else where.streams
    rows = await database.fetch(
        sql, after, until, limit, where.actor, subject, where.topics, where.commits
    )
    return [log.recorded(row) for row in rows]


async def commits_between(
    database: Database, after: Position, until: Position, limit: int, where: EventFilter
) -> list[CommitHeader]:
    """Newest first. Of the filter, only `actor` and `scope` apply."""
    if "\0" in f"{where.actor}{where.scope}":
        return []
    sql = _SQL["commits"].format(**_conditions(where))
    rows = await database.fetch(sql, after, until, limit, where.actor, where.scope)
    return [CommitHeader(*row) for row in rows]


def _conditions(where: EventFilter) -> dict[str, str]:
    """Each combination makes another statement, so that each has a plan that uses its index."""
    return {
        "actor": "$4::text IS NULL" if where.actor is None else "actor = $4",
        "scope": "$5::text IS NULL" if where.scope is None else "scope = $5",
    }
