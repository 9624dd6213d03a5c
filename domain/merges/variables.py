"""Sesam's `$ENV(name)`. It is filled in before a definition is stored, so a replay needs none."""

import re
from collections.abc import Mapping

from domain.definitions import within
from domain.errors import InvalidDefinitionError, InvalidInputError
from domain.values import Json, JsonObject, decode, encode

_VARIABLE = re.compile(r"\$ENV\(([^()]+)\)")


def with_variables(definition: Json, variables: Mapping[str, Json]) -> tuple[Json, list[str]]:
    """Also returns the warnings. A pipe's other parts are not read, and stay as they are."""
    if not isinstance(definition, dict):
        return definition, []
    is_pipe = isinstance(definition.get("source"), dict)
    place, source = ("source", definition["source"]) if is_pipe else ("", definition)
    filled: JsonObject = {}
    warnings = []
    for key, value in source.items():
        whole = _VARIABLE.fullmatch(value) if isinstance(value, str) else None
        if key == "comment":
            filled[key] = value
        elif whole and whole[1] not in variables and key != "datasets":
            warnings.append(f"{within(place, key)}: {_advice(whole[1])}. The default is used")
        else:
            filled[key] = _filled(value, variables, within(place, key))
    return definition | {"source": filled} if is_pipe else filled, warnings


def read_variable(text: str) -> Json:
    """As JSON where it is that, so that a number or a flag can be given."""
    try:
        return decode(text)
    except InvalidInputError:
        return text


def _filled(value: Json, variables: Mapping[str, Json], place: str) -> Json:
    if isinstance(value, list):
        return [_filled(each, variables, within(place, n)) for n, each in enumerate(value)]
    if isinstance(value, dict):
        return {key: _filled(each, variables, within(place, key)) for key, each in value.items()}
    if not isinstance(value, str):
        return value
    for name in _VARIABLE.findall(value):
        if name not in variables:
            raise InvalidDefinitionError(place, _advice(name))
    if whole := _VARIABLE.fullmatch(value):
        return variables[whole[1]]
    return _VARIABLE.sub(lambda found: _as_text(variables[found[1]]), value)


def _as_text(value: Json) -> str:
    return value if isinstance(value, str) else encode(value).decode()


def _advice(name: str) -> str:
    return f"$ENV({name}) has no value; give it one with --env {name}=VALUE, or `env` in the API"
