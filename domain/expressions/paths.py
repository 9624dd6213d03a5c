"""Following property names through objects and lists."""

import json
from collections.abc import Iterable, Sequence

from domain.expressions.coercion import as_list
from domain.expressions.scope import Run, Scope
from domain.values import Json, JsonObject

EXACT_NAME_PREFIX = "::"
IDENTIFIER_PREFIX = "~:"


def entity_path(names: Sequence[str]) -> Run:
    if len(names) != 1 or names[0].startswith(EXACT_NAME_PREFIX):
        return lambda scope: follow(scope, scope.entity, names)
    name = names[0]

    def read_property(scope: Scope) -> Json:
        value = scope.entity.get(name)
        return _property(scope, scope.entity, name) if value is None else value

    return read_property


def current_value_path(names: Sequence[str]) -> Run:
    return lambda scope: follow(scope, scope.current, names)


def path_call(names: Sequence[str], start: str) -> str:
    """How to write a path with a dot inside a name, as in `["path", "Phone No.", "c."]`."""
    return json.dumps(
        ["path", names[0] if len(names) == 1 else ["list", *names], start], ensure_ascii=False
    )


def follow(scope: Scope, value: Json, names: Iterable[str]) -> Json:
    for name in names:
        value = _step(scope, value, name)
    return value


def _step(scope: Scope, value: Json, name: str) -> Json:
    if type(value) is dict:
        return _property(scope, value, name)
    if type(value) is list:
        scope.spend(len(value))
        return [found for item in value for found in as_list(_step(scope, item, name))]
    return None


def _property(scope: Scope, owner: JsonObject, name: str) -> Json:
    if name.startswith(EXACT_NAME_PREFIX):
        return owner.get(name.removeprefix(EXACT_NAME_PREFIX))
    if name in owner:
        return owner[name]
    if name == "$ids" and owner is scope.entity:
        return _own_ids(owner.get("_id"))
    return None if ":" in name else _in_any_namespace(scope, owner, name)


def _own_ids(entity_id: Json) -> list[Json]:
    """An entity that no merge has produced stands for itself alone."""
    if type(entity_id) is str and ":" in entity_id:
        return [IDENTIFIER_PREFIX + entity_id.removeprefix(IDENTIFIER_PREFIX)]
    return as_list(entity_id)


def _in_any_namespace(scope: Scope, owner: JsonObject, name: str) -> Json:
    scope.spend(len(owner))
    suffix = ":" + name
    matches = [value for key, value in owner.items() if key.endswith(suffix)]
    if len(matches) > 1:
        return [found for value in matches for found in as_list(value)]
    return matches[0] if matches else None
