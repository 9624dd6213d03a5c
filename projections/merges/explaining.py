"""The members behind an entity at a view, from which evidence and provenance follow."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from domain.merges.common_keys import without
from domain.merges.ids import MemberId, Slot
from domain.merges.members import Member, member_order
from projections.base.views import View
from projections.merges import common_keys, documents, members, placements
from projections.merges.definitions import definition_of
from projections.storage.database import Database

T = TypeVar("T")


async def members_of(
    database: Database, view: View, slots: Sequence[Slot]
) -> dict[Slot, list[Member]]:
    entities = await documents.latest(database, view, slots)
    return await _read(database, view, {slot: d.members for slot, d in entities.items()})


async def split_components(
    database: Database, view: View, ids: Sequence[MemberId]
) -> dict[MemberId, list[Member]]:
    """For those of some targets whose component holds several entities, that component."""
    stored = await placements.stored(database, view, ids)
    components = {}
    for component in {p.component for p in stored.values() if p.component}:
        targets = await placements.in_components(database, view, [component])
        slots = [
            each.entity for each in (await placements.stored(database, view, targets)).values()
        ]
        entities = await documents.latest(database, view, slots)
        components[component] = [id for entity in entities.values() for id in entity.members]
    found = await _read(database, view, components)
    return {id: found[p.component] for id, p in stored.items() if p.component}


async def _read(
    database: Database, view: View, groups: Mapping[T, Sequence[MemberId]]
) -> dict[T, list[Member]]:
    if not (ids := {id for group in groups.values() for id in group}):
        return {}
    definition = await definition_of(database, view)
    in_use = await members.in_use(database, view, definition)
    ties = await members.ties_at(database, view, definition, in_use, ids)
    found = await members.members_at(database, view, definition, ties, ids)
    if in_use.common_keys:
        keys = {key for member in found.values() for key in member.keys}
        found = dict(without(await common_keys.counts(database, view, keys), found))
    return {
        name: sorted((found[id] for id in group), key=member_order)
        for name, group in groups.items()
    }
