"""Facts about decisions. All those on one pair form a stream."""

from collections.abc import Iterable
from datetime import datetime
from enum import Enum
from typing import ClassVar, TypeAlias

from msgspec.structs import astuple

from domain.log import Event, Kind, Position
from domain.names import fingerprint
from domain.sources.refs import SourceRef

DECISIONS = Kind.DECISIONS.value
PAIR_STREAMS = "pair/"

Sides: TypeAlias = tuple[str, str]
"""The keys of a pair's two source entities, the lesser first."""


class Verdict(Enum):
    SAME = "SAME"
    DIFFERENT = "DIFFERENT"


def sides(a: str, b: str) -> Sides:
    return (a, b) if a < b else (b, a)


def pair_key(a: SourceRef, b: SourceRef) -> str:
    """Stands for two source entities, whichever is named first."""
    return pair_key_of(sides(a.key, b.key))


def pair_key_of(pair: Sides) -> str:
    return fingerprint("\0".join(pair).encode())


def pair_stream(a: SourceRef, b: SourceRef) -> str:
    return PAIR_STREAMS + pair_key(a, b)


class PairEvent(Event, frozen=True):
    a: SourceRef
    b: SourceRef

    @property
    def pair(self) -> str:
        return pair_key(self.a, self.b)

    @property
    def sides(self) -> Sides:
        return sides(self.a.key, self.b.key)

    @property
    def datasets(self) -> frozenset[str]:
        return frozenset((self.a.dataset, self.b.dataset))

    @property
    def stream(self) -> str:
        return pair_stream(self.a, self.b)


class DecisionMade(PairEvent, frozen=True):
    """The position of this event is the decision's id."""

    topic: ClassVar[str] = "decision.made.v1"

    verdict: Verdict
    reason: str | None
    decided_by: str
    decided_at: datetime
    detachment: Position | None = None
    """Where it is one of several that detach `a` from an entity, the id of the first of them."""
    matcher: str | None = None
    """The matcher that made it, where no person did."""
    resolves: bool = False
    """Whether it was made to settle a disagreement among the decisions before it."""

    @property
    def named(self) -> Iterable[SourceRef]:
        return self.a, self.b


class EntitySplit(DecisionMade, frozen=True, kw_only=True):
    """DIFFERENT between the parts of an entity. `a` and `b` are in two of them.

    It does not list the entity's members. Each merge takes them from the entity that it has `b` in,
    so the event is as small for 20,000 members as for two.
    """

    topic: ClassVar[str] = "decision.made.v2"

    merge: str
    groups: tuple[tuple[SourceRef, ...], ...] = ()
    """Each is one part, and the members that none lists are another."""
    key: str | None = None
    """Or else a field or a key of `merge`, with a part for each of its values."""

    @property
    def named(self) -> Iterable[SourceRef]:
        return dict.fromkeys([self.a, self.b, *(ref for group in self.groups for ref in group)])


class PrimaryChosen(DecisionMade, frozen=True, kw_only=True):
    """A SAME that also says which of the two is to be the target."""

    topic: ClassVar[str] = "decision.made.v3"

    primary: SourceRef


def with_primary(made: DecisionMade, primary: SourceRef | None) -> DecisionMade:
    return PrimaryChosen(*astuple(made), primary=primary) if primary else made


class DecisionRevoked(PairEvent, frozen=True):
    topic: ClassVar[str] = "decision.revoked.v1"

    decision: Position
    reason: str | None


class DecisionUndone(DecisionRevoked, frozen=True):
    """With the load that made it. It counts as never made, so loading it again restores it."""

    topic: ClassVar[str] = "decision.revoked.v2"


def datasets_of(events: Iterable[Event]) -> set[frozenset[str]]:
    """The pairs of datasets that some decisions or revocations are about."""
    return {event.datasets for event in events if isinstance(event, PairEvent)}
