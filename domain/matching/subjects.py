"""A source entity as one matcher sees it: read once, to be indexed and compared many times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import TypeAlias, TypeVar

from domain.errors import InvalidInputError
from domain.fields.field import Column
from domain.matching.blocking import blocks_of
from domain.matching.comparisons import Comparison, Kind
from domain.matching.definition import MatcherDefinition
from domain.matching.geometry.boxes import WORLD, Box, widened
from domain.matching.geometry.geojson import read_shape
from domain.matching.geometry.shapes import Shape
from domain.matching.periods import DAY, NO_END, Period, read_period
from domain.matching.reading import is_of_its_type, is_ongoing, value_of
from domain.matching.text import texts_of, words_of
from domain.values import Json, JsonObject, quoted

T = TypeVar("T")
Trait: TypeAlias = Shape | Period | frozenset[str] | str


@dataclass(frozen=True, slots=True)
class Subject:
    """Where two subjects match, each one's reach overlaps the other, and they share a block."""

    dataset: str
    traits: Sequence[Trait | None]
    """What each of the rule's comparisons compares, or None where the entity lacks it."""
    is_located: bool
    boxes: list[Box]
    reach: list[Box]
    period: tuple[int, int] | None
    reach_period: tuple[int, int] | None
    blocks: Sequence[str] | None

    @property
    def spelling(self) -> str:
        """Like entities sort near each other by this."""
        texts = (" ".join(sorted(t)) if isinstance(t, frozenset) else t for t in self.traits)
        return " ".join(text for text in texts if isinstance(text, str))


def read_subject(definition: MatcherDefinition, dataset: str, data: JsonObject) -> Subject | None:
    """None where the entity can match nothing. Unreadable geometry or dates raise."""
    entity = _Entity(definition, dataset, data)
    if not is_of_its_type(definition, dataset, data):
        return None
    traits = [entity.trait(comparison) for comparison in definition.comparisons]
    for comparison, trait in zip(definition.comparisons, traits, strict=True):
        if trait is None and comparison.is_required and not comparison.may_be_missing:
            return None
    blocks = None
    if definition.blocking_keys:
        blocks = blocks_of(definition.blocking_keys, entity.value)
        if not blocks:
            return None

    boxes = reach = [WORLD]
    period = reach_period = None
    for trait in traits:
        if isinstance(trait, Shape) and definition.metres_limit is not None:
            boxes = trait.boxes()
            reach = [part for box in boxes for part in widened(box, definition.metres_limit)]
        if isinstance(trait, Period) and definition.days_limit is not None:
            period = trait.in_seconds()
            reach_period = trait.in_seconds(ceil(definition.days_limit * DAY))
    is_located = definition.metres_limit is not None
    return Subject(dataset, traits, is_located, boxes, reach, period, reach_period, blocks)


@dataclass(frozen=True, slots=True)
class _Entity:
    definition: MatcherDefinition
    dataset: str
    data: JsonObject

    def value(self, field: str) -> Json:
        return value_of(self.definition, self.dataset, self.data, field)

    def trait(self, comparison: Comparison) -> Trait | None:
        match comparison.kind:
            case Kind.DISTANCE:
                return self._read("geometry", read_shape)
            case Kind.DATE_GAP | Kind.DATE_OVERLAP:
                return self._period()
            case Kind.WORDS:
                return frozenset(self._words(comparison)) or None
            case Kind.SIMILARITY:
                return " ".join(sorted(self._words(comparison))) or None
            case Kind.EQUALITY:
                return frozenset(texts_of(self.value(comparison.field))) or None

    def _property(self, field: str) -> str:
        origin = self.definition.origins.get((self.dataset, field))
        return origin.path if isinstance(origin, Column) else field

    def _read(self, field: str, reader: Callable[[Json], T]) -> T | None:
        value = self.value(field)
        try:
            return None if value in (None, "") else reader(value)
        except InvalidInputError as error:
            raise InvalidInputError(f"{self._property(field)}: {error}") from None

    def _period(self) -> Period | None:
        first, last = self._read("startedAt", read_period), self._read("endedAt", read_period)
        if first and is_ongoing(self.definition, self.dataset, self.data):
            return Period(first.start, NO_END)
        if first is None or last is None:
            return first or last
        if last.end < first.start:
            raise InvalidInputError(
                f"{self._property('endedAt')}: {quoted(self.value('endedAt'))} is before "
                f"{self._property('startedAt')}, {quoted(self.value('startedAt'))}"
            )
        return Period(first.start, last.end)

    def _words(self, comparison: Comparison) -> list[str]:
        return [
            word
            for word in words_of(self.value(comparison.field))
            if word not in comparison.ignored_words
            and not any(fragment in word for fragment in comparison.ignored_fragments)
        ]
