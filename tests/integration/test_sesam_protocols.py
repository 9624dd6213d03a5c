import pytest

from tests.api import GraphQLError
from tests.postgres import sql

FIRST = "is_full=true&sequence_id=s&request_id=1&is_first=true"
LAST = "is_full=true&sequence_id=s&request_id=2&previous_request_id=1&is_last=true"


@pytest.fixture(autouse=True)
async def three_entities(api):
    await api.define(datasets=["a"], identity="first")
    await api.put("a", *({"_id": id} for id in "xyz"))


async def push(api, query, *ids):
    body = [{"_id": id} for id in ids]
    return await api.http.post(f"/datasets/a/entities?{query}", json=body)


async def test_pull_gives_the_feed_after_since(api):
    await api.put("a", *({"_id": n, "text": "x" * 100} for n in range(1500)))

    async def pull(query=""):
        return (await api.http.get(f"/merges/m/entities{query}")).json()

    assert await pull() == await api.feed()
    assert [d["_updated"] for d in await pull("?since=0&limit=2")] == [1, 2]
    assert await pull("?since=9999") == await pull("?limit=0") == []


@pytest.mark.parametrize(
    ("path", "status"),
    [("m/entities?since=x", 400), ("m/entities?limit=-1", 400), ("n/entities", 404)],
)
async def test_a_bad_pull(api, path, status):
    assert (await api.http.get(f"/merges/{path}")).status_code == status


async def test_an_incremental_push_takes_an_object_and_deletes_nothing(api):
    response = await api.http.post(
        "/datasets/a/entities?sequence_id=q&is_last=true", json={"_id": "n"}
    )

    assert response.json()["stored"] == 1
    assert list(await api.groups()) == list("nxyz")


async def test_a_full_sequence_deletes_what_it_did_not_hold(api):
    await push(api, FIRST, "x")
    await push(api, "", "meanwhile")
    assert len(await api.groups()) == 4

    response = await push(api, LAST, "n")

    assert response.json()["deleted"] == 2
    assert list(await api.groups()) == ["meanwhile", "n", "x"]


@pytest.mark.parametrize(
    "query",
    [
        LAST.replace("previous_request_id=1", "previous_request_id=7"),
        LAST.replace("is_full=true", "is_full=false"),
        LAST.replace("sequence_id=s", "sequence_id=other"),
        "is_full=true&sequence_id=other&is_last=true",
        FIRST,
    ],
)
async def test_a_broken_sequence_is_a_409_and_stores_nothing(api, query):
    await push(api, FIRST, "x")

    response = await push(api, query, "n")

    assert response.status_code == 409
    assert list(await api.groups()) == list("xyz")


async def test_a_new_sequence_takes_the_place_of_the_old(api):
    await push(api, FIRST, "x")
    await push(api, FIRST.replace("=s&", "=t&"), "y")

    assert (await push(api, LAST)).status_code == 409
    await push(api, LAST.replace("=s&", "=t&"))
    assert list(await api.groups()) == ["y"]


async def test_a_rejected_request_keeps_its_sequence_from_ending(api):
    await push(api, FIRST, "x")

    rejected = await push(api, LAST.replace("&is_last=true", ""), "y", None)
    last = await push(api, "is_full=true&sequence_id=s&previous_request_id=2&is_last=true")

    assert (rejected.status_code, last.status_code) == (400, 409)
    assert "entities[1]" in rejected.json()["errors"][0]["message"]
    assert len(await api.groups()) == 3


async def test_pull_says_how_far_the_feed_goes_and_waits_if_it_must(api):
    await api.define("both", datasets=["a", "b"], require_populated_input=True)
    waiting, ready = [await api.http.get(f"/merges/{name}/entities") for name in ("both", "m")]

    assert (waiting.json(), waiting.headers["x-dataset-populated"]) == ([], "false")
    assert (ready.headers["x-dataset-populated"], ready.headers["x-dataset-max-updated"]) == (
        "true",
        "2",
    )
    assert waiting.headers["x-dataset-generation"] != ready.headers["x-dataset-generation"]
    assert "x-dataset-restore-uuid" not in ready.headers
    await api.put("b", {"_id": "1"})
    assert len((await api.http.get("/merges/both/entities")).json()) == 4


async def test_a_pipe_must_read_all_again_once_the_database_has_moved(api, database_url):
    sql(database_url, "UPDATE last_restore SET home = 'elsewhere'")

    first, second = [(await api.http.get("/merges/m/entities")).headers for _ in range(2)]

    assert first["x-dataset-restore-offset"] == "-1"
    assert first["x-dataset-restore-uuid"] == second["x-dataset-restore-uuid"]


async def test_variables_are_filled_in_before_a_pipe_is_stored(api):
    source = {"datasets": ["$ENV(env)-crm c"], "max_merged": "$ENV(most)", "version": "$ENV(v)"}
    pipe = {"source": source, "sink": {"password": "$ENV(secret)"}}

    async def define(**env):
        return await api.mutate(
            "defineMerge", "{ warnings }", {"env": "JSON"}, name="p", definition=pipe, env=env
        )

    with pytest.raises(GraphQLError, match=r"source.datasets\[0\]: \$ENV\(env\) has no value"):
        await define()
    warnings = (await define(env="test", most=9, secret="hush"))["warnings"]

    assert warnings[0].startswith("source.version: $ENV(v) has no value")
    stored = (await api.merge("definition", "p"))["definition"]
    assert stored == pipe | {"source": {"datasets": ["test-crm c"], "max_merged": 9}}


async def test_transit_decimals_are_numbers_and_false_as_text_is_no_delete(api):
    await api.define(datasets=["n"], equality_sets=[["n.k"]], identity="first")
    values = {"a": "~f1.50", "b": "~f1.5", "c": "~d15e-1", "d": "1.5", "e": "~foo"}

    await api.put("n", *({"_id": id, "k": k, "_deleted": "false"} for id, k in values.items()))

    assert list(await api.groups()) == ["a", "d", "e"]
