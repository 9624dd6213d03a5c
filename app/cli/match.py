"""`mergelog match`."""

from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.output import counted, emit, say
from app.cli.progress import Bar, progress_bar
from app.cli.running import run

if TYPE_CHECKING:
    from app.service import Service

commands = Commands()


@commands.command()
def match(
    matcher: str,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print what it would approve, and store nothing.")
    ] = False,
) -> None:
    """Run a matcher now, until it has nothing left to compare. A learned one trains first.

    $ mergelog match people --dry-run
    """
    run(lambda service: run_matcher(service, matcher, dry_run))


async def run_matcher(service: "Service", matcher: str, dry_run: bool = False) -> None:
    from app.matching.running import match_now

    with progress_bar() as bar:
        done = await match_now(service, matcher, dry_run=dry_run, report=_Stages(bar).hear)
    for problem in done.problems:
        say(f"warning: {problem.message}")
    counts = [counted(done.open, "open candidate")]
    if done.cutoff is not None:
        counts.append(f"{done.approved:,} approved at a cut-off of {done.cutoff:g}")
    if done.revoked:
        counts.append(f"{counted(done.revoked, 'approval')} revoked")
    say(f"matcher {matcher}: {', '.join(counts)}" + " (dry run: nothing is stored)" * dry_run)
    if dry_run:
        emit({name: getattr(done, name) for name in ("approved", "revoked", "open", "cutoff")})


class _Stages:
    def __init__(self, bar: Bar) -> None:
        self._bar, self._stage, self._total = bar, "", 0

    def hear(self, stage: str, left: int) -> None:
        if stage != self._stage or left > self._total:
            self._stage, self._total = stage, left
            self._bar.start(stage, left or None)
        self._bar.reach(self._total - left)
