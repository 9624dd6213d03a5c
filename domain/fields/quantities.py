"""Reading numbers, dates and geometries, however they are spelled. What is in doubt is not read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal

from domain.errors import InvalidInputError
from domain.fields.texts import text_form
from domain.instants import read_epoch, read_instant
from domain.values import Json, canonical, decode, is_number

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,6})?", re.ASCII)
_WITH_COMMAS = re.compile(r"[+-]?\d{1,3}((,\d{3}){2,}(\.\d+)?|,\d{3}\.\d+)", re.ASCII)
_WITH_POINTS = re.compile(r"[+-]?\d{1,3}((\.\d{3}){2,}(,\d+)?|\.\d{3},\d+)", re.ASCII)
# Not 1,234, which is either.
_DECIMAL_COMMA = re.compile(r"[+-]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d{3})", re.ASCII)

_MONTHS = "january february march april may june july august september october november december"
_DATE_PARTS = re.compile(r"\d{1,4}(?=(?:st|nd|rd|th)?(?!\w))|(?<!\d)[a-z]{3,9}", re.ASCII)
_WKT = re.compile(r"((?:multi)?(?:point|linestring|polygon)) ?\(.*\)")


def read_number(value: Json) -> int | Decimal | None:
    if not isinstance(value, str):
        return value if is_number(value) else None
    text = text_form(value).replace(" ", "").replace("'", "").replace("\u2212", "-")
    if _WITH_COMMAS.fullmatch(text):
        text = text.replace(",", "")
    elif _WITH_POINTS.fullmatch(text) or _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(".", "").replace(",", ".")
    return Decimal(text) if _PLAIN_NUMBER.fullmatch(text) else None


def number_form(value: Json) -> str:
    number = read_number(value)
    return "" if number is None else canonical(number)


def read_date(value: Json) -> datetime | None:
    text = text_form(value) if isinstance(value, str) else canonical(value)
    with suppress(InvalidInputError, ValueError, OverflowError):
        if instant := read_epoch(text):
            return instant
        if re.fullmatch(r"\d{8}", text, re.ASCII):
            return datetime(int(text[:4]), int(text[4:6]), int(text[6:]), tzinfo=UTC)
        if ":" in text:
            return read_instant(text.replace("/", "-"))
        return datetime(*_year_month_day(_DATE_PARTS.findall(text)), tzinfo=UTC)
    return None


def _year_month_day(parts: list[str]) -> tuple[int, int, int]:
    """Raises ValueError unless the spelling itself says which is the day."""
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return int(first), _month(second), int(third)
    if len(third) != 4:
        raise ValueError("the year is not in full")
    if not second.isdigit() or (first.isdigit() and (int(first) > 12 or int(first) == int(second))):
        return int(third), _month(second), int(first)
    if not first.isdigit() or int(second) > 12:
        return int(third), _month(first), int(second)
    raise ValueError("either could be the day")


def _month(part: str) -> int:
    named = (number for number, name in enumerate(_MONTHS.split(), 1) if name.startswith(part))
    return next(named, None) or int(part)


def date_form(value: Json) -> str:
    if instant := read_date(value):
        return instant.isoformat().removesuffix("+00:00").removesuffix("T00:00:00")
    text = text_form(value) if isinstance(value, str) else canonical(value)
    if year_or_month := re.fullmatch(r"(\d{4})(?:[-/. ](0?[1-9]|1[0-2]))?", text, re.ASCII):
        return f"{year_or_month[1]}-{year_or_month[2]:0>2}" if year_or_month[2] else text
    return ""


def geometry_form(value: Json) -> str:
    """Its type and its numbers, from GeoJSON or from WKT."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        with suppress(InvalidInputError):
            value = decode(value)
    if isinstance(value, dict) and isinstance(value.get("type"), str) and "coordinates" in value:
        kind, numbers = value["type"].lower(), list(_leaves(value["coordinates"]))
    elif isinstance(value, str) and (match := _WKT.fullmatch(text_form(value))):
        kind, numbers = match[1], re.findall(r"[^ (),]+", match[0][match.end(1) :])
    else:
        return ""
    forms = list(map(number_form, numbers))
    return " ".join([kind, *forms]) if forms and all(forms) else ""


def _leaves(value: Json) -> Iterator[Json]:
    waiting = [value]
    while waiting:
        if isinstance(item := waiting.pop(), list):
            waiting += reversed(item)
        else:
            yield item
