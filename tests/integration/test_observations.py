"""Disaster reports as providers publish them: in episodes, ongoing, and observed many times."""

import pytest

from app.commands.writing import execute
from app.readers.definitions import read_definition
from domain.candidates.events import MatcherDefined
from domain.defining import Define
from domain.log import Kind
from domain.values import decode
from tests.api import GraphQLError, differences, ref
from tests.command_line import EXAMPLES
from tests.review import FIRES, candidates, define_matcher, fire, matcher_status

FOLDER = EXAMPLES / "disasters"
POINT = {"type": "Point", "coordinates": [-120, 38]}


async def test_a_providers_newest_observation_supplies_its_fields(api):
    await api.define(**read_definition(str(FOLDER / "wildfires.json")))
    await api.put("nifc", *map(decode, (FOLDER / "nifc.jsonl").read_text().splitlines()))

    data = (await api.entity("nifc-110", "{ data }"))["data"]

    assert (data["severity"], data["geometry"]["coordinates"][0] < -106.5) == ("EXTREME", True)


async def test_a_matcher_reads_through_episodes(api):
    names = ("name", "geometry", "startedAt", "endedAt")
    await define_matcher(
        api, FIRES | {"fields": {name: {"n": f"episodes.{name}"} for name in names}}
    )
    episodes = [
        fire("", start="2024-06-01", end="2024-06-02", lon=-121),
        fire("", start="2024-06-02", end="2024-07-03"),
    ]
    ongoing = [*episodes[:1], fire("", "Birch Fire", start="2024-06-03", end=None)]
    events = {"ended": episodes, "burning": ongoing}
    await api.put("n", *({"_id": k, "type": "WILDFIRE", "episodes": v} for k, v in events.items()))
    await api.put("i", fire("july"), fire("autumn", "Birch", start="2024-10-01", end="2024-10-02"))

    assert set(await candidates(api)) == {
        ("ended", "july"),
        ("burning", "july"),
        ("burning", "autumn"),
    }
    assert await matcher_status(api, "problems { message }") == {"problems": []}


@pytest.mark.parametrize(("is_old", "pairs"), [(False, {("a", "null")}), (True, set())])
async def test_a_null_end_means_ongoing_unless_release_0_1_stored_the_definition(
    api, is_old, pairs
):
    if is_old:
        await execute(api.service, Define(Kind.MATCHER, "x", MatcherDefined("x", FIRES)), "test")
    else:
        await define_matcher(api)
    absent = {k: v for k, v in fire("absent", start="2024-06-01").items() if k != "endedAt"}
    await api.put("n", fire("a", end=None))
    await api.put("i", fire("null", start="2024-06-01", end=None), absent)

    found = await candidates(api, "scores")

    assert set(found) == pairs
    assert not any("overlap_days" in scores for scores in found.values())


@pytest.mark.parametrize(
    ("columns", "fits"),
    [
        ((2024, 7, 2), True),
        (("2024", "7.0", ""), True),
        ((2024, None, 15), True),
        ((2024, 8, None), False),
        ((2024, 7, 12), False),
    ],
)
async def test_dates_come_as_epoch_milliseconds_or_from_columns(api, columns, fits):
    names = ["Start Year", "Start Month", "Start Day"]
    await define_matcher(api, FIRES | {"fields": {"startedAt": {"i": names}}})
    await api.put("n", fire("a", start=1_719_792_000_000, end="1720656000000"))
    entity = {"_id": "b", "type": "WILDFIRE", "name": "Cedar", "geometry": POINT}
    await api.put("i", entity | dict(zip(names, columns, strict=True)))

    assert bool(await candidates(api)) == fits


async def test_an_exclusive_matcher_scores_other_pairs_only_while_no_name_matches_in_full(api):
    await define_matcher(api, FIRES | {"exclusive": True})
    await api.put("n", fire("a"))
    await api.put("i", fire("part", "Cedar Creek Fire"))
    assert await candidates(api) == {("a", "part"): "OPEN"}

    await api.put("i", fire("full"))
    assert await candidates(api) == {("a", "part"): "WITHDRAWN", ("a", "full"): "OPEN"}

    await api.decide("n:a", "DIFFERENT", "i:full")
    assert (await candidates(api))["a", "part"] == "OPEN"


async def test_the_primary_side_of_a_decision_is_the_target(api):
    definition = {"datasets": ["a", "b"], "identity": "first", "strategy": "priority"}
    await api.define(**definition)
    await api.put("a", {"_id": "1", "v": "one"})
    await api.put("b", {"_id": "2", "v": "two"}, {"_id": "3", "v": "three"})

    async def decide(a, b, primary, verdict="SAME"):
        sides = {"a": ref(a), "b": ref(b), "primary": ref(primary), "verdict": verdict}
        return await api.mutate(
            "decide", "{ id primary { id } }", {"primary": "SourceRef"}, **sides
        )

    chosen = await decide("b:2", "b:3", primary="b:3")
    await decide("a:1", "b:2", primary="b:2")
    await api.define(**definition, comment="again")
    await api.define("later", **definition)

    for merge in ("m", "later"):
        entity = await api.entity("1", "{ id data }", merge)
        assert (entity["id"], entity["data"]["v"]) == ("3", "three")
    assert chosen["primary"] == {"id": "3"}
    await api.revoke(chosen["id"])
    assert (list(await api.groups()), await differences(api)) == (["2", "3"], [])
    with pytest.raises(GraphQLError, match="neither of the two"):
        await decide("a:1", "b:2", primary="b:3")
    with pytest.raises(GraphQLError, match="only a SAME"):
        await decide("a:1", "b:2", primary="b:2", verdict="DIFFERENT")
