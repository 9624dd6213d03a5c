"""Telling the user how a write went."""

import sys
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING

import typer

from app.cli.messages import Messages
from app.cli.options import Act
from app.cli.output import counted, emit, say
from app.cli.running import run
from domain.defining import Define
from domain.errors import ConflictError
from domain.log import LAST_POSITION

if TYPE_CHECKING:
    from app.commands.loads import Recording
    from app.commands.writing import Receipt
    from app.service import Service


Wording = Callable[["Receipt"], str]


def one_act(done: str) -> Wording:
    return lambda receipt: done if receipt.stored or receipt.deleted else "unchanged"


def counting(noun: str, done: str, plural: str = "") -> Wording:
    def words(receipt: "Receipt") -> str:
        left = {"already so": receipt.unchanged, "left alone, as changed since": receipt.stale}
        count = counted(receipt.stored + receipt.deleted, noun, plural)
        return ", ".join([f"{count} {done}", *(f"{n:,} {why}" for why, n in left.items() if n)])

    return words


def report(
    scope: str,
    receipt: "Receipt",
    dry_run: bool = False,
    wording: Wording | None = None,
    **more_counts: int,
) -> None:
    """Exits 1 where something was rejected, or a component went past `max_merged`."""
    from domain.merges.problems import MAX_MERGED, warnings_about

    too_large = [problem for problem in receipt.problems if problem.code == MAX_MERGED]
    warnings = receipt.warnings + warnings_about(
        [p for p in receipt.problems if p.code != MAX_MERGED]
    )
    messages = Messages("warning")
    for warning in warnings:
        messages.add(warning)
    messages.summarise()
    for problem in too_large:
        say(f"error: {problem.message}")
    counts = _counts(receipt, more_counts)
    ending = " (dry run: nothing is stored)" if dry_run else _load_in_words(receipt)
    words = wording(receipt) if wording else _in_words(counts)
    say(f"{scope.replace(':', ' ', 1)}: {words}{ending}")
    if not sys.stdout.isatty():
        emit(
            {"position": receipt.position, **counts}
            | ({"load": receipt.load} if receipt.load else {})
        )
    if too_large or counts.get("rejected"):
        raise typer.Exit(1)


def report_cut_short(
    scope: str, receipt: "Receipt", error: BaseException, **more_counts: int
) -> None:
    counts = _in_words(_counts(receipt, more_counts)) + _load_in_words(receipt)
    advice = "" if isinstance(error, ConflictError) else ". Run it again to finish"
    say(f"{scope.replace(':', ' ', 1)}: cut short after {counts}{advice}")


def _load_in_words(receipt: "Receipt") -> str:
    return f" (load {receipt.load})" if receipt.load else ""


def _counts(receipt: "Receipt", more: dict[str, int]) -> dict[str, int]:
    counts = {"stored": receipt.stored, "unchanged": receipt.unchanged, "stale": receipt.stale}
    return counts | ({"repeated": receipt.repeated} if receipt.repeated else {}) | more


def _in_words(counts: dict[str, int]) -> str:
    shown = (f"{n:,} {name}" for name, n in counts.items() if n or name in ("stored", "unchanged"))
    return ", ".join(shown)


def execute_and_report(command: Define, first_word: str = "created") -> None:
    from app.commands.bindings import checked_against_store
    from app.commands.writing import execute
    from projections import log

    async def work(service: "Service") -> None:
        checked = await checked_against_store(service.pool, command)
        last = await log.latest_in_stream(service.pool, LAST_POSITION, command.event.stream)
        is_new = not last or ".retired." in last.event.topic
        receipt = await execute(service, checked, service.settings.actor)
        report(command.scope, receipt, wording=one_act(first_word if is_new else "redefined"))

    run(work)


def record_and_report(
    subject: str, wording: Wording, act: Act, write: Callable[["Recording"], Awaitable[object]]
) -> None:
    """For a command that stores a load, and reads no file."""

    async def work(service: "Service") -> None:
        receipt = (recording := act.recording(service)).receipt
        try:
            await write(recording)
        except BaseException as error:
            if receipt.load:
                report_cut_short(subject, receipt, error, deleted=receipt.deleted)
            raise
        report(subject, await recording.finish(), act.dry_run, wording, deleted=receipt.deleted)

    run(work)
