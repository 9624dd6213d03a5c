"""What a reader is told, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from domain.definitions import within
from domain.errors import WrongCallError
from domain.values import Json, JsonObject, encode, quoted

COLUMN_TYPES = ("number", "integer", "boolean", "date", "json")


@dataclass(slots=True)
class Item:
    """One release, entity or row, not yet validated."""

    value: Json
    place: str
    """Such as `a.jsonl, line 7` or `a.json, releases[3]`."""
    size: int
    """About how many bytes it took in the input."""
    package: JsonObject | None = None
    """The metadata of the release or record package that held it."""
    modified: datetime | None = None
    """When the file that held it was last changed. A pipe has no such time."""
    header: bytes | None = None
    """For a row: the CSV to write above it, so that the same options read it again."""
    row: Callable[[], bytes] | None = field(default=None, repr=False, compare=False)
    """Writes the row as CSV. It is put off because few rows are ever refused."""

    def original(self) -> bytes:
        """The item as JSON, or the row as CSV, without a line end."""
        return self.row() if self.row else encode(self.value)

    def rejected(self, cause: str) -> "Rejected":
        return Rejected(self.place, cause, self.original(), self.header)


@dataclass(frozen=True, slots=True)
class Rejected:
    """Input that gave no item."""

    place: str
    cause: str
    text: bytes | None = None
    header: bytes | None = None
    """As `Item.header`, where `text` is a row."""


@dataclass(frozen=True, slots=True)
class ReadOptions:
    encoding: str | None = None
    root_path: str | None = None
    uses_compiled: bool = False
    """Whether the compiled release of a record that holds no releases is read as one."""
    on_progress: Callable[[int], None] | None = None
    """Called with each count of input bytes consumed. The counts add up to `total_size`."""
    on_note: Callable[[str], None] = lambda note: None
    """Called with what the user should know of how a file was read."""
    types: Mapping[str, str] = field(default_factory=dict)
    """A column or a property to one of COLUMN_TYPES."""
    decimal_mark: str | None = None
    date_order: str | None = None
    delimiter: str | None = None
    """This and the options below concern only tables."""
    id_columns: Sequence[str] = ()
    """Those that each row's id is made of. A table that lacks one is refused whole."""
    sheet: str | None = None
    header_line: int | None = None
    lower_headers: bool = False
    latitude: str | None = None
    longitude: str | None = None

    def __post_init__(self) -> None:
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise WrongCallError(
                f"unknown encoding {quoted(self.encoding)}; use a name such as windows-1252"
            ) from None
        if self.delimiter in ("tab", r"\t"):  # a tab is hard to type in a shell
            object.__setattr__(self, "delimiter", "\t")
        _check_choice("--delimiter", self.delimiter, (",", ";", "|", "\t"))
        _check_choice("--decimal", self.decimal_mark, (".", ","))
        _check_choice("--date-order", self.date_order, ("dmy", "mdy"))
        if self.header_line is not None and self.header_line < 1:
            raise WrongCallError(f"--header-line counts from 1, so it cannot be {self.header_line}")
        if (self.latitude is None) != (self.longitude is None):
            raise WrongCallError("a point needs both --latitude and --longitude")
        self._check_columns()

    @property
    def columns(self) -> set[str]:
        """The keys of the columns that the options name."""
        names = (*self.types, self.latitude, self.longitude)
        return {column_key(name) for name in names if name is not None}

    @property
    def telling_columns(self) -> set[str]:
        """The keys of the columns by which a header is known."""
        ids = [part for name in self.id_columns for part in (name, *name.split(","))]
        return {"_id", *map(column_key, ids), *self.columns} - {""}

    def missing_id_column(self, header: Sequence[str]) -> str | None:
        keys = set(map(column_key, header))
        wanted = (name for name in self.id_columns if column_key(name) not in keys)
        return next(
            (p for name in wanted for p in name.split(",") if column_key(p) not in keys), None
        )

    def _check_columns(self) -> None:
        if "" in self.columns or self.sheet == "":
            raise WrongCallError("--type, --latitude, --longitude and --sheet each need a name")
        if self.latitude and column_key(self.latitude) == column_key(self.longitude or ""):
            raise WrongCallError("--latitude and --longitude name the same column")
        types: dict[str, str] = {}
        for column, kind in self.types.items():
            _check_choice(f"--type for {quoted(column)}", kind, COLUMN_TYPES)
            if types.setdefault(column_key(column), kind) != kind:
                raise WrongCallError(f"--type gives {quoted(column)} two types; keep one")


def _check_choice(option: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        listed = ", ".join(map(quoted, choices))
        raise WrongCallError(f"{option} takes one of {listed}, not {quoted(value)}")


def column_key(name: str) -> str:
    """What two spellings of a column's name have in common."""
    return " ".join(name.split()).casefold()


class Place(NamedTuple):
    """Where a value is: the line on which its document starts, and the path inside that."""

    file: str
    line: int
    alone: bool = False
    """The file holds no other document, so a path says enough."""
    path: str = ""

    def inside(self, key: str | int) -> "Place":
        return Place(self.file, self.line, self.alone, within(self.path, key))

    def __str__(self) -> str:
        if not self.path:
            return f"{self.file}, line {self.line}"
        if self.alone:
            return f"{self.file}, {self.path}"
        return f"{self.file}, line {self.line}, {self.path}"


def printable(text: str) -> str:
    """A file name or an excerpt that is safe to show, whatever it is made of."""
    return text if text.isprintable() else repr(text)[1:-1]
