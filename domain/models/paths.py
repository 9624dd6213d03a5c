"""Out-reference paths, held so that their number cannot explode.

A path from an entity to a value is one local step and then a part of the referenced entity's key,
which is shared and has its own merges behind it. So an entity has at most 32 paths for each
reference, however many routes through the model they stand for.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from domain.models.lookups import key_type
from domain.models.naming import fitted, lookup_column, overlapped
from domain.models.outlines import Leaf
from domain.models.syntax import LOOKUPS, Chain, Definition, Property


@dataclass(eq=False, repr=False)
class Path:
    leaf: Leaf
    rest: "Path | None"
    end: Property
    name: str
    merged_into: "Path | None" = None

    @property
    def survivor(self) -> "Path":
        path = self
        while path.merged_into:
            path = path.merged_into
        return path

    @property
    def chain(self) -> Chain:
        steps: list[Property] = []
        path: Path | None = self
        while path:
            steps += path.leaf.chain
            path = path.rest
        return tuple(steps)

    @property
    def column(self) -> str:
        return fitted(self.name)

    @property
    def sql_type(self) -> str:
        target = self.end.target
        if target and target.kind in LOOKUPS:
            return key_type(target)
        return (target or self.end).sql_type


def column_name(leaf: Leaf, rest: Path | None, roles: Mapping[Property, str] = {}) -> str:
    """`roles` take the place of those properties' role names."""
    *groups, last = leaf.chain
    prefixed: list[Property] = []
    for step in groups:
        # A role name applies only at its own level, so it stops at a common's table.
        prefixed = [] if step.opens_table else [*prefixed, step]
    # That of a collection of values or descriptors is in the name of its table alone.
    if last.is_reference or not last.is_collection:
        prefixed.append(last)
    if rest:
        name = rest.name
    else:
        name = lookup_column(last.target) if last.target and not last.is_value else last.name
    return overlapped(*(roles.get(step, step.prefix) for step in prefixed), name)


@dataclass
class Paths:
    """Those of one entity, by their local chain and the key part that they go on to."""

    _by_step: dict[tuple[Chain, Path | None], Path] = field(default_factory=dict)
    of_leaf: dict[Leaf, list[Path]] = field(default_factory=dict)

    def add(self, leaf: Leaf, keys: "Keys") -> None:
        last = leaf.chain[-1]
        if last.is_reference:
            key = keys.get(last.target) if last.target else None
            parts = key.parts if key else []
            paths = [Path(leaf, part, part.end, column_name(leaf, part)) for part in parts]
        else:
            paths = [Path(leaf, None, last, column_name(leaf, None))]
        self.of_leaf[leaf] = paths
        self._by_step |= {(_originals(leaf.chain), path.rest): path for path in paths}

    def find(self, chain: Chain, rest: Path | None) -> Path | None:
        return self._by_step.get((_originals(chain), rest))

    def all(self) -> list[Path]:
        return [path for paths in self.of_leaf.values() for path in paths]


@dataclass
class Key:
    """A natural key: the identity paths that no directive merged away, in order of name."""

    parts: list[Path]
    paths: Paths

    def part_for(self, chain: Chain, rest: Path | None) -> Path | None:
        path = self.paths.find(chain, rest)
        return path.survivor if path else None


Keys: TypeAlias = Mapping[Definition, Key]


def _originals(chain: Chain) -> Chain:
    return tuple(step.original for step in chain)


def follow(chain: Chain, part: Path | None, paths: Paths, keys: Keys) -> Path | None:
    """The path that a chain stands for. If it ends in a reference, `part` picks the key part.

    It is walked backwards, as each entity on the way may have merged that part into another.
    """
    end = len(chain)
    if part:
        key = keys.get(chain[-1].target) if chain[-1].target else None
        if not key or not (part := key.part_for(part.leaf.chain, part.rest)):
            return None
    for index in reversed(range(len(chain) - 1)):
        if chain[index].is_reference and (target := chain[index].target):
            key = keys.get(target)
            if not key or not (part := key.part_for(chain[index + 1 : end], part)):
                return None
            end = index + 1
    return paths.find(chain[:end], part)
