"""The decisions that are in force between a merge's members."""

from collections.abc import AsyncIterator, Collection, Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from domain.decisions.events import PAIR_STREAMS, PairEvent, Verdict
from domain.decisions.pairs import Pair
from domain.log import Position
from domain.merges.changes import sides_of
from domain.merges.definition import MergeDefinition
from domain.merges.ids import MemberId
from domain.merges.members import Ruling, ruling_of
from projections import log
from projections.base.views import View
from projections.storage.database import Database, Rows, sql_beside

_SQL = sql_beside(__file__)


class Side(NamedTuple):
    """A pair, as one of its members sees it."""

    member: MemberId
    other: MemberId
    ruling: Ruling | None

    @property
    def columns(self) -> tuple[object, ...]:
        ruling = self.ruling
        if not ruling:
            return self.member, self.other, None, None, None, None, None
        made = ruling.verdict is Verdict.SAME, ruling.is_matchers, ruling.decided_at.isoformat()
        return self.member, self.other, ruling.decision, *made, ruling.primary


def ruling_rows() -> Rows:
    return Rows(
        "merge_rulings",
        "position projection member other decision is_same by_matcher decided_at primary_member",
    )


def by_member(rows: Iterable[Any]) -> dict[MemberId, dict[MemberId, Ruling]]:
    """From rows of `Side.columns`."""
    found: dict[MemberId, dict[MemberId, Ruling]] = {}
    for member, other, decision, is_same, by_matcher, decided_at, primary in rows:
        verdict = Verdict.SAME if is_same else Verdict.DIFFERENT
        found.setdefault(member, {})[other] = Ruling(
            verdict, decision, datetime.fromisoformat(decided_at), bool(by_matcher), primary
        )
    return found


async def stored(
    database: Database, view: View, ids: Collection[MemberId]
) -> dict[MemberId, dict[MemberId, Ruling]]:
    return by_member(
        await database.fetch(_SQL["stored"], view.projection, view.position, list(ids))
    )


async def in_the_log(
    database: Database, definition: MergeDefinition, position: Position
) -> AsyncIterator[list[Side]]:
    """Every pair that was decided by a position, with what a definition makes of it."""
    async for streams in log.streams_under(database, PAIR_STREAMS):
        page = []
        for events in (await log.stream_pages(database, position, streams)).values():
            if events and isinstance(event := events[0].event, PairEvent):
                ruling = ruling_of(Pair.of(events)) if definition.obeys(event) else None
                page += [Side(member, other, ruling) for member, other in sides_of(event)]
        if page:
            yield page


async def not_as_stored(database: Database, view: View, sides: Sequence[Side]) -> list[Side]:
    members, others, decisions, *_ = zip(*(side.columns for side in sides), strict=True)
    rows = await database.fetch(_SQL["differing"], view.projection, members, others, decisions)
    return [sides[row[0] - 1] for row in rows]
