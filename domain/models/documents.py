"""Holds documents to an entity: the natural key gives the `_id`, and merged paths must agree."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from domain.definitions import suggestion
from domain.errors import InvalidInputError
from domain.models.analysis import Analysis
from domain.models.document_paths import EACH, DocumentPath, document_path, shown
from domain.models.layouts import Layout
from domain.models.naming import is_school_year
from domain.models.paths import Path
from domain.names import read_id
from domain.values import Json, JsonObject, canonical, is_number, kind_of, quoted

_NUMERIC_KINDS = {"integer", "short", "year", "decimal", "currency", "percent"}
_NUMERAL = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]{1,9})?")


class _Field(NamedTuple):
    path: DocumentPath
    is_numeric: bool
    is_identity: bool


class _Found(NamedTuple):
    path: DocumentPath
    value: Json
    text: str


@dataclass(frozen=True)
class Binding:
    """Each tuple of fields is one column: the fields that are merged into it, outermost first."""

    entity: str
    key: tuple[tuple[_Field, ...], ...]
    other_merges: tuple[tuple[_Field, ...], ...]

    def id_of(self, document: JsonObject) -> str:
        """Stored data depends on this form: the key's values in order of name, between commas."""
        parts = [self._agreed(fields, document)[()].text for fields in self.key]
        for fields in self.other_merges:
            self._agreed(fields, document)
        escaped = (part.replace("%", "%25").replace(",", "%2C") for part in parts)
        return read_id(",".join(escaped), "the natural key")

    def _agreed(
        self, fields: tuple[_Field, ...], document: JsonObject
    ) -> dict[DocumentPath, _Found]:
        """The column's value in the document, at `()`, or else in each item of a collection."""
        agreed: dict[DocumentPath, _Found] = {}
        for field in fields:
            values = list(_values_at(document, field.path, ()))
            if field.is_identity and not values:
                raise InvalidInputError(
                    f"{shown(field.path)} is missing, and is part of the key of {self.entity}"
                )
            for path, value in values:
                found = _Found(path, value, _as_text(value, field, path))
                scopes = [(), *(path[: n + 1] for n, step in enumerate(path) if step[0] == "[")]
                first = next((agreed[scope] for scope in scopes if scope in agreed), found)
                if first.text != found.text:
                    raise InvalidInputError(
                        f"{shown(path)} is {quoted(value)} but {shown(first.path)} is "
                        f"{quoted(first.value)}; {self.entity} merges them, so they must be equal"
                    )
                agreed.setdefault(scopes[-1], found)
        return agreed


def bind(analysis: Analysis, entity_name: str) -> Binding:
    if analysis.errors:
        raise InvalidInputError(f"the model has errors, such as {analysis.errors[0]}")
    layout = _layout_called(analysis, entity_name)
    columns: dict[Path, list[_Field]] = defaultdict(list)
    outermost_first = sorted(
        layout.paths.all(), key=lambda path: (len(path.leaf.section.chain), bool(path.merged_into))
    )
    for path in outermost_first:
        last = path.leaf.chain[-1]
        if last.is_collection and last.role_name and not last.is_reference:
            continue  # its role name keeps it apart in a document, though not in a table
        is_numeric = path.end.value_kind in _NUMERIC_KINDS or is_school_year(path.end.target)
        is_identity = path.leaf.is_key and path.leaf.section is layout.outline.root
        columns[path.survivor].append(
            _Field(document_path(layout.outline.definition, path), is_numeric, is_identity)
        )
    key = tuple(tuple(columns.pop(part)) for part in layout.key)
    others = tuple(tuple(fields) for fields in columns.values() if len(fields) > 1)
    return Binding(layout.outline.definition.qualified_name, key, others)


def _layout_called(analysis: Analysis, name: str) -> Layout:
    named = [d for d in analysis.layouts if name in (d.name, d.qualified_name)]
    bindable = [d for d in analysis.layouts if d.kind in ("domain entity", "association")]
    matches = [definition for definition in named if definition in bindable]
    if len(matches) == 1:
        return analysis.layouts[matches[0]]
    if matches:
        choices = " or ".join(definition.qualified_name for definition in matches)
        raise InvalidInputError(f"{name} is in several namespaces; write {choices}")
    if named:
        raise InvalidInputError(
            f"{named[0].kind} {name} has no documents of its own; "
            "name a domain entity or an association"
        )
    known = [d.qualified_name if "." in name else d.name for d in bindable]
    raise InvalidInputError(f"the model has no entity {quoted(name)}; {suggestion(name, known)}")


def _values_at(
    value: Json, rest: DocumentPath, here: DocumentPath
) -> Iterator[tuple[DocumentPath, Json]]:
    if value is None:
        return
    if not rest:
        yield here, value
    elif rest[0] == EACH and type(value) is list:
        for index, item in enumerate(value):
            yield from _values_at(item, rest[1:], (*here, f"[{index}]"))
    elif rest[0] != EACH and type(value) is dict:
        yield from _values_at(value.get(rest[0]), rest[1:], (*here, rest[0]))
    else:
        wanted = "an array" if rest[0] == EACH else "an object"
        raise InvalidInputError(f"{shown(here)} must be {wanted}, not {kind_of(value)}")


def _as_text(value: Json, field: _Field, path: DocumentPath) -> str:
    """One spelling for each value. Only a numeric field takes "007" for 7."""
    if type(value) is bool:
        return canonical(value)
    if field.is_numeric and is_number(value):
        return canonical(value)
    text = read_id(value, shown(path))
    return canonical(Decimal(text)) if field.is_numeric and _NUMERAL.fullmatch(text) else text
