"""The `priority` strategy: each property comes from the source that is trusted most for it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from domain.conditions import values_at
from domain.errors import InvalidInputError
from domain.fields.field import Field
from domain.fields.quantities import read_date, read_number
from domain.instants import read_instant
from domain.merges.definition import MergeDefinition, Preference, Priority
from domain.merges.folding import folded
from domain.merges.members import Member
from domain.values import Json, canonical, distinct, is_number

Supplied: TypeAlias = tuple[Json, Sequence[Member]]
"""A property's value, and the members that supplied it."""

_Offers: TypeAlias = Sequence[tuple[Member, Json]]

_EVERY_MEMBER: Sequence[Preference | None] = [None]


def by_priority(
    definition: MergeDefinition, members: Sequence[Member], names: Sequence[str], target: Member
) -> Iterator[tuple[str, Supplied]]:
    target_first = [target, *(member for member in members if member is not target)]
    for name in names:
        if rule := definition.priorities.get(name, definition.other_priority):
            if not (rule := _in_force(rule, members)):
                continue
            choice = _Choice(rule, definition.fields.get(name))
            if offers := choice.offers(name, target_first if _is_plain(rule) else members, target):
                yield name, PICKS[rule.pick](choice, offers)
            continue
        # With no rule, an empty value is better than none.
        empty = None
        for member in target_first:
            if name in member.properties:
                if not _is_empty(value := member.properties[name]):
                    yield name, (value, [member])
                    break
                empty = empty or (value, [member])
        else:
            if empty:
                yield name, empty


def _in_force(rule: Priority, members: Sequence[Member]) -> Priority | None:
    if not rule.when or _any_meets(members, rule.when):
        return rule
    return rule.otherwise and _in_force(rule.otherwise, members)


def _is_plain(rule: Priority) -> bool:
    return rule.pick == "first" and not rule.sources


def _is_empty(value: Json) -> bool:
    return value is None or value in ("", [], {})


@dataclass(frozen=True)
class _Choice:
    rule: Priority
    field: Field | None

    def offers(self, name: str, members: Sequence[Member], target: Member) -> _Offers:
        """The values to pick from."""
        rule = self.rule
        if _any_meets(members, rule.unless):
            return []
        found: list[tuple[Member, Json]] = []
        sources: Sequence[Preference | None] = rule.sources or _EVERY_MEMBER
        for source in sources:
            expression = source and source.expression
            for member in members:
                if (
                    source is None
                    or member.dataset == source.dataset
                    or (not source.dataset and member is target)
                ):
                    value = (
                        expression.evaluate(member.data)
                        if expression
                        else member.properties.get(name)
                    )
                    if not _is_empty(value := self._kept(value)):
                        found.append((member, value))
            if found and rule.pick in ("first", "newest", "oldest"):
                break
        return found

    def _kept(self, value: Json) -> Json:
        if not (where := self.rule.where):
            return value
        if isinstance(value, list):
            return [item for item in value if where.holds(item)]
        return value if where.holds(value) else None

    def identity(self, value: Json) -> str:
        return self.field.identity(value) if self.field else canonical(value)

    def first(self, offers: _Offers) -> Supplied:
        return offers[0][1], [offers[0][0]]

    def by_time(self, offers: _Offers, pick: Callable[[list[Any]], Any]) -> Supplied:
        """A member that lacks what is compared is chosen only if all do."""
        by = self.rule.by
        dated = [
            ((member, value), time)
            for member, value in offers
            if by and by != "_modified"
            for time in ([*values_at(member.properties, by)] or values_at(member.data, by))
            if not _is_empty(time)
        ]
        if not dated:
            return _at(offers, [member.modified for member, _ in offers], pick)
        return _at([offer for offer, _ in dated], _times([time for _, time in dated]), pick)

    def extreme(self, offers: _Offers, pick: Callable[[list[Any]], Any]) -> Supplied:
        offers = _each_value(offers) or offers
        if magnitude := self.field and self.field.kind.magnitude:
            readable = [offer for offer in offers if magnitude(offer[1]) is not None]
            if readable:
                return _at(readable, [magnitude(value) for _, value in readable], pick)
        return _at(offers, _sort_keys([value for _, value in offers]), pick)

    def longest(self, offers: _Offers) -> Supplied:
        lengths = [len(v.strip() if isinstance(v, str) else canonical(v)) for _, v in offers]
        return _at(offers, lengths, max)

    def most_common(self, offers: _Offers) -> Supplied:
        offers = _each_value(offers) or offers
        identities = [self.identity(value) for _, value in offers]
        [(winner, _)] = Counter(identities).most_common(1)
        agreeing = [offer for offer, each in zip(offers, identities, strict=True) if each == winner]
        return agreeing[0][1], list(dict.fromkeys(member for member, _ in agreeing))

    def union(self, offers: _Offers) -> Supplied:
        items = distinct((value for _, value in _each_value(offers)), self.identity)
        if self.rule.key is not None:
            items = folded(items, self.rule.key)
        if (by := self.rule.by) is not None:
            values = [
                item if by in ("_", "_.") else next(values_at(item, by.removeprefix("_.")), None)
                for item in items
            ]
            present = [n for n, value in enumerate(values) if value is not None]
            keys = dict(zip(present, _sort_keys([values[n] for n in present]), strict=True))
            order = [
                *sorted(present, key=keys.__getitem__),
                *(n for n in range(len(items)) if n not in keys),
            ]
            items = [items[n] for n in order]
        return items, list(dict.fromkeys(member for member, _ in offers))


PICKS: Mapping[str, Callable[[_Choice, _Offers], Supplied]] = {
    "first": _Choice.first,
    "newest": lambda choice, offers: choice.by_time(offers, max),
    "oldest": lambda choice, offers: choice.by_time(offers, min),
    "min": lambda choice, offers: choice.extreme(offers, min),
    "max": lambda choice, offers: choice.extreme(offers, max),
    "longest": _Choice.longest,
    "most_common": _Choice.most_common,
    "union": _Choice.union,
}


def _any_meets(members: Sequence[Member], conditions: Sequence[Preference]) -> bool:
    return any(
        member.dataset == each.dataset
        and (not each.expression or each.expression.holds(member.data))
        for each in conditions
        for member in members
    )


def _at(offers: _Offers, keys: list[Any], pick: Callable[[list[Any]], Any]) -> Supplied:
    """The first offer that has the picked key."""
    member, value = offers[keys.index(pick(keys))]
    return value, [member]


def _each_value(offers: _Offers) -> list[tuple[Member, Json]]:
    return [
        (member, item)
        for member, value in offers
        for item in (value if isinstance(value, list) else [value])
        if not _is_empty(item)
    ]


def _times(values: Sequence[Json]) -> list[Any]:
    """As dates in any spelling if they all are, and else as numbers if they all are."""
    for read in (read_date, read_number):
        if None not in (found := [read(value) for value in values]):
            return found
    return _sort_keys(values)


def _sort_keys(values: Sequence[Json]) -> list[Any]:
    """Dates sort by instant where all are dates. Otherwise numbers come first, and then text."""
    try:
        return [read_instant(_with_a_day(value)) for value in values]
    except InvalidInputError:
        return [
            (0, v) if is_number(v) else (1, v) if isinstance(v, str) else (2, canonical(v))
            for v in values
        ]


def _with_a_day(value: Json) -> Json:
    """A year or a month alone sorts as its first day."""
    is_partial = isinstance(value, str) and re.fullmatch(r"[0-9]{4}(-[0-9]{2})?", value)
    return f"{value}-01-01"[:10] if is_partial else value
