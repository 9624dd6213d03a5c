"""`mergelog load`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.help import Commands
from app.cli.messages import Messages
from app.cli.options import (
    Act,
    act_options,
    option_group,
    read_option,
    release_options,
    table_options,
)
from app.cli.output import note
from app.cli.progress import progress_bar
from app.cli.rejects import RejectsFile, rejecting
from app.cli.running import run
from app.readers.items import ReadOptions
from domain.errors import InvalidInputError, WrongCallError
from domain.loads.limits import read_max_deletes

if TYPE_CHECKING:
    from app.commands.writing import Receipt
    from app.loading.load import Load, Reader
    from app.service import Service

commands = Commands("Load files: the good items are stored, and the bad ones are named.")


Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Files, folders, or -.")]
Datasets = Annotated[
    list[str] | None,
    typer.Option(
        "--dataset", metavar="NAME", help="Look for bare ids only here. Repeat it for more."
    ),
]


@commands.command()
@option_group("act", act_options)
@option_group("options", release_options)
def releases(
    collection: str, files: Files, options: ReadOptions, act: Act, rejects: RejectsFile = None
) -> None:
    """Add releases to a collection, from JSON, JSON Lines or packages.

    $ mergelog load releases procurement releases.json
    """
    from app.loading.releases import ReleaseLoad
    from app.readers.releases import read_releases

    _run(ReleaseLoad(collection), read_releases, files, options, rejects, act)


@commands.command()
@option_group("act", act_options)
@option_group("options", table_options)
def entities(
    dataset: str,
    files: Files,
    options: ReadOptions,
    act: Act,
    id: Annotated[
        list[str] | None,
        typer.Option("--id", metavar="COLUMN", help="Take each _id from this. Repeat it for more."),
    ] = None,
    id_from_content: Annotated[
        bool, typer.Option("--id-from-content", help="Make each _id a hash of the entity.")
    ] = False,
    full: Annotated[
        bool, typer.Option("--full", help="Delete the entities that the files do not hold.")
    ] = False,
    max_deletes: Annotated[
        str | None,
        typer.Option(
            metavar="N", help="With --full, delete none if more than N, or N%, are absent."
        ),
    ] = None,
    rejects: RejectsFile = None,
) -> None:
    """Put entities into a dataset.

    $ mergelog load entities crm crm.csv --id "Customer ID"
    $ mergelog load entities shop shop.xlsx --id no --full --dry-run
    """
    from app.loading.entities import EntityLoad, FullEntityLoad
    from app.readers.entities import read_entities

    id = list(filter(None, id or ()))
    if id and id_from_content:
        raise WrongCallError("give either --id or --id-from-content, and not both")
    if max_deletes is not None and not full:
        raise WrongCallError("--max-deletes needs --full, since no other load deletes")
    limit = (
        None
        if max_deletes is None
        else read_option("--max-deletes", partial(read_max_deletes, place=""), max_deletes)
    )
    naming = dataset, id, id_from_content
    load = FullEntityLoad(*naming, limit) if full else EntityLoad(*naming)
    _run(load, read_entities, files, options, rejects, act)


@commands.command()
@option_group("act", act_options)
@option_group("options", table_options)
def decisions(
    files: Files,
    options: ReadOptions,
    act: Act,
    datasets: Datasets = None,
    rejects: RejectsFile = None,
) -> None:
    """Store decisions, in Kontur's format or from `export decisions`.

    $ mergelog load decisions reviewed.csv
    """
    from app.loading.decisions import DecisionLoad
    from app.readers.rows import read_rows

    _run(DecisionLoad(options, datasets or ()), read_rows, files, options, rejects, act)


@commands.command()
@option_group("act", act_options)
@option_group("options", table_options)
def candidates(
    matcher: str,
    files: Files,
    options: ReadOptions,
    act: Act,
    datasets: Datasets = None,
    rejects: RejectsFile = None,
) -> None:
    """Put pairs that another tool has scored, such as Splink, into a matcher's queue.

    $ mergelog load candidates splink predictions.parquet
    """
    from app.loading.candidates import CandidateLoad
    from app.readers.rows import read_rows

    _run(CandidateLoad(matcher, options, datasets or ()), read_rows, files, options, rejects, act)


@commands.command()
def log(
    file: Annotated[str, typer.Argument(metavar="FILE", help="From `export log`, or -.")],
) -> None:
    """Restore an exported log into an installation that is empty, or holds its start.

    $ mergelog load log log.jsonl.gz
    """
    from app.audit.backup import read_log
    from app.cli.reports import report, report_cut_short
    from app.commands.writing import Receipt
    from app.loading.restoring import restore
    from app.readers.sources import total_size
    from projections.running.progress import everything

    async def work(service: "Service") -> None:
        receipt = Receipt()
        try:
            with progress_bar() as bar:
                bar.start("Storing", total_size([file]))
                await restore(service, read_log(file, bar.advance), receipt)
                bar.start("Merging", None)
                await service.wait_for(receipt.position, everything)
        except BaseException as error:
            if _is_worth_counting(error, receipt):
                report_cut_short("log", receipt, error)
            raise
        report("log", receipt)

    run(work)


def _run(
    load: "Load[Any]",
    read: "Reader",
    files: list[str],
    options: ReadOptions,
    rejects_file: Path | None,
    act: Act,
) -> None:
    from app.cli.reports import report, report_cut_short
    from app.readers.sources import total_size

    size = total_size(files)

    async def work(service: "Service") -> None:
        warnings, recording = Messages("warning"), act.recording(service, files)

        def more_counts() -> dict[str, int]:
            return {"deleted": recording.receipt.deleted, "rejected": recording.rejected}

        try:
            with rejecting(rejects_file, options) as rejects, progress_bar() as bar:
                bar.start("Storing", size)
                ids = await load.id_columns(service)
                items = read(
                    files, replace(options, on_progress=bar.advance, on_note=note, id_columns=ids)
                )
                await load.run(recording, items, rejects.add, False, warnings.add)
                bar.start("Merging", None)
                await recording.settle()
        except BaseException as error:
            if not act.dry_run and _is_worth_counting(error, recording.receipt):
                report_cut_short(load.scope, recording.receipt, error, **more_counts())
            raise
        warnings.summarise()
        report(load.scope, recording.receipt, act.dry_run, None, **more_counts())

    run(work)


def _is_worth_counting(error: BaseException, receipt: "Receipt") -> bool:
    """A wrong call that stored nothing needs no more than its own message."""
    return bool(receipt.stored or receipt.deleted) or not isinstance(error, InvalidInputError)
