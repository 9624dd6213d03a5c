"""The wiring: one running Mergelog, as a command or a server holds it."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import (
    AbstractAsyncContextManager,
    AsyncExitStack,
    asynccontextmanager,
    contextmanager,
)
from dataclasses import dataclass, field

import asyncpg

from app.embedded import embedded_postgres
from app.runtime.replica import Replica
from app.settings import Settings
from app.store.migrate import Migration, migrate
from app.store.writer import Writer
from domain.errors import UnavailableError
from domain.log import LAST_POSITION, Kind, Position
from projections import log
from projections.base.views import View, open_view
from projections.log import BatchSize
from projections.log.moments import Moment, last_commit
from projections.running.progress import Awaited, Snapshot, Waiting, named
from projections.running.runner import Runner, running_beside
from projections.running.side_processes import SideProcesses
from projections.running.signals import Signals
from projections.running.upgrade import upgrade
from projections.storage.database import CONNECTION_ERRORS, Database, Pool, open_pool


@dataclass(frozen=True)
class Service:
    settings: Settings
    url: str = field(repr=False)
    pool: Pool
    writer: Writer
    signals: Signals
    migrated: list[Migration]
    """What was applied to the database when it was opened."""
    waiting: Waiting
    side_processes: SideProcesses
    """For previews and indexing. The projections have their own."""
    replica: Replica | None = None
    reads: Database | None = None
    """Where one request reads, if not from the primary."""
    filled_datasets: set[str] = field(default_factory=set)
    """The scopes of those known to have had an entity, which saves each write from asking."""

    @property
    def database(self) -> Database:
        return self.reads or self.pool

    async def wait_for(self, position: Position, awaited: Awaited) -> Snapshot:
        return await self.waiting.until_applied(position, awaited)

    async def catch_up(self, awaited: Awaited) -> None:
        await self.wait_for(await log.head(self.database), awaited)

    def projecting(self, *, rebuilding: bool = False) -> AbstractAsyncContextManager[None]:
        runner = Runner(
            self.url,
            BatchSize(commits=self.settings.batch_commits),
            rebuilding=rebuilding,
            is_replicated=bool(self.settings.replica_url),
        )
        return running_beside(runner, self.signals.committed)

    async def current_view(self, kind: Kind, name: str) -> View:
        """A view that shows everything that is stored by now."""
        return await self.back_to(await open_view(self.database, kind, name), LAST_POSITION)

    async def back_to(self, view: View, moment: Moment | None) -> View:
        """The view at a moment. It waits if it has to, so that the answer can never change."""
        if moment is None:
            return view
        if isinstance(moment, int) and moment <= view.position:
            return view.at(moment)
        position = await last_commit(self.database, moment)
        if position > view.position:
            await self.wait_for(position, named(view.kind.scope(view.name)))
            view = await open_view(self.database, view.kind, view.name)
        return view.at(position)


@contextmanager
def database_url(settings: Settings, *, keep_running: bool = False) -> Iterator[str]:
    """The user's own server, or else the embedded one, which runs until the block ends."""
    if settings.database_url:
        yield settings.database_url.get_secret_value()
    else:
        with embedded_postgres(settings.data_dir, keep_running=keep_running) as url:
            yield url


@asynccontextmanager
async def open_service(
    settings: Settings,
    url: str,
    *,
    projecting: bool = True,
    serving: bool = False,
    rebuilding: bool = False,
) -> AsyncIterator[Service]:
    """A process that is `serving` puts time limits on what it does for others."""
    limits = {"statement_timeout": f"{settings.statement_seconds * 1000:.0f}"} if serving else {}
    async with AsyncExitStack() as stack:
        pool = await open_pool(url, settings.pool_size, **limits)
        stack.callback(pool.terminate)
        migrated = await _migrate(pool)
        await upgrade(pool, url)
        writer = Writer(url)
        stack.push_async_callback(writer.close)
        signals = Signals(url, settings.poll_seconds, settings.takeover_seconds)
        stack.push_async_callback(stop_task, asyncio.create_task(signals.run()))
        seconds, replica = settings.wait_seconds if serving else None, None
        if serving and settings.replica_url:
            replica_url = settings.replica_url.get_secret_value()
            replica = Replica(await open_pool(replica_url, settings.pool_size, **limits))
            stack.callback(replica.pool.terminate)
        waiting = Waiting(pool, signals.projected, seconds, await pool.fetchval("SELECT now()"))
        most_bytes = settings.preview_megabytes * 2**20 if serving else None
        side_processes = SideProcesses(url, 2, most_bytes)
        stack.callback(side_processes.close)
        service = Service(
            settings, url, pool, writer, signals, migrated, waiting, side_processes, replica
        )
        if projecting:
            await stack.enter_async_context(service.projecting(rebuilding=rebuilding or serving))
        yield service


async def _migrate(pool: Pool) -> list[Migration]:
    try:
        connection = await pool.acquire()
    except (*CONNECTION_ERRORS, asyncpg.PostgresError) as error:
        raise UnavailableError(
            f"cannot connect to the database: {str(error) or 'it does not answer'}. "
            "Check MERGELOG_DATABASE_URL, or unset it to use the embedded server"
        ) from None
    try:
        return await migrate(connection)
    finally:
        await pool.release(connection)


async def stop_task(task: asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.wait([task])
