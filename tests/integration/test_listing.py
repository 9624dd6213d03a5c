"""Entities searched, filtered and ordered, and a merge's health."""

import asyncio
import random

import pytest

from projections.merges import listings
from tests.api import GraphQLError
from tests.postgres import sql

TYPES = {"order": "EntityOrder!", "minSize": "Int", "maxSize": "Int"}
FIELDS = {"name": {"kind": "name"}, "phone": {"kind": "phone"}}
PAGE = """{
    totalCount edges { cursor node { id label numberOfSources modifiedAt } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
}"""


async def listed(api, first=100, **arguments):
    """Every page's nodes."""
    nodes, after = [], {}
    while True:
        page = await api.query(
            "entities", PAGE, TYPES, merge="m", first=first, **after, **arguments
        )
        nodes += [edge["node"] for edge in page["edges"]]
        cursors, info = [edge["cursor"] for edge in page["edges"]] or [None], page["pageInfo"]
        assert (info["startCursor"], info["endCursor"]) == (cursors[0], cursors[-1])
        assert info["hasPreviousPage"] is bool(after)
        if not info["hasNextPage"]:
            assert page["totalCount"] == len(nodes)
            return nodes
        after = {"after": info["endCursor"]}


async def labels(api, **arguments):
    return sorted(node["label"] for node in await listed(api, **arguments))


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("farrowby piet", ["Piet Farrowby"]),
        ("PIET", ["Piet Farrowby", "Piet Møllebakk"]),
        ("mollebakk", ["Piet Møllebakk"]),
        ("møll pi", ["Piet Møllebakk"]),
        ("zoe omarrow", ["Zoë O'Marrow"]),
        ("5550200134", ["Zoë O'Marrow"]),
        ("001 555 020 0134", ["Zoë O'Marrow"]),
        ("piet zoe", []),
        ("d", []),
        ("m", ["Piet Møllebakk"]),
        ("' & !( \\ :* \0", []),
        ("x" * 5000, []),
        (" ", ["Piet Farrowby", "Piet Møllebakk", "Zoë O'Marrow"]),
    ],
    ids=lambda each: repr(each)[:20],
)
async def test_words_are_found_in_any_order_and_without_accents(api, search, found):
    await api.define(datasets=["d"], fields=FIELDS)
    await api.put(
        "d",
        {"_id": 1, "name": "Piet Farrowby"},
        {"_id": 2, "name": "Piet Møllebakk"},
        {"_id": 3, "name": "Zoë O'Marrow", "phone": "+1 (555) 020-0134"},
    )

    assert await labels(api, search=search) == found
    assert await labels(api, search=search, asOf={"position": await api.position()}) == found


async def test_the_index_follows_changes_as_a_full_read_does(api, monkeypatch):
    monkeypatch.setattr(listings, "_DOCUMENTS_AT_A_TIME", 3)
    chance = random.Random(5)
    # With one id in both datasets, members can come and go with no word in the feed.
    await api.define(
        datasets=["a a", "b b"],
        equality_sets=[["a.k", "b.k"]],
        identity="first",
        strategy="compact",
    )
    for _ in range(12):
        for dataset in "ab":
            ids = chance.sample(range(12), 4)
            await api.put(dataset, *({"_id": id, "k": f"k{chance.randrange(9)}"} for id in ids[1:]))
            await api.delete(dataset, str(ids[0]))
        now = {"position": await api.position()}
        wanted = chance.choice([{}, {"minSize": 2}, {"maxSize": 2}, {"search": "k1"}])
        orders = ["LARGEST", "SMALLEST", "NEWEST", "OLDEST"]
        indexed = await asyncio.gather(*(listed(api, 2, order=each, **wanted) for each in orders))

        assert indexed == [await listed(api, 3, order=o, asOf=now, **wanted) for o in orders]
        sizes = [node["numberOfSources"] for node in indexed[0]]
        assert sizes == sorted(sizes, reverse=True)
        times = [node["modifiedAt"] for node in indexed[3]]
        assert times == sorted(times)


async def test_a_member_that_joins_with_no_word_in_the_feed_counts(api):
    await api.define(
        datasets=["a a", "b b"],
        equality_sets=[["a.k", "b.k"]],
        identity="first",
        strategy="compact",
    )
    await api.put("a", {"_id": "1", "k": "x"})
    assert await labels(api, minSize=2) == []
    await api.put("b", {"_id": "1", "k": "x"})

    assert len(await api.feed()) == 1
    assert await labels(api, minSize=2) == ["1"]


async def test_a_replay_makes_the_index_again(api, database_url):
    await api.define(datasets=["d"], fields=FIELDS)
    await api.put("d", {"_id": 1, "name": "Ann"})
    assert await labels(api, search="ann") == ["Ann"]
    sql(database_url, "DELETE FROM listed_entities")

    await api.mutate("startReplay", "{ name }", projection="merge:m")
    while (await api.query("status", "{ replays { name } }"))["replays"]:
        await asyncio.sleep(0.05)

    assert await labels(api, search="ann") == ["Ann"]


@pytest.fixture
async def crowded(api):
    await api.define(datasets=["d"], fields=FIELDS, keys=["phone"], max_holders=4)
    phones = ["555 0100"] * 5 + ["555 0101"] * 3 + ["555 0102"] * 2
    await api.put("d", *({"_id": n, "name": f"N{n}", "phone": p} for n, p in enumerate(phones)))


async def test_an_order_goes_with_a_filter_on_documents(api, crowded):
    where = [{"path": "phone", "gte": "555 0101"}]

    assert [n["label"] for n in await listed(api, 1, order="SMALLEST", where=where)] == ["N8", "N5"]


async def test_entities_are_filtered_by_problem(api, crowded):
    assert await labels(api, problem="any") == ["N0", "N1", "N2", "N3", "N4"]
    assert await labels(api, problem="common_key", search="n3") == ["N3"]
    assert await labels(api, problem="blocked_join") == []
    assert await api.entity("0", "{ problems { code } }") == {"problems": [{"code": "common_key"}]}
    assert await api.entity("5", "{ problems { code } }") == {"problems": []}
    with pytest.raises(GraphQLError, match="common_key"):
        await labels(api, problem="comon_key")


async def test_a_merges_health(api, crowded):
    merge = await api.merge("sizes { members entities } topKeys { space value count entityId }")

    assert [tuple(each.values()) for each in merge["sizes"]] == [(1, 5), (2, 1), (3, 1)]
    assert [tuple(each.values()) for each in merge["topKeys"]] == [
        ("phone", '"5550101"', 3, (await api.entity("5"))["id"]),
        ("phone", '"5550102"', 2, (await api.entity("8"))["id"]),
    ]


async def test_the_cursor_of_another_list_is_refused(api, crowded):
    page = await api.query("entities", PAGE, merge="m", first=1)

    with pytest.raises(GraphQLError, match="a list with other arguments"):
        await listed(api, order="LARGEST", after=page["pageInfo"]["endCursor"])
