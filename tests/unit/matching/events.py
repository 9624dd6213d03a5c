"""Events whose distances are known on paper."""

from math import degrees

from domain.matching.definition import parse_matcher
from domain.matching.scoring import compare
from domain.matching.subjects import read_subject

EQUATORIAL_RADIUS = 6_378_137


def point(longitude, latitude):
    return {"type": "Point", "coordinates": [longitude, latitude]}


def event(metres=0, start="2024-07-01", end=None, **properties):
    """A flood that lies `metres` along the equator."""
    geometry = point(degrees(metres / EQUATORIAL_RADIUS), 0)
    period = {"startedAt": start} | ({} if end is None else {"endedAt": end})
    return {"type": "FLOOD", "geometry": geometry} | period | properties


def matcher(rule, **settings):
    return parse_matcher({"datasets": ["a", "b"], "rule": rule} | settings)


def score(definition, first, second):
    a, b = read_subject(definition, "a", first), read_subject(definition, "b", second)
    if a is None or b is None:
        return None
    assert compare(definition, a, b) == compare(definition, b, a)
    return compare(definition, a, b)


def confidence(definition, first, second):
    found = score(definition, first, second)
    return found and found.confidence
