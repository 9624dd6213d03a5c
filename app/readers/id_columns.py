"""What to say of a table that lacks the column that its ids should come from."""

from collections.abc import Iterable, Sequence
from itertools import combinations, islice

from domain.values import quoted

_MOST_ROWS = 100_000
_MOST_COLUMNS_PAIRED = 8
_NEARLY_ALL = 0.9


def without_ids(missing: str, names: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lacks = f"--id names the column {quoted(missing)}, but the header has only {quoted(names, 200)}"
    if missing == "_id":
        lacks = "it has no _id column"
    columns: list[list[int | None]] = [[] for _ in names]
    for row in islice(rows, _MOST_ROWS):
        for index, column in enumerate(columns):
            column.append(hash(row[index]) if index < len(row) and row[index] else None)
    full = {
        name: cells
        for name, cells in zip(names, columns, strict=True)
        if name and None not in cells
    }
    if unique := [name for name, cells in full.items() if len(set(cells)) == len(cells)]:
        return f"{lacks}; name a unique column with --id: {', '.join(map(quoted, unique))}"
    nearest = _nearly_unique(names, columns)
    for a, b in combinations(list(full)[:_MOST_COLUMNS_PAIRED], 2):
        if len(set(zip(full[a], full[b], strict=True))) == len(full[a]):
            advice = f"use --id {quoted(a)} --id {quoted(b)}"
            return f"{lacks}, and no column is unique alone{nearest}; {advice}"
    advice = "name several with --id, or use --id-from-content"
    return f"{lacks}, and no column is unique{nearest}; {advice}"


def _nearly_unique(names: Sequence[str], columns: Sequence[Sequence[int | None]]) -> str:
    """A real id column often has a few bad rows, and is still the one to choose."""
    for name, cells in zip(names, columns, strict=True):
        distinct, rows = len(set(cells) - {None}), len(cells)
        if name and distinct >= _NEARLY_ALL * rows:
            return f" ({quoted(name)} is, but for {rows - distinct:,} of {rows:,} rows)"
    return ""
