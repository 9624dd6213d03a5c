"""`mergelog export`."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.destinations import Destination, destination_options
from app.cli.help import Commands
from app.cli.options import option_group, read_option
from app.cli.output import emit_lines, write
from app.cli.packaging import Packaging, packaging_options
from app.cli.running import run
from domain.instants import read_instant
from domain.log import LAST_POSITION, Kind

if TYPE_CHECKING:
    from app.service import Service
    from projections.base.views import View


commands = Commands("Print what is stored, as JSON Lines or as a table.")


def _moment(
    as_of: Annotated[
        str | None,
        typer.Option(metavar="POSITION_OR_TIME", help="As it was then, and not as it is now."),
    ] = None,
) -> int | datetime:
    from projections.log.moments import read_moment

    return LAST_POSITION if as_of is None else read_option("--as-of", read_moment, as_of)


async def _view(service: "Service", kind: Kind, name: str, moment: int | datetime) -> "View":
    from projections.base.views import open_view

    return await service.back_to(await open_view(service.pool, kind, name), moment)


@commands.command()
@option_group("moment", _moment)
@option_group("packaging", packaging_options)
def records(
    collection: str,
    moment: int | datetime,
    packaging: Packaging,
    released_by: Annotated[
        str | None, typer.Option(metavar="DATE", help="Merge only the releases dated up to then.")
    ] = None,
) -> None:
    """Print a collection's compiled releases, by ocid.

    $ mergelog export records procurement --package
    """
    from app.queries.exports import merged_releases, record_package

    until = read_option("--released-by", read_instant, released_by) if released_by else None
    versioned = packaging.versioned

    async def work(service: "Service") -> None:
        view = await _view(service, Kind.COLLECTION, collection, moment)
        if not packaging.package:
            await emit_lines(
                merged_releases(service.pool, view, versioned=versioned, released_by=until)
            )
            return
        async for piece in record_package(
            service.pool,
            view,
            packaging.metadata,
            linked_releases=packaging.linked_releases,
            versioned=versioned,
            released_by=until,
        ):
            write(piece)
        write(b"\n", flush=True)

    run(work)


@commands.command()
@option_group("moment", _moment)
@option_group("destination", destination_options)
def entities(
    merge: str,
    moment: int | datetime,
    destination: Destination,
    live: Annotated[
        bool,
        typer.Option("--live", help="Leave out deleted entities, which jsonl otherwise includes."),
    ] = False,
) -> None:
    """Print a merge's current documents. A table has one row for each live entity.

    $ mergelog export entities people --output people.xlsx
    """
    _export_table("entities", merge, moment, destination, live)


@commands.command()
@option_group("moment", _moment)
@option_group("destination", destination_options)
def members(merge: str, moment: int | datetime, destination: Destination) -> None:
    """Print one row for each live member of a merge: its dataset, its id and its entity.

    $ mergelog export members people --format csv
    """
    _export_table("members", merge, moment, destination)


@commands.command()
@option_group("moment", _moment)
@option_group("destination", destination_options)
def source(dataset: str, moment: int | datetime, destination: Destination) -> None:
    """Print a dataset's own live entities, by id.

    $ mergelog export source crm --as-of 2025-01-31 --format csv
    """
    _export_table("source", dataset, moment, destination)


@commands.command()
@option_group("moment", _moment)
@option_group("destination", destination_options)
def candidates(matcher: str, moment: int | datetime, destination: Destination) -> None:
    """Print a matcher's candidates, each with its state.

    $ mergelog export candidates people --format csv
    """
    _export_table("candidates", matcher, moment, destination)


def _export_table(
    what: str, name: str, moment: int | datetime, destination: Destination, live: bool = False
) -> None:
    from app.queries.tables import TABLES, exported

    async def work(service: "Service") -> None:
        view = await _view(service, TABLES[what].kind, name, moment)
        await destination.receive(exported(service.pool, what, view, destination.format, live=live))

    run(work)


@commands.command()
@option_group("moment", _moment)
def decisions(moment: int | datetime) -> None:
    """Print every decision, as `load decisions` takes them.

    $ mergelog export decisions > decisions.jsonl
    """
    from app.queries.exports import exported_decisions
    from projections.base.views import find_view

    async def work(service: "Service") -> None:
        if view := await find_view(service.pool, Kind.DECISIONS, ""):
            await emit_lines(exported_decisions(service.pool, await service.back_to(view, moment)))

    run(work)


@commands.command()
@option_group("moment", _moment)
def changes(
    merge: str,
    moment: int | datetime,
    since: Annotated[
        int,
        typer.Option(
            min=-1,
            max=LAST_POSITION,
            metavar="N",
            show_default=False,
            help="Start after this _updated.",
        ),
    ] = -1,
) -> None:
    """Print a merge's feed.

    $ mergelog export changes people --since 41
    """
    from app.queries.exports import feed

    async def work(service: "Service") -> None:
        await emit_lines(feed(service.pool, await _view(service, Kind.MERGE, merge, moment), since))

    run(work)


@commands.command()
@option_group("moment", _moment)
def log(moment: int | datetime) -> None:
    """Print the whole log: a backup that `load log` restores.

    $ mergelog export log | gzip > log.jsonl.gz
    """
    from app.audit.backup import exported_log
    from projections.log.moments import last_commit

    async def work(service: "Service") -> None:
        await emit_lines(exported_log(service.pool, await last_commit(service.pool, moment)))

    run(work, projecting=False)
