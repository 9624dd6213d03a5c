"""The `mergelog` command. Exit 0 is success, 1 is bad data or a failed check, 2 is a wrong call."""

import contextlib
import gc
import os
import sys
from typing import Annotated

import typer

from app.cli import (
    advise,
    audit,
    compile,
    correct,
    define,
    export,
    load,
    match,
    model,
    operate,
    schema,
    serve,
    tokens,
    undo,
)
from app.cli.help import Commands
from app.cli.output import say
from domain.errors import WrongCallError

_HELP = """Merge what several sources say, keep the whole story, and undo what was wrong.

$ mergelog load entities crm crm.csv --id "Customer ID"
$ mergelog suggest crm > people.yaml
$ mergelog define merge people people.yaml
$ mergelog export entities people --output people.csv
"""

cli = Commands(_HELP, add_completion=True)
cli.add_typer(load.commands, name="load")
cli.add_typer(advise.commands)
cli.add_typer(define.commands, name="define")
cli.add_typer(match.commands)
cli.add_typer(export.commands, name="export")
cli.add_typer(serve.commands)
cli.add_typer(undo.commands)
cli.add_typer(correct.commands)
cli.add_typer(undo.deleting, name="delete")
cli.add_typer(undo.withdrawing, name="withdraw")
cli.add_typer(define.retiring, name="retire")
cli.add_typer(operate.commands)
cli.add_typer(audit.commands)
cli.add_typer(tokens.commands, name="token")
cli.add_typer(compile.commands)
cli.add_typer(model.commands, name="model")
cli.add_typer(schema.commands)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"mergelog {version('mergelog')}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """The options that come before any command."""


def main() -> None:
    # Batches make millions of short-lived containers and few cycles. At Python's own threshold,
    # looking for cycles takes a third of a load.
    gc.set_threshold(200_000, 10, 10)
    status = _status()
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            stream.flush()
    # All is closed by now. An ordinary exit would abort if a reader still waits on standard input.
    os._exit(status)


def _with_compile_first(arguments: list[str]) -> list[str]:
    """ocdskit takes some options before the command, as in `ocdskit --pretty compile`."""
    if "compile" in arguments and arguments[0].startswith(("--pretty", "--ascii", "--encoding")):
        place = arguments.index("compile")
        return ["compile", *arguments[:place], *arguments[place + 1 :]]
    return arguments


def _status() -> int:
    try:
        cli(_with_compile_first(sys.argv[1:]))
    except SystemExit as end:
        return int(end.code or 0)
    except Exception as error:
        from app.runtime.failures import explained

        say(f"error: {explained(error)}")
        return 2 if isinstance(error, WrongCallError) else 1
    return 0
