"""What entities are searched, filtered and ordered by."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import Enum
from itertools import islice
from typing import NamedTuple

from domain.conditions import ANYWHERE, values_at
from domain.fields.phones import phone_parts
from domain.fields.texts import words_of
from domain.merges.feed import Document
from domain.merges.ids import Slot
from domain.values import decode

_MOST_WORDS = 2_000
_LONGEST_WORD = 50
_LONGEST_CODE = 24
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class EntityOrder(Enum):
    ID = "ID"
    LARGEST = "LARGEST"
    SMALLEST = "SMALLEST"
    NEWEST = "NEWEST"
    OLDEST = "OLDEST"

    @property
    def measure(self) -> str | None:
        """The part of an `Entry` that it goes by, before the slot."""
        if self is EntityOrder.ID:
            return None
        return "size" if self in (EntityOrder.LARGEST, EntityOrder.SMALLEST) else "modified"

    @property
    def descends(self) -> bool:
        return self in (EntityOrder.LARGEST, EntityOrder.NEWEST)


class Entry(NamedTuple):
    slot: Slot
    size: int
    modified: int
    """In microseconds since 1970."""
    words: Sequence[str]


def _words_in(text: str) -> list[str]:
    return [word[:_LONGEST_WORD] for word in words_of(text.replace("\0", " "))]


def words_sought(text: str) -> list[str]:
    """A phone with a prefix is sought without it, since its holder may have written another."""
    words = _words_in(text)
    has_prefix = text.lstrip().startswith(("+", "(", "0")) and "".join(words).isdigit()
    return [number] if has_prefix and (number := phone_parts(text)[1]) else words


def _words_of_a_value(text: str) -> list[str]:
    """A code or a phone is also one word, since it is typed with and without its separators."""
    words = _words_in(text)
    whole = "".join(words)
    if "@" in text or len(whole) > _LONGEST_CODE or not any(map(str.isdigit, whole)):
        return words
    return [*words, whole, phone_parts(text)[1] or whole] if whole.isdigit() else [*words, whole]


def _words_of(document: Document) -> list[str]:
    words: dict[str, None] = {}
    data = decode(document.body or b"{}")
    # A dataset's name or an opaque id would answer to searches that are not meant for it.
    ids = [*values_at(data.pop("$members", []), "id"), *[document.id] * (not document.born)]
    for value in (*values_at(data, ANYWHERE), *ids):
        if type(value) in (str, int) and len(words) < _MOST_WORDS:
            words.update(dict.fromkeys(_words_of_a_value(str(value))))
    return [*islice(words, _MOST_WORDS)]


def entry_of(document: Document, *, with_words: bool = True) -> Entry:
    """The words take nearly all the time, and only a search needs them."""
    modified = (document.modified_at - _EPOCH) // timedelta(microseconds=1)
    words = _words_of(document) if with_words else []
    return Entry(document.slot, len(document.members), modified, words)


@dataclass(frozen=True)
class Selection:
    order: EntityOrder = EntityOrder.ID
    words: Sequence[str] = ()
    """Each must start one of an entity's words."""
    min_size: int | None = None
    max_size: int | None = None
    slots: Collection[Slot] | None = None

    def holds(self, entry: Entry) -> bool:
        return (
            (self.min_size is None or entry.size >= self.min_size)
            and (self.max_size is None or entry.size <= self.max_size)
            and (self.slots is None or entry.slot in self.slots)
            and all(any(word.startswith(start) for word in entry.words) for start in self.words)
        )

    def place_of(self, entry: Entry) -> tuple[int, Slot]:
        measure = self.order.measure
        return getattr(entry, measure) if measure else 0, entry.slot
