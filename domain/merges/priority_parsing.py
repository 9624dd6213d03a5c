"""Reading the rule for one property of a merged entity."""

from collections.abc import Mapping
from functools import partial

from domain.definitions import expect, expect_choice, expect_object, suggestion, within
from domain.errors import InvalidDefinitionError
from domain.expressions import compile_expression, compile_value_test
from domain.merges.definition import Preference, Priority
from domain.merges.priorities import PICKS
from domain.values import Json, quoted

_PARTS = ("from", "pick", "by", "key", "where", "unless", "when", "otherwise", "comment")


def parse_priority(source: Json, aliases: Mapping[str, str], place: str) -> Priority:
    """`aliases` gives the dataset that each alias stands for."""
    if isinstance(source, str):
        pick = expect_choice(source, [*PICKS, "latest"], place)
        return Priority(pick="newest" if pick == "latest" else pick)
    if not isinstance(source, dict):
        return Priority(_sources(expect(source, list, place), aliases, place))
    rule, at = expect_object(source, _PARTS, place), partial(within, place)
    pick = expect_choice(rule.get("pick", "first"), PICKS, at("pick"))
    if "by" in rule and pick not in ("newest", "oldest", "union"):
        raise InvalidDefinitionError(at("by"), "it needs the pick newest, oldest or union")
    if "key" in rule and pick != "union":
        raise InvalidDefinitionError(at("key"), "it needs the pick union")
    if "otherwise" in rule and "when" not in rule:
        raise InvalidDefinitionError(at("otherwise"), 'it needs a "when" beside it')
    given = rule.get("from", [])
    entries = [given] if isinstance(given, str) else expect(given, list, at("from"))
    otherwise = rule.get("otherwise")
    return Priority(
        sources=_sources(entries, aliases, at("from")) if "from" in rule else (),
        pick=pick,
        by=expect(rule["by"], str, at("by")) if "by" in rule else None,
        where=compile_value_test(rule["where"], at("where")) if "where" in rule else None,
        key=expect(rule["key"], str, at("key")) if "key" in rule else None,
        unless=_conditions(rule["unless"], aliases, at("unless")) if "unless" in rule else (),
        when=_conditions(rule["when"], aliases, at("when")) if "when" in rule else (),
        otherwise=None
        if otherwise is None
        else parse_priority(otherwise, aliases, at("otherwise")),
    )


def parse_preference(entry: Json, aliases: Mapping[str, str], place: str) -> Preference:
    """An alias, or an expression over one."""
    if isinstance(entry, str) and entry in aliases:
        return Preference(aliases[entry], None)
    if isinstance(entry, str) and "." not in entry:
        hint = suggestion(entry, aliases)
        raise InvalidDefinitionError(place, f"unknown alias {quoted(entry)}; {hint}")
    expression = compile_expression(entry, aliases, place)
    return Preference(aliases[expression.alias], expression)


def _sources(entries: list[Json], aliases: Mapping[str, str], place: str) -> list[Preference]:
    if not entries:
        raise InvalidDefinitionError(place, "list at least one alias or path")
    return [
        Preference(None, None)
        if entry == "target" and entry not in aliases
        else parse_preference(entry, aliases, within(place, n))
        for n, entry in enumerate(entries)
    ]


def _conditions(source: Json, aliases: Mapping[str, str], place: str) -> list[Preference]:
    """One, or a list of them. A call is a list too, but starts with a function's name."""
    first = source[0] if isinstance(source, list) and source else None
    if isinstance(first, list) or (isinstance(first, str) and (first in aliases or "." in first)):
        return [parse_preference(each, aliases, within(place, n)) for n, each in enumerate(source)]
    return [parse_preference(source, aliases, place)]
