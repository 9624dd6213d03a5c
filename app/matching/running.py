"""Running matchers: for good in a worker, or once in a command."""

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass

import asyncpg

from app.matching.job import Job, Step
from app.matching.progress import note_failure
from app.matching.settling import Effect
from app.matching.status import model_in_use, problems_of
from app.matching.work import Report, unheard
from app.runtime.failures import explained
from app.service import Service
from domain.log import LAST_POSITION, Kind
from domain.merges.problems import Problem
from projections.base.tallies import tally
from projections.base.views import views_of
from projections.candidates.definitions import matcher_at
from projections.storage.database import CONNECTION_ERRORS, Database

# Commits that come in a burst are then handled in one step.
_PAUSE_SECONDS = 0.05
_RETRY_SECONDS = 2
_MOST_PROBLEMS_SHOWN = 20

logger = logging.getLogger(__name__)


async def match_forever(service: Service) -> None:
    """Each matcher has a task of its own, so that one that waits holds up no other."""
    started: set[str] = set()
    turn = asyncio.Semaphore(service.settings.pool_size // 2)
    async with asyncio.TaskGroup() as tasks:
        while True:
            news = service.signals.committed.next()
            try:
                names = {view.name for view in await views_of(service.pool, Kind.MATCHER)}
            except Exception as error:
                logger.warning("matchers are waiting: %s", explained(error))
                names = set()
            for name in names - started:
                tasks.create_task(_keep_matching(Job(service, name, turn)))
            started |= names
            await _pause_after(news)


async def _keep_matching(job: Job) -> None:
    service, last_failure = job.service, None
    while True:
        news = service.signals.committed.next()
        try:
            step, last_failure = await job.step(), None
        except Exception as error:
            if (failure := str(explained(error))) != last_failure:
                logger.warning("matcher %s is waiting: %s", job.name, last_failure := failure)
            with suppress(*CONNECTION_ERRORS, asyncpg.PostgresError):
                await note_failure(service.pool, job.name, failure)
            await asyncio.sleep(_RETRY_SECONDS)
            continue
        if step is Step.DONE:
            await _pause_after(news)
        elif step is Step.WAITING:
            await asyncio.sleep(_PAUSE_SECONDS * 4)


async def _pause_after(news: asyncio.Event) -> None:
    await news.wait()
    await asyncio.sleep(_PAUSE_SECONDS)


@dataclass(frozen=True)
class Run:
    approved: int
    revoked: int
    open: int
    cutoff: float | None
    problems: list[Problem]


async def match_now(
    service: Service,
    matcher: str,
    *,
    dry_run: bool = False,
    report: Report = unheard,
) -> Run:
    """Do all that is waiting, whatever its interval."""
    await service.current_view(Kind.MATCHER, matcher)
    job = Job(service, matcher, effect=(effect := Effect()), report=report)
    if not dry_run:
        await _finish(job)
        await job.catch_up()
        return await _outcome(service.pool, job, effect, 0)
    async with service.pool.acquire() as connection:
        await (transaction := connection.transaction()).start()
        try:
            job.rehearsal = connection
            await _finish(job)
            return await _outcome(connection, job, effect, len(effect.opened) - len(effect.closed))
        finally:
            await transaction.rollback()


async def _finish(job: Job) -> None:
    while (step := await job.step()) is not Step.DONE:
        if step is Step.WAITING:
            await asyncio.sleep(_PAUSE_SECONDS)


async def _outcome(database: Database, job: Job, effect: Effect, more_open: int) -> Run:
    matcher = await matcher_at(database, job.name, LAST_POSITION)
    definition, model = matcher.definition, await model_in_use(database, job.name)
    stored = await tally(database, await job.service.current_view(Kind.MATCHER, job.name))
    return Run(
        len(effect.approved),
        len(effect.revoked),
        stored.live + more_open,
        definition.cutoff(model) if definition else None,
        await problems_of(database, matcher, _MOST_PROBLEMS_SHOWN),
    )
