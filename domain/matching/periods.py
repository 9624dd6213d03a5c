"""The time that an entity covers."""

import re
from calendar import monthrange
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from domain.instants import EPOCH, read_epoch, read_instant
from domain.matching.numbers import is_between
from domain.values import Json

SECOND = 1_000_000
DAY = 86_400 * SECOND
NO_END = 10_000 * 366 * DAY
"""Later than any date."""

_MICROSECOND = timedelta(microseconds=1)
_YEAR_OR_MONTH = re.compile(r"(?!0000)(\d{4})(?:-(0[1-9]|1[0-2]))?", re.ASCII)


class Period(NamedTuple):
    """Epoch microseconds, with both ends included."""

    start: int
    end: int

    def overlap(self, other: "Period") -> int:
        """The length of what they share. Where they are apart, minus the gap."""
        return min(self.end, other.end) - max(self.start, other.start)

    def in_seconds(self, margin: int = 0) -> tuple[int, int]:
        """Widened by `margin` and rounded outwards."""
        return (self.start - margin) // SECOND, -(-(self.end + margin) // SECOND)


def read_period(value: Json) -> Period:
    """A whole year, a whole month, or one instant. A list, from its earliest to its latest."""
    if isinstance(value, list) and value:
        periods = list(map(read_period, value))
        return Period(min(each.start for each in periods), max(each.end for each in periods))
    if is_between(value, 1, 9999) and value == int(value):
        value = f"{int(value):04}"
    if isinstance(value, str) and (match := _YEAR_OR_MONTH.fullmatch(value.strip())):
        year, first, last = int(match[1]), int(match[2] or 1), int(match[2] or 12)
        last_day = datetime(year, last, monthrange(year, last)[1], tzinfo=UTC)
        # It stops short of midnight, so that one year does not intersect the next.
        end = _since_epoch(last_day) + DAY - 1
        return Period(_since_epoch(datetime(year, first, 1, tzinfo=UTC)), end)
    instant = _since_epoch(read_epoch(value) or read_instant(value))
    return Period(instant, instant)


def _since_epoch(instant: datetime) -> int:
    return (instant - EPOCH) // _MICROSECOND
