from itertools import permutations

import jsonpatch
import pytest

from tests.api import GraphQLError


def release(id, day, ocid="p", **fields):
    return {"ocid": ocid, "id": id, "date": f"2024-01-{day:02}T00:00:00Z", "tag": ["x"], **fields}


STORY = [
    release("1", 1, tender={"title": "Roads", "status": "active"}),
    release("2", 2, tender={"title": None}, awards=[{"id": "a", "value": 5}]),
    release("3", 3, tender={"status": "complete"}, awards=[{"id": "b", "value": 7}]),
]


async def test_releases_merge_the_same_in_every_order_of_arrival(api):
    results = []
    for number, order in enumerate(permutations(STORY)):
        for each in order:
            await api.add_releases(each, collection=f"c{number}")
        selection = "{ compiledRelease versionedRelease releases { id } }"
        results.append(await api.record("p", selection, f"c{number}"))

    assert all(result == results[0] for result in results)
    assert results[0]["compiledRelease"]["tender"] == {"status": "complete"}
    assert [each["id"] for each in results[0]["releases"]] == ["1", "2", "3"]
    assert [v["value"] for v in results[0]["versionedRelease"]["tender"]["title"]] == [
        "Roads",
        None,
    ]


async def test_the_same_release_is_stored_once(api):
    reordered = dict(reversed(STORY[0].items()))

    receipt = await api.add_releases(STORY[0], reordered)
    again = await api.add_releases(STORY[0])

    assert (receipt["stored"], receipt["unchanged"], again["unchanged"]) == (1, 1, 1)
    assert await api.record("p", "{ releases { id } warnings }") == {
        "releases": [{"id": "1"}],
        "warnings": [],
    }


async def test_a_reused_id_is_kept_with_a_warning_that_the_receipt_gives_once(api):
    await api.add_releases(release("1", 1, title="first"))

    second = await api.add_releases(release("1", 1, title="second"))
    third = await api.add_releases(release("2", 2))

    record = await api.record("p", "{ compiledRelease warnings }")
    assert record["compiledRelease"]["title"] == "second"
    assert second["warnings"] == [f'record "p": {warning}' for warning in record["warnings"]]
    assert "reused" in record["warnings"][0]
    assert third["warnings"] == []


async def test_a_collection_records_the_rules_that_it_inferred(api):
    await api.add_releases({"ocid": "p", "releaseID": "1", "releaseDate": "2014-01-01"})

    [event] = await api.query("events", "{ data }", types=["collection.defined"])
    assert event["data"] == {"collection": "c", "definition": {"rules": "draft"}, "inferred": True}
    assert await api.query("collections", "{ name definition recordCount }") == [
        {"name": "c", "definition": {"rules": "draft"}, "recordCount": 1}
    ]


async def test_redefining_recompiles_only_the_records_that_differ(api):
    await api.add_releases(*STORY, release("9", 1, ocid="plain"))
    before = await api.record("plain", "{ version }")

    definition = {"rules": "1.1", "overrides": {"awards": "overwrite"}}
    receipt = await api.mutate("defineCollection", name="c", definition=definition)

    record = await api.record("p", "{ version compiledRelease }")
    assert record["compiledRelease"]["awards"] == [{"id": "b", "value": 7}]
    assert record["version"] == receipt["position"]
    assert await api.record("plain", "{ version }") == before


async def test_the_patches_of_the_history_build_each_version(api):
    for each in STORY:
        await api.add_releases(each)

    history = (await api.record("p", "{ history { sequence patch compiledRelease } }"))["history"]

    document = {}
    for sequence, change in enumerate(history):
        document = jsonpatch.apply_patch(document, change["patch"])
        assert (change["sequence"], change["compiledRelease"]) == (sequence, document)
    assert len(history) == 3
    later = await api.record("p", "{ history(after: 0, first: 1) { sequence } }")
    assert later["history"] == [{"sequence": 1}]


async def test_paging_skips_and_repeats_nothing_while_writes_go_on(api):
    await api.add_releases(*(release("1", 1, ocid=ocid) for ocid in "bdfhj"))
    selection = "{ totalCount nodes { ocid } pageInfo { hasNextPage endCursor } }"

    seen, after, has_more = [], None, True
    while has_more:
        page = await api.query(
            "records", selection, {"after": "String"}, collection="c", first=2, after=after
        )
        seen += [node["ocid"] for node in page["nodes"]]
        after, has_more = page["pageInfo"]["endCursor"], page["pageInfo"]["hasNextPage"]
        await api.add_releases(release(str(len(seen)), 2, ocid="b"), release("1", 1, ocid="a"))

    assert seen == list("bdfhj")
    assert page["totalCount"] == 6


@pytest.mark.parametrize(
    ("bad", "cause"),
    [({"date": "2024-01-01"}, "ocid"), ({"ocid": "p", "date": "03/04/2024"}, "not a date")],
)
async def test_an_unusable_release_is_refused_with_its_place(api, bad, cause):
    with pytest.raises(GraphQLError, match=rf"releases\[1\]: .*{cause}"):
        await api.add_releases(STORY[0], bad)

    assert await api.record("p", "{ ocid }") is None


async def test_releases_of_one_date_that_disagree_warn_once_and_stay_on_the_record(api):
    def tied(id, **more):
        return {"ocid": "o", "id": id, "date": "2024-01-01", "tag": [id], "parties": [], **more}

    await api.add_releases(tied("a", awards=[{"id": 1, "status": "pending"}, {"note": "x"}]))
    agreeing = await api.add_releases(
        tied("b", awards=[{"id": 2, "status": "active"}, {"note": "y"}])
    )
    differing = await api.add_releases(tied("c", awards=[{"id": "1", "status": "active"}]))
    again = await api.add_releases(tied("d", title="more"))

    [warning] = [each for each in differing["warnings"] if "same date" in each]
    assert 'release "c", field "awards.1.status": release "a" has the same date' in warning
    assert (agreeing["warnings"], again["warnings"]) == ([], [])
    assert (
        warning.removeprefix('record "o": ') in (await api.record("o", "{ warnings }"))["warnings"]
    )
