"""What a change connects and disconnects.

A *component* is what evidence connects. An *area* is what was connected before the change, or is
connected after it. When B drops its link to C:

    before   A → B → C    D
    after    A → B   C    D        one area, of the components [A, B] and [C]; D is untouched
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

import msgspec

from domain.log import Position
from domain.merges.affected import Affected
from domain.merges.changes import Change
from domain.merges.feed import Document
from domain.merges.ids import ComponentId, Key, MemberId, Slot
from domain.merges.members import Member, member_order


class Area(msgspec.Struct, eq=False, gc=False):
    components: list[list[Member]]
    """Each in member order."""
    former: Sequence[Document]
    """The entities that its members were in."""
    modified_at: datetime
    causes: Sequence[Position]


def areas_of(
    members: Mapping[MemberId, Member],
    affected: Affected,
    change: Change,
    crossed: Mapping[MemberId, Sequence[Position]],
) -> list[Area]:
    """In the order of the change. `members` are all that are affected, as they now are.

    `crossed` are those that changed only because a key of theirs crossed `max_holders`.
    """
    joined, placements = _joined(members, affected), affected.placements
    joined_before: dict[ComponentId, list[MemberId]] = {}
    for id, placement in placements.items():
        if placement.component:
            joined_before.setdefault(placement.component, []).append(id)

    areas = []
    seen: set[MemberId] = set()
    for seed in dict.fromkeys([*change.members, *change.departed, *crossed]):
        if seed in seen:
            continue
        if seed not in joined and seed not in placements and (member := members.get(seed)):
            areas.append(
                Area([[member]], (), member.modified, change.causes[seed])
            )  # new, and alone
            continue
        former: dict[Slot, Document] = {}
        components, times, inside = [], [], [seed]
        for start in inside:  # which grows meanwhile
            if start in seen:
                continue
            ids = joined.get(start) or [start]
            seen.update(ids)
            if start in members:
                components.append(sorted(map(members.__getitem__, ids), key=member_order))
                times += [member.modified for member in components[-1]]
            for id in ids:
                if (before := placements.get(id)) and before.entity and before.entity not in former:
                    former[before.entity] = document = affected.document_of(before)
                    inside += document.members
                    assert document.owner
                    whole = placements[document.owner].component
                    if whole and whole in joined_before:
                        inside += joined_before.pop(whole)
                        if whole in affected.folded:
                            times.append(affected.crowds[whole].modified_at)
        times = times or [change.recorded_at]
        times += [document.modified_at for document in former.values()]
        ids = [member.id for component in components for member in component]
        causes = causes_among(ids, change)
        if crossed:
            causes = sorted({*causes, *(cause for id in ids for cause in crossed.get(id, ()))})
        areas.append(Area(components, list(former.values()), max(times), causes))
    return areas


def causes_among(members: Sequence[MemberId], change: Change) -> Sequence[Position]:
    if len(members) == 1:
        return change.causes.get(members[0], ())
    return sorted({cause for id in members for cause in change.causes.get(id, ())})


def _joined(
    members: Mapping[MemberId, Member], affected: Affected
) -> dict[MemberId, list[MemberId]]:
    """For each member that evidence joins to another, its component. They share that list."""
    components: dict[MemberId, list[MemberId]] = {}
    for a, b in _joins(members, affected):
        large, small = components.setdefault(a, [a]), components.setdefault(b, [b])
        if large is not small:
            if len(large) < len(small):
                large, small = small, large
            large += small
            components.update(dict.fromkeys(small, large))
    return components


def _joins(
    members: Mapping[MemberId, Member], affected: Affected
) -> Iterable[tuple[MemberId, MemberId]]:
    first_holders: dict[Key, MemberId] = {}
    for id, member in members.items():
        if member.live:
            for key in member.keys:
                if (first := first_holders.setdefault(key, id)) is not id:
                    yield first, id
            for other in member.named:
                if other in members and members[other].live:
                    yield id, other
    if affected.folded:
        for id, placement in affected.placements.items():
            if placement.component and placement.component in affected.folded:
                yield affected.crowds[placement.component].first, id
