import math

import pytest

from app.matching.job import Job, Step
from app.matching.learned import index, training
from tests.api import GraphQLError, differences
from tests.people import f1, people, person_of
from tests.postgres import sql
from tests.review import candidates, decisions, define_matcher, matcher_status, merged

LEARNED = {"merge": "m", "rule": "learned", "threshold": "auto"}
RECORDS = list(people(150))


@pytest.fixture
async def crowd(api):
    await api.define(datasets=["d"])
    await api.put("d", *RECORDS)
    await define_matcher(api, LEARNED)
    return await merged(api)


async def as_a_worker(api):
    job = Job(api.service, "x")
    while await job.step() is not Step.DONE:
        pass


async def models(api):
    events = await api.query("events", "{ type }", types=["matcher.trained"])
    return len(events)


async def test_it_merges_with_no_rule_and_no_labels_and_says_why(api, crowd):
    assert f1(crowd, RECORDS) > 0.97
    status = await matcher_status(
        api, "pending cutoff model { fields labels } confidences(bins: 2) { approved }"
    )
    kinds = {"name": "name", "born": "date", "town": "text", "email": "email"}
    assert (status["pending"], status["model"]) == (0, {"fields": kinds, "labels": 0})
    assert 0.4 <= status["cutoff"] <= 0.5
    assert sum(each["approved"] for each in status["confidences"]) == len(await decisions(api))

    by_id = {record["_id"]: record for record in RECORDS}
    confidences = await candidates(api, "confidence")
    for pair, scores in (await candidates(api, "scores")).items():
        assert 1 / (1 + math.exp(-sum(scores.values()))) == pytest.approx(float(confidences[pair]))
        assert not [
            name for name in kinds if name in scores and "n/a" in (by_id[i][name] for i in pair)
        ]
    assert await api.position() <= 3 * len(RECORDS)
    assert await differences(api) == []


async def test_a_sample_is_enough_to_learn_from(api, monkeypatch):
    monkeypatch.setattr(training, "_MOST_PROBES", 150)
    monkeypatch.setattr(training, "_SEEDS_AT_A_TIME", 10)
    await api.define(datasets=["d"])
    await api.put("d", *RECORDS)
    await define_matcher(api, LEARNED)

    assert f1(await merged(api), RECORDS) > 0.95


async def test_a_change_is_matched_without_training_again(api, crowd, monkeypatch):
    monkeypatch.setattr(index, "_MOST_ROWS_IN_A_SHARD", 0)
    first, other = (next(r for r in RECORDS if r["_id"] == f"{n}.0") for n in (3, 4))

    def partners(groups):
        return {person_of(id) for g in groups if "new" in g for id in g.split()} - {"new"}

    for like, person in ((first, "3"), (other, "4"), (first, "3")):
        await api.put("d", like | {"_id": "new"})
        assert partners(await merged(api)) == {person}
    await api.delete("d", "new")

    assert (await merged(api), await models(api)) == (crowd, 1)


async def test_datasets_without_duplicates_are_paired_one_to_one(api):
    records = list(people(120, copies=(2,)))
    await api.define(datasets=["p", "q"], one_per_dataset=["p", "q"])
    await define_matcher(api, LEARNED)
    await api.put("p", *records[::2])
    assert await merged(api) == []

    await api.put(
        "q",
        *(
            {k.upper(): v for k, v in r.items() if k != "_id"} | {"_id": r["_id"]}
            for r in records[1::2]
        ),
    )

    assert f1(await merged(api), records) > 0.98
    assert await api.problems() == []


async def test_a_handful_of_entities_is_matched_on_common_sense(api):
    await api.define(datasets=["d"])
    await define_matcher(api, LEARNED)
    assert await merged(api) == []
    await api.put(
        "d",
        {"_id": "a", "name": "Fernwick Bakery Ltd", "street": "12 Mill Lane", "email": "n/a"},
        {"_id": "b", "name": "FERNWICK BAKERY", "street": "12 Mill Ln"},
        {"_id": "c", "name": "Harlow Tyres", "street": "3 Dock Road", "email": "n/a"},
        {"_id": "empty"},
    )

    assert await merged(api) == ["a b"]


async def test_people_teach_it_what_the_data_cannot_show(api):
    """Here a copy in another town is a namesake, although it agrees on everything else."""
    records = list(people(80, copies=(1,)))
    for record in records[:80]:
        number = int(person_of(record["_id"]))
        moved = {"_id": f"x{number}.0", "town": "Zedby"} if number % 2 else {"_id": f"{number}.1"}
        records.append(record | moved)
    await api.define(datasets=["d"])
    await api.put("d", *records)
    await define_matcher(api, LEARNED)
    before, asked = f1(await merged(api), records), set()

    for _ in range(4):
        selection = "{ a { id } b { id } state }"
        for each in await api.mutate("takeCandidates", selection, first=4, order="MOST_USEFUL"):
            a, b = each["a"]["id"], each["b"]["id"]
            await api.decide(
                f"d:{a}", "SAME" if person_of(a) == person_of(b) else "DIFFERENT", f"d:{b}"
            )
            asked.add((a, b, each["state"]))
        after = f1(await merged(api), records)

    assert before < 0.7 < 0.95 < after
    assert "APPROVED" in {state for _, _, state in asked}
    status = await matcher_status(api, "labelCount model { labels }")
    assert status == {"labelCount": len(asked), "model": {"labels": len(asked)}}


async def test_a_worker_trains_as_decisions_build_up(api, crowd):
    for number in range(10):
        assert await models(api) == 1
        await api.decide(f"d:{number}.0", "DIFFERENT", f"d:{number + 20}.0")
        await as_a_worker(api)

    assert await models(api) == 2


async def test_losing_the_working_state_adds_nothing_to_the_log(api, crowd, database_url):
    position = await api.position()

    sql(database_url, "TRUNCATE match_jobs")

    assert (await merged(api), await api.position()) == (crowd, position)


async def test_a_form_finds_the_entity_that_its_record_would_match(api):
    fields = {"name": {"kind": "name", "from": "Full name"}, "born": {}, "email": {"kind": "email"}}
    await api.define(datasets=["d"], fields=fields)
    await api.put("d", *(record | {"Full name": record["name"]} for record in RECORDS))
    await define_matcher(api, LEARNED)
    known = RECORDS[0]

    async def matches(data, **more):
        selection = "{ confidence scores member { id } entity { id } }"
        return await api.query("matchEntity", selection, matcher="x", data=data, **more)

    with pytest.raises(GraphQLError, match="has not yet read its entities"):
        await matches({})
    await merged(api)
    position = await api.position()

    for name in ("name", "Full name"):
        [found] = await matches({name: known["name"].upper(), "born": known["born"]}, first=1)
        assert (person_of(found["member"]["id"]), found["confidence"] > 0.9) == ("0", True)
        assert found["scores"]["name"] > 0
    assert await matches({"name": "Ziggy Zzyzx", "born": "1901-01-01"}) == await matches({}) == []
    for data, message in (({"nick": "Z"}, "reads none"), ({"name": "Z", "emai": "z"}, '"email"')):
        with pytest.raises(GraphQLError, match=message):
            await matches(data)
    with pytest.raises(GraphQLError, match='does not read "e"'):
        await matches({}, dataset="e")
    assert await api.position() == position


async def test_odd_values_stop_nothing(api):
    odd = [
        "\0",
        "\n",
        "a\nb",
        "é" * 2000,
        10**400,
        -0.0,
        [],
        {"a": [1, {"b": None}]},
        True,
        "🙂",
        "x",
    ]
    kinds = ["text", "name", "company", "email", "phone", "code", "number", "date", "geometry"]
    point = {"type": "Point", "coordinates": [10**400, 1]}
    await api.define(datasets=["d"], fields={kind: {"kind": kind, "from": "v"} for kind in kinds})
    await api.define("plain", datasets=["d"])
    await api.put(
        "d", *({"_id": f"{n}\0", "v": v, "$": v} for n, v in enumerate([*odd, point] * 6))
    )

    for merge in ("m", "plain"):
        await define_matcher(api, LEARNED | {"merge": merge})
        assert await merged(api, merge=merge)


async def test_running_it_trains_on_a_single_new_label(api, crowd):
    await api.decide("d:0.0", "DIFFERENT", "d:1.0")

    ran = await api.mutate("runMatcher", "{ pending model { labels } }", name="x")

    assert ran == {"pending": 0, "model": {"labels": 1}}


async def test_candidates_are_listed_by_confidence_within_a_range(api, crowd):
    everything = (await api.query("candidates", "{ nodes { id confidence } }", first=10_000))[
        "nodes"
    ]
    low, high = sorted(each["confidence"] for each in everything)[10::30][:2]
    wanted = [each for each in everything if low <= each["confidence"] < high]
    types = {"minConfidence": "Float", "belowConfidence": "Float", "likeliestFirst": "Boolean!"}
    arguments = {"minConfidence": low, "belowConfidence": high, "likeliestFirst": True, "first": 7}
    selection = "{ totalCount nodes { id confidence } pageInfo { endCursor } }"

    listed = []
    while (page := await api.query("candidates", selection, types, **arguments))["nodes"]:
        listed += page["nodes"]
        arguments["after"] = page["pageInfo"]["endCursor"]

    assert page["totalCount"] == len(wanted) > 7
    assert listed == sorted(wanted, key=lambda each: -each["confidence"])
