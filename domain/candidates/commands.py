"""Defining matchers, and keeping their candidates as they should be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from domain.candidates.events import (
    CandidateEvent,
    CandidateProposed,
    CandidateSetAside,
    MatcherDefinedV2,
    MatcherRetired,
    MatcherRetiredAndRevoked,
    MatcherTrained,
)
from domain.decisions.events import DECISIONS, DecisionMade, DecisionRevoked, Verdict, pair_stream
from domain.defining import Define, Retire
from domain.log import Aggregate, Event, History, Kind, Outcome, Position
from domain.matching.definition import parse_matcher
from domain.names import checked_name
from domain.values import Json, check_depth


def define_matcher(name: str, definition: Json) -> Define:
    check_depth(definition)
    parse_matcher(definition)
    return Define(Kind.MATCHER, name, MatcherDefinedV2(name, definition))


def retire_matcher(name: str, revoke: bool = False) -> Retire:
    return Retire(
        Kind.MATCHER, name, (MatcherRetiredAndRevoked if revoke else MatcherRetired)(name)
    )


@dataclass
class StoreModel:
    trained: MatcherTrained

    def __post_init__(self) -> None:
        self.scope = Kind.MATCHER.scope(self.trained.matcher)

    def decide(self, history: History) -> Outcome:
        last = history.latest([self.trained.stream]).get(self.trained.stream)
        return Outcome().store_if(last != self.trained, self.trained)


@dataclass
class UpdateCandidates:
    """Stores those of the events that say something new, so it is safe to run twice."""

    matcher: str
    events: Sequence[CandidateEvent]

    def __post_init__(self) -> None:
        self.scope = Kind.MATCHER.scope(self.matcher)

    def decide(self, history: History) -> Outcome:
        latest = history.latest([event.stream for event in self.events])
        outcome = Outcome()
        for event in self.events:
            last = latest.get(event.stream)
            if isinstance(event, CandidateProposed):
                is_news = event != last
            else:
                is_news = isinstance(last, CandidateProposed)
            outcome.store_if(is_news, event)
        return outcome


class _Candidate(Aggregate):
    proposal: CandidateProposed | None = None

    def apply(self, event: Event, position: Position) -> None:
        if isinstance(event, CandidateProposed):
            self.proposal = event
        elif isinstance(event, CandidateSetAside) and event.reason == "undone":
            self.proposal = None


@dataclass
class ImportCandidates:
    matcher: str
    candidates: Sequence[CandidateProposed]

    def __post_init__(self) -> None:
        self.scope = Kind.MATCHER.scope(checked_name(self.matcher, "matcher"))

    def decide(self, history: History) -> Outcome:
        wanted = {candidate.stream: candidate for candidate in self.candidates}
        stored = history.rebuilt(_Candidate, wanted)
        outcome = Outcome(unchanged=len(self.candidates) - len(wanted))
        for stream, candidate in wanted.items():
            # Against the last proposal, so that loading a file again undoes no withdrawal.
            outcome.store_if(stored[stream].proposal != candidate, candidate)
        return outcome


@dataclass
class UpdateApprovals:
    """Leaves alone any pair on which someone has decided since the matcher looked."""

    changes: Sequence[CandidateProposed | DecisionRevoked]
    """The candidates to approve, and the approvals to revoke."""
    threshold: float | None
    seen: Mapping[str, int]
    """How many events the matcher saw in each pair's stream."""
    scope = DECISIONS

    def decide(self, history: History) -> Outcome:
        events = [
            each if isinstance(each, DecisionRevoked) else self._approval(each, history)
            for each in self.changes
        ]
        lengths = history.lengths([pair_stream(each.a, each.b) for each in events])
        return Outcome().store(
            *(e for e in events if lengths.get(e.stream, 0) == self.seen.get(e.stream, 0))
        )

    def _approval(self, candidate: CandidateProposed, history: History) -> DecisionMade:
        return DecisionMade(
            candidate.a,
            candidate.b,
            Verdict.SAME,
            reason=f"confidence {candidate.confidence:.4g} meets threshold {self.threshold:g}",
            decided_by=Kind.MATCHER.scope(candidate.matcher),
            decided_at=history.now,
            matcher=candidate.matcher,
        )
