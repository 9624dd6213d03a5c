"""Why entities are as they are, and what a change would make of them."""

import pytest

from tests.api import ref

BY_KEY = {"datasets": ["a"], "equality_sets": [[["lower", "a.k"]]], "identity": "first"}
EDGE = "{ kind a { id } b { id } key decision { verdict } }"
EFFECT = "{ merge before { id size } after { id size } }"


@pytest.fixture
async def decision(api):
    """1 ─key x─ 2 ←link─ 3 ─decision─ 4, and 5 shares the key too."""
    await api.define(**BY_KEY)
    await api.put("a", *({"_id": id, "k": "X"} for id in "125"), {"_id": "4"})
    await api.put("a", {"_id": "3", "$links": [ref("a:2")]})
    return await api.decide("a:4", "SAME", "a:3")


def edges(evidence):
    return [(each["a"]["id"], each["kind"], each["b"]["id"], each["key"]) for each in evidence]


def sizes(effects):
    return [
        (each["merge"], *({e["id"]: e["size"] for e in each[side]} for side in ("before", "after")))
        for each in effects
    ]


async def test_explain_gives_the_shortest_chain(api, decision):
    async def explain(a, b, **arguments):
        return await api.query("explain", EDGE, merge="m", a=ref(a), b=ref(b), **arguments)

    chain = await explain("a:5", "a:4")

    assert edges(chain) == [
        ("5", "KEY", "2", "x"),
        ("2", "LINK", "3", None),
        ("3", "DECISION", "4", None),
    ]
    assert chain[2]["decision"] == {"verdict": "SAME"}
    assert await explain("a:5", "a:5") == []
    assert await explain("a:5", "a:4", asOf={"position": int(decision) - 1}) is None
    assert await explain("a:nobody", "a:4") is None


@pytest.mark.usefixtures("decision")
async def test_an_entity_gives_its_evidence_and_its_blocked_joins(api):
    apart = await api.decide("a:5", "DIFFERENT", "a:4")

    entity = await api.entity(
        "1",
        f"""{{ evidence(first: 2) {{ totalCount edges {EDGE} }}
               blockedJoins {{ evidence {EDGE} decision {{ id }} }} }}""",
    )

    assert entity["evidence"]["totalCount"] == 3
    assert edges(entity["evidence"]["edges"]) == [
        ("3", "DECISION", "4", None),
        ("3", "LINK", "2", None),
    ]
    [blocked] = entity["blockedJoins"]
    assert (edges([blocked["evidence"]]), blocked["decision"]) == (
        [("1", "KEY", "5", "x")],
        {"id": apart},
    )


async def test_previews_of_decisions_store_nothing(api, decision):
    await api.define("deaf", **BY_KEY, use_decisions=False)
    position = await api.position()
    pair = {"a": ref("a:1"), "b": ref("a:2")}

    revoking = await api.query("previewRevocation", EFFECT, {"id": "ID!"}, id=decision)
    differing = await api.query("previewDecision", EFFECT, **pair, verdict="DIFFERENT")
    detaching = await api.query("previewDetachment", EFFECT, merge="m", source=ref("a:5"))

    assert sizes(revoking) == [("m", {"1": 5}, {"1": 4, "4": 1})]
    assert sizes(differing) == [("m", {"1": 5}, {"1": 2, "2": 3})]
    assert sizes(detaching) == [("m", {"1": 5}, {"1": 4, "5": 1})]
    assert await api.query("previewDecision", EFFECT, **pair, verdict="SAME") == []
    assert await api.position() == position


async def test_a_preview_of_a_definition_says_what_defining_it_then_does(api):
    await api.put("a", *({"_id": id, "k": k} for id, k in zip("1234", "xXXy", strict=True)))
    exact = BY_KEY | {"equality_sets": [["a.k"]]}
    counts = "added changed replaced largestSize entityCount"

    async def preview(definition, selection=counts):
        return await api.query(
            "previewMerge", f"{{ {selection} }}", name="m", definition=definition
        )

    assert list((await preview(exact)).values()) == [3, 0, 0, 2, 3]
    await api.define(**exact)
    assert list((await preview(BY_KEY)).values()) == [0, 1, 1, 3, 2]
    assert await preview(
        BY_KEY | {"max_merged": 2}, "topKeys { value count } problems { code }"
    ) == {
        "topKeys": [{"value": '"x"', "count": 3}],
        "problems": [{"code": "max_merged"}],
    }
    assert len(await api.feed()) == 3
    await api.define(**BY_KEY)
    assert [d.get("$replaced", False) for d in await api.feed(since=2)] == [False, True]


async def test_the_weakest_link_is_the_value_between_two_firms(api):
    await api.define(datasets=["d"], fields={"vat": {}, "email": {}}, keys=["vat", "email"])
    firms = [{"_id": f"{vat}{n}", "vat": vat} for vat in "ab" for n in range(3)]
    await api.put(
        "d", *(each | {"email": "accountant"} if "0" in each["_id"] else each for each in firms)
    )

    selection = """{
        weakestLink { sizes ends { id } evidence { key } } joins { keyName memberCount }
    }"""
    entity = await api.entity("a0", selection)

    assert entity["weakestLink"] == {
        "sizes": [3, 3],
        "ends": [{"id": "a0"}, {"id": "b0"}],
        "evidence": {"key": "accountant"},
    }
    assert [tuple(each.values()) for each in entity["joins"]] == [
        ("vat", 3),
        ("vat", 3),
        ("email", 2),
    ]


async def test_a_preview_cites_no_decision_that_does_not_exist(api):
    await api.define(datasets=["d"], fields={"vat": {}}, keys=["vat"])
    await api.put("d", {"_id": "1", "vat": "x"}, {"_id": "2", "vat": "x"})

    selection = "{ problems { message decisionId isIntended } }"
    [preview] = await api.query("previewDetachment", selection, merge="m", source=ref("d:1"))

    [problem] = preview["problems"]
    assert problem["message"].endswith("but the new decision keeps them apart")
    assert (problem["decisionId"], problem["isIntended"]) == (None, True)


async def test_a_preview_tells_a_join_that_an_older_decision_blocks(api):
    await api.define(datasets=["d"], fields={"vat": {}}, keys=["vat"])
    await api.put("d", {"_id": "1"}, {"_id": "2", "vat": "x"}, {"_id": "3", "vat": "x"})
    older = await api.decide("d:1", "DIFFERENT", "d:3")

    selection = "{ problems { message decisionId isIntended } }"
    pair = {"a": ref("d:1"), "b": ref("d:2"), "verdict": "SAME"}
    [preview] = await api.query("previewDecision", selection, **pair)

    [problem] = preview["problems"]
    assert problem["message"].endswith(f"but decision {older} keeps them apart")
    assert (problem["decisionId"], problem["isIntended"]) == (older, False)


async def test_a_join_that_a_unique_field_blocks_names_its_key(api):
    await api.define(datasets=["d"], fields={"vat": {}, "desk": {}}, keys=["desk"], unique=["vat"])
    await api.put("d", *({"_id": vat, "vat": vat, "desk": "front"} for vat in "ab"))

    merge = await api.query("merge", "{ problems { field values keyName key } }", name="m")

    assert merge["problems"] == [
        {"field": "vat", "values": ["a", "b"], "keyName": "desk", "key": "front"}
    ]


async def test_a_source_entity_shows_what_each_field_reads(api):
    name = {"kind": "name", "from": {"d": ["First", "Last"]}}
    await api.define(datasets=["d"], fields={"name": name, "email": {"kind": "email"}})
    await api.put("d", {"_id": "1", "First": "Zoë", "Last": "Ash", "E-Mail": "n/a"})

    found = await api.query("sourceEntity", "{ fields { value forms columns } }", ref=ref("d:1"))

    assert found["fields"] == [
        {"value": "Zoë Ash", "forms": ["ash zoe"], "columns": ["First", "Last"]},
        {"value": None, "forms": [], "columns": ["E-Mail"]},
    ]
