"""Reading decisions, each with the state of its pair."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from domain.decisions.events import DECISIONS, DecisionMade
from domain.decisions.pairs import DecisionState, Pair
from domain.log import Event, Position, Recorded
from domain.topics import topics_named
from domain.values import JsonObject, decode, encode
from projections import log
from projections.base.tallies import tally
from projections.base.versions import StoredVersion, versions_from
from projections.base.views import View
from projections.log.filtering import EventFilter, events_between
from projections.storage.database import Database, sql_beside

_SQL = sql_beside(__file__)
_MADE = EventFilter(topics=tuple(topics_named("decision.made")), scope=DECISIONS)


@dataclass(frozen=True)
class StoredDecision:
    id: Position
    made: DecisionMade
    stream: Sequence[Recorded[Event]]
    """Everything about its pair, up to `as_of`."""
    as_of: Position

    @property
    def state(self) -> DecisionState:
        return Pair.of(self.stream).state(self.id)

    @property
    def revocation(self) -> Recorded[Event] | None:
        position = Pair.of(self.stream).revocations.get(self.id)
        return next((each for each in self.stream if each.position == position), None)

    @property
    def versions(self) -> list[StoredVersion]:
        """One for each change of its state."""
        made = decode(encode(self.made))

        def after(_: JsonObject, recorded: Recorded[Event]) -> JsonObject:
            return {**made, "state": Pair.of(self.stream, recorded.commit).state(self.id).value}

        since = [recorded for recorded in self.stream if recorded.position >= self.id]
        return [each for each in versions_from({}, since, after) if each.data != each.before]

    @property
    def last_changed(self) -> Position:
        return self.revocation.position if self.revocation else self.id


async def decisions(
    database: Database, as_of: Position, ids: Sequence[Position]
) -> dict[Position, StoredDecision]:
    events = await log.events_at(database, ids)
    return {d.id: d for d in await _with_pairs(database, as_of, list(events.values()))}


async def page(
    database: Database, view: View, source: str | None, after: Position, limit: int
) -> list[StoredDecision]:
    """Oldest first: all decisions, or those that name a source entity."""
    if source is None:
        made = await events_between(database, after, view.position, limit, _MADE)
        return await _with_pairs(database, view.position, made)
    rows = await database.fetch(
        _SQL["naming"], view.projection, view.position, source, after, limit
    )
    return list((await decisions(database, view.position, [row[0] for row in rows])).values())


async def count(database: Database, view: View, source: str | None) -> int:
    if source is None:
        return (await tally(database, view)).live
    return int(
        await database.fetchval(_SQL["count_naming"], view.projection, view.position, source)
    )


async def disagreements(
    database: Database, view: View, after: str, limit: int
) -> list[list[StoredDecision]]:
    """For each disputed pair, the decisions that conflict."""
    rows = await database.fetch(_SQL["disagreements"], view.projection, after, limit)
    found = []
    for stream in (await log.stream_pages(database, view.position, [r[0] for r in rows])).values():
        pair = Pair.of(stream)
        if ids := pair.disagreement:
            found.append([StoredDecision(i, pair.decisions[i], stream, view.position) for i in ids])
    return found


async def count_disagreements(database: Database, view: View) -> int:
    return int(await database.fetchval(_SQL["count_disagreements"], view.projection))


async def _with_pairs(
    database: Database, as_of: Position, events: Sequence[Recorded[Event]]
) -> list[StoredDecision]:
    made = {
        recorded.position: recorded.event
        for recorded in events
        if isinstance(recorded.event, DecisionMade) and recorded.commit <= as_of
    }
    streams = await log.stream_pages(database, as_of, {event.stream for event in made.values()})
    return [StoredDecision(id, event, streams[event.stream], as_of) for id, event in made.items()]


async def streams_naming(database: Database, view: View, sources: Collection[str]) -> set[str]:
    """Of the pairs with a decision on any of some source entities."""
    rows = await database.fetch(_SQL["streams_naming"], view.projection, view.position, [*sources])
    return {row[0] for row in rows}
