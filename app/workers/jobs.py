"""What a worker does besides projecting."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from app.matching.running import match_forever
from app.runtime.failures import explained
from app.service import Service, stop_task
from app.workers.polling import poll_forever
from domain.log import Kind
from projections.base.views import views_of
from projections.merges import listings
from projections.running import rebuilds

logger = logging.getLogger(__name__)

_MOST_EVENTS_INDEXED_HERE = 1_000


@asynccontextmanager
async def working(service: Service) -> AsyncIterator[None]:
    jobs = [match_forever(service), _purge_forever(service), _list_forever(service)]
    if location := service.settings.decisions_location:
        jobs.append(poll_forever(service, location))
    async with AsyncExitStack() as stack:
        for job in jobs:
            stack.push_async_callback(stop_task, asyncio.create_task(job))
        yield


async def _purge_forever(service: Service) -> None:
    """Drop the rows of projections that were rebuilt."""
    while True:
        try:
            await rebuilds.purge(service.pool)
        except Exception as error:
            logger.warning("old projections are not yet dropped: %s", explained(error))
        await asyncio.sleep(30)


async def _list_forever(service: Service) -> None:
    """Keep each merge's listing close to the present, so that a search seldom waits for it."""
    while True:
        await asyncio.sleep(5)
        try:
            await index_merges(service)
        except Exception as error:
            logger.warning("the index for searches is waiting: %s", explained(error))


async def index_merges(service: Service) -> None:
    """After a bulk load this takes minutes of Python, which would slow every request here."""
    for view in await views_of(service.pool, Kind.MERGE):
        if await listings.events_behind(service.pool, view) > _MOST_EVENTS_INDEXED_HERE:
            await service.side_processes.call(listings.catch_up, view)
        else:
            await listings.catch_up(service.pool, view)
