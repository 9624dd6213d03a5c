"""Making and revoking decisions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from domain.decisions.events import (
    DECISIONS,
    DecisionMade,
    EntitySplit,
    Verdict,
    pair_stream,
    with_primary,
)
from domain.decisions.pairs import Pair
from domain.errors import ConflictError, InvalidInputError, NotFoundError
from domain.log import History, Outcome, Position
from domain.sources.refs import SourceRef


def check_pair(a: SourceRef, b: SourceRef) -> None:
    if a == b:
        raise InvalidInputError(f"a pair needs two source entities, and both of these are {a}")


def _winning_time(history: History, pairs: Iterable[Pair]) -> datetime:
    """Now, unless an imported decision on one of the pairs bears a time that is still to come."""
    times = [pair.decisions[id].decided_at for pair in pairs for id in pair.standing]
    return max([history.now, *times])


@dataclass
class Decide:
    a: SourceRef
    b: SourceRef
    verdict: Verdict
    reason: str | None
    decided_by: str
    primary: SourceRef | None = None
    scope = DECISIONS

    def __post_init__(self) -> None:
        check_pair(self.a, self.b)
        if self.primary and self.primary not in (self.a, self.b):
            raise InvalidInputError(f"primary: {self.primary} is neither of the two")
        if self.primary and self.verdict is not Verdict.SAME:
            raise InvalidInputError("primary: only a SAME decision chooses a target")

    def decide(self, history: History) -> Outcome:
        stream = pair_stream(self.a, self.b)
        pair = history.rebuilt(Pair, [stream])[stream]
        pair.record(with_primary(self._decision(history, pair), self.primary))
        return Outcome().save(pair)

    def _decision(self, history: History, pair: Pair) -> DecisionMade:
        return DecisionMade(self.a, self.b, self.verdict, self.reason, self.decided_by, history.now)


@dataclass
class DecideAll:
    verdicts: Sequence[tuple[SourceRef, SourceRef, Verdict]]
    reason: str | None
    decided_by: str
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        outcome = Outcome()
        for verdict in self.verdicts:
            outcome.store(DecisionMade(*verdict, self.reason, self.decided_by, history.now))
        return outcome


class ResolveDisagreement(Decide):
    def _decision(self, history: History, pair: Pair) -> DecisionMade:
        if not pair.disagreement:
            raise ConflictError(f"reviewers do not disagree on {self.a} and {self.b}")
        verdict = self.verdict, self.reason, self.decided_by, _winning_time(history, [pair])
        return DecisionMade(self.a, self.b, *verdict, resolves=True)


@dataclass
class Detach:
    """DIFFERENT between one member and each of the others, as one act."""

    member: SourceRef
    others: Sequence[SourceRef]
    reason: str | None
    decided_by: str
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        others = {pair_stream(self.member, other): other for other in self.others}
        pairs = history.rebuilt(Pair, others)
        time = _winning_time(history, pairs.values())
        act = self.reason, self.decided_by, time, history.next_position
        for stream, other in others.items():
            pairs[stream].record(DecisionMade(self.member, other, Verdict.DIFFERENT, *act))
        return Outcome().save(*pairs.values())


@dataclass
class Split:
    a: SourceRef
    b: SourceRef
    merge: str
    groups: tuple[tuple[SourceRef, ...], ...]
    key: str | None
    reason: str | None
    decided_by: str
    is_a_detachment: bool = False
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        [pair] = history.rebuilt(Pair, [pair_stream(self.a, self.b)]).values()
        act = Verdict.DIFFERENT, self.reason, self.decided_by, _winning_time(history, [pair])
        detachment = history.next_position if self.is_a_detachment else None
        pair.record(
            EntitySplit(
                self.a, self.b, *act, detachment, merge=self.merge, groups=self.groups, key=self.key
            )
        )
        return Outcome().save(pair)


@dataclass
class RevokeDecisions:
    decisions: Mapping[Position, DecisionMade]
    reason: str | None
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        pairs = history.rebuilt(Pair, {decision.stream for decision in self.decisions.values()})
        for id, decision in self.decisions.items():
            pairs[decision.stream].revoke(id, self.reason)
        outcome = Outcome().save(*pairs.values())
        outcome.stored = len(outcome.events)
        outcome.unchanged = len(self.decisions) - outcome.stored
        return outcome


@dataclass
class RevokeDecision:
    """Revoking one decision of a detachment revokes all of them."""

    id: Position
    reason: str | None
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        return RevokeDecisions(self._act(history), self.reason).decide(history)

    def _act(self, history: History) -> dict[Position, DecisionMade]:
        made = history.event_at(self.id)
        if not isinstance(made, DecisionMade):
            raise NotFoundError(f"id: there is no decision {self.id}")
        if not made.detachment:
            return {self.id: made}  # its commit may be a whole import, which is slow to read
        return {
            position: event
            for position, event in history.commit_holding(self.id).items()
            if isinstance(event, DecisionMade) and event.detachment == made.detachment
        }
