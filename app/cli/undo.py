"""The commands that list loads, and take back loads, decisions, entities and releases."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.define import retiring
from app.cli.help import Commands
from app.cli.options import Act, act_options, option_group, read_option
from app.cli.output import emit, write
from app.cli.reports import Wording, counting, record_and_report
from app.cli.running import run
from app.runtime.terminal import printable
from domain.errors import WrongCallError
from domain.log import LAST_POSITION, Kind

if TYPE_CHECKING:
    from app.commands.loads import Recording
    from app.service import Service
    from projections.log.loads import StoredLoad

commands = Commands()
deleting = Commands("Delete entities. `undo` brings them back.")
withdrawing = Commands("Take a release out of its record.")

Time = Annotated[str | None, typer.Option(metavar="TIME", help="By when it was decided.")]

_LOADS_AT_A_TIME = 200


@commands.command()
def loads(
    first: Annotated[int, typer.Option(metavar="N", help="How many, or 0 for all.")] = 100,
    scope: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as dataset:crm, or decisions.")
    ] = None,
) -> None:
    """List who loaded what and when, newest first.

    $ mergelog loads --scope dataset:crm --first 5
    """
    from projections.log.loads import page

    async def work(service: "Service") -> None:
        before, left = LAST_POSITION, first if first > 0 else LAST_POSITION
        while left and (
            some := await page(service.pool, before, min(left, _LOADS_AT_A_TIME), scope)
        ):
            before, left = some[-1].id, left - len(some)
            for load in some:
                _show(load)

    run(work, projecting=False)


def _show(load: "StoredLoad") -> None:
    notes = {"reason": load.reason, "undoes": load.undoes, "undoneBy": load.undone_by}
    notes = {name: value for name, value in notes.items() if value}
    if sys.stdout.isatty():
        counts = ", ".join(f"{count:,} {name}" for name, count in load.counts.items())
        origin = f"{load.id:>8}", f"{load.recorded_at:%Y-%m-%d %H:%M:%S}", load.actor, load.scope
        said = (f"{name.replace('By', ' by')}: {value}" for name, value in notes.items())
        write(
            f"{printable('  '.join([*origin, counts, *load.files, *said]))}\n".encode(), flush=True
        )
    else:
        origin_json = {"load": load.id, "time": load.recorded_at, "actor": load.actor}
        emit({**origin_json, "scope": load.scope, "files": load.files, **load.counts, **notes})


def _retired(noun: str, done: str, plural: str = "") -> Wording:
    return lambda receipt: f"retired, with {counting(noun, done, plural)(receipt)}"


def _position(text: str, what: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise WrongCallError(f"{what} is a number, such as 1042, and not {text}")
    return int(text)


@commands.command()
@option_group("act", act_options)
def undo(
    load: Annotated[str, typer.Argument(metavar="LOAD", help="From its counts, or from `loads`.")],
    act: Act,
) -> None:
    """Take a load back. What has changed since is left alone, and named.

    $ mergelog undo 1042 --reason "that was a test file"
    """
    from app.commands import undoing

    id = _position(load, "a load's id")
    record_and_report(
        f"undo of load {id}",
        counting("change", "taken back"),
        act,
        lambda recording: undoing.undo(recording, id),
    )


@commands.command()
@option_group("act", act_options)
def revoke(
    act: Act,
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="ID...", help="Of decisions or of pins.")
    ] = None,
    actor: Annotated[str | None, typer.Option(metavar="NAME", help="Who decided.")] = None,
    matcher: Annotated[str | None, typer.Option(metavar="NAME", help="Its approvals.")] = None,
    since: Time = None,
    until: Time = None,
) -> None:
    """Revoke decisions and pins, by their ids or by who made them and when.

    $ mergelog revoke 1042
    $ mergelog revoke --actor ann --since 2025-01-31 --dry-run
    """
    from app.commands import revoking
    from domain.instants import read_instant

    start = None if since is None else read_option("--since", read_instant, since)
    end = None if until is None else read_option("--until", read_instant, until)
    positions = [_position(id, "an id") for id in ids or ()]
    selection = revoking.Selection(positions, actor, matcher, start, end)
    record_and_report(
        "decisions and pins",
        lambda receipt: f"{receipt.stored:,} revoked",
        act,
        lambda recording: revoking.revoke(recording, selection),
    )


@deleting.command()
@option_group("act", act_options)
def entities(
    dataset: str,
    ids: Annotated[list[str], typer.Argument(metavar="ID...", help="Their _id.")],
    act: Act,
    no_properties: Annotated[
        bool, typer.Option("--no-properties", help="Leave their properties out of the tombstones.")
    ] = False,
    successor: Annotated[
        str | None, typer.Option(metavar="ID", help="The id that takes their place.")
    ] = None,
) -> None:
    """Mark entities as deleted.

    $ mergelog delete entities crm 17 18
    $ mergelog delete entities crm 17 --successor 42
    """
    from app.commands.removing import delete_entities
    from domain.names import read_id
    from domain.sources.commands import DeleteEntities

    heir = None if successor is None else read_id(successor, "--successor")
    command = DeleteEntities(dataset, [read_id(id, "an id") for id in ids], not no_properties, heir)
    record_and_report(
        command.scope,
        counting("entity", "deleted", "entities"),
        act,
        lambda recording: delete_entities(recording, command),
    )


@withdrawing.command()
@option_group("act", act_options)
def release(collection: str, ocid: str, release_id: str, act: Act) -> None:
    """Compile a record without one release. Loading the release again restores it.

    $ mergelog withdraw release procurement ocds-demo01-2025-005 2025-005-planning
    """
    from app.commands.removing import withdrawal

    async def withdraw(recording: "Recording") -> None:
        await recording.append(
            await withdrawal(recording.service.pool, collection, ocid, release_id)
        )

    record_and_report(
        Kind.COLLECTION.scope(collection), counting("release", "withdrawn"), act, withdraw
    )


@retiring.command()
@option_group("act", act_options)
def dataset(name: str, act: Act) -> None:
    """Delete all its entities, and take it out of the lists.

    $ mergelog retire dataset crn --reason "a typing mistake"
    """
    from app.commands.removing import retire_dataset

    record_and_report(
        Kind.DATASET.scope(name),
        _retired("entity", "deleted", "entities"),
        act,
        lambda own: retire_dataset(own, name),
    )


@retiring.command()
@option_group("act", act_options)
def collection(name: str, act: Act) -> None:
    """Withdraw all its releases, and take it out of the lists.

    $ mergelog retire collection trial
    """
    from app.commands.removing import retire_collection

    record_and_report(
        Kind.COLLECTION.scope(name),
        _retired("release", "withdrawn"),
        act,
        lambda own: retire_collection(own, name),
    )
