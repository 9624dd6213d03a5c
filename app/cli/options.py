"""Groups of options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from app.readers.items import ReadOptions
from domain.errors import InvalidInputError, WrongCallError

if TYPE_CHECKING:
    from app.commands.loads import Recording
    from app.service import Service

T = TypeVar("T")
Command = Callable[..., None]

_MOST_FILES_NOTED = 100


def option_group(name: str, group: Callable[..., object]) -> Callable[[Command], Command]:
    """Give a command the options of `group`, and pass it what `group` makes of them as `name`."""
    shared = inspect.signature(group).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_group(**arguments: Any) -> None:
            made = group(**{key: arguments.pop(key) for key in shared})
            command(**arguments, **{name: made})

        own = [p for p in inspect.signature(command).parameters.values() if p.name != name]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]
        with_group.__dict__["__signature__"] = inspect.Signature(parameters)
        with_group.__annotations__ = {p.name: p.annotation for p in parameters}
        return with_group

    return decorate


def read_option(option: str, read: Callable[[str], T], text: str) -> T:
    try:
        return read(text)
    except InvalidInputError as error:
        raise WrongCallError(f"{option}: {error}") from None


@dataclass(frozen=True)
class Act:
    reason: str | None
    dry_run: bool

    def recording(self, service: "Service", files: Sequence[str] = ()) -> "Recording":
        from app.commands.loads import Recording

        # A file's name need not be UTF-8, and the log's text must be.
        names = [name.encode(errors="replace").decode() for name in files[:_MOST_FILES_NOTED]]
        return Recording(service, service.settings.actor, self.reason, names, dry_run=self.dry_run)


def act_options(
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for the log.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the counts, and store nothing.")
    ] = False,
) -> Act:
    return Act(reason and reason.encode(errors="replace").decode(), dry_run)


def _table_option(help: str, metavar: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, rich_help_panel="Tables")


Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The files' encoding, such as windows-1252.")
]
RootPath = Annotated[
    str | None, typer.Option(metavar="PATH", help="Where the items are, such as results.item.")
]


def release_options(
    encoding: Encoding = None,
    root_path: RootPath = None,
    use_compiled: Annotated[
        bool,
        typer.Option(
            "--use-compiled", help="Of a record that holds no releases, take the compiled release."
        ),
    ] = False,
) -> ReadOptions:
    return ReadOptions(encoding, root_path, use_compiled)


def table_options(
    encoding: Encoding = None,
    root_path: RootPath = None,
    types: Annotated[
        list[str] | None,
        _table_option(
            "Read a column or a property as number, integer, boolean, date or json.",
            "COL=TYPE",
            "--type",
        ),
    ] = None,
    decimal: Annotated[str | None, _table_option("The decimal mark.", ".|,")] = None,
    date_order: Annotated[str | None, _table_option("How to read 03/04/2024.", "dmy|mdy")] = None,
    delimiter: Annotated[str | None, _table_option("What separates cells.", "CHAR")] = None,
    sheet: Annotated[str | None, _table_option("The sheet of a workbook.", "NAME")] = None,
    header_line: Annotated[int | None, _table_option("The line of the header.", "N")] = None,
    lower_headers: Annotated[
        bool, _table_option("Put column names in lower case.", "", "--lower-headers")
    ] = False,
    latitude: Annotated[
        str | None, _table_option("With --longitude, makes a point.", "COL")
    ] = None,
    longitude: Annotated[
        str | None, _table_option("With --latitude, makes a point.", "COL")
    ] = None,
) -> ReadOptions:
    if any("=" not in entry for entry in types or ()):
        raise WrongCallError("--type takes COLUMN=TYPE, as in --type price=number")
    return ReadOptions(
        encoding,
        root_path,
        types={entry.rpartition("=")[0]: entry.rpartition("=")[2] for entry in types or ()},
        decimal_mark=decimal,
        date_order=date_order,
        delimiter=delimiter,
        sheet=sheet,
        header_line=header_line,
        lower_headers=lower_headers,
        latitude=latitude,
        longitude=longitude,
    )
