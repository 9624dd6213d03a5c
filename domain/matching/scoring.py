"""Whether two subjects are a candidate, and with what confidence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rapidfuzz.distance import Indel

from domain.matching.comparisons import MEASURES, Comparison, Kind
from domain.matching.definition import MatcherDefinition
from domain.matching.geometry.distance import metres_between
from domain.matching.geometry.shapes import Shape
from domain.matching.periods import DAY, NO_END, Period
from domain.matching.subjects import Subject

# Rounding keeps float noise from leaving a confidence just short of a threshold that it equals.
_DIGITS = 9


@dataclass(frozen=True, slots=True)
class Score:
    confidence: float
    parts: dict[str, float]
    """Each comparison's confidence by its name, and the measures behind them."""


class _Finding(NamedTuple):
    is_met: bool
    confidence: float
    measure: float | None = None


_NOTHING_IN_COMMON = _Finding(False, 0.0)


def compare(definition: MatcherDefinition, a: Subject, b: Subject) -> Score | None:
    if not definition.compares(a.dataset, b.dataset):
        return None
    if a.blocks is not None and set(a.blocks).isdisjoint(b.blocks or ()):
        return None
    parts: dict[str, float] = {}
    total = weights = 0.0
    is_certain = False
    for comparison, ours, theirs in zip(definition.comparisons, a.traits, b.traits, strict=True):
        if comparison.may_be_missing and (ours is None or theirs is None):
            continue
        is_met, confidence, measure = (
            _NOTHING_IN_COMMON
            if ours is None or theirs is None
            else _FINDERS[comparison.kind](comparison, ours, theirs)
        )
        if comparison.is_required and not is_met:
            return None
        if is_met and definition.inverts_overlap and comparison.kind is Kind.DATE_OVERLAP:
            confidence = 1 - confidence
        parts[comparison.name] = round(confidence, _DIGITS)
        if measure is not None:
            parts[MEASURES[comparison.kind]] = round(measure, _DIGITS)
        total += comparison.weight * confidence
        weights += comparison.weight
        is_certain |= comparison.is_decisive and confidence == 1
    if not (weights or is_certain):
        return None
    return Score(1.0 if is_certain else round(total / weights, _DIGITS), parts)


def _distance(comparison: Comparison, a: Shape, b: Shape) -> _Finding:
    metres = metres_between(a, b, comparison.under)
    return _NOTHING_IN_COMMON if metres is None else _nearness(comparison, metres)


def _date_gap(comparison: Comparison, a: Period, b: Period) -> _Finding:
    return _nearness(comparison, max(0, -a.overlap(b)) / DAY)


def _nearness(comparison: Comparison, measure: float) -> _Finding:
    return _Finding(measure < comparison.under, max(0.0, 1 - measure / comparison.zero_at), measure)


def _date_overlap(_: Comparison, a: Period, b: Period) -> _Finding:
    overlap = a.overlap(b)
    if overlap < 0:
        return _NOTHING_IN_COMMON
    shorter = min(a.end - a.start, b.end - b.start)
    days = None if a.end == b.end == NO_END else overlap / DAY
    return _Finding(True, overlap / shorter if shorter else 1.0, days)


def _words(comparison: Comparison, a: frozenset[str], b: frozenset[str]) -> _Finding:
    return _likeness(comparison, len(a & b) / len(a | b))


def _similarity(comparison: Comparison, a: str, b: str) -> _Finding:
    return _likeness(comparison, Indel.normalized_similarity(a, b))


def _likeness(comparison: Comparison, share: float) -> _Finding:
    return _Finding(share > 0 and round(share, _DIGITS) >= comparison.at_least, share)


def _equality(_: Comparison, a: frozenset[str], b: frozenset[str]) -> _Finding:
    return _NOTHING_IN_COMMON if a.isdisjoint(b) else _Finding(True, 1.0)


_FINDERS: dict[Kind, Callable[[Comparison, Any, Any], _Finding]] = {
    Kind.DISTANCE: _distance,
    Kind.DATE_GAP: _date_gap,
    Kind.DATE_OVERLAP: _date_overlap,
    Kind.WORDS: _words,
    Kind.SIMILARITY: _similarity,
    Kind.EQUALITY: _equality,
}
