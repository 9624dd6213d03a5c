"""Releases of one date that disagree. Only the order of their arrival says which of them wins."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from domain.records.release import Release, oldest_first
from domain.records.rules import BY_KEY, BY_POSITION, OMIT, Rule, Rules
from domain.values import Json, canonical, quoted, same

_Path = tuple[str, ...]


def tie_warnings(rules: Rules, releases: Sequence[Release]) -> list[str]:
    """For releases in log order: one warning for each that overrules another of its date."""
    if len({release.instant for release in releases}) == len(releases):
        return []
    warnings = []
    for _, group in groupby(oldest_first(releases), attrgetter("instant")):
        tied = list(group)
        said: dict[_Path, tuple[Json, Release]] = {}
        for release in tied if len(tied) > 1 else ():
            own = dict(_values(rules, release.data, rules.root, ()))
            differing = [p for p, value in own.items() if p in said and not same(said[p][0], value)]
            if differing:
                warnings.append(_warning(release, said[differing[0]][1], differing))
            said |= {path: (value, release) for path, value in own.items()}
    return warnings


def _values(rules: Rules, value: Json, rule: Rule, path: _Path) -> Iterator[tuple[_Path, Json]]:
    """Those that a later release could overwrite. Items that are appended overwrite nothing."""
    if rule.strategy is OMIT:
        return
    if type(value) is dict and rule.merges_inside(value):
        for name, inner in value.items():
            yield from _values(rules, inner, rule.fields.get(name, rules.unlisted), (*path, name))
    elif type(value) is list and rule.merges_inside(value):
        for number, item in enumerate(value):
            id = number if rule.strategy is BY_POSITION else item.get(rule.key)
            if id is not None and rule.strategy in (BY_KEY, BY_POSITION):
                name = id if isinstance(id, str) else canonical(id)
                rest = {key: inner for key, inner in item.items() if key != rule.key}
                yield from _values(rules, rest, rule, (*path, name))
    else:
        yield path, value


def _warning(release: Release, overruled: Release, paths: Sequence[_Path]) -> str:
    more = f" and {len(paths) - 1:,} more" if len(paths) > 1 else ""
    return (
        f"release {quoted(release.id, 200)}, field {quoted('.'.join(paths[0]), 200)}{more}: "
        f"release {quoted(overruled.id, 200)} has the same date and disagrees; the one that "
        "arrived later wins, so give them different times if that is wrong"
    )
