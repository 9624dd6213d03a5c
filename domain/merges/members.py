"""A source entity as one merge sees it: its data, and the evidence that it brings."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice, product
from operator import attrgetter
from typing import TypeAlias

import msgspec

from domain.decisions.events import PrimaryChosen, Verdict
from domain.decisions.pairs import Pair
from domain.fields.field import Reading
from domain.log import Position, Recorded
from domain.merges.definition import DatasetRules, MergeDefinition, rank
from domain.merges.ids import (
    EntityId,
    Key,
    MemberId,
    Slot,
    dataset_of,
    family_of,
    member_id,
    opaque_id,
)
from domain.names import short_key
from domain.pins import PinMade
from domain.sources.events import EntityEvent, EntityPut, EntitySucceeded, LinksSet
from domain.sources.refs import SourceRef
from domain.values import Json, JsonObject, canonical, encode, is_number

Order: TypeAlias = tuple[int, str]
"""A member's place in member order: its dataset's offset, and then its `_id`."""


class Ruling(msgspec.Struct, frozen=True, gc=False):
    """The decision that is in force between two members."""

    verdict: Verdict
    decision: Position
    decided_at: datetime
    is_matchers: bool
    """Whether a matcher made it, and no person."""
    primary: MemberId | None = None
    """The one of the two that it makes the target."""


class Part(msgspec.Struct, frozen=True, gc=False):
    """Where a split has put a member."""

    name: str
    """Empty for a member that is in no part."""
    entity: Slot | None = None
    among: frozenset[MemberId] = frozenset()
    """The members of `entity` when it was split. Those that have no `Part` are the rest."""


class Ties(msgspec.Struct, frozen=True, gc=False):
    """What is said of a source entity outside its data. It may be said before it arrives."""

    links: tuple[MemberId, ...] = ()
    rulings: dict[MemberId, Ruling] = {}
    parts: dict[Position, Part] = {}
    """For each split that is in force on it, unless it is among the rest."""
    pins: dict[Position, PinMade] = {}


NO_TIES = Ties()
LISTED = "group "
"""With its first member, the part of a group that a split lists."""
_NO_READINGS: Mapping[str, Reading] = {}
_TRANSIT_NUMBER = re.compile(r"~[fd](-?\d+(\.\d*)?([eE][-+]?\d{1,6})?)", re.ASCII)
_MOST_KEYS_IN_A_SPACE = 1_000  # several long lists would multiply without end


class Member(msgspec.Struct, frozen=True, eq=False, gc=False):
    id: MemberId
    dataset: str
    order: Order
    own_id: EntityId
    """The id that it would want alone."""
    own_family: Slot
    arrival: Position
    """The position of its first event."""
    live: bool
    modified: datetime
    data: JsonObject
    properties: JsonObject
    """What it offers the merged entity: its fields' values, or without fields its data."""
    readings: Mapping[str, Reading]
    rank: int | None
    """The earliest entry of `target` that it meets."""
    keys: tuple[Key, ...]
    extracted_links: tuple[MemberId, ...]
    ties: Ties
    successor: MemberId | None = None

    @property
    def ref(self) -> SourceRef:
        return SourceRef(self.dataset, self.order[1])

    @property
    def links(self) -> tuple[MemberId, ...]:
        return self.ties.links + self.extracted_links

    @property
    def pointing_at(self) -> tuple[MemberId, ...]:
        """Its links, and the first of each group that a split lists it in. They do not know it."""
        if not (parts := self.ties.parts.values()):
            return self.links
        listed = (part.name for part in parts if part.name.startswith(LISTED))
        return *self.links, *(MemberId(name.removeprefix(LISTED)) for name in listed)

    @property
    def named(self) -> tuple[MemberId, ...]:
        """The members that it names, by a link, a split or a SAME decision."""
        if self.ties is NO_TIES:
            return self.extracted_links
        rulings = self.ties.rulings.items()
        return self.pointing_at + tuple(
            id for id, ruling in rulings if ruling.verdict is Verdict.SAME
        )


member_order = attrgetter("order")


def oldest_of(members: Sequence[Member]) -> Member:
    return members[0] if len(members) == 1 else min(members, key=attrgetter("arrival"))


def read_member(
    definition: MergeDefinition, recorded: Recorded[EntityEvent], arrival: Position, ties: Ties
) -> Member:
    event = recorded.event
    dataset, data, id = event.dataset, event.data, member_id(event.dataset, event.id)
    rules, wanted = definition.datasets[dataset], own_id(definition, id, event.id)
    readings = read_fields(definition, dataset, data) if definition.fields else _NO_READINGS
    keys = keys_of(definition, dataset, data, readings)
    return Member(
        id=id,
        dataset=dataset,
        order=(rules.offset, event.id),
        own_id=wanted,
        own_family=family_of(wanted),
        arrival=arrival,
        live=type(event) is EntityPut,
        modified=event.modified or recorded.recorded_at,
        data=data,
        properties=_properties(definition, data, readings) if definition.fields else data,
        readings=readings,
        rank=rank(rules.targets, data),
        keys=tuple(keys),
        extracted_links=_extracted_links(rules, data) if rules.links else (),
        ties=ties,
        successor=MemberId(event.heir.key) if type(event) is EntitySucceeded else None,
    )


def own_id(definition: MergeDefinition, id: MemberId, source_id: str) -> EntityId:
    if definition.identity == "first":
        return EntityId(source_id)
    if definition.identity == "stable":
        return opaque_id(id)
    return EntityId(f"{definition.datasets[dataset_of(id)].offset}|{source_id}")


def read_fields(definition: MergeDefinition, dataset: str, data: JsonObject) -> dict[str, Reading]:
    fields = definition.fields.items()
    return {name: reading for name, field in fields if (reading := field.read(dataset, data))}


def _properties(
    definition: MergeDefinition, data: JsonObject, readings: Mapping[str, Reading]
) -> JsonObject:
    properties = {name: reading.value for name, reading in readings.items()}
    for name in definition.priorities:
        if name in data and name not in definition.fields:
            properties[name] = data[name]
    return properties


def keys_of(
    definition: MergeDefinition, dataset: str, data: JsonObject, readings: Mapping[str, Reading]
) -> dict[Key, Json]:
    """An entity's keys, each with the value that it stands for."""
    keys = {}
    for space, names in enumerate(definition.field_keys):
        forms = [readings[name].forms if name in readings else () for name in names]
        for parts in islice(product(*forms), _MOST_KEYS_IN_A_SPACE):
            value: Json = parts[0] if len(parts) == 1 else list(parts)
            keys[Key(short_key(f"{space}={encode(value).decode()}"))] = value
    for rule in definition.datasets[dataset].keys:
        for value in rule.expression.keys(data):
            form = canonical(value)
            if '"~' in form and not definition.is_v1:
                form = canonical(_without_transit(value))
            keys[Key(short_key(f"{rule.space}={form}"))] = value
    return keys


def _without_transit(value: Json) -> Json:
    """Sesam writes a decimal as `~f1.50`, which equals `~f1.5`."""
    if type(value) is list:
        return list(map(_without_transit, value))
    number = _TRANSIT_NUMBER.fullmatch(value) if type(value) is str else None
    return Decimal(number[1]) if number else value


def _extracted_links(rules: DatasetRules, data: JsonObject) -> tuple[MemberId, ...]:
    return tuple(
        member_id(rule.to, str(id))
        for rule in rules.links
        for id in rule.expression.keys(data)
        if isinstance(id, str) or is_number(id)
    )


def links_of(definition: MergeDefinition, event: LinksSet) -> tuple[MemberId, ...]:
    datasets = definition.datasets
    return tuple(member_id(to.dataset, to.id) for to in event.links if to.dataset in datasets)


def ruling_of(pair: Pair) -> Ruling | None:
    if (active := pair.active) is None:
        return None
    made = pair.decisions[active]
    primary = MemberId(made.primary.key) if isinstance(made, PrimaryChosen) else None
    return Ruling(made.verdict, active, made.decided_at, made.matcher is not None, primary)
