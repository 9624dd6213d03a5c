"""Decision files: Kontur's four fields, and those that carry a decision between installations."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from app.loading.pair_rows import PairLoad, Row
from app.readers.cells import read_boolean, read_date
from app.readers.items import Item, ReadOptions
from domain.decisions.events import DECISIONS, Verdict
from domain.decisions.importing import ForeignDecision, ImportDecisions
from domain.errors import InvalidInputError
from domain.instants import read_instant
from domain.sources.refs import SourceRef
from domain.values import quoted


class DecisionLoad(PairLoad[ForeignDecision]):
    scope = DECISIONS

    def __init__(self, options: ReadOptions, datasets: Sequence[str] = ()) -> None:
        super().__init__(options, datasets)
        self._seen: Counter[object] = Counter()

    def read(self, a: SourceRef, b: SourceRef, row: Row, item: Item) -> ForeignDecision:
        if row.get("approved") is None:
            raise InvalidInputError("approved is missing; leave out a pair that is undecided")
        decision = ForeignDecision(
            a,
            b,
            Verdict.SAME if _flag(row, "approved") else Verdict.DIFFERENT,
            decided_by=row.text("approved_by") or self.recording.actor,
            decided_at=self._time(row) or item.modified,
            reason=row.text("reason"),
            matcher=row.text("matcher"),
            resolves=_flag(row, "resolves"),
            revoked=_flag(row, "revoked"),
            primary=_primary(row, a, b) if _flag(row, "approved") else None,
        )
        likeness = decision.stream, decision.verdict, decision.decided_by, decision.decided_at
        self._seen[likeness] += 1
        return replace(decision, repeat=self._seen[likeness] - 1)

    async def commit_pairs(self, pairs: Sequence[ForeignDecision]) -> None:
        await self.recording.append(ImportDecisions(pairs))

    def _time(self, row: Row) -> datetime | None:
        text = row.text("approved_at")
        try:
            return read_instant(read_date(text, self.options)) if text else None
        except InvalidInputError as error:
            raise InvalidInputError(f"approved_at: {error}") from None


def _primary(row: Row, a: SourceRef, b: SourceRef) -> SourceRef | None:
    """Named by its column or by its id. `true` is the first of the two."""
    if (value := row.get("primary")) is None or value == "":
        return None
    columns = {"event_id1": [a], "event_id2": [b]}
    named = columns.get(str(value)) or [ref for ref in (a, b) if ref.id == str(value)]
    if len(named) == 1:
        return named[0]
    if not named and str(value).lower() in ("true", "false"):
        return a if _flag(row, "primary") else None
    raise InvalidInputError(
        f'primary: {quoted(value)} does not name one of the two; write "event_id1" or "event_id2"'
    )


def _flag(row: Row, name: str) -> bool:
    value = row.get(name)
    if value is None or isinstance(value, bool):
        return bool(value)
    try:
        return read_boolean(str(value))
    except InvalidInputError:
        raise InvalidInputError(f"{name} must be true or false, not {quoted(value)}") from None
