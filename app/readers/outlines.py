"""What a file holds, so that a person can choose how to load it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from app.readers.items import Item, Rejected
from domain.values import Json, is_number

_ROWS_SHOWN = 5
_MOST_ROWS = 100_000
_MOST_COLUMNS = _MOST_LAYOUTS = 1_000


@dataclass(frozen=True)
class Outline:
    count: int
    """Of the entities that were read, which stops at 100,000."""
    columns: list[str]
    distinct: dict[str, int]
    """How many values each column has. One with as many as there are entities could give ids."""
    rows: list[Json]


def outline_of(items: Iterable[Item | Rejected], reject: Callable[[Rejected], None]) -> Outline:
    count, rows, layouts = 0, list[Json](), dict[tuple[str, ...], None]()
    values: dict[str, set[int]] = {}
    for item in items:
        if isinstance(item, Rejected):
            reject(item)
        elif isinstance(entity := item.value, dict):
            if len(layouts) < _MOST_LAYOUTS or not values.keys() >= entity.keys():
                layouts[tuple(entity)] = None
            for name, value in entity.items():
                seen = values.setdefault(name, set())
                if is_number(value) or (type(value) is str and value):
                    seen.add(hash(str(value)))
            rows += [entity][: _ROWS_SHOWN - len(rows)]
            if (count := count + 1) == _MOST_ROWS or len(values) > _MOST_COLUMNS:
                break
    columns = _in_order(layouts)
    return Outline(count, columns, {name: len(values[name]) for name in columns}, rows)


def _in_order(layouts: Iterable[tuple[str, ...]]) -> list[str]:
    """A row lacks its empty cells. So the fullest row leads, and others fill in what it lacks."""
    columns: list[str] = []
    for names in sorted(layouts, key=len, reverse=True):
        place = 0
        for name in names if set(names).difference(columns) else ():
            if name not in columns:
                columns.insert(place, name)
            place = columns.index(name) + 1
    return columns
