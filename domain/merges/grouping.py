"""From connected components to the groups of members that become merged entities."""

from collections.abc import Mapping, Sequence

import msgspec

from domain.log import Position
from domain.merges import crowds
from domain.merges.affected import Affected
from domain.merges.areas import Area
from domain.merges.changes import Change
from domain.merges.definition import MergeDefinition
from domain.merges.identity import Claim, claims_of
from domain.merges.ids import Birth, ComponentId, MemberId
from domain.merges.members import Member
from domain.merges.placements import Crowd, Tenure
from domain.merges.problems import MOST_PROBLEMS, Problem, conflicting, likely_accidents, too_large
from domain.merges.separation import separate


class Group(msgspec.Struct, eq=False, gc=False):
    """A merged entity that has no id yet."""

    members: Sequence[Member]
    target: Member
    claims: Sequence[Claim]
    """The target's for the entity, and then those for redirects."""
    area: Area
    component: ComponentId | None = None
    """Where its component holds other groups too."""
    crowd: Crowd | None = None
    problems: tuple[Problem, ...] = ()
    """Its component's, if it holds that component's first member."""
    born: Birth | None = None
    """Under `identity: stable`."""
    tenures: Mapping[MemberId, tuple[Position, tuple[Tenure, ...]]] | None = None
    """Under `identity: stable`: each member's `since` and `past`, where it has either."""


def groups_in(
    definition: MergeDefinition, area: Area, affected: Affected, change: Change
) -> list[Group]:
    groups: list[Group] = []
    for component in area.components:
        folded = crowds.folded_into(component, affected)
        crowd, parts = None, [component]
        problems: tuple[Problem, ...] = ()
        if folded:
            crowd = crowds.grown_crowd(folded, component, affected, change)
        elif len(component) > definition.max_merged:
            crowd = crowds.new_crowd(component)
        if crowd:
            parts = [[member] for member in component]
            problems = (
                too_large(definition, crowd.size, component[0], crowd.top_key, crowd.top_count),
            )
        elif len(component) > 1:
            parts, problems = _split(definition, component)
        id = folded or (crowds.id_of(component) if len(parts) > 1 else None)
        for members in parts:
            target = _target_of(members)
            claims = claims_of(definition, members, target)
            own = problems if members[0] is component[0] else ()
            groups.append(Group(members, target, claims, area, id, crowd, own))
    return groups


def _split(
    definition: MergeDefinition, component: list[Member]
) -> tuple[list[list[Member]], tuple[Problem, ...]]:
    """By the rules that keep members apart. If no member qualifies as the target, none merge."""
    apart, conflicts = separate(definition, component)
    problems = [conflicting(definition, each) for each in conflicts[:MOST_PROBLEMS]]
    parts: list[list[Member]] = []
    for members in apart:
        if not any(member.rank is not None for member in members):
            parts += [[member] for member in members]
            continue
        parts.append(members)
        if len(members) > 1 and not definition.is_v1:
            problems += likely_accidents(definition, members)
    return parts, tuple(problems)


def _target_of(members: Sequence[Member]) -> Member:
    if len(members) == 1:
        return members[0]
    return _primary_of(members) or min(members, key=lambda m: (m.rank is None, m.rank))


def _primary_of(members: Sequence[Member]) -> Member | None:
    """The one that the newest decision made primary, of those that no decision put second."""
    choices = [
        (ruling.decided_at, ruling.decision, member.id, other)
        for member in members
        for other, ruling in member.ties.rulings.items()
        if ruling.primary == member.id
    ]
    if not choices:
        return None
    by_id = {member.id: member for member in members}
    inside = [choice for choice in choices if choice[-1] in by_id]
    second = {other for *_, other in inside}
    best = max(inside, key=lambda choice: (choice[2] not in second, choice), default=None)
    return by_id[best[2]] if best else None
