"""A merge: it follows its own definition, its datasets and, unless told not to, the decisions.

For each commit it fetches what is affected, calls the engine, and stores what that returns.
"""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from itertools import takewhile

from domain.decisions.events import DECISIONS
from domain.log import LAST_POSITION, Commit, Event, Kind
from domain.merges.affected import Affected, IncompleteError
from domain.merges.changes import Change, ReadCommit
from domain.merges.engine import Effect, regroup
from domain.topics import topics_named
from projections import log
from projections.base.overlapping import together
from projections.base.projection import Projection
from projections.log import BatchSize, CommitHeader, in_stretches
from projections.merges.definitions import definition_from, leaps_after
from projections.merges.excerpt import Excerpt
from projections.merges.redefining import store_redefinition
from projections.merges.rows import MergeRows

# With fewer, handing work to a thread would cost more than it saves.
_FEWEST_TO_OVERLAP = 500
_EVENTS_IN_A_STRETCH = 2_500
# A batch's events say little of how many members they reach, so it also ends at this many.
_MOST_MEMBERS_HELD = 35_000


class MergeProjection(Projection):
    tables = (
        "merged_documents",
        "merge_placements",
        "merge_clues",
        "merge_rulings",
        "merge_splits",
        "merge_crowds",
        "merge_common_keys",
        "indexed_values",
        "tallies",
    )
    redefining_topics = frozenset(topics_named("merge"))

    @classmethod
    def scopes_read(cls, scope: str, definition: Event | None) -> list[str]:
        parsed = definition_from(definition)
        obeys_decisions = parsed.use_decisions and bool(parsed.datasets)
        return [scope, *map(Kind.DATASET.scope, parsed.datasets), *[DECISIONS] * obeys_decisions]

    async def next_commits(self, size: BatchSize) -> list[CommitHeader]:
        """A merge that was retired while stopped goes from there straight to its retirement."""
        commits, leaps = (
            await super().next_commits(size),
            await leaps_after(self.connection, self.view),
        )
        if retirement := leaps.get(self.position):
            return await log.next_commits(
                self.connection, [self.scope], retirement - 1, BatchSize(1)
            )
        return [
            commit for commit in commits if commit.position <= min(leaps, default=LAST_POSITION)
        ]

    async def apply(self, commits: Sequence[CommitHeader]) -> None:
        if commits[0].scope == self.scope:
            await self._redefine(*await self.read(commits[:1]))
        else:
            await self._follow(list(takewhile(lambda commit: commit.scope != self.scope, commits)))

    async def _follow(self, commits: Sequence[CommitHeader]) -> None:
        """While the engine works on a large commit, the database writes and fetches around it."""
        self._excerpt = await Excerpt.open(self.connection, self.view)
        self._rows = self._new_rows()
        first, *stretches = in_stretches(commits, _EVENTS_IN_A_STRETCH)
        await self._fetch(first, self._write())
        for stretch in [*stretches, []]:
            following = stretch if len(self._excerpt) < _MOST_MEMBERS_HELD else []
            *earlier, last = self._fetched
            for commit in earlier:
                await self._apply(commit)
            if last.commit.position - last.commit.first_position < _FEWEST_TO_OVERLAP:
                await self._apply(last)
                await self._fetch(following, self._write())
            else:
                await self._apply(last, partial(self._fetch, following))
            if not following:
                break
        await self._write()
        self.position = last.commit.position

    async def _fetch(self, commits: Sequence[CommitHeader], writing: Awaitable[None]) -> None:
        await writing
        if commits:
            read = await self.read(commits)
            self._fetched = [ReadCommit.of(self._excerpt.definition, commit) for commit in read]
            await self._excerpt.fetch_for(self._fetched)

    async def _apply(
        self,
        commit: ReadCommit,
        meanwhile: Callable[[Awaitable[None]], Awaitable[None]] | None = None,
    ) -> None:
        excerpt = self._excerpt
        change = excerpt.change_by(commit)
        affected = await excerpt.affected_by(change)
        regrouping = partial(self._regroup, affected, change)
        while True:
            try:
                if meanwhile:
                    statements, meanwhile = meanwhile(self._write()), None
                    _, effect = await together(statements, regrouping)
                else:
                    effect = regrouping()
                break
            except IncompleteError as missing:
                if missing.holder_counts or missing.holders_of:
                    await self._write()
                await excerpt.complete(affected, missing)
        excerpt.take_in(affected, change, effect)

    def _regroup(self, affected: Affected, change: Change) -> Effect:
        definition, rows = self._excerpt.definition, self._rows
        effect = regroup(definition, affected, change)
        rows.add_documents(effect.documents)
        rows.add_to_index(definition.index, effect.documents)
        rows.add_placements(change, effect, self._excerpt.stored, touched=change.members)
        rows.add_crowds(change, affected, effect)
        rows.common_keys.note(change.position, affected.common_keys, effect.common_keys)
        rows.add_ties(change, self._excerpt.ties)
        for id, member in change.members.items():
            rows.clues.note(affected.members.get(id), member)
        rows.tallies.note(change.position, effect.tally)
        return effect

    def _new_rows(self) -> MergeRows:
        return MergeRows(self.id, self._excerpt.tally)

    def _write(self) -> Awaitable[None]:
        """The rows are set aside at once, so that a thread can add the next while they go."""
        rows, self._rows = self._rows, self._new_rows()
        return rows.write(self.connection)

    async def _redefine(self, commit: Commit) -> None:
        await store_redefinition(self.connection, self.view, commit)
        self.position = commit.position
        self.follows = self.scopes_read(self.scope, commit.events[-1].event)
