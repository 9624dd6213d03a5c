"""What a commit says about a merge's members."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from msgspec.structs import replace

from domain.decisions.events import EntitySplit, PairEvent
from domain.decisions.pairs import Pair
from domain.log import Commit, Event, Position, Recorded
from domain.merges.definition import MergeDefinition
from domain.merges.feed import Document
from domain.merges.ids import MemberId, member_id
from domain.merges.members import (
    NO_TIES,
    Member,
    Order,
    Ruling,
    Ties,
    links_of,
    read_member,
    ruling_of,
)
from domain.merges.splits import parts_of
from domain.pins import PinEvent, PinMade, PinRevoked
from domain.sources.events import EntityEvent, LinksSet


@dataclass(frozen=True)
class Change:
    position: Position
    recorded_at: datetime
    members: Mapping[MemberId, Member]
    """Those that it changed, as they now are."""
    causes: Mapping[MemberId, Sequence[Position]]
    """For each, the events that changed it."""
    ties: Mapping[MemberId, Ties] = field(default_factory=dict)
    """Those that it changed, also of entities that have not arrived."""
    departed: Mapping[MemberId, Order] = field(default_factory=dict)
    """The members whose dataset a new definition leaves out."""


@dataclass(frozen=True)
class ReadCommit:
    """A commit with its entities read as members, which needs nothing that is stored."""

    commit: Commit
    members: Mapping[Position, Member]

    @classmethod
    def of(cls, definition: MergeDefinition, commit: Commit) -> "ReadCommit":
        members = {
            recorded.position: read_member(definition, recorded, recorded.position, NO_TIES)  # type: ignore[arg-type]
            for recorded in commit.events
            if isinstance(recorded.event, EntityEvent)
        }
        return cls(commit, members)


def sides_of(decision: PairEvent) -> Iterator[tuple[MemberId, MemberId]]:
    """Each of its two members, with the other."""
    a, b = (member_id(ref.dataset, ref.id) for ref in (decision.a, decision.b))
    yield from ((a, b), (b, a))


@dataclass(frozen=True)
class Before:
    """How one merge stood before a commit, as far as that commit reaches."""

    merge: str
    members: Mapping[MemberId, Member | None]
    ties: Mapping[MemberId, Ties]
    pairs: Mapping[str, Sequence[Recorded[Event]]]
    """The streams of the commit's decisions."""
    entity_of: Callable[[MemberId], Document | None]


def change_by(definition: MergeDefinition, read: ReadCommit, before: Before) -> Change:
    commit, ties = read.commit, _NewTies(definition, before)
    causes, put = ties.causes, dict[MemberId, Member]()
    for recorded in commit.events:
        if member := read.members.get(recorded.position):
            if earlier := put.get(member.id) or before.members.get(member.id):
                member = replace(member, arrival=earlier.arrival)
            put[member.id] = member
            causes.setdefault(member.id, []).append(recorded.position)
        else:
            ties.take_in(recorded, commit)

    changed = {}
    for id in causes:
        if member := put.get(id) or before.members.get(id):
            own_ties = ties.new.get(id) or before.ties.get(id)
            changed[id] = replace(member, ties=own_ties) if own_ties else member
    return Change(commit.position, commit.events[0].recorded_at, changed, causes, ties.new)


class _NewTies:
    def __init__(self, definition: MergeDefinition, before: Before) -> None:
        self._definition, self._before = definition, before
        self.new: dict[MemberId, Ties] = {}
        self.causes: dict[MemberId, list[Position]] = {}

    def take_in(self, recorded: Recorded[Event], commit: Commit) -> None:
        event, position = recorded.event, recorded.position
        if isinstance(event, LinksSet):
            id = member_id(event.dataset, event.id)
            self.new[id] = replace(self._own(id, position), links=links_of(self._definition, event))
        elif isinstance(event, PinEvent) and event.merge == self._before.merge:
            pins = self._own(MemberId(event.key), position).pins
            if isinstance(event, PinMade):
                pins[position] = event
            elif isinstance(event, PinRevoked):
                pins.pop(event.pin, None)
        elif isinstance(event, PairEvent) and event.stream in self._before.pairs:
            pair = Pair.of(self._before.pairs[event.stream], commit.position)
            if self._definition.obeys(event):
                self._rule(event, ruling_of(pair), position)
            for split, made in pair.decisions.items():
                if isinstance(made, EntitySplit):
                    self._split(split, made if split == pair.active else None, position)

    def _own(self, id: MemberId, cause: Position) -> Ties:
        """A member's ties, in a copy that may be changed."""
        if cause not in (causes := self.causes.setdefault(id, []))[-1:]:
            causes.append(cause)
        if id not in self.new:
            old = self._before.ties.get(id, NO_TIES)
            self.new[id] = Ties(old.links, dict(old.rulings), dict(old.parts), dict(old.pins))
        return self.new[id]

    def _rule(self, event: PairEvent, ruling: Ruling | None, cause: Position) -> None:
        for id, other in sides_of(event):
            rulings = self._own(id, cause).rulings
            rulings.pop(other, None)
            if ruling:
                rulings[other] = ruling

    def _split(self, id: Position, in_force: EntitySplit | None, cause: Position) -> None:
        before = self._before
        held = [member for member, ties in {**before.ties, **self.new}.items() if id in ties.parts]
        if not in_force:
            for member in sorted(held):
                del self._own(member, cause).parts[id]
        elif not held and self._definition.obeys(in_force):
            entity = before.entity_of(MemberId(in_force.b.key))
            slot, ids = (entity.slot, entity.members) if entity else (None, ())
            members = [own for each in ids if (own := before.members[each])]
            parts = parts_of(self._definition, before.merge, in_force, slot, members)
            for member, part in parts.items():
                self._own(member, cause).parts[id] = part
