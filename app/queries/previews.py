"""Previews. Each runs in a side process, since any reader may ask for one of a whole merge."""

from collections.abc import Awaitable, Callable
from datetime import UTC, datetime
from typing import TypeVar, TypeVarTuple

from app.commands.vetting import idle_rules
from app.commands.writing import try_out
from app.service import Service
from domain.decisions.events import datasets_of
from domain.defining import Define
from domain.errors import LimitError
from domain.log import Command
from projections.merges import previews
from projections.running.progress import named, obeying
from projections.running.side_processes import SideProcessDiedError
from projections.storage.database import Pool

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


async def preview_merge(
    service: Service, command: Define
) -> tuple[previews.DefinitionPreview, list[str]]:
    """With the warnings that defining it would give."""
    await service.catch_up(named(command.scope))
    now = datetime.now(UTC)
    preview = await aside(service, previews.preview_definition, command.name, command.event, now)
    return preview, [*command.warnings, *await idle_rules(service.pool, command.event)]


async def preview_decisions(service: Service, command: Command) -> list[previews.Regrouped]:
    tried = await try_out(service, command)
    if not (events := tried.outcome.events):
        return []
    awaited = obeying(datasets_of(events))
    seen = await service.wait_for(tried.position, awaited)
    merges = [each.view.name for each in seen.projections if awaited(each) and each.is_merge]
    return await aside(service, previews.preview_decisions, merges, events, datetime.now(UTC))


async def aside(
    service: Service, preview: Callable[[Pool, *Arguments], Awaitable[T]], *arguments: *Arguments
) -> T:
    try:
        return await service.side_processes.call(preview, *arguments)
    except SideProcessDiedError:
        raise LimitError(
            "the preview ran out of memory; raise MERGELOG_PREVIEW_MEGABYTES, or use "
            "`mergelog define merge --dry-run`, which has no limit"
        ) from None
