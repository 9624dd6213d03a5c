"""Running commands in fresh stores, and reporting ratios."""

import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import psycopg

from app.embedded import embedded_postgres
from domain.values import Json, encode

SCRIPTS = Path(sys.executable).parent
PEERS_PYTHON = SCRIPTS.parent / "peers" / "bin" / "python"
_UNINDEXED_MERGES = """SELECT count(*) FROM mergelog.projection_progress p
WHERE name LIKE 'merge:%' AND role = 'live' AND NOT EXISTS (
    SELECT FROM mergelog.listings WHERE projection = p.id AND position >= p.position
)"""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_megabytes: float
    cpu_seconds: float


def _cpu_seconds_of_ended_processes() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _peak_bytes(process: "subprocess.Popen[bytes]") -> int:
    """Waits for it, sampling the resident memory of it and its side processes together."""
    peaks, has_ended = [0], threading.Event()

    def sample() -> None:
        while not has_ended.wait(0.1):
            with suppress(psutil.Error):
                tree = [parent := psutil.Process(process.pid), *parent.children()]
                peaks.append(sum(each.memory_info().rss for each in tree))

    threading.Thread(target=sample).start()
    process.wait()
    has_ended.set()
    return max(peaks)


def run(*command: object, stdin: Path | None = None, exits: int = 0, **settings: str) -> Run:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("MERGELOG_")}
    with tempfile.TemporaryFile() as messages, Path(stdin or os.devnull).open("rb") as source:
        start, cpu_before = time.perf_counter(), _cpu_seconds_of_ended_processes()
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=source,
            stdout=subprocess.DEVNULL,
            stderr=messages,
            env=inherited | settings,
        )
        peak = _peak_bytes(process)
        seconds = time.perf_counter() - start
        if process.returncode != exits:
            messages.seek(0)
            raise SystemExit(f"{command} failed:\n{messages.read().decode()[-2000:]}")
    return Run(seconds, peak / 1e6, _cpu_seconds_of_ended_processes() - cpu_before)


@dataclass(frozen=True)
class Store:
    """An empty installation, on a PostgreSQL that is already running, with fsync on."""

    folder: Path
    url: str

    def mergelog(self, *arguments: object, exits: int = 0) -> Run:
        return run(SCRIPTS / "mergelog", *arguments, exits=exits, MERGELOG_DATABASE_URL=self.url)

    def define(self, kind: str, name: str, definition: Json, *flags: str) -> Run:
        file = write(self.folder / "definition", [definition])
        return self.mergelog("define", kind, name, file, *flags)

    def count(self, query: str) -> int:
        with psycopg.connect(self.url) as connection:
            [(number,)] = connection.execute(query.encode())
        return int(number)

    def database_cpu_seconds(self) -> float:
        """Of PostgreSQL's processes so far. It waits for a command's connections to end."""
        time.sleep(0.3)
        [pid_file] = self.folder.glob("**/postmaster.pid")
        server = psutil.Process(int(pid_file.read_text().split()[0]))
        return sum(sum(each.cpu_times()[:4]) for each in (server, *server.children()))

    def bytes_on_disk(self) -> int:
        return self.count("SELECT pg_database_size(current_database())")

    def wait_until_indexed(self) -> None:
        """A worker indexes each merge for searches, and takes a core while it is far behind."""
        while self.count(_UNINDEXED_MERGES):
            time.sleep(0.5)

    @contextmanager
    def serving(self, *command: object, options: Sequence[str] = ()) -> Iterator[int]:
        """Runs `mergelog serve`, or another server that takes `--port`, and gives its port."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            port: int = free.getsockname()[1]
        arguments = [*(command or (SCRIPTS / "mergelog", "serve")), "--port", port, *options]
        settings = {"MERGELOG_DATABASE_URL": self.url, "MERGELOG_LOG_LEVEL": "warning"}
        with subprocess.Popen(list(map(str, arguments)), env=os.environ | settings) as server:
            try:
                while server.poll() is None and not _answers(port):
                    time.sleep(0.05)
                yield port
            finally:
                server.terminate()


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def peer(name: str, *arguments: object) -> float:
    """The seconds that a script in peers/ reports. They have an environment of their own."""
    script = Path(__file__).parent / "peers" / f"{name}.py"
    command = list(map(str, (PEERS_PYTHON, script, *arguments)))
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()[-1])


@contextmanager
def new_store() -> Iterator[Store]:
    with tempfile.TemporaryDirectory() as folder, embedded_postgres(Path(folder)) as url:
        store = Store(Path(folder), url)
        store.mergelog("migrate")
        yield store


def write(file: Path, items: Iterable[Json]) -> Path:
    with file.open("wb") as lines:
        lines.writelines(encode(item) + b"\n" for item in items)
    return file


def report(
    work: str,
    ratio: float,
    figures: str,
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    if at_least is not None:
        target = f"≥ {at_least:g}, {'met' if ratio >= at_least else 'MISSED'}"
    elif at_most is not None:
        target = f"≤ {at_most:g}, {'met' if ratio <= at_most else 'MISSED'}"
    else:
        target = ""
    print(f"| {work} | {ratio:.{3 if ratio < 1 else 2}f} | {target} | {figures} |", flush=True)
