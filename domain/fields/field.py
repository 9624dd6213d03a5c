"""Reading a field's values from an entity."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from domain.conditions import values_at
from domain.expressions import Expression
from domain.fields.kinds import Kind, as_text
from domain.fields.placeholders import is_placeholder
from domain.fields.texts import code_form, text_form
from domain.values import Json, JsonObject

_DATE_PARTS = re.compile(r"(year|yyyy)|(month|mm)|(day|dd)")


class Reading(NamedTuple):
    """A field of one entity."""

    value: Json
    """As it was typed: one value, or a list where the source has a list."""
    forms: Sequence[str]
    """The comparable forms of those of its values that can be read."""


@dataclass(frozen=True)
class Column:
    """A property as it is named, or else a dotted path, which goes through arrays."""

    path: str

    def read(self, data: JsonObject) -> Json:
        if self.path in data or "." not in self.path:
            return data.get(self.path)
        found = list(values_at(data, self.path))
        return found[0] if len(found) == 1 else found


@dataclass(frozen=True)
class Namesake:
    """The property of a name, whatever its case, spaces and punctuation."""

    name: str

    def read(self, data: JsonObject) -> Json:
        return data[self.name] if self.name in data else data.get(self.column_in(data))

    def column_in(self, data: JsonObject) -> str:
        if self.name in data:
            return self.name
        wanted = loosely(self.name)
        # In sorted order, since the order of an entity's properties is no fact about it.
        names = [name for name in data if loosely(name) == wanted and name[:1] not in "_$"]
        return min(names, default=self.name)


@dataclass(frozen=True)
class Joined:
    columns: tuple[Column, ...]
    is_date: bool

    def read(self, data: JsonObject) -> Json:
        columns = sorted(self.columns, key=_place_in_a_date) if self.is_date else self.columns
        values = (column.read(data) for column in columns)
        items = (item for each in values for item in (each if type(each) is list else [each]))
        parts = ["" if is_placeholder(item) else as_text(item).strip() for item in items]
        if self.is_date:
            # A day with no month says nothing. A column with gaps is often saved as 5.0.
            known = [part.removesuffix(".0") for part in takewhile(bool, parts)]
            if known and len(known[0]) == 4 and all(map(str.isdigit, known)):
                return "-".join(part.zfill(2) for part in known)
        return " ".join(filter(None, parts))


@dataclass(frozen=True)
class Computed:
    expression: Expression

    def read(self, data: JsonObject) -> Json:
        return self.expression.evaluate(data)


@dataclass(frozen=True)
class FirstOf:
    origins: tuple["Origin", ...]

    def read(self, data: JsonObject) -> Json:
        values = (origin.read(data) for origin in self.origins)
        return next((value for value in values if not is_placeholder(value)), None)


Origin = Column | Namesake | Joined | Computed | FirstOf


def columns_read(origin: Origin, data: JsonObject) -> list[str]:
    """Those of an expression are not known."""
    if isinstance(origin, Column | Namesake):
        return [origin.path if isinstance(origin, Column) else origin.column_in(data)]
    if isinstance(origin, Computed):
        return []
    parts = origin.columns if isinstance(origin, Joined) else origin.origins
    return [column for part in parts for column in columns_read(part, data)]


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    origins: Mapping[str, Origin]
    """By dataset."""
    ignored: frozenset[str] = frozenset()
    """The `identity` of each value that its `ignore` lists."""
    is_compared: bool = True
    """Without it, values need no form unless that is what makes them placeholders."""

    def read(self, dataset: str, data: JsonObject) -> Reading | None:
        """None where the entity has nothing but placeholders."""
        found = self.origins[dataset].read(data)
        if type(found) is not list:
            form = self._form(found)
            return None if form is None else Reading(found, (form,) if form else ())
        kept = [(item, form) for item in found if (form := self._form(item)) is not None]
        forms = list(dict.fromkeys(form for _, form in kept if form))
        return Reading([item for item, _ in kept], forms) if kept else None

    def identity(self, value: Json) -> str:
        """Text that two spellings of a value share, even of one that its kind cannot read."""
        return self.kind.form(value) or text_form(as_text(value))

    def identities(self, reading: Reading) -> list[str]:
        values = reading.value if type(reading.value) is list else [reading.value]
        return list(dict.fromkeys(map(self.identity, values)))

    def _form(self, value: Json) -> str | None:
        if is_placeholder(value):
            return None
        kind = self.kind
        if not (self.is_compared or kind.is_void or self.ignored):
            return ""
        form = kind.form(value)
        if kind.is_void and kind.is_void(value, form):
            return None
        return None if self.ignored and (form or self.identity(value)) in self.ignored else form


@lru_cache(maxsize=4096)
def loosely(name: str) -> str:
    return code_form(name)


def _place_in_a_date(column: Column) -> int:
    match = _DATE_PARTS.search(column.path.lower())
    return match.lastindex or 0 if match else 0
