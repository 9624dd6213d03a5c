"""What a matcher approves and offers, given how things stand around some entities.

The opinion follows from the present facts, and not from what the matcher did before. So a change
to the data, the definition or the model needs no case of its own.

    A ─0.99─ B ─0.95─ C ─0.6─ X      Threshold 0.9. A-B and B-C are approved. A-C joins nothing
    ╰──────0.93───────╯       │      more, so it is not. Of C-X and B-X, one is offered.
             ╰──────0.5───────╯
"""

from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from domain.candidates.events import Withdrawal
from domain.decisions.events import Sides
from domain.matching.clustering import Cluster, clustered
from domain.merges.ids import dataset_of

T = TypeVar("T", bound=Hashable)

_OWN_OFFERS = 2  # which bounds the log: no more open pairs than twice the entities
_MOST_OFFERS = 10  # with those that other entities offer to it
_LEAST_DOUBT = 0.01


@dataclass
class Surroundings:
    members: set[str] = field(default_factory=set)
    """Source entities. With each come all that are joined to it, and the decisions on it."""
    interior: set[str] = field(default_factory=set)
    """Those whose every partner is a member too. The opinion is about these."""
    confidences: dict[Sides, float | None] = field(default_factory=dict)
    """None where a pair no longer fits."""
    joins: list[Sequence[str]] = field(default_factory=list)
    """Members that are one entity by something other than this matcher's approvals."""
    unique: dict[str, dict[str, frozenset[str]]] = field(default_factory=dict)
    """Each member's values for the merge's `unique` fields."""
    same: set[Sides] = field(default_factory=set)
    different: set[Sides] = field(default_factory=set)
    approved: set[Sides] = field(default_factory=set)
    """By this matcher. `same` and `different` are anyone else's decisions."""
    vetoed: set[Sides] = field(default_factory=set)
    """Pairs on which a person revoked a decision. That has the last word."""
    open: set[Sides] = field(default_factory=set)
    imported: set[Sides] = field(default_factory=set)
    excluded: set[Sides] = field(default_factory=set)
    """Pairs that fit, but of which one side has a decisive match with another."""

    def exclude_rivals_of(self, decisive: set[Sides]) -> None:
        matched = {side for pair in decisive - self.different for side in pair}
        scored = {pair for pair, confidence in self.confidences.items() if confidence is not None}
        self.excluded = {p for p in scored - decisive - self.imported if not matched.isdisjoint(p)}


@dataclass(frozen=True)
class Policy:
    threshold: float | None
    floor: float = 0
    slack: float = 0
    """How far below the threshold an approval may sink, while its cluster holds together."""
    as_wholes: bool = False
    one_per_dataset: frozenset[str] = frozenset()
    subsets: Sequence[Collection[str]] = ()
    """The datasets of each merge that has only some, and so cannot join through the others."""


@dataclass
class Opinion:
    approve: list[Sides] = field(default_factory=list)
    revoke: list[Sides] = field(default_factory=list)
    offer: list[Sides] = field(default_factory=list)
    withdraw: dict[Sides, Withdrawal] = field(default_factory=dict)
    unfit: list[Sides] = field(default_factory=list)
    """The pairs that can now be forgotten."""
    usefulness: dict[Sides, float] = field(default_factory=dict)
    """Of a person's answer on each pair that it is about. 0 where there is nothing to ask."""
    places: dict[str, int] = field(default_factory=dict)
    """A number for each member, which those of one cluster share."""


class _Partition(Generic[T]):
    def __init__(self) -> None:
        self._parents: dict[T, T] = {}

    def root(self, item: T) -> T:
        while (parent := self._parents.get(item, item)) != item:
            self._parents[item] = self._parents.get(parent, parent)
            item = parent
        return item

    def join(self, a: T, b: T) -> bool:
        """Whether they were apart."""
        a, b = self.root(a), self.root(b)
        self._parents[a] = b
        return a != b


def opinion_on(around: Surroundings, policy: Policy) -> Opinion:
    return _Deliberation(around, policy).opinion()


class _Deliberation:
    def __init__(self, around: Surroundings, policy: Policy) -> None:
        self._around, self._policy = around, policy
        self._entity_of = _entities(around)
        self._undecided = [
            pair
            for pair in around.confidences.keys() | around.approved
            if around.members.issuperset(pair)
            and not (pair in around.same or pair in around.different)
        ]
        self._fitting = {
            pair: confidence
            for pair in self._undecided
            if (confidence := around.confidences.get(pair)) is not None
            if pair not in around.excluded
        }
        # Of equals, those that are approved come first, and then always the same ones.
        self._ranked = sorted(self._fitting)
        self._ranked.sort(key=around.approved.__contains__, reverse=True)
        self._ranked.sort(key=self._fitting.__getitem__, reverse=True)
        clusters = self._clusters()
        self._cluster_of = {member: clusters[entity] for member, entity in self._entity_of.items()}
        inner = {self._cluster_of[member] for member in around.interior}
        self._in_question = {m for m, cluster in self._cluster_of.items() if cluster in inner}

    def opinion(self) -> Opinion:
        around, approvals = self._around, self._approvals()
        pairs = {pair for pair in self._undecided if self._is_in_question(pair)}
        asked = around.open | around.approved | around.same | around.different
        opinion = Opinion(
            approve=sorted(pairs & (approvals - around.approved)),
            revoke=sorted(pairs & (around.approved - approvals)),
            unfit=[
                p for p, c in around.confidences.items() if c is None and self._is_in_question(p)
            ],
            usefulness=dict.fromkeys(filter(self._is_in_question, asked), 0),
            places={member: cluster.entities[0] for member, cluster in self._cluster_of.items()},
        )
        for pair in pairs & approvals:
            opinion.usefulness[pair] = self._doubt(self._fitting[pair])
        reasons = self._offer(opinion, pairs - approvals)
        for pair in sorted((pairs - approvals) & (around.open | around.approved)):
            otherwise: Withdrawal = "outranked" if pair in around.excluded else "unfit"
            if reason := reasons.get(pair, otherwise):
                opinion.withdraw[pair] = reason
        return opinion

    def _is_in_question(self, pair: Sides) -> bool:
        return pair[0] in self._in_question or pair[1] in self._in_question

    def _clusters(self) -> Mapping[int, Cluster]:
        around, policy, entity_of = self._around, self._policy, self._entity_of
        entities = {entity: Cluster([entity]) for entity in entity_of.values()}
        for member, entity in entity_of.items():
            if policy.one_per_dataset:
                entities[entity].datasets |= policy.one_per_dataset & {dataset_of(member)}
            for name, forms in around.unique.get(member, {}).items():
                entities[entity].unique[name] = forms.union(entities[entity].unique.get(name, ()))
        for pair in filter(around.members.issuperset, around.different | around.vetoed):
            for own, other in (pair, pair[::-1]):
                cluster = entities[entity_of[own]]
                (cluster.apart if pair in around.different else cluster.doubted).add(
                    entity_of[other]
                )
        if policy.threshold is None:
            return entities
        best: dict[tuple[int, int], float] = {}
        for pair in self._ranked:
            a, b = entity_of[pair[0]], entity_of[pair[1]]
            if a != b:
                best.setdefault((a, b) if a < b else (b, a), self._fitting[pair])
        links = ((a, b, confidence) for (a, b), confidence in best.items())
        return clustered(entities, links, policy.threshold, policy.as_wholes)

    def _approvals(self) -> set[Sides]:
        """Those that are still supported, and as few more as hold each cluster together."""
        threshold, cluster_of = self._policy.threshold, self._cluster_of
        supported = [
            pair
            for pair in self._ranked
            if threshold is not None
            if self._fitting[pair]
            >= threshold - self._policy.slack * (pair in self._around.approved)
            if cluster_of[pair[0]] is cluster_of[pair[1]] and pair not in self._around.vetoed
        ]
        approvals = self._around.approved.intersection(supported)
        for datasets in (*self._policy.subsets, None):
            joined: _Partition[int] = _Partition()
            for a, b in [*approvals, *supported]:
                is_held = datasets is None or {dataset_of(a), dataset_of(b)}.issubset(datasets)
                if is_held and joined.join(self._entity_of[a], self._entity_of[b]):
                    approvals.add((a, b))
        return approvals

    def _offer(self, opinion: Opinion, pairs: set[Sides]) -> dict[Sides, Withdrawal | None]:
        """Returns why each pair that fits is not offered, or None where it is."""
        around, reasons = self._around, dict[Sides, Withdrawal | None]()
        between: dict[frozenset[Cluster], list[Sides]] = {}
        for pair in filter(pairs.__contains__, self._ranked):
            if self._cluster_of[pair[0]] is self._cluster_of[pair[1]]:
                reasons[pair] = "merged"
                continue
            # One that is open already stays a little longer, so that a new model adds few events.
            floor = self._policy.floor / (2 if pair in around.open else 1)
            if self._fitting[pair] >= floor or pair in around.imported or pair in around.vetoed:
                clusters = frozenset(self._cluster_of[side] for side in pair)
                between.setdefault(clusters, []).append(pair)
        others = around.open - pairs
        counts = Counter(self._cluster_of.get(side) for pair in others for side in pair)
        for own in between.values():
            a, b = (self._cluster_of[side] for side in own[0])
            if a.must_stay_apart(b):
                reasons |= dict.fromkeys(own, "apart")
                continue
            # A pair that is open keeps its place: a reviewer may be looking at it.
            chosen = max(own, key=lambda pair: (pair in around.vetoed, pair in around.open))
            fewer, more = sorted((counts[a], counts[b]))
            has_room = more < _MOST_OFFERS and fewer < _OWN_OFFERS * (1 + (chosen in around.open))
            reasons |= dict.fromkeys(own, "duplicate")
            reasons[chosen] = None if has_room or chosen in around.vetoed else "outranked"
            reasons |= dict.fromkeys(around.imported.intersection(own))
            for pair in (pair for pair in own if reasons[pair] is None):
                counts.update((a, b))
                opinion.offer.append(pair)
                opinion.usefulness[pair] = self._usefulness(pair, a, b)
        return reasons

    def _usefulness(self, pair: Sides, a: Cluster, b: Cluster) -> float:
        """An answer about large clusters settles more."""
        is_linked = self._policy.as_wholes and b in a.links
        doubt = self._doubt(a.support(b) if is_linked else self._fitting[pair])
        stake: float = (len(a.entities) * len(b.entities)) ** 0.25
        return max(doubt, _LEAST_DOUBT * self._fitting[pair]) * stake

    def _doubt(self, confidence: float) -> float:
        middle = 0.5 if self._policy.threshold is None else self._policy.threshold
        doubt = 1 - abs(confidence - middle) / (middle if confidence < middle else 1 - middle or 1)
        return doubt if doubt >= _LEAST_DOUBT else 0


def _entities(around: Surroundings) -> dict[str, int]:
    joined: _Partition[str] = _Partition()
    for first, *others in around.joins:
        for other in others:
            joined.join(other, first)
    numbers: dict[str, int] = {}
    return {
        member: numbers.setdefault(joined.root(member), len(numbers))
        for member in sorted(around.members)
    }
