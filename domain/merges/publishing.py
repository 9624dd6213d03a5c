"""The documents that entities give, in the order of the feed."""

from collections.abc import Container, Mapping, Sequence

from domain.conditions import values_at
from domain.fields.kinds import as_text
from domain.log import Position
from domain.merges.affected import Affected
from domain.merges.areas import Area, causes_among
from domain.merges.changes import Change
from domain.merges.definition import MergeDefinition, rank
from domain.merges.feed import (
    DELETED,
    LIVE,
    REPLACED,
    WITHDRAWAL,
    WITHHELD,
    Document,
    succeeded_body,
)
from domain.merges.ids import EntityId, MemberId, slot_of
from domain.merges.members import Member
from domain.merges.naming import Entity
from domain.merges.placements import Placement, obvious
from domain.merges.strategies import combine
from domain.values import JsonObject, encode

# One event can regroup 50,000 entities, and 5,000 events can regroup them together.
_MAX_INDIRECT_CAUSES = 20


def current_documents(
    definition: MergeDefinition, entities: Sequence[Entity], affected: Affected, change: Change
) -> list[Document]:
    """In member order, for the entities whose members have changed or are others than before."""
    documents, retired = [], []
    for entity in sorted(entities, key=lambda entity: entity.group.members[0].order):
        group, last = entity.group, affected.documents[entity.slot]
        ids = [member.id for member in group.members]
        causes = causes_among(ids, change)
        if causes or not last or last.standing is REPLACED or last.members != ids:
            withheld = is_withheld(definition, entity)
            documents.append(
                Document(
                    id=entity.id,
                    slot=entity.slot,
                    standing=WITHHELD if withheld else LIVE if group.target.live else DELETED,
                    members=ids,
                    owner=group.target.id,
                    modified_at=group.area.modified_at,
                    causes=causes or _indirect_causes(group.area),
                    body=WITHDRAWAL
                    if withheld
                    else encode(combine(definition, group.members, group.target)),
                    version=change.position,
                    born=group.born,
                    stamps=definition.stamps or None,
                )
            )
            if group.target.successor and group.target.id in change.members and not withheld:
                retired.append((documents[-1], group.target.successor))
    if retired:
        _redirect(definition, retired, entities, affected, change.members)
    return documents


def _redirect(
    definition: MergeDefinition,
    retired: Sequence[tuple[Document, MemberId]],
    entities: Sequence[Entity],
    affected: Affected,
    changed: Container[MemberId],
) -> None:
    """The document of an id that its source has retired leads to its successor's entity."""
    regrouped = {member.id: entity for entity in entities for member in entity.group.members}
    for document, successor in retired:
        if entity := regrouped.get(successor):
            is_shown = entity.group.target.live and not is_withheld(definition, entity)
            heir = entity.id if is_shown else None
        else:
            placement = affected.placements.get(successor)
            last = affected.document_of(placement) if placement and placement.entity else None
            has_stayed = successor not in changed
            heir = last.id if last and last.standing is LIVE and has_stayed else None
        if heir:
            document.body, document.redirect = succeeded_body(heir), slot_of(heir)


def is_withheld(definition: MergeDefinition, entity: Entity) -> bool:
    datasets = definition.datasets
    return definition.withholds and all(
        rank(datasets[m.dataset].publishing, m.data) is None for m in entity.group.members
    )


def replaced_documents(
    definition: MergeDefinition,
    entities: Sequence[Entity],
    areas: Sequence[Area],
    members: Mapping[MemberId, Member],
    placements: Mapping[MemberId, Placement],
    change: Change,
) -> list[Document]:
    """By id: the redirects, and the ids that no entity has any more."""
    withheld = (
        {e.slot for e in entities if is_withheld(definition, e)} if definition.withholds else ()
    )

    def replaced(id: EntityId, ids: list[MemberId], owner: MemberId | None, area: Area) -> Document:
        living = (each for each in ids if each in members and members[each].live)
        heirs = ((placements.get(each) or obvious(members[each])).entity for each in living)
        return Document(
            id=id,
            slot=slot_of(id),
            standing=REPLACED,
            members=ids,
            owner=owner,
            modified_at=area.modified_at,
            causes=causes_among(ids, change) or _indirect_causes(area),
            redirect=next((slot for slot in heirs if slot not in withheld), None),
            version=change.position,
            stamps=definition.stamps or None,
        )

    documents = [
        replaced(id, [member], member, entity.group.area)
        for entity in entities
        if entity.redirects
        for member, id in entity.redirects.items()
        if id
    ]
    held = {entity.slot for entity in entities} | {document.slot for document in documents}
    for area in areas:
        for former in area.former:
            if former.slot not in held:
                ids = sorted(
                    former.members, key=lambda m: change.departed.get(m) or members[m].order
                )
                documents.append(replaced(former.id, ids, None, area))
                documents[-1].born = former.born
    return sorted(documents, key=lambda document: document.id)


def _indirect_causes(area: Area) -> Sequence[Position]:
    """For a document none of whose members the commit was about."""
    return area.causes[:_MAX_INDIRECT_CAUSES]


def label_of(definition: MergeDefinition, id: EntityId, document: JsonObject) -> str:
    values = values_at(document, definition.label) if definition.label else ()
    return next(filter(str.strip, map(as_text, values)), id)
