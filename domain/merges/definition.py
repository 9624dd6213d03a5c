"""A merge definition, checked and ready to apply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from domain.decisions.events import PairEvent
from domain.expressions import Expression, ValueTest
from domain.fields.field import Field
from domain.values import JsonObject


@dataclass(frozen=True)
class KeyRule:
    """An expression whose values are keys. Rules that are tied together share a space."""

    space: int
    expression: Expression


@dataclass(frozen=True)
class LinkRule:
    """An expression whose values are ids in another dataset."""

    expression: Expression
    to: str


@dataclass(frozen=True)
class TargetRule:
    """An entry of `target` or `publish`: any entity of its dataset, or those that meet a test."""

    rank: int
    predicate: Expression | None


@dataclass(frozen=True)
class DatasetRules:
    offset: int
    keys: list[KeyRule] = field(default_factory=list)
    links: list[LinkRule] = field(default_factory=list)
    targets: list[TargetRule] = field(default_factory=list)
    publishing: list[TargetRule] = field(default_factory=list)


def rank(rules: Sequence[TargetRule], data: JsonObject) -> int | None:
    """The earliest entry that an entity meets."""
    for rule in rules:
        if rule.predicate is None or rule.predicate.holds(data):
            return rule.rank
    return None


@dataclass(frozen=True)
class Preference:
    """One place to look for a property: under its own name in a dataset, or by an expression."""

    dataset: str | None
    """None for the target, whichever dataset that is in."""
    expression: Expression | None


@dataclass(frozen=True)
class Priority:
    """How one property of a merged entity is chosen."""

    sources: Sequence[Preference] = ()
    """Without any, every member."""
    pick: str = "first"
    by: str | None = None
    where: ValueTest | None = None
    key: str | None = None
    """Items of a union that agree at this path fold into one."""
    unless: Sequence[Preference] = ()
    when: Sequence[Preference] = ()
    """Unless a member meets one of these, `otherwise` applies."""
    otherwise: "Priority | None" = None


@dataclass(frozen=True)
class MergeDefinition:
    """With no datasets it merges nothing, which is the state of a retired merge."""

    datasets: Mapping[str, DatasetRules] = field(default_factory=dict)
    key_spaces: Sequence[str] = ()
    """What each key space is called in messages."""
    identity: str = "composite"
    strategy: str = "default"
    priorities: Mapping[str, Priority] = field(default_factory=dict)
    other_priority: Priority | None = None
    """For the properties that have none of their own."""
    fields: Mapping[str, Field] = field(default_factory=dict)
    field_keys: Sequence[Sequence[str]] = ()
    """The fields of each of the first key spaces."""
    max_holders: int | None = None
    unique: Sequence[str] = ()
    one_per_dataset: frozenset[str] = frozenset()
    label: str | None = None
    withholds: bool = False
    """Whether it has `publish`."""
    stamps: Mapping[str, str] = field(default_factory=dict)
    """The facts about an entity that its documents carry, each with its property."""
    is_v1: bool = False
    """As release 0.1.0 stored it: with that release's order of joins, and no newer problems."""
    redirects: bool = False
    use_decisions: bool = True
    max_merged: int = 50_000
    initial_datasets: Sequence[str] | None = None
    ignore_non_existent_datasets: bool = True
    requires_population: bool = False
    fails_if_empty: bool = False
    index: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def columns(self) -> list[str]:
        """With `fields`, all the properties that a document can hold."""
        return list({**self.fields, **self.priorities})

    def obeys(self, decision: PairEvent) -> bool:
        return self.use_decisions and decision.datasets <= self.datasets.keys()

    def is_populated(self, has_data: Mapping[str, bool]) -> bool:
        """Whether the merge has the data that it waits for. `has_data` covers what exists."""
        if self.initial_datasets is None:
            return all(has_data.get(dataset, False) for dataset in self.datasets)
        if_absent = self.ignore_non_existent_datasets
        return all(has_data.get(dataset, if_absent) for dataset in self.initial_datasets)
