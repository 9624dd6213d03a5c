"""Storing decisions that were made elsewhere, each only once."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from domain.decisions.events import (
    DECISIONS,
    DecisionMade,
    DecisionRevoked,
    Verdict,
    pair_stream,
    with_primary,
)
from domain.decisions.pairs import Pair
from domain.log import Event, History, Outcome, Position
from domain.sources.refs import SourceRef


@dataclass(frozen=True)
class ForeignDecision:
    a: SourceRef
    b: SourceRef
    verdict: Verdict
    decided_by: str
    decided_at: datetime | None
    reason: str | None = None
    matcher: str | None = None
    resolves: bool = False
    revoked: bool = False
    primary: SourceRef | None = None
    repeat: int = 0
    """How many with the same pair, verdict, author and time came before it in the same load."""

    @property
    def stream(self) -> str:
        return pair_stream(self.a, self.b)

    def stored_as(self, pair: Pair) -> Position | None:
        """Without a time of its own, it is known only by being the one in force."""
        undated = pair.revocations.keys() if self.revoked else [pair.active]
        ids = [
            id
            for id, made in pair.decisions.items()
            if (made.verdict, made.decided_by) == (self.verdict, self.decided_by)
            and getattr(made, "primary", None) == self.primary
            and id not in pair.undone
            and (made.decided_at == self.decided_at if self.decided_at else id in undated)
        ]
        repeat = self.repeat if self.decided_at else 0
        return ids[repeat] if repeat < len(ids) else None

    def made(self, now: datetime) -> DecisionMade:
        made = DecisionMade(
            self.a,
            self.b,
            self.verdict,
            self.reason,
            self.decided_by,
            self.decided_at or now,
            matcher=self.matcher,
            resolves=self.resolves,
        )
        return with_primary(made, self.primary)


@dataclass
class ImportDecisions:
    decisions: Sequence[ForeignDecision]
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        pairs = history.rebuilt(Pair, {decision.stream for decision in self.decisions})
        outcome = Outcome()
        # Rows with no time are known by the last on their pair: if that stands, all were loaded.
        last_of_pair = {decision.stream: decision for decision in self.decisions}
        loaded = {s for s, last in last_of_pair.items() if last.stored_as(pairs[s])}
        for decision in self.decisions:
            pair = pairs[decision.stream]
            if not decision.decided_at:
                if decision.stream in loaded:
                    outcome.unchanged += 1
                    continue
                pair = Pair()
            events: list[Event] = []
            if (id := decision.stored_as(pair)) is None:
                id = history.next_position + len(outcome.events)
                events.append(decision.made(history.now))
            if decision.revoked and id not in pair.revocations:
                events.append(DecisionRevoked(decision.a, decision.b, id, "revoked at its source"))
            outcome.store(*events)
        return outcome
