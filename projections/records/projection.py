"""A collection's records: one stored version for each commit that changes one."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias, cast

from domain.log import Position, Recorded, Tally
from domain.names import short_key
from domain.records.compiled import Compiled, compile_releases
from domain.records.events import CollectionDefined, ReleaseAdded, ReleaseEvent, standing
from domain.records.release import Release
from domain.records.rules import Rules
from domain.records.ties import tie_warnings
from domain.values import decode, encode
from projections import log
from projections.base.overlapping import together
from projections.base.projection import Projection
from projections.base.search import IndexRows
from projections.base.tallies import TallyRows, tally
from projections.log import CommitHeader, in_stretches
from projections.records import queries
from projections.records.queries import RecordVersion
from projections.storage.database import Row, Rows, sql_beside
from projections.storage.packing import pack

_SQL = sql_beside(__file__)
_RECORDS_AT_A_TIME = 50


_Arrivals: TypeAlias = list[Recorded[ReleaseEvent]]
"""The releases that one commit brings to one record, or withdraws from it."""


class _Fetched(NamedTuple):
    arrivals: dict[str, _Arrivals]
    current: dict[str, RecordVersion]
    earlier: dict[str, list[Row]]
    """The other events of the records that are to be compiled whole."""


def _merge_onto(last: RecordVersion, arrivals: _Arrivals) -> bool:
    """Only a new release that is newer than the rest can. The others need the whole record."""
    return not last.is_gone and all(
        each.is_first and isinstance(each.event, ReleaseAdded) and each.event.instant > last.latest
        for each in arrivals
    )


class CollectionProjection(Projection):
    tables = ("record_versions", "record_releases", "indexed_values", "tallies")
    redefining_topics = frozenset([CollectionDefined.topic])

    async def apply(self, commits: Sequence[CommitHeader]) -> None:
        self._tallies = TallyRows(self.id, await tally(self.connection, self.view))
        self._count, self._next_sequence = self._tallies.last
        self._start_rows()
        rules = await queries.rules_of(self.connection, self.view)
        for some in in_stretches(commits, _RECORDS_AT_A_TIME):
            for commit in await self.read(some):
                arrivals: dict[str, _Arrivals] = {}
                for recorded in commit.events:
                    event = recorded.event
                    if isinstance(event, CollectionDefined):
                        rules = queries.rules_from(event)
                        await self._recompile_all(rules, commit.position)
                    elif isinstance(event, ReleaseEvent):
                        own = arrivals.setdefault(short_key(event.ocid), [])
                        own.append(cast("Recorded[ReleaseEvent]", recorded))
                await self._add(rules, arrivals, commit.position)
                self._tallies.note(commit.position, Tally(self._count, self._next_sequence))
                self.position = commit.position
        await self._tallies.write(self.connection)

    async def _add(self, rules: Rules, arrivals: dict[str, _Arrivals], commit: Position) -> None:
        """Some records at a time, since a late release brings all those of its record into memory.

        While some are compiled, the database writes those before and fetches those after.
        """
        records = iter(arrivals.items())

        async def write_and_fetch(rows: Sequence[Rows | IndexRows]) -> _Fetched | None:
            await self._write(rows)
            some = dict(islice(records, _RECORDS_AT_A_TIME))
            return await self._fetch(some) if some else None

        fetched = await write_and_fetch([])
        while fetched:
            compiling = partial(self._compile, rules, fetched, commit)
            if len(arrivals) > _RECORDS_AT_A_TIME:
                fetched, _ = await together(write_and_fetch(self._take_rows()), compiling)
            else:
                fetched, _ = None, compiling()
        await self._write(self._take_rows())

    async def _fetch(self, arrivals: dict[str, _Arrivals]) -> _Fetched:
        current = await queries.last_versions(self.connection, self.view, list(arrivals))
        whole = {key for key, last in current.items() if not _merge_onto(last, arrivals[key])}
        whole |= await self._reusing_an_id({key: arrivals[key] for key in current.keys() - whole})
        earlier = await queries.stored_events(self.connection, self.view, [*whole]) if whole else {}
        return _Fetched(arrivals, current, earlier)

    def _compile(self, rules: Rules, fetched: _Fetched, commit: Position) -> None:
        arrivals, current, earlier = fetched
        for key, new in arrivals.items():
            for each in new:
                self._releases.add(
                    self.id, commit, each.position, key, short_key(each.event.id or "")
                )
            last, onto, reused_ids = current.get(key), None, set[str]()
            if last and key not in earlier:
                onto, reused_ids = (
                    Compiled(decode(last.compiled), last.merge_warnings),
                    {*last.reused_ids},
                )
            events = standing([*map(log.recorded, earlier.get(key, ())), *new])
            releases = [each.event.release for each in events]
            self._count += bool(releases) - bool(last and not last.is_gone)
            if releases:
                ids = Counter(release.id for release in releases)
                reused_ids.update(id for id, count in ids.items() if id and count > 1)
                compiled = compile_releases(rules, releases, onto)
                older = releases[: sum(each.commit < commit for each in events)]
                known = tie_warnings(rules, older)
                ties = [each for each in tie_warnings(rules, releases) if each not in known]
                self._add_version(commit, key, releases, compiled, sorted(reused_ids), ties)
                self._index.add(rules.index, key, compiled.release)
            elif last:
                self._add_end(commit, last)

    def _add_end(self, commit: Position, last: RecordVersion) -> None:
        """It keeps what every compiled release has, for subscribers that expect no other kind."""
        before = decode(last.compiled)
        kept = {name: before[name] for name in ("tag", "id", "date", "ocid") if name in before}
        place = self.id, commit, self._next_sequence, last.key, last.ocid.encode(), last.latest
        self._versions.add(*place, pack(encode(kept | {"_deleted": True})), None, None, True, None)
        self._next_sequence += 1

    def _start_rows(self) -> None:
        self._versions = Rows(
            "record_versions",
            "projection position sequence key ocid latest compiled warnings reused_ids is_gone "
            "new_ties",
        )
        self._releases = Rows("record_releases", "projection position event key release_id")
        self._index = IndexRows(self.id)

    def _take_rows(self) -> Sequence[Rows | IndexRows]:
        taken = self._versions, self._releases, self._index
        self._start_rows()
        return taken

    async def _write(self, taken: Sequence[Rows | IndexRows]) -> None:
        for rows in taken:
            await rows.write(self.connection)

    async def _reusing_an_id(self, arrivals: dict[str, _Arrivals]) -> set[str]:
        wanted = {
            (k, short_key(e.event.id)) for k, new in arrivals.items() for e in new if e.event.id
        }
        if not wanted:
            return set()
        rows = await self.connection.fetch(
            _SQL["known_release_ids"], self.id, *zip(*wanted, strict=True)
        )
        return {row["key"] for row in rows}

    async def _recompile_all(self, rules: Rules, commit: Position) -> None:
        after = ""
        while page := await queries.page(self.connection, self.view, after, _RECORDS_AT_A_TIME):
            after = page[-1].key
            stored = await queries.releases(self.connection, self.view, [r.key for r in page])
            for last in page:
                releases = [recorded.event.release for recorded in stored[last.key]]
                compiled = compile_releases(rules, releases)
                self._index.add(rules.index, last.key, compiled.release)
                if _differs(compiled, last):
                    self._add_version(commit, last.key, releases, compiled, last.reused_ids)
            await self._write(self._take_rows())

    def _add_version(
        self,
        commit: Position,
        key: str,
        releases: Sequence[Release],
        compiled: Compiled,
        reused_ids: list[str],
        new_ties: Sequence[str] = (),
    ) -> None:
        self._versions.add(
            self.id,
            commit,
            self._next_sequence,
            key,
            releases[0].ocid.encode(),
            max(release.instant for release in releases),
            pack(encode(compiled.release)),
            encode(compiled.warnings) if compiled.warnings else None,
            encode(reused_ids) if reused_ids else None,
            False,
            encode(new_ties) if new_ties else None,
        )
        self._next_sequence += 1


def _differs(compiled: Compiled, last: RecordVersion) -> bool:
    return encode(compiled.release) != last.compiled or compiled.warnings != last.merge_warnings
