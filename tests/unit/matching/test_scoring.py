import re
from pathlib import Path

import pytest

from domain.errors import InvalidInputError
from domain.matching.definition import parse_matcher
from domain.matching.scoring import compare
from domain.matching.subjects import read_subject
from domain.values import decode
from tests.unit.matching.events import confidence, event, matcher, point, score

DISASTER, WILDFIRE = matcher("disaster"), matcher("wildfire")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (event(), 1),
        (event(500), (0.95 + 1) / 2),
        (event(999.99), (0.900001 + 1) / 2),
        (event(1000), None),
        (event(1000.01), None),
        (event(400, "2024-07-04T12:00:00Z"), (0.96 + 0.5) / 2),
        (event(0, "2024-07-07T23:59:59Z"), (1 + 1 / 604_800) / 2),
        (event(0, "2024-07-08"), None),
        (event(0, "2024-07-08T01:00:00+02:00"), (1 + 1 / 168) / 2),
        (event(0, "2024-06-01", "2024-06-24"), None),
        (event(0, "2024-06-01", "2024-06-25"), (1 + 1 / 7) / 2),
        (event(0, None, "2024-07-02"), (1 + 6 / 7) / 2),
        (event(type="flood"), 1),
        (event(type="STORM"), None),
        (event(geometry=None), None),
        (event(start=""), None),
    ],
)
def test_disaster(other, expected):
    assert confidence(DISASTER, event(), other) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("whole", "instant", "expected"),
    [
        (2023, "2023-12-31T23:59:59Z", 1),
        ("2023", "2023-01-01", 1),
        (decode("2023.0"), "2024-01-04T12:00:00Z", 0.75),
        (2023, "2024-01-07", (1 + 1 / 7) / 2),
        (2023, "2024-01-08", None),
        (2023, "2022-12-25", None),
        (9999, "9999-12-31", 1),
        ("2024-02", "2024-02-29T18:00:00Z", 1),
        ("2024-02", "2024-03-04T12:00:00Z", 0.75),
    ],
)
def test_a_year_or_a_month_is_the_whole_of_it(whole, instant, expected):
    found = confidence(DISASTER, event(0, whole), event(0, instant))
    assert found == pytest.approx(expected, abs=1e-9)


def fire(name="Oak Ridge Fire", metres=0, start="2024-07-01", end="2024-07-11"):
    return event(metres, start, end, name=name)


@pytest.mark.parametrize(
    ("other", "expected", "published"),
    [
        (fire("WILDFIRE ridge-oak", 999), 1, 1),
        (fire(metres=1000), None, None),
        (fire(start="2024-07-11T00:00:01Z", end=None), None, None),
        (fire("Oak", 200), (0.8 + 1) / 2, 0.8 / 2),
        (fire("Oak", 999, "2024-07-10", "2024-07-14"), (0.001 + 0.25) / 2, (0.001 + 0.75) / 2),
        (fire("Oak", 0, "2024-07-11", "2024-07-14"), 0.5, 1),
        (fire("Oak", 500, "2024-07-11", None), 0.75, 0.25),
        (fire("Oak", 500, 2024, None), 0.75, 0.25),
        (fire("Elm Fire"), None, None),
        (fire("Fire"), None, None),
    ],
)
def test_wildfire(other, expected, published):
    as_published = matcher("wildfire", date_confidence="published")
    assert confidence(WILDFIRE, fire(), other) == pytest.approx(expected, abs=1e-9)
    assert confidence(as_published, fire(), other) == pytest.approx(published, abs=1e-9)


def test_one_year_does_not_intersect_the_next():
    assert score(WILDFIRE, fire(start=2023, end=None), fire(start=2024, end=None)) is None


def test_words_survive_accents_and_apostrophes():
    assert confidence(WILDFIRE, fire("Cañon", 500), fire("CANON")) == 1
    assert score(WILDFIRE, fire("Otter's"), fire("Raven's")) is None


def test_parts_explain_the_confidence():
    parts = score(DISASTER, event(), event(400, "2024-07-04T12:00:00Z")).parts
    assert parts == {"type": 1, "distance": 0.96, "metres": 400, "date_gap": 0.5, "days": 3.5}


def test_only_entities_of_a_wanted_type_are_read():
    assert read_subject(DISASTER, "a", event(type=" ")) is None
    assert read_subject(matcher("disaster", type="STORM"), "a", event(start="soon")) is None


def test_one_dataset_is_compared_with_itself_only_on_request():
    subject = read_subject(DISASTER, "a", event())
    assert compare(DISASTER, subject, subject) is None
    assert compare(matcher("disaster", within_dataset=True), subject, subject)


@pytest.mark.parametrize(
    ("properties", "message"),
    [
        ({"startedAt": "2024-13"}, 'startedAt: "2024-13" is not a date'),
        ({"startedAt": True}, "startedAt: true is not a date"),
        ({"endedAt": 2023}, "endedAt: 2023 is before startedAt"),
        ({"geometry": point(40, 120)}, "geometry: coordinates: [40,120] is not a position"),
        ({"geometry": point(10**400, 0)}, "is not a position"),
        ({"geometry": {"type": "Polygon"}}, "coordinates: expected an array, found null"),
        ({"geometry": {"type": "Pont"}}, 'did you mean "Point"'),
        ({"geometry": "POINT (1 2)"}, "expected a GeoJSON object, found text"),
    ],
)
def test_unreadable_values_are_named(properties, message):
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        read_subject(DISASTER, "a", event(**properties))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 0.95),
        ({"postcode": None}, 0.7),
        ({"vat": "gb1", "country": "IE"}, 1),
        ({"country": "IE"}, None),
        ({"account": {"holder": "Ferrous Metals"}}, None),
    ],
)
def test_the_documented_companies(changes, expected):
    page = (Path(__file__).parents[3] / "docs/reference/matchers.md").read_text()
    definition = parse_matcher(decode(re.findall(r"```json(.*?)```", page, re.DOTALL)[-1]))
    shared = {"country": "GB", "postcode": "ZZ1 1ZZ"}
    a = read_subject(definition, "crm", shared | {"name": "Fernwick Bakery Ltd", "vat": "GB1"})
    billed = shared | {"account": {"holder": "Fernwick Bakers"}} | changes
    found = compare(definition, a, read_subject(definition, "billing", billed))
    assert (found and found.confidence) == expected


def test_a_missing_value_can_count_neither_way():
    rule = [{"compare": "equality", "field": "vat"}, {"compare": "equality", "field": "name"}]
    a, b = {"name": "Oak", "vat": "1"}, {"name": "Oak", "vat": "n/a"}

    assert confidence(matcher(rule, blocking_keys=["name"]), a, b) == 0.5
    assert confidence(matcher(rule, blocking_keys=["name"], missing="neutral"), a, b) == 1
    rule[0] |= {"required": True, "missing": "neutral"}
    assert score(matcher(rule, blocking_keys=["name"]), a, b).parts == {"name": 1}
    assert score(matcher(rule, blocking_keys=["name"]), a, b | {"vat": "2"}) is None


def test_a_field_can_be_an_expression_or_several_columns():
    fields = {"name": {"a": ["first", "last"], "b": {"expression": ["concat", "b.x", " ", "b.y"]}}}
    rule = [{"compare": "equality", "field": "name"}]
    definition = matcher(rule, blocking_keys=["name"], fields=fields)

    assert confidence(definition, {"first": "Ann", "last": "Oak"}, {"x": "ann", "y": "oak"}) == 1
