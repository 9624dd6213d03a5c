"""Giving groups their ids, and placing their members.

A change can take an id from an entity that it does not otherwise touch, or free one for it. Such
an entity is a *rival*, and is named again. Under `identity: first`, with the datasets [a, b]:

    before               b:7 is "7"
    a:7 arrives          a:7 is "7", and its rival b:7 becomes "7~3fa9c2d41b07"
"""

from collections.abc import Iterator, Mapping, Sequence

import msgspec
from msgspec.structs import replace

from domain.merges.affected import Affected, IncompleteError
from domain.merges.areas import Area
from domain.merges.definition import MergeDefinition
from domain.merges.grouping import Group
from domain.merges.identity import Claim, claims_of, settle
from domain.merges.ids import EntityId, MemberId, Slot, dataset_of, family_of, slot_of
from domain.merges.members import Member
from domain.merges.placements import Placement
from domain.merges.problems import collision


class Entity(msgspec.Struct, eq=False, gc=False):
    group: Group
    id: EntityId
    slot: Slot
    redirects: Mapping[MemberId, EntityId | None]
    """For each member that claims a redirect, the id that it was granted."""


def named(
    definition: MergeDefinition,
    groups: Mapping[Area, Sequence[Group]],
    members: Mapping[MemberId, Member],
    affected: Affected,
) -> list[Entity]:
    """The groups as entities, and then their rivals."""
    everyone = [group for own in groups.values() for group in own]
    families: dict[Slot, list[Claim]] = {}
    for group in everyone:
        for claim in group.claims:
            families.setdefault(claim.family, []).append(claim)

    granted: dict[MemberId, EntityId | None] = {}
    if affected.other_claims is not None:
        for family in families.keys() & affected.other_claims.keys():
            families[family] += affected.other_claims[family]
    elif definition.identity != "stable":  # where no entity wants an id that another has
        for area in groups:
            for family in _given_up(definition, area, members) if area.former else ():
                families.setdefault(family, [])
        for rival in _rivals(definition, groups, families, members, affected):
            everyone.append(rival)
            for claim in rival.claims:
                if claim.family in families:
                    families[claim.family].append(claim)
                else:
                    granted[claim.member] = _held_before(claim, affected)
    for claims in families.values():
        if len(claims) > 1:
            granted |= settle(claims)

    entities = []
    for group in everyone:
        own, others = group.claims[0], group.claims[1:]
        id = granted.get(own.member) or own.wanted
        redirects = {c.member: granted.get(c.member, c.wanted) for c in others} if others else {}
        entities.append(Entity(group, id, slot_of(id), redirects))
    return entities


def _given_up(
    definition: MergeDefinition, area: Area, members: Mapping[MemberId, Member]
) -> Iterator[Slot]:
    """The families in which the area's members had claims before."""
    for document in area.former:
        yield family_of(document.id)
        if definition.redirects:
            others = (id for id in document.members if id != document.owner)
            yield from (members[id].own_family for id in others)


def _rivals(
    definition: MergeDefinition,
    groups: Mapping[Area, Sequence[Group]],
    families: Mapping[Slot, object],
    members: Mapping[MemberId, Member],
    affected: Affected,
) -> list[Group]:
    affected.require_documents(families)
    claimants = {
        family: [*affected.contenders.get(family, ()), *_holder(definition, family, affected)]
        for family in families
        if affected.documents[family] or affected.contenders.get(family)
    }
    regrouped = {id for area in groups for document in area.former for id in document.members}
    outsiders = {id for ids in claimants.values() for id in ids} - regrouped
    if not outsiders:
        return []
    if missing := outsiders - affected.placements.keys():
        raise IncompleteError(members=missing)

    rivals: dict[Slot, Group] = {}
    # A rival's causes are those of the first area that disturbs it. Feeds that are released have
    # lone newcomers last in that order.
    for area in sorted(groups, key=_is_lone_newcomer):
        claimed = (claim.family for group in groups[area] for claim in group.claims)
        for family in (*_given_up(definition, area, members), *claimed):
            for id in outsiders.intersection(claimants.get(family, ())):
                if (placement := affected.placements[id]).entity not in rivals:
                    rival = _as_it_stands(definition, placement, area, members, affected)
                    if any(c.member == id and c.family == family for c in rival.claims):
                        rivals[placement.entity] = rival
    return list(rivals.values())


def _holder(definition: MergeDefinition, family: Slot, affected: Affected) -> list[MemberId]:
    """A redirect outlives the definition that made it, so its owner may be no member now."""
    owner = (document := affected.documents[family]) and document.owner
    return [owner] if owner and dataset_of(owner) in definition.datasets else []


def _is_lone_newcomer(area: Area) -> bool:
    member = area.components[0][0]
    is_alone = len(area.components[0]) == 1 and not area.former and not member.named
    return is_alone and member.live and member.own_family == slot_of(member.own_id)


def _as_it_stands(
    definition: MergeDefinition,
    placement: Placement,
    beside: Area,
    members: Mapping[MemberId, Member],
    affected: Affected,
) -> Group:
    document = affected.document_of(placement)
    assert document.owner
    own, target = [members[id] for id in document.members], members[document.owner]
    modified_at = max(document.modified_at, *(member.modified for member in own))
    component = affected.placements[target.id].component
    return Group(
        members=own,
        target=target,
        claims=claims_of(definition, own, target),
        area=Area([own], [document], modified_at, beside.causes),
        component=component,
        crowd=affected.crowds[component] if component and placement.is_crowded else None,
        problems=affected.placements[own[0].id].component_problems,
    )


def _held_before(claim: Claim, affected: Affected) -> EntityId | None:
    if not claim.is_redirect:
        return affected.document_of(affected.placements[claim.member]).id
    affected.require_documents([slot := slot_of(claim.wanted)])
    document = affected.documents[slot]
    return claim.wanted if document and document.owner == claim.member else None


def place(entity: Entity, placements: dict[MemberId, Placement]) -> None:
    """Note where its members are, unless that is obvious."""
    group = entity.group
    plain = Placement(entity.slot)
    for member in group.members:
        if member.own_id != str(entity.slot):
            placements[member.id] = plain
    if group.component:
        placements[group.target.id] = Placement(entity.slot, group.component, bool(group.crowd))
    for member_id, (since, past) in group.tenures.items() if group.tenures else ():
        if since or past:
            placements[member_id] = replace(
                placements.get(member_id, plain), since=since, past=past
            )
    if group.problems:
        first = group.members[0].id
        placements[first] = replace(placements.get(first, plain), component_problems=group.problems)
    for claim in group.claims:
        id = entity.redirects[claim.member] if claim.is_redirect else entity.id
        if id is None or (str(id) != claim.family and slot_of(id) != claim.family):
            is_displaced = not claim.is_redirect and id != claim.wanted and group.target.live
            placements[claim.member] = replace(
                placements.get(claim.member, plain),
                contends_for=claim.family,
                collision=collision(claim.wanted, entity.id, group.target)
                if is_displaced
                else None,
            )
