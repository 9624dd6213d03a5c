"""The commands that look after a store."""

from typing import TYPE_CHECKING

import typer

from app.cli.help import Commands
from app.cli.output import counted, emit, say
from app.cli.running import run

if TYPE_CHECKING:
    from app.service import Service

commands = Commands()


@commands.command()
def migrate() -> None:
    """Bring the database to this release's schema. Every other command does so too.

    $ mergelog migrate
    """

    async def work(service: "Service") -> None:
        for migration in service.migrated:
            say(f"applied {migration.name}")
        say(f"The database is up to date: {counted(len(service.migrated), 'migration')} applied.")

    run(work, projecting=False)


@commands.command()
def status() -> None:
    """Print the end of the log, and how far each projection has come. Exits 1 if one failed.

    $ mergelog status
    """
    from app.matching.status import matcher_statuses
    from app.workers.polling import file_errors
    from domain.merges.problems import MOST_PROBLEMS
    from projections.running import progress

    async def work(service: "Service") -> None:
        seen = await progress.snapshot(service.pool)
        projections = await progress.listed(service.pool, seen)
        matchers = await matcher_statuses(service.pool)
        emit(
            {
                "position": seen.head,
                "projections": [
                    {"name": p.name, "position": p.position, "error": p.error} for p in projections
                ],
                "matchers": [
                    {"name": m.name, "pending": m.pending, "open": m.open, "error": m.error}
                    for m in matchers
                ],
                "problems": await file_errors(service.pool, MOST_PROBLEMS),
            }
        )
        if any(each.error for each in projections) or any(each.error for each in matchers):
            raise typer.Exit(1)

    run(work, projecting=False)
