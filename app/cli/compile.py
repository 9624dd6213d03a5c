"""`mergelog compile`."""

from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.messages import Messages
from app.cli.options import option_group, release_options
from app.cli.output import OutputError, write
from app.cli.packaging import Packaging, packaging_options
from app.cli.rejects import RejectsFile, rejecting
from app.readers.items import ReadOptions
from domain.errors import InvalidDefinitionError, InvalidInputError, WrongCallError

if TYPE_CHECKING:
    from app.compiling.gathering import Gathering
    from app.compiling.merging import Job
    from domain.records.rules import Rules

commands = Commands()


@commands.command("compile")
@option_group("options", release_options)
@option_group("packaging", packaging_options)
def compile_records(
    options: ReadOptions,
    packaging: Packaging,
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE...", help="By default, standard input.")
    ] = None,
    schema: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Take the merge rules from this release schema."),
    ] = None,
    rules: Annotated[
        str | None, typer.Option(metavar="1.1|1.0|draft", help="By default, the first release's.")
    ] = None,
    pretty: Annotated[bool, typer.Option("--pretty", help="Indent the output.")] = False,
    ascii: Annotated[bool, typer.Option("--ascii", help="Escape all that is not ASCII.")] = False,
    rejects_file: RejectsFile = None,
) -> None:
    """Merge releases into records, as `ocdskit compile` does, with no database or network.

    $ mergelog compile --package --versioned releases.json > records.json
    """
    from app.compiling.gathering import Gathering
    from app.compiling.merging import Job
    from app.compiling.spool import Spool
    from app.compiling.style import Style
    from app.readers.releases import read_releases

    chosen, warnings = _chosen_rules(schema, rules), Messages("warning")
    try:
        with closing(Spool()) as spool:
            gathering = Gathering(spool)
            with rejecting(rejects_file, options) as rejects:
                gathering.read(read_releases(files or ["-"], options), rejects.add)
            shape = packaging.versioned, packaging.package, packaging.linked_releases
            job = Job(
                spool, chosen or _inferred_rules(gathering, warnings), Style(pretty, ascii), *shape
            )
            _print(job, gathering, packaging, warnings)
    except OSError as error:
        raise OutputError(f"cannot use a temporary file: {error.strerror}; set TMPDIR") from None
    warnings.summarise()
    if rejects.messages.count:
        raise typer.Exit(1)


def _chosen_rules(schema: str | None, rules: str | None) -> "Rules | None":
    from app.readers.definitions import read_definition
    from domain.records.definition import parse_collection

    if schema and rules:
        raise WrongCallError("give either --schema or --rules, and not both")
    if schema and schema.startswith(("http://", "https://")):
        raise WrongCallError("--schema: nothing is fetched; download the schema, and name the file")
    try:
        if schema:
            return parse_collection({"schema": read_definition(schema, is_schema=True)})
        return parse_collection({"rules": rules}) if rules else None
    except InvalidDefinitionError as error:
        raise (
            InvalidInputError(f"{schema}: {error}") if schema else WrongCallError(f"--{error}")
        ) from None


def _inferred_rules(gathering: "Gathering", warnings: Messages) -> "Rules":
    from domain.records.builtin import BUILT_IN
    from domain.records.mixed_versions import version_warnings

    name = gathering.rules or "1.1"
    for warning in version_warnings(name, gathering.package_by_version.values()):
        warnings.add(warning)
    if gathering.sources.extensions:
        warnings.add("extensions are not fetched; to merge by their rules, give a patched --schema")
    return BUILT_IN[name]


def _print(job: "Job", gathering: "Gathering", packaging: Packaging, warnings: Messages) -> None:
    from msgspec.structs import replace

    from app.compiling.merging import merged

    start = end = separator = b""
    if packaging.package:
        metadata = replace(packaging.metadata, version=packaging.metadata.version or "1.1")
        start, end = job.style.around_records(
            gathering.sources.header(metadata), job.spool.size > 0
        )
    write(start, flush=True)  # before any process is forked with it still in its buffer
    with closing(merged(job)) as batches:
        for output, found in batches:
            write(separator + output)
            separator = b"," * packaging.package
            for warning in found:
                warnings.add(warning)
    write(end, flush=True)
