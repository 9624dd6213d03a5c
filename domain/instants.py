"""Reading dates and times as instants."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from domain.errors import InvalidInputError
from domain.values import Json, canonical, quoted

# Year first and in full, so that day and month are never guessed.
_ISO_8601 = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d.*)?", re.ASCII)
_LEAP_SECOND = re.compile(r"(?<=[T ]\d\d:\d\d):60")
_EPOCH_COUNT = re.compile(r"-?\d{9,15}(\.\d+)?", re.ASCII)
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def read_epoch(value: Json) -> datetime | None:
    """Seconds or milliseconds since 1970. Fewer than nine digits may be a year or a day."""
    text = value.strip() if isinstance(value, str) else canonical(value)
    if not _EPOCH_COUNT.fullmatch(text):
        return None
    # As seconds, 10**11 is in the year 5138. As milliseconds, it is in 1973.
    count = Decimal(text)
    try:
        return EPOCH + timedelta(
            microseconds=int(count * (10**3 if abs(count) >= 10**11 else 10**6))
        )
    except OverflowError:
        return None


def read_instant(value: Json) -> datetime:
    """An ISO 8601 date or time, in UTC. No offset means UTC, and no time means midnight."""
    text = value.strip().upper() if isinstance(value, str) else ""
    if _ISO_8601.fullmatch(text):
        try:
            instant = datetime.fromisoformat(_LEAP_SECOND.sub(":59", text))
            return instant.astimezone(UTC) if instant.tzinfo else instant.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            pass
    raise InvalidInputError(
        f"{quoted(value)} is not a date; write it as 2024-04-03 or 2024-04-03T09:30:00Z"
    )
