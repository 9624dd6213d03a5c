"""The catalogue in examples/, and the rules that a library's merger needs."""

import pytest

from app.readers.definitions import read_definition
from domain.values import decode
from tests.api import GraphQLError, differences
from tests.command_line import EXAMPLES

FOLDER = EXAMPLES / "catalogue"


@pytest.fixture
async def works(api):
    """The feed's last word on each id."""
    await api.define(**read_definition(str(FOLDER / "works.yaml")))
    for name in ("archive", "books", "scans", "pictures"):
        await api.put(name, *map(decode, (FOLDER / f"{name}.jsonl").read_text().splitlines()))
    return {document["_id"]: document for document in await api.feed()}


def places(work):
    return [[each.get("shelf", "web") for each in item["locations"]] for item in work["items"]]


async def test_a_target_takes_only_what_the_rules_name(works):
    log = works["MS-12"]
    assert (log["title"].split()[0], "author" in log) == ("Log", False)
    assert [each["value"] for each in log["identifiers"]] == ["MS/12", "b102"]
    assert places(log) == [["MS 12/1"], ["MS 12/2"], ["web"]]
    assert works["b102"]["$redirect"] == works["s2"]["$redirect"] == "MS-12"


async def test_the_only_copy_of_a_book_and_its_scan_are_one_item(works):
    assert places(works["b101"]) == [["BOT 14", "web"]]


async def test_a_restricted_scan_suppresses_every_thumbnail(works):
    assert works["b101"]["thumbnail"].endswith("s1.jpg")
    assert ("thumbnail" in works["b103"], works["b103"]["numberOfSources"]) == (False, 3)


async def test_two_books_that_share_a_picture_stay_two(works):
    assert not any(works[id].get("_deleted") for id in ("b104", "b105"))


async def test_a_scan_is_published_only_with_its_book(api, works):
    assert "s4" not in works
    await api.put("books", {"_id": "b199", "title": "Late", "items": []})
    assert (await api.entity("s4", "{ id }")) == {"id": "b199"}


async def test_an_unlink_stamps_both_parts_with_its_time_and_version(api, works):
    assert works["p3"]["modifiedAt"] == "1970-01-01T00:00:00Z"
    assert works["s1"]["modifiedAt"] == works["b101"]["modifiedAt"] == "2025-04-01T12:00:00Z"
    time, since = "2026-01-01T00:00:00Z", max(each["_updated"] for each in works.values())

    receipt = await api.put("books", {"_id": "b103", "_modified": time, "title": "No picture"})

    stamped = {
        each["_id"]: (each["numberOfSources"], each["version"], each["modifiedAt"])
        for each in await api.feed(since)
    }
    assert stamped["b103"] == (2, receipt["position"], time)
    assert stamped["p2"] == (1, receipt["position"], time)
    assert await differences(api) == []


async def test_a_stamp_is_news_only_when_it_is_added_or_its_fact_changes(api):
    await api.define(datasets=["a"])
    await api.put("a", {"_id": "1", "_modified": 1_700_000_000_000, "version": "own"})
    definition = {"datasets": ["a"], "stamps": {"modifiedAt": "$time"}}

    await api.define(**definition)
    await api.define(**definition, comment="again")
    await api.put("a", {"_id": "1", "_modified": 1_800_000_000, "version": "own"})

    assert [each.get("$time", "")[:4] for each in await api.feed()] == ["", "2023", "2027"]


async def test_items_that_agree_on_a_key_fold_into_one(api):
    rule = {"pick": "union", "key": "shelf"}
    await api.define(datasets=["a"], fields={"k": {}}, keys=["k"], priorities={"items": rule})
    first = [{"shelf": 1, "at": ["store"], "note": ""}, {"at": ["lost"]}]
    second = [{"shelf": 2}, {"shelf": 1, "at": ["web", "store"], "note": "worn"}, {"at": ["gone"]}]

    await api.put("a", {"_id": "x", "k": 1, "items": first}, {"_id": "y", "k": 1, "items": second})

    assert (await api.entity("x", "{ data }"))["data"]["items"] == [
        {"shelf": 1, "at": ["store", "web"], "note": "worn"},
        {"at": ["lost"]},
        {"shelf": 2},
        {"at": ["gone"]},
    ]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"priorities": {"v": {"key": "id"}}}, "priorities.v.key: it needs the pick union"),
        ({"priorities": {"v": {"otherwise": "max"}}}, 'it needs a "when"'),
        ({"priorities": {"v": {"when": ["a", "z"]}}}, r"when\[1\]: unknown alias"),
        ({"priorities": {"version": "max"}, "stamps": ["version"]}, '"version" is taken'),
        ({"stamps": ["modified"]}, 'did you mean "modifiedAt"'),
    ],
)
async def test_a_rule_that_could_do_nothing_is_refused(api, more, message):
    with pytest.raises(GraphQLError, match=message):
        await api.define(datasets=["a"], strategy="priority", **more)


@pytest.mark.parametrize("time", [2024, 20240403, False])
async def test_a_number_that_may_be_a_year_or_a_day_is_no_modified_time(api, time):
    with pytest.raises(GraphQLError, match="_modified"):
        await api.put("a", {"_id": "1", "_modified": time})
