"""Facts about matchers and candidates. Scores are facts too, so a replay compares nothing."""

from typing import ClassVar, Literal, TypeAlias

from domain.decisions.events import Sides, pair_key, sides
from domain.log import Event, Kind
from domain.matching.model import Model
from domain.sources.refs import SourceRef
from domain.values import JsonObject


class MatcherEvent(Event, frozen=True):
    matcher: str

    @property
    def stream(self) -> str:
        return Kind.MATCHER.definition_stream(self.matcher)


class MatcherDefined(MatcherEvent, frozen=True):
    topic: ClassVar[str] = "matcher.defined.v1"

    definition: JsonObject


class MatcherDefinedV2(MatcherDefined, frozen=True):
    """The same shape, under which `endedAt: null` means ongoing."""

    topic: ClassVar[str] = "matcher.defined.v2"


class MatcherRetired(MatcherEvent, frozen=True):
    topic: ClassVar[str] = "matcher.retired.v1"


class MatcherRetiredAndRevoked(MatcherRetired, frozen=True):
    """Its approvals go with it."""

    topic: ClassVar[str] = "matcher.retired.v2"


class MatcherTrained(Event, frozen=True):
    topic: ClassVar[str] = "matcher.trained.v1"

    matcher: str
    model: Model

    @property
    def stream(self) -> str:
        return training_stream(self.matcher)


def training_stream(matcher: str) -> str:
    return f"training/{matcher}"


class CandidateEvent(Event, frozen=True):
    matcher: str
    a: SourceRef
    b: SourceRef

    @property
    def pair(self) -> str:
        return pair_key(self.a, self.b)

    @property
    def sides(self) -> Sides:
        return sides(self.a.key, self.b.key)

    @property
    def stream(self) -> str:
        return f"candidate/{self.matcher}/{self.pair}"


class CandidateProposed(CandidateEvent, frozen=True):
    """For the first time, with a new score, or again after it was withdrawn."""

    topic: ClassVar[str] = "candidate.proposed.v1"

    confidence: float
    scores: JsonObject
    imported: bool = False
    """Whether another tool scored it, so that no rule of ours can score it again."""


class CandidateWithdrawn(CandidateEvent, frozen=True):
    topic: ClassVar[str] = "candidate.withdrawn.v1"

    reason: Literal["unfit", "merged"]


class CandidateSetAside(CandidateEvent, frozen=True):
    """Withdrawn although it fits."""

    topic: ClassVar[str] = "candidate.withdrawn.v2"

    reason: Literal["apart", "duplicate", "outranked", "undone"]


Withdrawal: TypeAlias = Literal["unfit", "merged", "apart", "duplicate", "outranked"]


def withdrawal(matcher: str, a: SourceRef, b: SourceRef, reason: Withdrawal) -> CandidateEvent:
    if reason == "unfit" or reason == "merged":
        return CandidateWithdrawn(matcher, a, b, reason)
    return CandidateSetAside(matcher, a, b, reason)
