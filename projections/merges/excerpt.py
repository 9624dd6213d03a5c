"""The part of a merge that is in memory, fetched as the changes at hand reach it.

It only reads. What it holds has the later word, since it has taken in effects that may not be
stored yet. With a member it holds the member's whole component, unless that is a crowd.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from domain.decisions.events import EntitySplit, PairEvent
from domain.log import Event, Recorded, Tally
from domain.merges.affected import Affected, IncompleteError
from domain.merges.changes import Before, Change, ReadCommit, change_by, sides_of
from domain.merges.definition import MergeDefinition
from domain.merges.engine import Effect, regrouped
from domain.merges.feed import Document
from domain.merges.ids import ComponentId, Key, MemberId, Slot, dataset_of, member_id
from domain.merges.members import NO_TIES, Member, Ties
from domain.merges.placements import NOWHERE, Crowd, Placement, obvious
from domain.pins import PinEvent
from domain.sources.events import LinksSet
from projections import log
from projections.base.tallies import tally
from projections.base.views import View
from projections.merges import clues, common_keys, documents, members, placements, splits
from projections.merges.definitions import definition_of
from projections.storage.database import Database


class Excerpt:
    def __init__(
        self,
        database: Database,
        view: View,
        definition: MergeDefinition,
        tally: Tally,
        in_use: members.InUse,
    ) -> None:
        self._database, self._view, self._in_use = database, view, in_use
        self.definition, self.tally = definition, tally
        self.pairs: dict[str, list[Recorded[Event]]] = {}
        self.ties: dict[MemberId, Ties] = {}
        self.stored: dict[MemberId, Placement] = {}
        """The placements that are not obvious."""
        # In each of these, None means that the database was asked and has nothing.
        self._members: dict[MemberId, Member | None] = {}
        self._documents: dict[Slot, Document | None] = {}
        self._some_holder: dict[Key, MemberId | None] = {}
        self._crowds: dict[ComponentId, Crowd] = {}
        self._linking_to: dict[MemberId, set[MemberId]] = {}
        self._in_component: dict[ComponentId, set[MemberId]] = {}
        self._contenders: dict[Slot, set[MemberId]] = {}
        self._common: dict[Key, int] = {}
        self._asked_common: set[Key] = set()
        self._asked_links: set[MemberId] = set()
        self._asked_components: set[ComponentId] = set()

    @classmethod
    async def open(cls, database: Database, view: View) -> "Excerpt":
        definition = await definition_of(database, view)
        in_use = await members.in_use(database, view, definition)
        return cls(database, view, definition, await tally(database, view), in_use)

    def __len__(self) -> int:
        return len(self._members)

    async def fetch_for(self, commits: Sequence[ReadCommit]) -> None:
        """What these commits name and most of what they reach, in one go."""
        named: set[MemberId] = set()
        new: set[MemberId] = set()
        pairs = set()
        for read in commits:
            for recorded in read.commit.events:
                event = recorded.event
                if member := read.members.get(recorded.position):
                    (new if recorded.is_first else named).add(member.id)
                elif isinstance(event, LinksSet | PinEvent):
                    named.add(member_id(event.dataset, event.id))
                elif isinstance(event, PairEvent):
                    if is_obeyed := self.definition.obeys(event):
                        named.update(next(sides_of(event)))
                    # A split that it has outlives the dataset of the pair that stands for it.
                    if is_obeyed or self._in_use.splits:
                        pairs.add(event.stream)
        if pairs:
            self.pairs = await log.stream_pages(self._database, commits[-1].commit.position, pairs)
            coming = [recorded for read in commits for recorded in read.commit.events]
            named |= await self._in_splits(chain(coming, *self.pairs.values()))
        await self._fetch_ties(new := new.difference(self._members))
        self._members.update(dict.fromkeys(new))
        await self._fetch_around([m for read in commits for m in read.members.values()], named)

    async def _in_splits(self, events: Iterable[Recorded[Event]]) -> set[MemberId]:
        """The members that these splits list, or have put in parts."""
        found = {
            each.position: each.event for each in events if isinstance(each.event, EntitySplit)
        }
        if found:
            self._in_use = self._in_use._replace(links=True)  # a listed group joins as links do
        held = await splits.members_in(self._database, self._view, found) if found else []
        listed = (MemberId(ref.key) for split in found.values() for ref in split.named)
        named = chain(listed, (member for member, _ in held))
        return {id for id in named if dataset_of(id) in self.definition.datasets}

    def change_by(self, read: ReadCommit) -> Change:
        before = Before(self._view.name, self._members, self.ties, self.pairs, self._entity_of)
        return change_by(self.definition, read, before)

    def _entity_of(self, id: MemberId) -> Document | None:
        if not (member := self._members.get(id)) or not member.live:
            return None
        return self._document_of(id)

    async def affected_by(self, change: Change) -> Affected:
        changed = list(change.members.values())
        if tied := [m for m in changed if m.ties is not NO_TIES]:
            await self._fetch_around(tied, ())  # whom they name was not known from the commit alone
        affected, reached = Affected(self.tally), list(change.members)
        for member in changed:
            if member.live:
                keys = self._joining(affected, member) if self._common else member.keys
                reached += filter(None, map(self._some_holder.get, keys))
                if self._in_use.links or member.ties is not NO_TIES:
                    reached += [*member.named, *self._linking_to.get(member.id, ())]
            elif member.successor:
                reached.append(member.successor)
        self._select(affected, reached)
        # Most will claim their own ids, so this spares the engine a second call.
        self._select(affected, self._add_documents(affected, [m.own_family for m in changed]))
        return affected

    async def complete(self, affected: Affected, missing: IncompleteError) -> None:
        """The stored index must be up to date, if holders are to be counted or fetched."""
        wanted = [*missing.members, *await self._fetch_documents(missing.slots)]
        if keys := missing.holders_of:
            holders = await clues.holders_by_key(self._database, self._view, keys)
            wanted += [id for ids in holders.values() for id in ids]
        await self._fetch_members([*wanted, *await self._members_of(missing.crowds)])
        self._select(affected, [*wanted, *self._add_documents(affected, missing.slots)])
        for crowd in missing.crowds:
            affected.folded.remove(crowd)
            self._add(affected, self._in_component[crowd])
        if keys := missing.holder_counts:
            affected.holder_counts |= await clues.holder_counts(self._database, self._view, keys)

    def take_in(self, affected: Affected, change: Change, effect: Effect) -> None:
        for id in change.members.keys() & affected.members.keys():
            if (before := affected.members[id]).live:
                self._some_holder.update(dict.fromkeys(before.keys))
        self._remember({**affected.members, **change.members}.values())
        for id in regrouped(change, effect) if self.stored else ():
            self._place(id, None)
        for id, placement in effect.placements.items():
            self._place(id, placement)
        self._documents |= {document.slot: document for document in effect.documents}
        self.ties |= change.ties
        self._crowds |= effect.crowds
        for key in affected.common_keys.keys() - effect.common_keys.keys():
            del self._common[key]
        self._common |= effect.common_keys
        self._asked_common.update(effect.common_keys)
        self.tally = effect.tally

    def _joining(self, affected: Affected, member: Member) -> list[Key]:
        """A member's keys that are not common. The others' counts go into `affected`."""
        affected.common_keys |= {
            key: self._common[key] for key in member.keys if key in self._common
        }
        return [key for key in member.keys if key not in self._common]

    def _select(self, affected: Affected, ids: Iterable[MemberId]) -> None:
        """Add members to what is affected, each with its component. A crowd comes folded."""
        for id in ids:
            if id in affected.members or not (member := self._members.get(id)):
                continue
            placement = self.stored.get(id) or obvious(member)
            if not placement.entity:
                self._add(affected, [id])
            elif placement.component and self._is_folded(placement):
                affected.folded.add(placement.component)
                self._add(affected, [id, self._crowds[placement.component].first])
            else:
                target = self._document_of(id).owner
                assert target
                component = (own := self.stored.get(target)) and own.component
                for each in self._in_component[component] if component else [target]:
                    self._add(affected, self._document_of(each).members)

    def _document_of(self, id: MemberId) -> Document:
        member = self._members[id]
        assert member
        document = self._documents[(self.stored.get(id) or obvious(member)).entity]
        assert document
        return document

    def _add(self, affected: Affected, ids: Iterable[MemberId]) -> None:
        for id in ids:
            member = self._members[id]
            assert member
            affected.members[id] = member
            affected.placements[id] = placement = self.stored.get(id) or obvious(member)
            if placement.entity and placement.entity not in affected.documents:
                self._add_documents(affected, [placement.entity])
            if placement.is_crowded and placement.component:
                affected.crowds[placement.component] = self._crowds[placement.component]
            if self._common:
                self._joining(affected, member)

    def _is_folded(self, placement: Placement) -> bool:
        """Under `max_holders` a crowd comes whole, since any key in it may cross that limit."""
        return placement.is_crowded and self.definition.max_holders is None

    def _add_documents(self, affected: Affected, slots: Iterable[Slot]) -> list[MemberId]:
        """Returns the members that have or want those ids."""
        claimants = []
        for slot in slots:
            affected.documents[slot] = document = self._documents[slot]
            if document and document.owner:
                claimants.append(document.owner)
            if self._contenders and (contenders := self._contenders.get(slot)):
                affected.contenders[slot] = list(contenders)
                claimants += contenders
        return claimants

    async def _fetch_around(self, changed: Sequence[Member], named: Iterable[MemberId]) -> None:
        """The members that some members reach, and those that have or want their own ids."""
        place, wanted = (self._database, self._view), list(named)
        live = [member for member in changed if member.live]
        if keys := {key for member in live for key in member.keys}.difference(self._some_holder):
            self._some_holder.update(dict.fromkeys(keys))
            wanted += await clues.some_holder(*place, keys)
        if self._in_use.links and (ids := {member.id for member in live} - self._asked_links):
            self._asked_links |= ids
            wanted += await clues.linking_to(*place, ids)
        wanted += [id for member in live for id in member.named]
        wanted += [member.successor for member in changed if member.successor]
        wanted += await self._fetch_documents([member.own_family for member in changed])
        await self._fetch_members(wanted)

    async def _fetch_members(self, wanted: Iterable[MemberId]) -> None:
        database, view = self._database, self._view
        while ids := set(wanted).difference(self._members):
            self._members.update(dict.fromkeys(ids))
            await self._fetch_ties(ids)
            found = await members.members_at(database, view, self.definition, self.ties, ids)
            if not found:
                return
            self._remember(found.values())
            if self._in_use.common_keys:
                await self._fetch_common_keys(found.values())
            stored = await placements.stored(database, view, found)
            for id, placement in stored.items():
                self._place(id, placement)
            slots = {(stored.get(id) or obvious(m)).entity for id, m in found.items()} - {NOWHERE}
            wanted = await self._fetch_documents(slots)
            wanted += [id for slot in slots if (d := self._documents[slot]) for id in d.members]
            wanted += await self._fetch_components(stored.values())

    async def _fetch_common_keys(self, found: Iterable[Member]) -> None:
        """One holder of each key that a change brings is fetched, so no common one is missed."""
        if keys := {key for member in found for key in member.keys} - self._asked_common:
            self._asked_common |= keys
            self._common |= await common_keys.counts(self._database, self._view, keys)

    async def _fetch_components(self, placed: Collection[Placement]) -> list[MemberId]:
        """Returns the members that go with these placements: of a crowd, only its first."""
        wanted = await self._members_of(
            {p.component for p in placed if p.component and not self._is_folded(p)}
        )
        if (
            ids := {p.component for p in placed if p.component and p.is_crowded}
            - self._crowds.keys()
        ):
            found = await placements.crowds(self._database, self._view, ids)
            self._crowds |= found
            wanted += [crowd.first for crowd in found.values()]
        return wanted

    async def _members_of(self, components: Iterable[ComponentId]) -> list[MemberId]:
        if not (ids := set(components) - self._asked_components):
            return []
        self._asked_components |= ids
        return await placements.in_components(self._database, self._view, ids)

    async def _fetch_documents(self, wanted: Iterable[Slot]) -> list[MemberId]:
        """Returns the members that have or want those ids, which are yet to be fetched."""
        if not (slots := set(wanted).difference(self._documents)):
            return []
        found = await documents.latest(self._database, self._view, slots)
        self._documents.update(dict.fromkeys(slots))
        self._documents |= found
        datasets = self.definition.datasets
        claimants = [d.owner for d in found.values() if d.owner and dataset_of(d.owner) in datasets]
        if self._in_use.contenders:
            claimants += await placements.contending(self._database, self._view, slots)
        return claimants

    async def _fetch_ties(self, ids: Collection[MemberId]) -> None:
        if ids:
            place = self._database, self._view, self.definition
            self.ties |= await members.ties_at(*place, self._in_use, ids)

    def _remember(self, found: Iterable[Member]) -> None:
        for member in found:
            self._members[id := member.id] = member
            if member.live:
                for key in member.keys:
                    self._some_holder[key] = id
                for linked in member.pointing_at if self._in_use.links else ():
                    self._linking_to.setdefault(linked, set()).add(id)

    def _place(self, id: MemberId, placement: Placement | None) -> None:
        if before := self.stored.pop(id, None):
            if before.component:
                self._in_component[before.component].remove(id)
            if before.contends_for:
                self._contenders[before.contends_for].remove(id)
        if placement:
            self.stored[id] = placement
            if placement.component:
                self._in_component.setdefault(placement.component, set()).add(id)
            if placement.contends_for:
                self._contenders.setdefault(placement.contends_for, set()).add(id)
