"""The commands that correct one merged entity."""

from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.options import Act, act_options, option_group, read_option
from app.cli.output import counted, say
from app.cli.reports import one_act, record_and_report
from domain.errors import InvalidInputError
from domain.log import Kind
from domain.sources.refs import SourceRef, read_ref
from domain.values import decode, quoted

if TYPE_CHECKING:
    from app.commands.loads import Recording

commands = Commands()

Entity = Annotated[str, typer.Argument(metavar="ID", help="The entity's id, or a member's.")]

_MOST_PARTS_SHOWN = 20


def _member(text: str) -> SourceRef:
    dataset, _, id = text.partition("/")
    if not id:
        raise InvalidInputError(
            f"write a member as DATASET/ID, such as crm/42, and not {quoted(text)}"
        )
    return read_ref({"dataset": dataset, "id": id}, quoted(text))


@commands.command()
@option_group("act", act_options)
def pin(
    merge: str,
    id: Entity,
    property: str,
    value: str,
    act: Act,
    json: Annotated[
        bool, typer.Option("--json", help="Read VALUE as JSON, and not as text.")
    ] = False,
    member: Annotated[
        str | None,
        typer.Option(metavar="DATASET/ID", help="Whom it follows, if not the target."),
    ] = None,
) -> None:
    """Set one property of a merged entity, whatever its sources say. `revoke` takes it back.

    $ mergelog pin people 42 email bea@example.org --reason "she rang"
    """
    from app.commands.pinning import pinning

    pinned = read_option("VALUE is not valid JSON", decode, value) if json else value
    ref = None if member is None else read_option("--member", _member, member)

    async def write(recording: "Recording") -> None:
        what = merge, id, property, pinned, ref, act.reason, recording.actor
        command, entity = await pinning(recording.service, *what)
        notes = len((await recording.append(command)).events) - 1
        before = decode(entity.body or b"{}").get(property)
        name = "the pin" if act.dry_run else f"pin {recording.receipt.position - notes}"
        change = f"from {quoted(before)} to {quoted(pinned)}"
        say(f"{name} sets {property} of {quoted(entity.id)} {change}")

    record_and_report(Kind.MERGE.scope(merge), one_act("value pinned"), act, write)


@commands.command()
@option_group("act", act_options)
def split(
    merge: str,
    id: Entity,
    act: Act,
    groups: Annotated[
        list[str] | None,
        typer.Option(
            "--group",
            metavar="DATASET/ID,...",
            help="Members that are to be one entity. Repeat it for more.",
        ),
    ] = None,
    key: Annotated[
        str | None, typer.Option(metavar="NAME", help="Part the members that differ in this field.")
    ] = None,
) -> None:
    """Split a merged entity, as one decision. `undo` takes it back.

    $ mergelog split people 42 --group shop/7,shop/9
    $ mergelog split people 42 --key email --dry-run
    """
    from app.commands import splitting
    from app.queries.previews import preview_decisions

    refs = [
        [read_option("--group", _member, each) for each in group.split(",")]
        for group in groups or ()
    ]

    async def write(recording: "Recording") -> None:
        service = recording.service
        command = await splitting.split(service, merge, id, refs, key, act.reason, recording.actor)
        for each in await preview_decisions(service, command):
            say(f"merge {each.merge} gets {counted(len(each.after), 'entity', 'entities')}:")
            for part in sorted(each.after, key=lambda part: -part.size)[:_MOST_PARTS_SHOWN]:
                say(f"  {quoted(part.label)}, with {counted(part.size, 'member')}")
        await recording.append(command)

    record_and_report(Kind.MERGE.scope(merge), one_act("entity split"), act, write)
