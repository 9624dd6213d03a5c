"""`define merge --dry-run`: a summary for a person, and JSON for a program."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import msgspec
import typer

from app.cli.messages import Messages
from app.cli.output import counted, emit, say
from app.cli.running import run
from domain.defining import Define
from domain.values import quoted

if TYPE_CHECKING:
    from app.service import Service
    from projections.merges.previews import DefinitionPreview, Size

_SHOWN = 5


def print_preview(command: Define) -> None:
    from app.queries.previews import preview_merge
    from domain.merges.problems import MAX_MERGED, warnings_about

    async def work(service: "Service") -> None:
        preview, warnings = await preview_merge(service, command)
        if not sys.stdout.isatty():
            problems = [problem.as_json() for problem in preview.problems]
            figures = msgspec.to_builtins(msgspec.structs.replace(preview, sample=[]))
            del figures["sample"]
            emit(figures | {"problems": problems, "warnings": warnings})
        for line in _summary(preview):
            say(line)
        messages = Messages("warning")
        for warning in (*warnings, *warnings_about(preview.problems)):
            messages.add(warning)
        messages.summarise()
        entities = counted(preview.entity_count, "entity", "entities")
        say(
            f"merge {command.name}: would have {entities}: "
            f"{preview.added:,} added, {preview.changed:,} changed, {preview.replaced:,} replaced"
        )
        if any(problem.code == MAX_MERGED for problem in preview.problems):
            raise typer.Exit(1)

    run(work)


def _summary(preview: "DefinitionPreview") -> Iterator[str]:
    if preview.sizes:
        yield "Entities by their number of members:"
        yield from (f"{count:>12,} with {band}" for band, count in _banded(preview.sizes).items())
    if largest := [group for group in preview.largest[:_SHOWN] if group.size > 1]:
        yield "The largest entities:"
        for group in largest:
            members = ", ".join(map(str, group.members[:_SHOWN])) + ", …" * (group.size > _SHOWN)
            yield f"{group.size:>12,} members in {quoted(group.label, 40)}: {members}"
    if preview.top_keys:
        yield "The values that join the most:"
        for key in preview.top_keys[:_SHOWN]:
            yield f"{key.count:>12,} share {key.value} ({key.space})"


def _banded(sizes: Sequence["Size"]) -> Counter[str]:
    bands: Counter[str] = Counter()
    for size in sizes:
        top = 10 ** len(str(size.members - 1))
        band = f"{max(top // 10 + 1, 6):,} to {top:,}" if size.members > 5 else str(size.members)
        bands[band] += size.entities
    return bands
