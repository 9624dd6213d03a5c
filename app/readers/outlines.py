"""What a file holds, so that a person can choose how to load it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from app.readers.items import Item, Rejected
from domain.values import Json, is_number

_ROWS_SHOWN = 5
_MOST_ROWS = 100_000
_MOST_COLUMNS = 1_000


@dataclass
class Outline:
    count: int = 0
    """Of the entities that were read, which stops at 100,000."""
    columns: list[str] = field(default_factory=list)
    unique: list[str] = field(default_factory=list)
    """The columns that could give the ids: every entity has another value in them."""
    rows: list[Json] = field(default_factory=list)


def outline_of(items: Iterable[Item | Rejected], reject: Callable[[Rejected], None]) -> Outline:
    outline, values = Outline(), dict[str, set[int]]()
    for item in items:
        if isinstance(item, Rejected):
            reject(item)
        elif isinstance(item.value, dict):
            if not values.keys() >= item.value.keys():
                _add_in_place(outline.columns, list(item.value))
            for name, value in item.value.items():
                seen = values.setdefault(name, set())
                if len(seen) == outline.count and (is_number(value) or type(value) is str):
                    seen.add(hash(str(value)))
            outline.rows += [item.value][: _ROWS_SHOWN - len(outline.rows)]
            outline.count += 1
            if outline.count == _MOST_ROWS or len(values) > _MOST_COLUMNS:
                break
    outline.unique = [name for name in outline.columns if len(values[name]) == outline.count]
    return outline


def _add_in_place(columns: list[str], names: list[str]) -> None:
    """A row lacks its empty cells, so a column that is met late goes after its neighbour."""
    place = 0
    for name in names:
        if name not in columns:
            columns.insert(place, name)
        place = columns.index(name) + 1
