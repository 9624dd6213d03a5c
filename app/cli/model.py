"""`mergelog model`: MetaEd projects, straight from their folders and with no database."""

from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.output import counted, emit, say, write

if TYPE_CHECKING:
    from domain.models.analysis import Analysis

commands = Commands("Check a MetaEd model, or print its SQL.")

Folders = Annotated[
    list[str],
    typer.Argument(metavar="DIR...", help="One folder for each namespace, with the core first."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Treat warnings as errors.")]


@commands.command()
def check(folders: Folders, strict: Strict = False) -> None:
    """Print every finding, each with its place and what would mend it.

    $ mergelog model check model/Core model/Clubs
    """
    analysis = _analyse(folders, strict)
    for finding in analysis.findings:
        emit(finding)
    _describe(analysis)
    directives = sum(len(entity.directives) for entity in analysis.entities)
    counts = [counted(len(analysis.entities), "definition"), counted(directives, "merge directive")]
    counts += [counted(len(analysis.findings), "warning")] if analysis.findings else []
    say(f"the model is valid: {', '.join(counts)}")


@commands.command()
def sql(
    folders: Folders,
    strict: Strict = False,
    usi: Annotated[
        bool, typer.Option("--usi", help="Key people by an integer USI, as the Ed-Fi ODS does.")
    ] = False,
) -> None:
    """Print the model's tables and keys for PostgreSQL.

    $ mergelog model sql model/Core model/Clubs > school.sql
    """
    analysis = _analyse(folders, strict, usi)
    _describe(analysis)
    write((analysis.sql or "").encode(), flush=True)


def _analyse(folders: list[str], strict: bool, usi: bool = False) -> "Analysis":
    from app.readers.models import read_projects
    from domain.models.analysis import analyse

    analysis = analyse(read_projects(folders), usi)
    return analysis.strictly() if strict else analysis


def _describe(analysis: "Analysis") -> None:
    for finding in analysis.findings:
        say(str(finding) if finding.is_error else f"warning: {finding}")
    if analysis.errors:
        say(f"the model has {counted(len(analysis.errors), 'error')}")
        raise typer.Exit(1)
