"""The log as a portable file, and back again. docs/how-to/audit.md describes the format."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from datetime import datetime

import msgspec

from app.audit.log_check import Digest
from app.audit.raw_log import raw_commits, stored_digest
from app.readers.items import Rejected
from app.readers.sources import Source, open_sources
from app.store.appends import CopiedCommit
from domain.digests import EMPTY_LOG, chained
from domain.errors import InvalidInputError
from domain.loads.events import LoadNote
from domain.log import Position, split_scope
from domain.topics import decode_event
from domain.values import encode
from projections.storage.database import Database
from projections.storage.packing import unpack

_FORMAT, _VERSION = "mergelog-log", 1


class _Header(msgspec.Struct):
    format: str
    version: int
    digest: str


class _Line(msgspec.Struct, rename="camel", omit_defaults=True):
    position: Position
    commit: Position
    scope: str
    recorded_at: datetime
    actor: str
    type: str
    data: msgspec.Raw
    digest: str | None = None
    load: LoadNote | None = None


async def exported_log(database: Database, end: Position) -> AsyncIterator[bytes]:
    yield encode(_Header(_FORMAT, _VERSION, str(Digest(end, await stored_digest(database, end)))))
    async for commit, events in raw_commits(database, end):
        shared = commit["position"], commit["scope"], commit["recorded_at"], commit["actor"]
        for event in events:
            data = msgspec.Raw(unpack(event["state"]))
            line = _Line(event["notification_id"], *shared, event["topic"], data)
            if event is events[-1]:
                line.digest = commit["digest"].hex()
                line.load = commit["note"] and msgspec.json.decode(commit["note"], type=LoadNote)
            yield encode(line)


def read_log(path: str, on_progress: Callable[[int], None]) -> Iterator[CopiedCommit]:
    """Whole, checked commits. At a fault it raises, after giving all the commits before it."""
    for source in open_sources([path], on_progress):
        if isinstance(source, Rejected):
            raise InvalidInputError(f"{source.place}: {source.cause}")
        yield from _read(source)


def _read(source: Source) -> Iterator[CopiedCommit]:
    number, reached = 1, Digest(0, EMPTY_LOG)
    lines = _lines(source.chunks())
    try:
        header = _read_header(next(lines, b""))
        pending: list[_Line] = []
        for number, text in enumerate(lines, 2):  # noqa: B007
            if not text.strip():
                continue
            line = msgspec.json.decode(text, type=_Line)
            if line.position != (expected := reached.position + len(pending) + 1):
                raise InvalidInputError(f"expected position {expected}, found {line.position}")
            pending.append(line)
            if line.position >= line.commit:
                commit = _commit(pending, reached.hash)
                yield commit
                reached, pending = Digest(commit.position, commit.digest), []
        if str(reached) != header.digest:
            raise InvalidInputError(
                f"the file is cut off: it has whole commits up to position {reached.position}, "
                f"but should end at {header.digest.partition(':')[0]}"
            )
    except (InvalidInputError, msgspec.DecodeError, ValueError) as error:
        raise InvalidInputError(f"{source.name}, line {number}: {error}") from None


def _read_header(text: bytes) -> _Header:
    try:
        header = msgspec.json.decode(text.removeprefix(b"\xef\xbb\xbf"), type=_Header)
    except (msgspec.DecodeError, ValueError):
        header = None
    if not header or header.format != _FORMAT:
        raise InvalidInputError("this is not a log as `mergelog export log` writes it, in UTF-8")
    if header.version > _VERSION:
        raise InvalidInputError("a newer release of Mergelog wrote this file; upgrade to load it")
    return header


def _commit(lines: list[_Line], digest_before: bytes) -> CopiedCommit:
    last, payloads = lines[-1], [(line.type, bytes(line.data)) for line in lines]
    header = last.scope, last.recorded_at, last.actor
    digest = chained(digest_before, last.position, *header, payloads)
    is_uniform = all((line.scope, line.recorded_at, line.actor) == header for line in lines)
    if digest.hex() != last.digest or not is_uniform:
        raise InvalidInputError(
            f"the commit that ends at position {last.position} does not match its digest, so the "
            "file was edited or reformatted"
        )
    split_scope(last.scope)
    events = [decode_event(topic, payload) for topic, payload in payloads]
    return CopiedCommit(last.position, *header, events, [p for _, p in payloads], digest, last.load)


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    start: list[bytes] = []
    for chunk in chunks:
        *ended, rest = chunk.split(b"\n")
        for end in ended:
            yield b"".join([*start, end])
            start = []
        start.append(rest)
    yield b"".join(start)
