"""`mergelog define` and `mergelog retire`."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.match import run_matcher
from app.cli.model import Strict
from app.cli.output import say
from app.cli.previews import print_preview
from app.cli.reports import execute_and_report, one_act, report
from app.cli.running import run
from domain.defining import Define
from domain.errors import InvalidDefinitionError, InvalidInputError, WrongCallError
from domain.log import Kind
from domain.values import Json

if TYPE_CHECKING:
    from app.service import Service

commands = Commands("Store a definition, from JSON or YAML.")
retiring = Commands("Take a merge, a matcher, a dataset or a collection out of use.")

Name = Annotated[str, typer.Argument(metavar="NAME", help="What to call it.")]
File = Annotated[str, typer.Argument(metavar="FILE", help="The definition, or - to read it in.")]


@commands.command()
def collection(name: Name, file: File) -> None:
    """Set a collection's merge rules, and recompile the records that it has.

    $ mergelog define collection procurement rules.yaml
    """
    from domain.records.commands import define_collection

    execute_and_report(read_command(define_collection, name, file), "defined")


@commands.command()
def merge(
    name: Name,
    file: File,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print what would change, and store nothing.")
    ] = False,
    env: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="What $ENV(NAME) in a Sesam pipe stands for."),
    ] = None,
) -> None:
    """Define or redefine a merge. It takes effect on everything that is stored.

    $ mergelog define merge people people.yaml --dry-run
    """
    from domain.merges.commands import define_merge
    from domain.merges.variables import read_variable

    given = [entry.partition("=") for entry in env or ()]
    if not all(equals for _, equals, _ in given):
        raise WrongCallError("--env takes NAME=VALUE, as in --env max-merged=500")
    variables = {variable: read_variable(value) for variable, _, value in given}
    command = read_command(partial(define_merge, variables=variables), name, file)
    (print_preview if dry_run else execute_and_report)(command)


@commands.command()
def matcher(name: Name, file: File) -> None:
    """Define or redefine a matcher. A worker, or `mergelog match`, then runs it.

    With "rule": "learned" it needs only the name of a merge. With "threshold": "auto" it also
    merges the likely pairs by itself. Without a threshold, every pair waits for review.

    $ echo '{"merge": "people", "rule": "learned"}' | mergelog define matcher people -
    """
    from domain.candidates.commands import define_matcher

    execute_and_report(read_command(define_matcher, name, file))


@commands.command()
def model(
    name: Name,
    folders: Annotated[
        list[str], typer.Argument(metavar="DIR...", help="One a namespace, core first.")
    ],
    strict: Strict = False,
) -> None:
    """Store a new version of a MetaEd model. One with errors is refused.

    $ mergelog define model school model/Core model/Clubs
    """
    from app.readers.models import read_projects
    from domain.models.commands import analysis_of, define_model

    projects = read_projects(folders)
    if errors := [
        finding for finding in analysis_of(projects).findings if finding.is_error or strict
    ]:
        for finding in errors:
            say(f"error: {finding}")
        raise typer.Exit(1)
    execute_and_report(define_model(name, projects))


@commands.command()
def dataset(name: Name, file: File) -> None:
    """Limit what a dataset's full loads delete, or bind it to a model's entity.

    $ echo '{"max_deletes": "10%"}' | mergelog define dataset crm -
    """
    from domain.models.commands import define_dataset

    execute_and_report(read_command(define_dataset, name, file), "defined")


@retiring.command("matcher")
def retire_a_matcher(
    name: str,
    revoke: Annotated[bool, typer.Option("--revoke", help="Also revoke its approvals.")] = False,
) -> None:
    """Stop a matcher, which withdraws the open candidates that it found.

    $ mergelog retire matcher people --revoke
    """
    from app.commands.writing import execute
    from domain.candidates.commands import retire_matcher

    async def work(service: "Service") -> None:
        command = retire_matcher(name, revoke)
        report(
            command.scope,
            await execute(service, command, service.settings.actor),
            wording=one_act("retired"),
        )
        if revoke:
            await run_matcher(service, name)

    run(work)


@retiring.command("merge")
def retire_a_merge(name: str) -> None:
    """Stop a merge. Its feed replaces every id, and stays readable.

    $ mergelog retire merge people
    """
    from app.commands.retiring import retire

    async def work(service: "Service") -> None:
        report(
            Kind.MERGE.scope(name),
            await retire(service, name, service.settings.actor),
            wording=one_act("retired"),
        )

    run(work)


def read_command(command: Callable[[str, Json], Define], name: str, file: str) -> Define:
    from app.readers.definitions import read_definition

    try:
        return command(name, read_definition(file))
    except InvalidDefinitionError as error:
        raise InvalidInputError(f"{'standard input' if file == '-' else file}: {error}") from None
