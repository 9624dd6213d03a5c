"""A suggestion as YAML that a person can read and change."""

import re
from collections.abc import Iterator, Sequence

from domain.errors import InvalidInputError
from domain.fields.field import loosely
from domain.suggesting.aligning import Aligned
from domain.suggesting.columns import Sample
from domain.suggesting.keys import Choice
from domain.values import Json, encode

_PLAIN = re.compile(
    r"(?!(null|true|false|yes|no|on|off|y|n)$)[^\W\d][\w@.-]*( [\w@.-]+)*", re.IGNORECASE
)


def as_yaml(samples: Sequence[Sample], fields: Sequence[Aligned], choice: Choice) -> str:
    in_keys = {each for key in choice.keys for each in key}
    # A row's own number says nothing of the thing, and `export members` has it.
    kept = [f for f in fields if f in in_keys or not (f.is_an_id and f.kind in ("code", "number"))]
    if not kept:
        raise InvalidInputError("the entities have nothing but ids, so there is nothing to go by")
    read = (
        f"{'all' if s.is_whole else 'the first'} {len(s.entities):,} of {s.dataset}"
        for s in samples
    )
    lines = [
        f"# Suggested from {' and '.join(read)}.",
        "# Where members disagree, the dataset that is listed first wins.",
        f"datasets: {_flow([sample.dataset for sample in samples])}",
        "",
        "fields:",
        *(line for each in kept for line in _field(each, len(samples), choice)),
        "",
        *_keys(choice, [sample.dataset for sample in samples]),
    ]
    return "\n".join(lines) + "\n"


def _field(each: Aligned, dataset_count: int, choice: Choice) -> Iterator[str]:
    entry: dict[str, Json] = {} if each.kind == "text" else {"kind": each.kind}
    origins = {c.dataset: c.paths[0] if len(c.paths) == 1 else list(c.paths) for c in each.columns}
    is_found_by_name = all(
        len(c.paths) == 1 and "." not in c.paths[0] and loosely(c.paths[0]) == loosely(each.name)
        for c in each.columns
    )
    if not is_found_by_name or len(origins) < dataset_count:
        entry["from"] = origins
    if each not in choice.ignored:
        yield f"  {_flow(each.name)}: {_flow(entry)}"
        return
    yield f"  {_flow(each.name)}:"
    yield from (f"    {name}: {_flow(value)}" for name, value in entry.items())
    yield "    # Unrelated rows share these, so they count as no value."
    yield f"    ignore: {_flow(choice.ignored[each])}"


def _keys(choice: Choice, datasets: list[str]) -> Iterator[str]:
    if choice.keys:
        yield "# Rows join when they agree on one of these. Here, none joins unrelated rows."
        yield "keys:"
    else:
        yield "# No key is safe in the sample, so only decisions will merge anything."
    for key, joins in choice.keys.items():
        names = [each.name for each in key]
        yield f"  - {_flow(names if len(names) > 1 else names[0])}  # joins {joins:,}"
    for each, count in choice.unsafe.items():
        yield f"# {_flow(each.name)} is no key alone: unrelated rows share {count:,} of its values."
    if choice.is_one_to_one:
        yield "# A value that one dataset has twice is in doubt, and joins nothing."
        yield f"one_per_dataset: {_flow(datasets)}"
        yield f"max_holders: {len(datasets)}"
    if choice.unique:
        yield f"unique: {_flow([each.name for each in choice.unique])}"
    if choice.label:
        yield f"label: {_flow(choice.label.name)}"
    if choice.label and choice.doubtful:
        yield ""
        label = _flow(choice.label.name)
        pairs = f"{choice.doubtful:,} pair{'s' * (choice.doubtful > 1)}"
        yield f"# Not merged, as they share only their {label}: {pairs}."
        yield "# A matcher can put them up for review: see `mergelog define matcher --help`."


def _flow(value: Json) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{_flow(key)}: {_flow(inner)}" for key, inner in value.items()) + "}"
        )
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in encode(value).decode())
