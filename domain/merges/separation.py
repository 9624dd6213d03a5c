"""Splitting a component, so that no entity holds members that must stay apart.

Members must stay apart if they were decided to be DIFFERENT, are in two parts of a split, differ in
a `unique` field, or are from one dataset of `one_per_dataset`. Joins are tried strongest first:

    A ─key─ B ─link─ C,  A ≠ C:  links come before keys, so B joins C, and A's join is blocked.

A value that two such members both hold is *contested*, and comes last:

    A ─email─ B, C   B ─vat─ C,  A ≠ B:  C joins B by its VAT number, and not A by the email.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from domain.decisions.events import Verdict
from domain.log import Position
from domain.merges.definition import MergeDefinition
from domain.merges.evidence import Evidence, evidence_among, may_differ_by_country
from domain.merges.ids import MemberId
from domain.merges.members import Member
from domain.merges.splits import parts_by_member, spans_parts

# Thousands of holders of one value that must all stay apart would otherwise be tried pair by pair.
_MOST_TRIED_FOR_A_HOLDER = 100


@dataclass(frozen=True)
class Conflict:
    """A join that breaks a rule: a DIFFERENT decision, a unique field, or one member a dataset."""

    evidence: Evidence
    a: Member
    b: Member
    decision: Position | None = None
    unique: str | None = None
    values: Sequence[str] = ()
    dataset: str | None = None
    is_overruled: bool = False
    """Whether it was made all the same, because a person decided on it."""


@dataclass(eq=False)
class _Cluster:
    members: list[Member]
    banned: dict[MemberId, Position]
    unique: dict[str, frozenset[str]]
    datasets: set[str]
    """Those of its datasets of which it may hold no second member."""
    parts: dict[Position, str]
    refused: set["_Cluster"] = field(default_factory=set)

    @classmethod
    def of(
        cls, definition: MergeDefinition, member: Member, parts: dict[Position, str]
    ) -> "_Cluster":
        readings = member.readings
        unique = {n: frozenset(readings[n].forms) for n in definition.unique if n in readings}
        datasets = {member.dataset} & definition.one_per_dataset
        return cls([member], _differing(member), unique, datasets, parts)

    def conflict(
        self, larger: "_Cluster", evidence: Evidence, a: Member, b: Member
    ) -> Conflict | None:
        decisions = [larger.banned[m.id] for m in self.members if m.id in larger.banned]
        decisions += (id for id, part in self.parts.items() if larger.parts.get(id, part) != part)
        if decisions:
            return Conflict(evidence, a, b, decision=min(decisions))
        is_overruled = evidence.is_a_persons
        for name in sorted(self.unique.keys() & larger.unique.keys()):
            if differ(own := self.unique[name], other := larger.unique[name]):
                values = sorted([min(own - other), min(other - own)])
                return Conflict(
                    evidence, a, b, unique=name, values=values, is_overruled=is_overruled
                )
        if shared := self.datasets & larger.datasets:
            return Conflict(evidence, a, b, dataset=min(shared), is_overruled=is_overruled)
        return None

    def take_in(self, other: "_Cluster") -> None:
        self.members += other.members
        self.banned |= other.banned
        self.datasets |= other.datasets
        self.parts |= other.parts
        for name, forms in other.unique.items():
            self.unique[name] = forms.union(self.unique.get(name, ()))


def differ(a: frozenset[str], b: frozenset[str]) -> bool:
    """One side can hold several values already. The other may then repeat them, but add none."""
    return not (a <= b or b <= a)


def _differing(member: Member) -> dict[MemberId, Position]:
    rulings = member.ties.rulings.items()
    return {id: ruling.decision for id, ruling in rulings if ruling.verdict is Verdict.DIFFERENT}


def holds_members_to_keep_apart(definition: MergeDefinition, members: Sequence[Member]) -> bool:
    differing = {id for member in members if member.ties.rulings for id in _differing(member)}
    if (differing and any(member.id in differing for member in members)) or spans_parts(members):
        return True
    if definition.one_per_dataset:
        limited = [m.dataset for m in members if m.dataset in definition.one_per_dataset]
        if len(set(limited)) < len(limited):
            return True
    for name in definition.unique:
        held = sorted(
            {frozenset(m.readings[name].forms) for m in members if name in m.readings}, key=len
        )
        if any(map(differ, held, held[1:])):
            return True
    return False


def separate(
    definition: MergeDefinition, component: list[Member]
) -> tuple[list[list[Member]], list[Conflict]]:
    """Returns the groups, and the joins that broke a rule."""
    if not holds_members_to_keep_apart(definition, component) and not (
        definition.fields and may_differ_by_country(definition, component)
    ):
        return [component], []
    parts = parts_by_member(component)
    clusters = {m: _Cluster.of(definition, m, parts.get(m.id, {})) for m in component}
    conflicts: list[Conflict] = []

    def join(evidence: Evidence, a: Member, b: Member) -> None:
        small, large = sorted((clusters[a], clusters[b]), key=lambda c: len(c.members))
        if small is large or large in small.refused:
            return
        if conflict := small.conflict(large, evidence, a, b):
            conflicts.append(conflict)
            if not conflict.is_overruled:
                small.refused.add(large)
                large.refused.add(small)
                return
        large.take_in(small)
        clusters.update(dict.fromkeys(small.members, large))

    def is_contested(holders: Sequence[Member]) -> bool:
        return holds_members_to_keep_apart(definition, holders)

    for evidence in evidence_among(definition, component, is_contested):
        # One member stands for each cluster met so far, so a shared key never costs pairs.
        met: list[Member] = []
        for member in evidence.members:
            for earlier in met:
                join(evidence, earlier, member)
            has_room = definition.is_v1 or len(met) < _MOST_TRIED_FOR_A_HOLDER
            if has_room and all(clusters[earlier] is not clusters[member] for earlier in met):
                met.append(member)

    groups: dict[_Cluster, list[Member]] = {}
    for member in component:
        groups.setdefault(clusters[member], []).append(member)
    return list(groups.values()), conflicts
