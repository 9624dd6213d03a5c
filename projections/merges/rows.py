"""The rows that the engine's effects become."""

from collections.abc import Container, Iterable, Mapping, Sequence

from domain.log import Position, Tally
from domain.merges.affected import Affected
from domain.merges.changes import Change
from domain.merges.engine import Effect, regrouped
from domain.merges.feed import LIVE, Document, document_json
from domain.merges.ids import MemberId
from domain.merges.members import NO_TIES, Ties
from domain.merges.placements import Placement
from domain.values import decode
from projections.base.search import IndexRows
from projections.base.tallies import TallyRows
from projections.merges.clues import ClueRows
from projections.merges.common_keys import CommonKeyRows
from projections.merges.documents import document_rows, stored_form
from projections.merges.placements import CrowdRows, PlacementRows
from projections.merges.rulings import Side, ruling_rows
from projections.merges.splits import split_rows
from projections.storage.database import Connection


class MergeRows:
    def __init__(self, projection: int, tally: Tally) -> None:
        self._projection = projection
        self.documents, self.index = document_rows(), IndexRows(projection)
        self.placements, self.crowds = PlacementRows(projection), CrowdRows(projection)
        self.clues, self.rulings = ClueRows(projection), ruling_rows()
        self.common_keys, self.splits = CommonKeyRows(projection), split_rows()
        self.tallies = TallyRows(projection, tally)

    def add_documents(self, documents: Iterable[Document]) -> None:
        id = self._projection
        self.documents.extend([(d.version, d.sequence, id, *stored_form(d)) for d in documents])

    def add_to_index(self, paths: Sequence[str], documents: Iterable[Document]) -> None:
        for each in documents if paths else ():
            if each.standing is LIVE and each.body:
                self.index.add(paths, each.slot, decode(document_json(each)))

    def add_sides(self, position: Position, sides: Iterable[Side]) -> None:
        self.rulings.extend([(position, self._projection, *side.columns) for side in sides])

    def add_ties(self, change: Change, before: Mapping[MemberId, Ties]) -> None:
        for id, ties in change.ties.items():
            old, new = before.get(id, NO_TIES).rulings, ties.rulings
            others = {other for other, _ in old.items() ^ new.items()} if old is not new else ()
            self.add_sides(change.position, (Side(id, other, new.get(other)) for other in others))
            for split in {
                split for split, _ in before.get(id, NO_TIES).parts.items() ^ ties.parts.items()
            }:
                part = ties.parts.get(split)
                columns = (part.name, part.entity) if part else (None, None)
                self.splits.add(change.position, self._projection, id, split, *columns)

    def add_placements(
        self,
        change: Change,
        effect: Effect,
        stored: Mapping[MemberId, Placement],
        touched: Container[MemberId] = (),
    ) -> None:
        """A member that is `touched` has its problems stored again, for the write's receipt."""
        for id, row in effect.placements.items():
            if row != stored.get(id) or (row.problems and id in touched):
                self.placements.note(change.position, id, row)
        for id in regrouped(change, effect) if stored else ():
            if id in stored and id not in effect.placements:
                self.placements.note(change.position, id, None)

    def add_crowds(self, change: Change, affected: Affected, effect: Effect) -> None:
        before = {p.component for p in affected.placements.values() if p.is_crowded}
        for id, crowd in effect.crowds.items():
            if id not in before or crowd != affected.crowds[id]:
                self.crowds.note(change.position, id, crowd)

    async def write(self, connection: Connection) -> None:
        for rows in (self.documents, self.placements, self.crowds, self.rulings, self.tallies):
            await rows.write(connection)
        await self.splits.write(connection)
        await self.common_keys.write(connection)
        await self.clues.write(connection)
        await self.index.write(connection)
