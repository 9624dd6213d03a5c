"""Folding the items of a list that stand for one thing into one item.

{id: 7, at: [store]}  +  {id: 7, at: [web], pages: 9}  =  {id: 7, at: [store, web], pages: 9}
"""

from functools import reduce

from domain.conditions import values_at
from domain.values import Json, canonical, distinct

EVERY_ITEM = "*"


def folded(items: list[Json], key: str) -> list[Json]:
    """An item that lacks the key stays as it is. Each keeps the place of its first part."""
    groups: dict[object, list[Json]] = {}
    for number, item in enumerate(items):
        held = [key] if key == EVERY_ITEM else [*values_at(item, key.removeprefix("_."))]
        is_keyed = type(item) is dict and held and held != [""]
        groups.setdefault(canonical(held) if is_keyed else number, []).append(item)
    return [reduce(_united, group) for group in groups.values()]


def _united(first: Json, later: Json) -> Json:
    if type(first) is dict and type(later) is dict:
        return first | {name: _united(first.get(name), value) for name, value in later.items()}
    if type(first) is list and type(later) is list:
        return distinct(first + later)
    return later if first in (None, "") else first
