"""`mergelog schema`."""

import json
from typing import Annotated, Literal

import typer

from app.cli.help import Commands
from app.cli.output import write

commands = Commands()


@commands.command()
def schema(
    kind: Annotated[
        Literal["merge", "matcher", "collection", "dataset"],
        typer.Argument(help="merge, matcher, collection or dataset."),
    ],
) -> None:
    """Print the JSON Schema of a kind of definition, with which an editor completes it.

    $ mergelog schema merge > merge.schema.json
    """
    from domain.json_schemas import SCHEMAS

    write(f"{json.dumps(SCHEMAS[kind], indent=2)}\n".encode(), flush=True)
