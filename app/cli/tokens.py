"""`mergelog token`."""

from datetime import timedelta
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from app.cli.help import Commands
from app.cli.output import emit, say
from app.cli.running import run
from domain.roles import Role

if TYPE_CHECKING:
    from app.service import Service

commands = Commands("Manage API tokens. The first one closes the server.")


class RoleName(StrEnum):
    READER = "reader"
    REVIEWER = "reviewer"
    WRITER = "writer"
    ADMIN = "admin"


@commands.command()
def create(
    name: Annotated[str, typer.Argument(help="The actor on the events that it writes.")],
    role: Annotated[
        RoleName, typer.Option(metavar="|".join(RoleName), help="Each includes those before it.")
    ] = RoleName.READER,
    expires_in: Annotated[
        float | None, typer.Option(min=0, max=36_500, metavar="DAYS", help="By default, never.")
    ] = None,
) -> None:
    """Make a token, and print it. It cannot be shown again.

    $ mergelog token create importer --role writer --expires-in 90
    """
    from app.access import tokens

    async def work(service: "Service") -> None:
        lifetime = None if expires_in is None else timedelta(days=expires_in)
        token, secret = await tokens.create(service.pool, name, Role[role.name], lifetime)
        emit({"token": secret, **msgspec.to_builtins(token)})

    run(work, projecting=False)


@commands.command("list")
def list_tokens() -> None:
    """Print every token's name, role and dates.

    $ mergelog token list
    """
    from app.access import tokens

    async def work(service: "Service") -> None:
        for token in await tokens.all_tokens(service.pool):
            emit(token)

    run(work, projecting=False)


@commands.command()
def revoke(name: str) -> None:
    """End a token, and its open subscriptions.

    $ mergelog token revoke importer
    """
    from app.access import tokens

    async def work(service: "Service") -> None:
        await tokens.revoke(service.pool, name)
        say(f"token {name} is revoked")

    run(work, projecting=False)
