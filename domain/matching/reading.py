"""What a matcher reads from an entity, under the name of a field."""

from collections.abc import Mapping
from dataclasses import replace

from domain.fields.field import Column, Field, FirstOf, Namesake, Origin, loosely
from domain.fields.placeholders import is_placeholder
from domain.matching.definition import MatcherDefinition
from domain.matching.text import texts_of
from domain.values import Json, JsonObject

STRAY = ""
"""Stands for the dataset of a record that is in none."""


def value_of(definition: MatcherDefinition, dataset: str, data: JsonObject, name: str) -> Json:
    """Without placeholders. A field of the matcher's merge is in its comparable form."""
    field = definition.merge.fields.get(name)
    if field is None or (dataset, name) in definition.origins:
        value = _as_typed(definition, dataset, data, name)
        if isinstance(value, list):
            return [item for item in value if not is_placeholder(item)] or None
        return None if is_placeholder(value) else value
    if not (reading := field.read(dataset, data)):
        return None
    if name == "geometry" or not reading.forms:
        return reading.value
    return reading.forms[0] if len(reading.forms) == 1 else list(reading.forms)


def is_of_its_type(definition: MatcherDefinition, dataset: str, data: JsonObject) -> bool:
    wanted = definition.type
    return wanted is None or wanted in texts_of(_as_typed(definition, dataset, data, "type"))


def is_ongoing(definition: MatcherDefinition, dataset: str, data: JsonObject) -> bool:
    """Whether it says `endedAt: null`. Of several episodes, the last has to say so."""
    return definition.null_end_is_ongoing and _says_null(
        _origin(definition, dataset, "endedAt"), data
    )


def _says_null(origin: Origin, data: JsonObject) -> bool:
    if isinstance(origin, FirstOf):
        return origin.read(data) is None and any(_says_null(o, data) for o in origin.origins)
    if isinstance(origin, Namesake):
        return any(v is None and loosely(name) == loosely(origin.name) for name, v in data.items())
    if not isinstance(origin, Column):
        return False
    value: Json = data
    for name in [origin.path] if origin.path in data else origin.path.split("."):
        value = value[-1] if type(value) is list and value else value
        if type(value) is not dict or name not in value:
            return False
        value = value[name]
    return value is None


def _as_typed(definition: MatcherDefinition, dataset: str, data: JsonObject, name: str) -> Json:
    return _origin(definition, dataset, name).read(data)


def _origin(definition: MatcherDefinition, dataset: str, name: str) -> Origin:
    field = definition.merge.fields.get(name)
    default = field.origins[dataset] if field else Column(name)
    return definition.origins.get((dataset, name), default)


def with_stray_records(definition: MatcherDefinition, like: str | None) -> MatcherDefinition:
    """It reads them by its fields' own names, or else as it reads one dataset, or any."""
    origins = dict(definition.origins)
    for name in {name for _, name in definition.origins}:
        own = [o for (d, n), o in definition.origins.items() if n == name and like in (None, d)]
        origins[STRAY, name] = FirstOf((*own, Namesake(name)))
    merge = replace(definition.merge, fields=for_stray_records(definition.merge.fields, like))
    return replace(definition, merge=merge, origins=origins)


def for_stray_records(fields: Mapping[str, Field], like: str | None) -> dict[str, Field]:
    def origin(field: Field) -> FirstOf:
        if like:
            return FirstOf((field.origins[like], Namesake(field.name)))
        return FirstOf((Namesake(field.name), *field.origins.values()))

    return {n: replace(f, origins={**f.origins, STRAY: origin(f)}) for n, f in fields.items()}
