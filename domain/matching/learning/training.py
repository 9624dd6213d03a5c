"""Making a model: first from the data alone, and then from people's decisions.

With no labels, a first opinion says which pairs match, and logistic regression learns to say the
same. Where a dataset is free of duplicates, that opinion is the margin over rivals. Elsewhere it is
Fellegi and Sunter's. Labels then pull the weights away from there.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import expit

from domain.matching.clustering import Cluster, clustered
from domain.matching.learning import fellegi_sunter, weights
from domain.matching.learning.features import Frequencies, likenesses
from domain.matching.learning.regression import Prior, curvature, fit
from domain.matching.learning.rivals import against_rivals
from domain.matching.learning.scoring import ProfilePairs, Scorer
from domain.matching.learning.terms import Array, places_in
from domain.matching.model import FLOOR, PRIOR, WHOLE, Model

# What is believed before any data: two records match where over half of their weight is shared.
_GUESS = {WHOLE: {"cosine": 7.0, "evenly": 7.0}, PRIOR: {"any": -8.0}}
_RANDOM_PAIRS = 30_000
_FEWEST_TO_LEARN_FROM = 50
_ROUNDS_WITH_RIVALS, _ROUNDS_WITH_CLUSTERS = 8, 2
# How firmly to hold each weight, and the unaided opinion. The labels choose among these.
_TRUSTS = ((10, 100), (1, 10), (1, 1), (0.3, 0.1))
_COST_OF_GIVING_WAY = 3  # in log odds, for each step down that list: a few labels can mislead
_MOST_DOUBT_FROM_CLUSTERS, _LARGEST_SMALL_CLUSTER = 0.2, 2
_ALL = slice(None)
_LEAST_UNMATCHED = 0.03
_CERTAIN = 30  # in log odds


@dataclass(frozen=True)
class Examples:
    neighbours: ProfilePairs
    verdicts: Array
    """For each pair, 1 or 0 where a person has decided, and otherwise NaN."""
    probes: int
    """How many profiles, from the first, are here with all their neighbours."""
    entities: int
    within_dataset: bool


def train(
    kinds: Mapping[str, str], label: str | None, frequencies: Frequencies, examples: Examples
) -> Scorer:
    is_limited = examples.neighbours.is_limited
    lessons = [
        kind(kinds, label, frequencies, examples, np.flatnonzero(is_of_it))
        for kind, is_of_it in ((_AmongDuplicates, ~is_limited), (_AmongRivals, is_limited))
        if is_of_it.any()
    ]
    learned = [lesson.corrected(lesson.unaided()) for lesson in lessons]
    chances = [lesson.chances(own) for lesson, own in zip(lessons, learned, strict=True)]
    first, *others = (weights.named(kinds, own) for own in learned or [_guess(kinds)])
    model = Model(
        kinds=dict(kinds),
        weights=first,
        limited_weights=next(iter(others), None),
        cutoff=_best_cutoff(np.concatenate([np.zeros(1), *chances])),
        entities=examples.entities,
        labels=int(np.count_nonzero(~np.isnan(examples.verdicts))),
    )
    return Scorer(model, frequencies)


def _guess(kinds: Mapping[str, str]) -> Array:
    return weights.in_columns(kinds, _GUESS)


def _best_cutoff(chances: Array) -> float:
    """For the highest F1 that the confidences promise, which is at half of that F1."""
    chances = np.sort(chances)[::-1]
    expected = 2 * np.cumsum(chances) / (np.arange(1, len(chances) + 1) + chances.sum())
    return round(max(float(expected.max()) / 2, 0.4), 2)


class _Lesson:
    """One set of weights, for some of the pairs."""

    def __init__(
        self,
        kinds: Mapping[str, str],
        label: str | None,
        frequencies: Frequencies,
        examples: Examples,
        places: Array,
    ) -> None:
        self._kinds, self._label, self._examples = kinds, label, examples
        self._pairs, self._verdicts = examples.neighbours.only(places), examples.verdicts[places]
        self._all, self._counts = self._with_strangers()
        pairs = self._all
        self._alike = likenesses([*kinds.values()], frequencies, pairs.profiles, pairs.a, pairs.b)
        self._table = self._alike.table(pairs.is_within)
        columns = weights.columns(kinds)
        self._is_prior = np.array([part == PRIOR for part, _ in columns])
        # To be more alike never counts against a pair.
        is_free = self._is_prior | [measure == "present" for _, measure in columns]
        self._least = np.where(is_free, -np.inf, 0)

    def _with_strangers(self) -> tuple[ProfilePairs, Array]:
        """The pairs to learn from, and how many each stands for."""
        return self._pairs, np.ones(len(self._pairs.a))

    def unaided(self) -> Array:
        raise NotImplementedError

    def chances(self, own: Array) -> Array:
        found: Array = expit(self._log_odds(own) + self._rivalry(own))
        return found

    def _log_odds(self, own: Array) -> Array:
        return self._table[: len(self._verdicts)] @ own.astype(np.float32)

    def _rivalry(self, own: Array) -> Array:
        """What other pairs take from each pair's log odds."""
        return np.zeros(len(self._verdicts))

    def _telling(self, unaided: Array) -> Array:
        """The places of the labelled pairs that say something of the weights."""
        return np.flatnonzero(~np.isnan(self._verdicts))

    def _fit(self, targets: Array, start: Array, rows: Array | slice = _ALL) -> Array:
        stiffness = np.diag(np.where(self._is_prior, 0.1, 1))
        return fit(
            self._table[rows], targets, Prior(_guess(self._kinds), stiffness), self._least, start
        ).weights

    def corrected(self, unaided: Array) -> Array:
        """By the labels. What the unlabelled pairs are surest of gives way least."""
        if not len(labelled := self._telling(unaided)):
            return unaided
        sureness = curvature(self._table, expit(self._table @ unaided.astype(np.float32)))
        sureness /= max(sureness[-1, -1], 1)
        table, verdicts, own = self._table[labelled], self._verdicts[labelled], unaided
        for _ in range(2):  # the second time among the corrected rivals
            offsets = self._rivalry(own)[labelled]
            priors = (
                Prior(unaided, each * np.eye(len(own)) + trust * sureness)
                for each, trust in _TRUSTS
            )
            fits = [fit(table, verdicts, prior, self._least, offsets=offsets) for prior in priors]
            merits = [each.evidence - step * _COST_OF_GIVING_WAY for step, each in enumerate(fits)]
            own = fits[merits.index(max(merits))].weights
        return own


class _AmongDuplicates(_Lesson):
    def _with_strangers(self) -> tuple[ProfilePairs, Array]:
        """Random pairs too, each of which stands for many."""
        pairs, examples, count = self._pairs, self._examples, len(self._pairs.profiles)
        a, b = np.sort(np.random.default_rng(0).integers(count, size=(2, _RANDOM_PAIRS)), axis=0)
        drawn = replace(pairs, a=a, b=b)
        is_met = (a != b) & ~drawn.is_limited & (examples.within_dataset | ~drawn.is_within)
        a, b = np.divmod(np.setdiff1d((a * count + b)[is_met], pairs.a * count + pairs.b), count)
        possible = is_met.mean() * examples.probes * (examples.entities - examples.probes / 2)
        each = max((possible - len(pairs.a)) / max(len(a), 1), 1)
        counts = np.append(np.ones(len(pairs.a)), np.full(len(a), each))
        return replace(pairs, a=np.append(pairs.a, a), b=np.append(pairs.b, b)), counts

    def unaided(self) -> Array:
        own = _guess(self._kinds)
        if self._examples.entities < _FEWEST_TO_LEARN_FROM:
            return own
        # Of one field, Fellegi and Sunter cannot tell matches from strangers.
        if self._alike.fields_in_common >= 1.25:
            title = fellegi_sunter.title_among(self._kinds, self._label)
            own = self._fit(
                fellegi_sunter.chances(self._kinds, title, self._alike, self._counts), own
            )
        # A cluster shows matches that no pair would have: A is like B, and B is like C.
        # Only among the probes, since the pairs between two others were never looked for.
        known = np.flatnonzero(np.maximum(self._all.a, self._all.b) < self._examples.probes)
        pairs = self._all.only(known)
        for _ in range(_ROUNDS_WITH_CLUSTERS):
            clusters = np.array([each.entities[0] for each in self._clusters(own)])
            own = self._fit(clusters[pairs.a] == clusters[pairs.b], own, known)
        return own

    def _telling(self, unaided: Array) -> Array:
        """Not those between two large clusters, or two unlike ones. Such a pair is seldom a match,
        whatever its own likeness, and its answer would teach the weights to doubt every pair."""
        if not len(labelled := super()._telling(unaided)):
            return labelled
        clusters, pairs = self._clusters(unaided), self._pairs.only(labelled)
        between = [(clusters[a], clusters[b]) for a, b in zip(pairs.a, pairs.b, strict=True)]
        support = np.array([a.support(b) if b in a.links else 1 for a, b in between])
        is_alike = support >= self.chances(unaided)[labelled] - _MOST_DOUBT_FROM_CLUSTERS
        sizes = np.array(
            [1 if a is b else min(len(a.entities), len(b.entities)) for a, b in between]
        )
        telling: Array = labelled[is_alike & (sizes <= _LARGEST_SMALL_CLUSTER)]
        return telling

    def _clusters(self, own: Array) -> list[Cluster]:
        """That of each profile."""
        chances = self.chances(own)
        is_known = np.maximum(self._pairs.a, self._pairs.b) < self._examples.probes
        likely = self._pairs.only(places := np.flatnonzero(is_known & (chances >= FLOOR)))
        links = zip(likely.a.tolist(), likely.b.tolist(), chances[places].tolist(), strict=True)
        entities = {number: Cluster([number]) for number in range(len(likely.profiles))}
        found = clustered(entities, links, 0.5, as_wholes=True)
        return [found[number] for number in entities]


class _AmongRivals(_Lesson):
    @cached_property
    def _seats(self) -> Array:
        """Of each pair's `a`, and then of its `b`."""
        pairs = self._pairs
        own, partners = np.stack([pairs.a, pairs.b]), pairs.datasets[np.stack([pairs.b, pairs.a])]
        return np.where(pairs.limited[partners], own * len(pairs.limited) + partners, -1)

    def _rivalry(self, own: Array) -> Array:
        decided = np.where(self._verdicts == 1, _CERTAIN, -_CERTAIN)
        log_odds = np.where(np.isnan(self._verdicts), self._log_odds(own), decided)
        rivalry: Array = against_rivals(log_odds, *self._seats) - log_odds.clip(-_CERTAIN, _CERTAIN)
        return rivalry

    def unaided(self) -> Array:
        own = _guess(self._kinds)
        first, second = self._best_two(log_odds := self._log_odds(own))
        if len(first) < _FEWEST_TO_LEARN_FROM:
            return own
        # At most one of the two is a match, so runners-up show how alike strangers get.
        strangers = np.quantile(np.tile(log_odds, 2)[second], 0.6)
        chances, bonus = expit(against_rivals(1.8 * (log_odds - strangers), *self._seats)), 0.0
        for _ in range(_ROUNDS_WITH_RIVALS):
            own = self._fit(chances, own)
            bonus = self._bonus(log_odds := self._log_odds(own), chances)
            chances = expit(against_rivals(log_odds + bonus, *self._seats))
        return np.append(own[:-1], own[-1] + bonus)

    def _best_two(self, log_odds: Array) -> tuple[Array, Array]:
        """For each probe's seat that has rivals, as places in the seats laid end to end."""
        seats = self._seats.ravel()
        order = np.lexsort((-np.tile(log_odds, 2), seats))
        order = order[
            (seats[order] >= 0) & (seats[order] < self._examples.probes * len(self._pairs.limited))
        ]
        seconds = np.flatnonzero(places_in(seats[order]) == 1)
        return order[seconds - 1], order[seconds]

    def _bonus(self, log_odds: Array, chances: Array) -> float:
        """Where nearly every entity has a partner, the best one on offer is likely to be it.

        Half of those that have none have a best offer below the median stranger.
        """
        first, second = self._best_two(log_odds)
        log_odds, is_sure = np.tile(log_odds, 2), np.tile(chances, 2)[first] > 0.9
        if not is_sure.any():
            return 0
        is_low = log_odds[first] < np.median(log_odds[second[is_sure]])
        width, seats = len(self._pairs.limited), self._seats.ravel()
        between = self._pairs.datasets[seats // width] * width + seats % width
        lows, totals = (np.bincount(between[first], each, width**2) for each in (is_low, None))
        unmatched = np.clip(2 * lows / np.maximum(totals, 1), _LEAST_UNMATCHED, 1)
        return float(-np.log(unmatched[between[seats >= 0]]).sum() / len(chances))
