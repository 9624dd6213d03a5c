"""`mergelog replay` and `mergelog verify`."""

from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.output import counted, emit, say
from app.cli.progress import progress_bar
from app.cli.running import run
from domain.log import LAST_POSITION

if TYPE_CHECKING:
    from app.cli.progress import Bar
    from app.service import Service

commands = Commands()

_MOST_DIFFERENCES_NAMED = 1000


@commands.command()
def replay(
    projection: Annotated[
        str | None, typer.Argument(help="Such as merge:customers. Without it, all of them.")
    ] = None,
) -> None:
    """Rebuild projections from the log beside the live ones, and switch to them.

    $ mergelog replay merge:people
    """
    from projections.running import rebuilds

    async def work(service: "Service") -> None:
        names = await rebuilds.projection_names(service.pool, projection)
        await rebuilds.purge(service.pool)
        ids = await rebuilds.begin(service.pool, names)
        try:
            with progress_bar() as bar:
                rebuilt = await _watch(service, ids, bar)
        finally:
            await rebuilds.abandon(service.pool, ids)
        say(f"rebuilt {counted(rebuilt, 'projection')}")
        if rebuilt < len(ids):
            raise typer.Exit(1)

    run(work, rebuilding=True)


async def _watch(service: "Service", ids: list[int], bar: "Bar") -> int:
    """Until each has reached the end of the log as it is now, or cannot. Returns how many did."""
    from projections import log
    from projections.running import rebuilds

    head, rebuilt = await log.head(service.pool), 0
    bar.start("Replaying", head * len(ids))
    going = set(ids)
    while True:
        news = service.signals.projected.next()
        runs = await rebuilds.runs(service.pool, ids)
        for each in (each for each in runs if each.id in going):
            if each.role == "live" and each.position >= head:
                say(f"{each.name}: rebuilt up to position {each.position:,}, and live")
                rebuilt += 1
            elif each.role == "discarded":
                say(f"error: another replay of {each.name} has taken this one's place")
            elif each.error:
                fate = "; the live one stays" if each.role == "rebuild" else ""
                say(f"error: the replay of {each.name} {each.error}{fate}")
            else:
                continue
            going.remove(each.id)
        bar.reach(sum(each.position for each in runs))
        if not going:
            return rebuilt
        await news.wait()


@commands.command()
def verify(
    digest: Annotated[
        str | None,
        typer.Option(metavar="POSITION:HASH", help="Prove that history up to there is unchanged."),
    ] = None,
    position: Annotated[
        int,
        typer.Option(
            min=0,
            max=LAST_POSITION,
            metavar="N",
            show_default=False,
            help="Print the digest up to here.",
        ),
    ] = LAST_POSITION,
) -> None:
    """Check the log, recompute every projection from it, and name each difference.

    $ mergelog verify
    """
    from app.audit.log_check import Digest, check_log
    from projections import log
    from projections.running import rebuilds, verification

    earlier = Digest.parse(digest) if digest is not None else None

    async def work(service: "Service") -> None:
        head, count = await log.head(service.pool), 0

        def name(difference: str) -> None:
            nonlocal count
            if (count := count + 1) <= _MOST_DIFFERENCES_NAMED:
                say(f"difference: {difference}")

        with progress_bar() as bar:
            bar.start("log", head)
            check = await check_log(service.pool, head, position, earlier, bar.reach)
            for difference in check.differences:
                name(difference)
            for projection in await rebuilds.projection_names(service.pool):
                bar.start(projection, head)
                async with service.pool.acquire() as connection:
                    async for difference in verification.differences(
                        connection, projection, bar.reach
                    ):
                        name(difference)
        emit({"position": check.digest.position, "digest": str(check.digest), "differences": count})
        say(f"{counted(count, 'difference')} found")
        if count:
            raise typer.Exit(1)

    run(work, projecting=False)
