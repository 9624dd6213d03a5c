"""Doing large work in other processes, where it cannot hold up requests or exhaust their memory.

A thread would share the interpreter's lock with everything else, and a fork is not safe once
threads run. So a side process is a new Python that runs this module. It answers one call at a time
over a socket, and ends when that socket closes.
"""

import asyncio
import gc
import os
import pickle
import socket
import subprocess
import sys
import threading
import traceback
from collections.abc import Awaitable, Callable
from typing import Any, BinaryIO, NamedTuple, TypeVar, TypeVarTuple

from domain.errors import MergelogError
from projections.storage.database import CONNECTION_ERRORS, SESSION_SETTINGS, Pool, open_pool

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_IDLE_SECONDS = 60
_LENGTH_BYTES = 8


class SideProcessDiedError(Exception):
    """It ran out of memory, or was killed."""


class _Setup(NamedTuple):
    url: str
    settings: dict[str, str]
    most_bytes: int | None


class SideProcesses:
    """Up to `count` of them, each started when it is needed and kept while it is used."""

    def __init__(
        self, url: str, count: int, most_bytes: int | None = None, **settings: str
    ) -> None:
        # Under this process's name, so that this process's heartbeat stands for them too.
        self._setup = _Setup(url, SESSION_SETTINGS | settings, most_bytes)
        self._slots = asyncio.Semaphore(count)
        self._idle: dict[_SideProcess, asyncio.TimerHandle] = {}

    async def call(
        self, function: Callable[[Pool, *Arguments], Awaitable[T]], *arguments: *Arguments
    ) -> T:
        """Run a module's function there, with a pool of one connection. Cancelling kills it."""
        async with self._slots:
            process = self._take_idle() or await _SideProcess.start(self._setup)
            try:
                result, fault = await process.call(function, arguments)
            except BaseException:
                process.end()
                raise
            later = asyncio.get_running_loop().call_later(_IDLE_SECONDS, self._dismiss, process)
            self._idle[process] = later
        if fault:
            raise fault
        returned: T = result
        return returned

    def close(self) -> None:
        for process in list(self._idle):
            self._dismiss(process)

    def _take_idle(self) -> "_SideProcess | None":
        for process in [process for process in self._idle if process.has_ended]:
            self._dismiss(process)
        if not self._idle:
            return None
        process, dismissal = self._idle.popitem()
        dismissal.cancel()
        return process

    def _dismiss(self, process: "_SideProcess") -> None:
        self._idle.pop(process).cancel()
        process.end()


class _SideProcess(NamedTuple):
    process: "subprocess.Popen[bytes]"
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    @classmethod
    async def start(cls, setup: _Setup) -> "_SideProcess":
        ours, theirs = socket.socketpair()
        with theirs:
            reader, writer = await asyncio.open_connection(sock=ours)
            writer.write(_framed(setup))
            return cls(_launch(theirs), reader, writer)

    @property
    def has_ended(self) -> bool:
        return self.process.poll() is not None

    async def call(self, *call: object) -> Any:
        self.writer.write(_framed(call))
        try:
            length = int.from_bytes(await self.reader.readexactly(_LENGTH_BYTES))
            return pickle.loads(await self.reader.readexactly(length))
        except (asyncio.IncompleteReadError, ConnectionError):
            raise SideProcessDiedError("its process ran out of memory, or was killed") from None

    def end(self) -> None:
        self.process.kill()  # its transaction rolls back
        self.process.wait()
        self.writer.close()


def _launch(channel: socket.socket) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        # -P, so that a folder named `projections` where the user stands is not taken for ours.
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # numpy reserves memory for each thread
        stdin=channel.fileno(),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # out of reach of the terminal's Ctrl-C
    )


def _framed(message: object) -> bytes:
    content = pickle.dumps(message)
    return len(content).to_bytes(_LENGTH_BYTES) + content


def serve() -> None:
    """The side process's own program."""
    import uvloop

    gc.set_threshold(200_000, 10, 10)  # batches make many short-lived containers, and few cycles
    sys.setswitchinterval(0.0005)  # so that a busy thread does not keep the database waiting
    uvloop.run(_answer_calls(socket.socket(fileno=sys.stdin.fileno())))


async def _answer_calls(channel: socket.socket) -> None:
    channel.setblocking(True)
    messages: asyncio.Queue[Any] = asyncio.Queue()
    loop, stream = asyncio.get_running_loop(), channel.makefile("rb")

    def listen() -> None:
        """In a thread, so that the parent's end is noticed in the middle of a call."""
        try:
            while True:
                loop.call_soon_threadsafe(messages.put_nowait, _read_message(stream))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    setup: _Setup = await messages.get()
    if setup.most_bytes:
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (setup.most_bytes, setup.most_bytes))
    SESSION_SETTINGS.update(setup.settings)
    pool = await open_pool(setup.url, 1)
    while True:
        function, arguments = await messages.get()
        answer: tuple[object, Exception | None]
        try:
            answer = await function(pool, *arguments), None
        except MemoryError:
            os._exit(1)
        except Exception as error:
            answer = None, _portable(error)
        channel.sendall(_framed(answer))
        gc.collect()  # or one cycle would keep a whole batch alive, beside the next ones


def _read_message(stream: BinaryIO) -> Any:
    return pickle.loads(stream.read(int.from_bytes(stream.read(_LENGTH_BYTES))))


def _portable(error: Exception) -> Exception:
    """A driver's exceptions do not all survive pickling, and no traceback does."""
    if isinstance(error, MergelogError):
        return error
    if isinstance(error, CONNECTION_ERRORS):
        return ConnectionError(str(error))
    fault = RuntimeError(f"{type(error).__name__}: {error}")
    fault.add_note("".join(traceback.format_exception(error)))
    return fault
