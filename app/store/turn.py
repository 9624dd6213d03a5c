"""One turn at the log: several commands decide in order, and their commits are stored together."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from eventsourcing.application import Repository
from eventsourcing.persistence import Notification

from app.store.full_loads import Cursor, FullLoads
from domain.digests import EMPTY_LOG, chained
from domain.loads.events import LoadNote
from domain.log import A, Event, Position, StreamEvent
from domain.topics import decode_event
from domain.values import encode
from projections.storage.database import sql_beside
from projections.storage.packing import pack, unpack

_SQL = sql_beside(__file__)

_NO_HEAD = 0, None


class NewCommit(NamedTuple):
    position: Position
    first_position: Position
    scope: str
    recorded_at: datetime
    actor: str
    topics: list[str]
    size: int
    digest: bytes


class Turn:
    """The `History` that commands see. It includes the commits made earlier in the same turn."""

    def __init__(self, cursor: Cursor, repository: Repository[str]) -> None:
        """It waits for other writers, and keeps them out until the transaction ends."""
        self._cursor, self._repository = cursor, repository
        cursor.execute(_SQL["lock"])
        [(position, digest, now)] = cursor.execute(_SQL["tip"])
        self.position: Position = position
        self.now: datetime = now
        self._digest: bytes = digest or EMPTY_LOG
        self.full_loads = FullLoads(cursor)
        self.last_commit: NewCommit | None = None
        self._heads: dict[str, tuple[int, Event | None]] = {}
        self._read_ahead: dict[str, list[Notification]] = {}
        self._has_streams: dict[str, bool] = {}
        self._events: list[tuple[Any, ...]] = []
        self._commits: list[NewCommit] = []

    @property
    def next_position(self) -> Position:
        return self.position + 1

    def latest(self, streams: Collection[str]) -> Mapping[str, Event]:
        self._load_heads(streams)
        return {s: event for s in streams if (event := self._heads[s][1]) is not None}

    def lengths(self, streams: Collection[str]) -> Mapping[str, int]:
        self._load_heads(streams)
        return {stream: self._heads[stream][0] for stream in streams}

    def has_streams_under(self, prefix: str) -> bool:
        if prefix not in self._has_streams:
            [(first,)] = self._cursor.execute(_SQL["first_stream_after"], [prefix])
            self._has_streams[prefix] = bool(first and first.startswith(prefix))
        return self._has_streams[prefix] or any(e[2].startswith(prefix) for e in self._events)

    def rebuilt(self, kind: type[A], streams: Collection[str]) -> Mapping[str, A]:
        def rebuild(stream: str) -> A:
            def apply_all(_: A | None, events: Iterable[StreamEvent]) -> A:
                aggregate = kind(stream)
                for each in events:
                    aggregate.apply(each.event, each.position)
                    aggregate.version = each.originator_version
                return aggregate

            rebuilt: A = self._repository.get(stream, projector_func=apply_all)
            return rebuilt

        self._read_streams(streams)  # in one statement, where the repository would use one each
        return {stream: rebuild(stream) for stream in streams}

    def stored_events(self, stream: str) -> list[Notification]:
        if stream not in self._read_ahead:
            self._read_streams([stream])
        return self._read_ahead[stream]

    def event_at(self, position: Position) -> Event | None:
        self.flush()
        row = self._cursor.execute(_SQL["event_at"], [position]).fetchone()
        return decode_event(row[0], unpack(row[1])) if row else None

    def commit_holding(self, position: Position) -> Mapping[Position, Event]:
        self.flush()
        rows = self._cursor.execute(_SQL["commit_holding"], {"position": position})
        return {position: decode_event(topic, unpack(state)) for position, topic, state in rows}

    def has_commit(self, position: Position, digest: bytes) -> bool:
        return self._cursor.execute(_SQL["digest_at"], [position]).fetchone() == (digest,)

    def answer_to(self, key: str) -> tuple[str, bytes] | None:
        """The hash of the request that had an idempotency key, and what it was answered."""
        return self._cursor.execute(_SQL["answer"], [key]).fetchone()

    def keep_answer(self, key: str, request: str, answer: bytes) -> None:
        self._cursor.execute(_SQL["keep_answer"], [key, request, answer])

    def note_load(self, commit: Position, note: LoadNote) -> None:
        self._cursor.execute(_SQL["note_load"], [commit, note.load, encode(note)])

    def note_restore(self) -> None:
        self._cursor.execute(_SQL["note_restore"], [self.position])

    def add_commit(
        self,
        scope: str,
        events: Sequence[Event],
        actor: str,
        at: datetime,
        payloads: Sequence[bytes] | None = None,
    ) -> NewCommit:
        """`payloads` are the events as JSON. Those of a copied log must keep their very bytes."""
        streams, heads = [event.stream for event in events], self._heads
        self._load_heads(streams)
        self._read_ahead = {}
        content = [
            (event.topic, payload)
            for event, payload in zip(events, payloads or map(encode, events), strict=True)
        ]
        first, last = self.position + 1, self.position + len(events)
        for position, stream, event, (topic, payload) in zip(
            range(first, last + 1), streams, events, content, strict=True
        ):
            version = heads[stream][0] + 1
            heads[stream] = version, event
            self._events.append((position, last, stream, version, topic, pack(payload)))
        self.position = last
        self._digest = chained(self._digest, last, scope, at, actor, content)
        topics, size = sorted({t for t, _ in content}), sum(len(payload) for _, payload in content)
        self.last_commit = NewCommit(last, first, scope, at, actor, topics, size, self._digest)
        self._commits.append(self.last_commit)
        return self.last_commit

    def flush(self) -> None:
        """By COPY. The library's INSERT runs in psycopg's pipeline mode, which can hang for good
        on a batch of a few megabytes."""
        if self._commits:
            self._copy("copy_events", "int8 int8 text int8 text bytea", self._events)
            self._copy(
                "copy_commits", "int8 int8 text timestamptz text text[] int8 bytea", self._commits
            )
            self._events, self._commits, self._has_streams = [], [], {}

    def _copy(self, statement: str, types: str, rows: Iterable[Sequence[Any]]) -> None:
        with self._cursor.copy(_SQL[statement]) as copy:
            copy.set_types(types.split())
            for row in rows:
                copy.write_row(row)

    def _load_heads(self, streams: Collection[str]) -> None:
        if missing := [stream for stream in streams if stream not in self._heads]:
            self._heads.update(dict.fromkeys(missing, _NO_HEAD))
            rows = self._cursor.execute(_SQL["heads"], [missing]).fetchall()
            for stream, version, topic, state in rows:
                self._heads[stream] = version, decode_event(topic, unpack(state))

    def _read_streams(self, streams: Collection[str]) -> None:
        self._read_ahead = {stream: [] for stream in streams}
        if any(event[2] in self._read_ahead for event in self._events):
            self.flush()
        for row in self._cursor.execute(_SQL["streams"], [list(self._read_ahead)]):
            self._read_ahead[row[0]].append(Notification(*row))
