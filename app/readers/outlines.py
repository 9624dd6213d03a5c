"""What a file holds, so that a person can choose how to load it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from app.readers.items import Item, Rejected
from domain.values import Json, is_number

_ROWS_SHOWN = 5
_MOST_ROWS = 100_000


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
            for name, value in item.value.items():
                seen = values.setdefault(name, set())
                if len(seen) == outline.count and (is_number(value) or type(value) is str):
                    seen.add(hash(str(value)))
            outline.rows += [item.value][: _ROWS_SHOWN - len(outline.rows)]
            outline.count += 1
            if outline.count == _MOST_ROWS:
                break
    outline.columns = list(values)
    outline.unique = [name for name, seen in values.items() if len(seen) == outline.count]
    return outline
