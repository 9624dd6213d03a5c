"""The eventsourcing application: it runs commands against the log, and appends their events."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from eventsourcing.application import Application
from eventsourcing.persistence import InterfaceError, OperationalError, PersistenceError
from eventsourcing.utils import Environment, EnvType
from psycopg.errors import DatabaseError, DiskFull

from app.store.appends import Appended, CopiedCommit, Retry, TurnCommand
from app.store.mapper import TopicMapper
from app.store.recorder import CommitRecorder
from app.store.turn import NewCommit, Turn
from domain.errors import ConflictError, UnavailableError
from domain.log import Outcome, split_scope
from domain.values import encode, typed_decoder

T = TypeVar("T")

_RETRY_SECONDS = 15


@dataclass(frozen=True)
class Request:
    command: TurnCommand
    actor: str
    retry: Retry | None = None
    is_trial: bool = False
    """Decide, but store nothing."""


_decode_answer = typed_decoder(Appended)


class EventLog(Application[str]):
    recorder: CommitRecorder
    mapper: TopicMapper

    def __init__(self, url: str) -> None:
        self._url = url
        try:
            super().__init__()
        except PersistenceError as error:
            raise UnavailableError(f"cannot reach the database: {error}") from None
        self.recorder.repository = self.repository

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Empty, so that variables meant for some other program cannot configure the log."""
        return Environment(name, {})

    def construct_mapper(self) -> TopicMapper:
        return TopicMapper()

    def construct_recorder(self) -> CommitRecorder:
        return CommitRecorder(self._url)

    def close(self) -> None:
        self.recorder.datastore.close()
        super().close()

    def append(self, requests: Sequence[Request]) -> list[Appended | Exception]:
        """One commit for each request, and one fsync for all. A refused one gives its error."""
        return self._in_turn(lambda turn: [self._run(request, turn) for request in requests])

    def restore(self, commits: Sequence[CopiedCommit]) -> int:
        """Append those of another log's commits that this one lacks. Returns how many events."""

        def copy(turn: Turn) -> int:
            start, held = turn.position, [c for c in commits if c.position <= turn.position]
            if held and not turn.has_commit(held[-1].position, held[-1].digest):
                raise _diverged()
            for c in commits[len(held) :]:
                added = turn.add_commit(c.scope, c.events, c.actor, c.recorded_at, c.payloads)
                if added.digest != c.digest:
                    raise _diverged()
                if c.note:
                    turn.note_load(c.position, c.note)
            if turn.position > start:
                turn.note_restore()
            return turn.position - start

        return self._in_turn(copy)

    def _run(self, request: Request, turn: Turn) -> Appended | Exception:
        before, retry = turn.position, request.retry
        try:
            if retry and (earlier := turn.answer_to(retry.key)):
                if earlier[0] != retry.request:
                    raise ConflictError("this Idempotency-Key was used for another request")
                return _decode_answer(earlier[1])
            outcome = request.command.decide(turn)
        except DatabaseError:
            raise
        except Exception as error:  # one request's fault must not fail those beside it
            return error
        if not request.is_trial:
            self._store(outcome, request.command.scope, request.actor, turn)
        appended = Appended(outcome, turn.position, before)
        if retry:
            counts = replace(outcome, events=[], fates=[], aggregates=[])
            turn.keep_answer(retry.key, retry.request, encode(replace(appended, outcome=counts)))
        return appended

    def _store(self, outcome: Outcome, scope: str, actor: str, turn: Turn) -> None:
        if outcome.aggregates:
            self.save(*outcome.aggregates, scope=scope, actor=actor)
        elif outcome.events:
            turn.add_commit(scope, outcome.events, actor, turn.now)
        if outcome.fates and (load := turn.full_loads.by_dataset.get(split_scope(scope)[1])):
            turn.full_loads.keep(load, [stream for stream, _ in outcome.fates])

    def _in_turn(self, work: Callable[[Turn], T]) -> T:
        deadline = time.monotonic() + _RETRY_SECONDS
        in_doubt: tuple[NewCommit, T] | None = None
        while True:
            try:
                with self.recorder.turn() as turn:
                    # A connection can drop after its COMMIT took effect. The digest tells.
                    if in_doubt and turn.has_commit(in_doubt[0].position, in_doubt[0].digest):
                        return in_doubt[1]
                    in_doubt = None
                    result = work(turn)
                    turn.flush()
                    in_doubt = (turn.last_commit, result) if turn.last_commit else None
                return result
            except PersistenceError as error:
                is_outage = isinstance(error, InterfaceError | OperationalError)
                if not is_outage or isinstance(error.__cause__, DiskFull):
                    raise _not_stored(error, is_certain=True) from None
                if time.monotonic() > deadline:
                    raise _not_stored(error, is_certain=in_doubt is None) from None
                time.sleep(0.1)


def _diverged() -> ConflictError:
    return ConflictError(
        "this installation has events that the file does not; load a log into an empty one"
    )


def _not_stored(error: PersistenceError, *, is_certain: bool) -> UnavailableError:
    fate = "this write was not stored" if is_certain else "this write may or may not be stored"
    cause = str(error).strip().partition("\n")[0]
    return UnavailableError(f"the database failed, and {fate}: {cause}")
