"""Fetching how things stand around some source entities."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from app.matching.work import Work
from domain.decisions.events import (
    DECISIONS,
    DecisionRevoked,
    PairEvent,
    Sides,
    Verdict,
    pair_key_of,
)
from domain.decisions.pairs import Pair
from domain.log import Event, Kind, Position, Recorded
from domain.matching.opinion import Surroundings
from domain.merges.evidence import evidence_among
from domain.merges.feed import DELETED, Document
from domain.merges.ids import MemberId, Slot, dataset_of
from domain.merges.splits import parts_among
from domain.sources.events import ENTITY_STREAMS, EntityPut
from projections import log
from projections.base.views import View, find_view
from projections.candidates import queries
from projections.decisions import queries as decisions
from projections.merges import explaining, members, placements, splits
from projections.merges.definitions import definition_of

# Pairs can connect everything to everything, so past this many members the search stops.
_MEMBERS_FOR_A_SEED, _LEAST_MEMBERS = 30, 500
_ENTITIES_AT_A_TIME = 2_000


class Survey:
    def __init__(self, work: Work) -> None:
        self._work, self._connection = work, work.connection
        self.around = Surroundings()
        self.stream_lengths: dict[str, int] = {}
        self.approvals: dict[Sides, Position] = {}
        self.proposed: dict[Sides, float] = {}
        """The confidence in the log of each open candidate."""
        self._entities: dict[View, dict[str, Document]] = {merge: {} for merge in work.merges}

    async def run(self, seeds: Collection[str]) -> None:
        around, most = self.around, _LEAST_MEMBERS + _MEMBERS_FOR_A_SEED * len(seeds)
        beyond = await self._take_in(await self._take_in(seeds))
        while beyond and (room := most - len(around.members)) > 0:
            beyond |= await self._take_in(list(islice(sorted(beyond), room)))
            beyond -= around.members
        at_the_edge = {
            s for pair in around.confidences if not beyond.isdisjoint(pair) for s in pair
        }
        around.interior = around.members - at_the_edge
        await self._find_joins()
        keys = {pair_key_of(p): p for p in around.confidences.keys() - around.approved}
        found = await queries.open_among(self._connection, self._work.view, keys)
        self.proposed = {keys[key]: confidence for key, confidence in found.items()}
        around.open = set(self.proposed)

    async def _take_in(self, sources: Iterable[str]) -> set[str]:
        """With all that are joined to them. Returns their partners that are not yet members."""
        around, added = self.around, set[str]()
        while new := set(sources) - around.members:
            around.members |= new
            added |= new
            sources = [*await self._decided_with(new), *await self._merged_with(new)]
        pairs = await self._work.pairs.naming(added) if added else {}
        around.confidences |= {pair: score.confidence for pair, score in pairs.items()}
        around.imported.update(pair for pair, score in pairs.items() if score.is_imported)
        return {side for pair in pairs for side in pair} - around.members

    async def _decided_with(self, sources: Collection[str]) -> list[str]:
        """Those that a SAME decision joins to any of these."""
        work = self._work
        if not (view := await find_view(self._connection, Kind(DECISIONS), "")):
            return []
        streams = await decisions.streams_naming(self._connection, view.at(work.head), sources)
        pages = await log.stream_pages(
            self._connection, work.head, streams - {*self.stream_lengths}
        )
        return [side for events in pages.values() for side in self._note_decisions(events)]

    def _note_decisions(self, events: Sequence[Recorded[Event]]) -> Sequence[str]:
        around, matcher, pair, first = (
            self.around,
            self._work.matcher,
            Pair.of(events),
            events[0].event,
        )
        assert isinstance(first, PairEvent)
        sides, self.stream_lengths[first.stream] = first.sides, len(events)
        if (active := pair.active) is None:
            if _ends_in_a_veto(pair, events):
                around.vetoed.add(sides)
            return ()
        made = pair.decisions[active]
        if made.verdict is Verdict.DIFFERENT:
            around.different.add(sides)
            return ()
        if made.matcher == matcher.name and matcher.answers_for_approvals:
            around.approved.add(sides)
            self.approvals[sides] = active
        else:
            around.same.add(sides)
        return sides

    async def _merged_with(self, sources: Collection[str]) -> list[str]:
        found: list[str] = []
        for merge, entities in self._entities.items():
            definition = await definition_of(self._connection, merge)
            ids = [MemberId(each) for each in sources if each not in entities]
            for _, entity in (
                await placements.placed(self._connection, merge, definition, ids)
            ).values():
                if entity.standing is not DELETED and entity.members[0] not in entities:
                    entities.update(dict.fromkeys(entity.members, entity))
                    found += entity.members
        return found

    async def _find_joins(self) -> None:
        around, held = self.around, list[Collection[str]]()
        approved = {side for pair in around.approved for side in pair}
        for merge, by_member in self._entities.items():
            definition = await definition_of(self._connection, merge)
            held += [definition.datasets] if definition.use_decisions else []
            reads_values = bool(definition.unique and self._work.matcher.merge_name)
            if (await members.in_use(self._connection, merge, definition)).splits:
                await self._note_parts(merge, [MemberId(each) for each in by_member])
            mixed = []
            for entity in {entity.slot: entity for entity in by_member.values()}.values():
                if reads_values or not approved.isdisjoint(entity.members):
                    mixed.append(entity.slot)
                else:
                    around.joins.append(entity.members)
            for start in range(0, len(mixed), _ENTITIES_AT_A_TIME):
                await self._take_apart(
                    merge, mixed[start : start + _ENTITIES_AT_A_TIME], reads_values
                )
        # No merge says what has become of these.
        loose = {p for p in around.same if not any({*map(dataset_of, p)} <= {*d} for d in held)}
        deleted = await self._deleted({side for pair in loose | around.imported for side in pair})
        around.joins += filter(deleted.isdisjoint, loose)
        around.confidences |= {
            pair: None for pair in around.imported if not deleted.isdisjoint(pair)
        }

    async def _note_parts(self, merge: View, ids: Collection[MemberId]) -> None:
        """A split keeps its parts apart as a unique field does its values."""
        noted = await splits.stored(self._connection, merge, ids)
        for id, parts in parts_among(ids, noted).items():
            own = {f"${merge.name} {split}": frozenset([part]) for split, part in parts.items()}
            self.around.unique.setdefault(id, {}).update(own)

    async def _take_apart(self, merge: View, slots: Sequence[Slot], reads_values: bool) -> None:
        """Into what would be joined without the matcher's approvals."""
        around, own = self.around, set(self.approvals.values())
        definition = await definition_of(self._connection, merge)
        for entity in (await explaining.members_of(self._connection, merge, slots)).values():
            for evidence in evidence_among(definition, [m for m in entity if m.live]):
                if evidence.decision not in own:
                    around.joins.append([member.id for member in evidence.members])
            for member in entity if reads_values else ():
                readings = member.readings.items()
                around.unique[member.id] = around.unique.get(member.id, {}) | {
                    name: frozenset(each.forms)
                    for name, each in readings
                    if name in definition.unique
                }

    async def _deleted(self, sources: Collection[str]) -> set[str]:
        streams = {ENTITY_STREAMS + source: source for source in sources}
        latest = await log.latest_in_streams(self._connection, self._work.head, streams)
        live = {stream for stream, last in latest.items() if isinstance(last.event, EntityPut)}
        return {source for stream, source in streams.items() if stream not in live}


def _ends_in_a_veto(pair: Pair, events: Sequence[Recorded[Event]]) -> bool:
    """Whether someone revoked its last decision, other than its own matcher or an undo."""
    if type(last := events[-1].event) is not DecisionRevoked:
        return False
    maker = pair.decisions[last.decision].matcher
    return not maker or events[-1].actor != Kind.MATCHER.scope(maker)
