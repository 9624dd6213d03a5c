"""What a definition or a decision would do. The engine runs as usual, and nothing is written."""

import heapq
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, field
from datetime import datetime

import msgspec

from domain.decisions.events import DECISIONS
from domain.log import Commit, Event, Kind, Recorded
from domain.merges.affected import Affected, IncompleteError
from domain.merges.changes import ReadCommit
from domain.merges.definition import MergeDefinition
from domain.merges.engine import Effect, regroup
from domain.merges.feed import is_live
from domain.merges.ids import Key, split_key
from domain.merges.naming import Entity
from domain.merges.problems import MOST_PROBLEMS, Problem, common_key
from domain.merges.publishing import is_withheld, label_of
from domain.merges.strategies import combine
from domain.names import key_as_shown
from domain.sources.refs import SourceRef
from domain.values import JsonObject, decode
from projections import log
from projections.base.tallies import tally
from projections.base.views import View, find_view, find_views
from projections.merges.definitions import definition_from, definition_of
from projections.merges.excerpt import Excerpt
from projections.merges.redefinition import Part, Redefinition
from projections.merges.spool import Spool
from projections.storage.database import Connection, Pool

_TOP = 10
_MEMBERS_SHOWN = 20
_NO_PROJECTION = 0


@dataclass(frozen=True)
class Group:
    id: str
    size: int
    members: list[SourceRef]
    """The first few."""
    label: str


@dataclass(frozen=True)
class SharedKey:
    space: str
    value: str
    count: int

    @classmethod
    def of(cls, definition: MergeDefinition, key: Key, count: int) -> "SharedKey":
        space, value = split_key(key)
        return cls(definition.key_spaces[space], key_as_shown(value), count)


@dataclass(frozen=True)
class Size:
    members: int
    entities: int


class DefinitionPreview(msgspec.Struct, frozen=True, rename="camel"):
    added: int
    changed: int
    replaced: int
    entity_count: int
    sizes: list[Size]
    largest: list[Group]
    top_keys: list[SharedKey]
    sample: list[tuple[int, JsonObject]]
    """Some entities' sizes and documents, merged ones first."""
    problems: list[Problem]


@dataclass(frozen=True)
class Regrouped:
    merge: str
    before: list[Group]
    after: list[Group]
    problems: list[Problem]


def _group(definition: MergeDefinition, entity: Entity) -> Group:
    members = entity.group.members
    document = combine(definition, members, entity.group.target) if definition.label else {}
    refs = [member.ref for member in members[:_MEMBERS_SHOWN]]
    return Group(entity.id, len(members), refs, label_of(definition, entity.id, document))


def _problems(effect: Effect) -> list[Problem]:
    return [problem for placement in effect.placements.values() for problem in placement.problems]


@asynccontextmanager
async def _snapshot(pool: Pool) -> AsyncIterator[Connection]:
    async with (
        pool.acquire() as connection,
        connection.transaction(isolation="repeatable_read", readonly=True),
    ):
        yield connection


async def preview_definition(
    pool: Pool, name: str, defined: Event, now: datetime
) -> DefinitionPreview:
    definition = definition_from(defined)
    async with _snapshot(pool) as connection:
        view = await find_view(connection, Kind.MERGE, name)
        view = view or View(Kind.MERGE, name, _NO_PROJECTION, 0)
        start, before = await tally(connection, view), await definition_of(connection, view)
        position, summary = await log.head(connection) + 1, _Summary(definition)
        with closing(Spool()) as spool:
            run = Redefinition(connection, view, start, before, definition, position, now, spool)
            async for part in run.parts():
                summary.add(part)
    return DefinitionPreview(
        added=summary.added,
        changed=summary.changed,
        replaced=start.live + summary.added - summary.live,
        entity_count=summary.live,
        sizes=[Size(*each) for each in sorted(summary.sizes.items())],
        largest=summary.largest,
        top_keys=[SharedKey.of(definition, *share) for share in summary.top_keys],
        sample=summary.sample,
        problems=[*summary.common_keys(), *summary.problems][:MOST_PROBLEMS],
    )


@dataclass
class _Summary:
    definition: MergeDefinition
    sizes: Counter[int] = field(default_factory=Counter)
    common: dict[Key, Problem] = field(default_factory=dict)
    added: int = 0
    changed: int = 0
    live: int = 0
    largest: list[Group] = field(default_factory=list)
    top_keys: list[tuple[Key, int]] = field(default_factory=list)
    sample: list[tuple[int, JsonObject]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def add(self, part: Part) -> None:
        for document in filter(is_live, part.effect.documents):
            was_live = is_live(part.affected.documents[document.slot])
            self.added += not was_live
            self.changed += was_live and document.emitted
        live = [
            entity
            for entity in part.effect.entities
            if entity.group.target.live and not is_withheld(self.definition, entity)
        ]
        self.live += len(live)
        self.sizes.update(len(entity.group.members) for entity in live)
        for member in part.change.members.values() if part.effect.common_keys else ():
            for key in part.effect.common_keys.keys() & member.keys if member.live else ():
                self._add_holder(key, part.effect.common_keys[key], member.ref)
        large = heapq.nsmallest(_TOP, live, key=lambda e: (-len(e.group.members), e.id))
        self.largest = sorted(
            [*self.largest, *(_group(self.definition, each) for each in large)],
            key=lambda g: (-g.size, g.id),
        )[:_TOP]
        groups = heapq.nsmallest(_TOP, (e.group for e in live), key=lambda g: len(g.members) == 1)
        more = [(len(g.members), combine(self.definition, g.members, g.target)) for g in groups]
        self.sample = sorted([*self.sample, *more], key=lambda each: each[0] == 1)[:_TOP]
        # All the holders of a key are in one part.
        shares = Counter(key for e in live for member in e.group.members for key in member.keys)
        shared = [*self.top_keys, *(share for share in shares.items() if share[1] > 1)]
        self.top_keys = heapq.nsmallest(_TOP, shared, key=lambda share: (-share[1], share[0]))
        self.problems = [*self.problems, *_problems(part.effect)][:MOST_PROBLEMS]

    def _add_holder(self, key: Key, count: int, holder: SourceRef) -> None:
        problem = self.common.get(key) or common_key(self.definition, key, count)
        if len(problem.members) < _MEMBERS_SHOWN:
            self.common[key] = msgspec.structs.replace(problem, members=(*problem.members, holder))

    def common_keys(self) -> list[Problem]:
        return sorted(self.common.values(), key=lambda each: (-(each.count or 0), each.message))


async def preview_decisions(
    pool: Pool, merges: Sequence[str], events: Sequence[Event], now: datetime
) -> list[Regrouped]:
    """For each merge that would group anything differently, the entities before and after."""
    found = []
    async with _snapshot(pool) as connection:
        for view in (await find_views(connection, Kind.MERGE, merges)).values():
            definition = await definition_of(connection, view)
            affected, effect = await _imagine(connection, view, events, now)
            before = {tuple(former.members): former for former in effect.former}
            after = {tuple(m.id for m in e.group.members): e for e in effect.entities}
            gone = [
                Group(
                    former.id,
                    len(ids),
                    [affected.members[id].ref for id in ids[:_MEMBERS_SHOWN]],
                    label_of(definition, former.id, decode(former.body or b"{}")),
                )
                for ids, former in before.items()
                if ids not in after
            ]
            come = [
                _group(definition, entity) for ids, entity in after.items() if ids not in before
            ]
            if gone or come:
                problems = [p.before_deciding(view.position) for p in _problems(effect)]
                found.append(Regrouped(view.name, gone, come, problems[:MOST_PROBLEMS]))
    return found


async def _imagine(
    connection: Connection, view: View, events: Sequence[Event], now: datetime
) -> tuple[Affected, Effect]:
    """Apply decisions or revocations that are not in the log, as if they came next."""
    start, end = view.position + 1, view.position + len(events)
    imagined = [Recorded(event, at, end, now, "") for at, event in enumerate(events, start)]
    excerpt = await Excerpt.open(connection, view)
    await excerpt.fetch_for([ReadCommit(Commit(start, view.position, DECISIONS, imagined), {})])
    for recorded in imagined:
        excerpt.pairs.get(recorded.event.stream, []).append(recorded)
    change = excerpt.change_by(ReadCommit(Commit(start, end, DECISIONS, imagined), {}))
    affected = await excerpt.affected_by(change)
    while True:
        try:
            return affected, regroup(excerpt.definition, affected, change)
        except IncompleteError as missing:
            await excerpt.complete(affected, missing)
