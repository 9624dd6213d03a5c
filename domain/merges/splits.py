"""Splits: one decision that puts each member of an entity in a part, and keeps the parts apart.

    {A, B, C, D}   groups [[A, B]]       A and B are one part, and C and D are the rest
    {A, B, C, D}   key "email"           a part for each email. A member with none is in no part

Members that join the entity later are in no part, and follow their evidence. Nothing is noted on
the rest, which under a key is the largest part. So a split stores only what leaves the entity.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from domain.decisions.events import EntitySplit
from domain.log import Position
from domain.merges.definition import MergeDefinition
from domain.merges.ids import MemberId, Slot, split_key
from domain.merges.members import LISTED, Member, Part
from domain.names import short_key

_REST, _VALUE, _NO_PART = "rest", "value ", ""


def parts_of(
    definition: MergeDefinition,
    merge: str,
    split: EntitySplit,
    entity: Slot | None,
    members: Sequence[Member],
) -> dict[MemberId, Part]:
    """`entity` is the one that holds the split's `b`, in the merge of that name."""
    if split.key is None:
        names = {
            MemberId(ref.key): LISTED + group[0].key
            for group in split.groups
            for ref in group
            if ref.dataset in definition.datasets
        }
    elif merge == split.merge and members:
        values = values_of(definition, split.key, members)
        names = dict.fromkeys((member.id for member in members), _NO_PART)
        names |= {id: short_key(_VALUE + value) for id, value in values.items()}
        [(largest, _)] = Counter(names.values()).most_common(1)
        names = {id: name for id, name in names.items() if name != largest}
        if largest == _NO_PART:
            entity, members = None, ()
    else:
        return {}
    among = frozenset(member.id for member in members)
    return {id: Part(name, entity, among) for id, name in names.items()}


def parts_among(
    ids: Iterable[MemberId], noted: Mapping[MemberId, Mapping[Position, Part]]
) -> dict[MemberId, dict[Position, str]]:
    """The names of the parts that some members are in, of the splits that are noted on any."""
    among = {split: part.among for own in noted.values() for split, part in own.items()}
    found = {}
    for id in ids if among else ():
        names = {split: _REST for split, members in among.items() if id in members}
        names |= {split: part.name for split, part in noted.get(id, {}).items()}
        found[id] = {split: name for split, name in names.items() if name != _NO_PART}
    return found


def parts_by_member(members: Sequence[Member]) -> dict[MemberId, dict[Position, str]]:
    noted = {member.id: member.ties.parts for member in members if member.ties.parts}
    return parts_among((member.id for member in members), noted) if noted else {}


def values_of(
    definition: MergeDefinition, key: str, members: Iterable[Member]
) -> dict[MemberId, str]:
    """For a field or a key space. Of several values, the least counts."""
    if field := definition.fields.get(key):
        typed = {m.id: m.readings[key].value for m in members if key in m.readings}
        return {
            id: min(map(field.identity, v if type(v) is list else [v])) for id, v in typed.items()
        }
    spaces = [space for space, name in enumerate(definition.key_spaces) if name == key]
    held = {m.id: [each for each in m.keys if split_key(each)[0] in spaces] for m in members}
    return {id: min(keys) for id, keys in held.items() if keys}


def listed_together(members: Sequence[Member]) -> Iterator[tuple[Position, list[Member]]]:
    """The groups that splits have listed, newest first. Each is one entity."""
    groups: dict[tuple[Position, str], list[Member]] = {}
    for member in members:
        for split, part in member.ties.parts.items():
            if part.name.startswith(LISTED):
                groups.setdefault((split, part.name), []).append(member)
    for split, name in sorted(groups, reverse=True):
        if len(groups[split, name]) > 1:
            yield split, groups[split, name]


def spans_parts(members: Sequence[Member]) -> bool:
    seen: dict[Position, str] = {}
    parts = (each for own in parts_by_member(members).values() for each in own.items())
    return any(seen.setdefault(split, part) != part for split, part in parts)
