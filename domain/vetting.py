"""Finding the rules of a definition that do nothing, because no entity has what they read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from domain.expressions.paths import path_call
from domain.fields.field import loosely
from domain.values import Json, JsonObject, quoted

_DEEPEST = 8
_MOST_PATHS = 10_000
_MOST_LISTED = 12


@dataclass(frozen=True)
class Need:
    """A rule does nothing unless some entity has one of these paths."""

    place: str
    paths: Mapping[str, str]
    """By dataset."""
    consequence: str = ""
    is_loose: bool = False
    """Whether case, spaces and punctuation do not count."""
    alias: str | None = None
    """Where an expression reads it. To an expression, every dot parts two names."""


@dataclass
class Shape:
    """The paths that a dataset's entities have been seen to have."""

    paths: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Each with its names, of which any may hold a dot."""
    count: int = 0
    is_whole: bool = False

    def add(self, entities: Iterable[JsonObject]) -> None:
        for entity in entities:
            self.count += 1
            if len(self.paths) < _MOST_PATHS:
                for names in _paths_in(entity, (), _DEEPEST):
                    path = ".".join(names)
                    self.paths[path] = max(self.paths.get(path, ()), names, key=len)

    def has_a_dotted_name(self, path: str) -> bool:
        return any("." in name for name in self.paths.get(path, ()))

    def meets(self, need: Need, dataset: str) -> bool:
        path = need.paths[dataset]
        if need.alias and self.has_a_dotted_name(path):
            return False
        if path in self.paths or path[:1] in "_$" or len(self.paths) >= _MOST_PATHS:
            return True
        if need.is_loose:
            return loosely(path) in map(loosely, self.paths)
        return path.count(".") >= _DEEPEST or path in map(_without_namespaces, self.paths)

    def near(self, path: str) -> str | None:
        known = {loosely(each): each for each in self.paths if each[:1] not in "_$"}
        wanted = loosely(path)
        close = get_close_matches(wanted, known, n=1, cutoff=0.75)
        close = close or [each for each in known if len(wanted) > 3 and wanted in each]
        return known[close[0]] if close else None


def _paths_in(value: Json, above: tuple[str, ...], depth: int) -> Iterator[tuple[str, ...]]:
    for item in value if isinstance(value, list) else [value]:
        for name, inner in item.items() if isinstance(item, dict) else ():
            yield (*above, name)
            if depth and isinstance(inner, dict | list) and name != "coordinates":
                yield from _paths_in(inner, (*above, name), depth - 1)


def _without_namespaces(path: str) -> str:
    return ".".join(name.rpartition(":")[2] for name in path.split("."))


def is_met(need: Need, shapes: Mapping[str, Shape]) -> bool:
    """A dataset that has no entities yet may still come to meet it."""
    return any(
        dataset not in shapes or shapes[dataset].meets(need, dataset) for dataset in need.paths
    )


def unmet(need: Need, shapes: Mapping[str, Shape]) -> str:
    own = [shapes[dataset] for dataset in need.paths]
    datasets, path = " or ".join(need.paths), next(iter(need.paths.values()))
    whose = f"no entity of {datasets}"
    if not all(shape.is_whole for shape in own):
        whose = f"none of the first {sum(shape.count for shape in own):,} entities of {datasets}"
    near = next(filter(None, (shape.near(path) for shape in own)), None)
    hint = f"did you mean {quoted(near)}?" if near else f"there are {_listed(own)}"
    if need.alias and near and own[0].has_a_dotted_name(near):
        call = path_call(own[0].paths[near], f"{need.alias}.")
        hint = f"for {quoted(near)}, whose name holds a dot, write {call}"
        if near == path:
            return f"{need.place}: it finds nothing{need.consequence}; {hint}"
    return f"{need.place}: {whose} has {quoted(path)}{need.consequence}; {hint}"


def _listed(shapes: Sequence[Shape]) -> str:
    names = [
        *dict.fromkeys(path for shape in shapes for path in shape.paths if path[:1] not in "_$")
    ]
    return (
        ", ".join(map(quoted, names[:_MOST_LISTED])) + ", …" * (len(names) > _MOST_LISTED) or "none"
    )
