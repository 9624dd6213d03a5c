import graphql
import pytest

from app.graphql.schema import schema
from tests.api import GraphQLError
from tests.command_line import REPOSITORY
from tests.outside_data import OUTSIDE_DATA, needs_outside_data


def test_the_committed_schema_is_current():
    committed = (REPOSITORY / "docs" / "schema.graphql").read_text()

    assert committed == f"{schema}\n", "run `make schema`"


def test_every_type_and_field_has_a_description():
    types = graphql.build_schema(str(schema)).type_map
    ours = {name: type for name, type in types.items() if not name.startswith("__")}
    parts = {
        f"{name}.{part}": value
        for name, type in ours.items()
        for part, value in (getattr(type, "fields", None) or getattr(type, "values", {})).items()
    }

    assert [name for name, each in (ours | parts).items() if not each.description] == []


async def test_a_browser_gets_graphiql(api):
    response = await api.http.get("/graphql", headers={"accept": "text/html"})

    assert "GraphiQL" in response.text


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("{ nope }", "Cannot query field"),
        ("{", "Syntax Error"),
        ("subscription { events { position } }", "need a WebSocket"),
        ("{ events(first: -1) { position } }", "first: it must be from 0"),
        ("{ events(after: 9223372036854775808) { position } }", "64-bit"),
        ('{ entities(merge: "m", after: "???") { totalCount } }', "after: .* endCursor"),
        ('mutation { putEntities(dataset: "a b", entities: []) { stored } }', "cannot name"),
    ],
)
async def test_a_bad_request_has_a_code_and_a_cause(api, query, message):
    await api.define(datasets=["a"])

    with pytest.raises(GraphQLError, match=message) as error:
        await api(query)

    assert error.value.code == "INVALID_INPUT"


@pytest.mark.parametrize(
    "body", [b"{", b"5", b'{"query": 5}', b"\xff", b'{"query": "\\ud800"}', b"[" * 5000]
)
async def test_a_body_that_is_no_request_is_a_400(api, body):
    headers = {"content-type": "application/json"}

    response = await api.http.post("/graphql", content=body, headers=headers)

    assert response.status_code == 400
    assert response.json()["errors"][0]["extensions"]["code"] == "INVALID_INPUT"


async def test_a_fault_of_our_own_shows_nothing_of_the_inside(api):
    await api.service.pool.execute("ALTER VIEW projection_progress RENAME TO hidden")

    with pytest.raises(GraphQLError, match="a fault of its own") as error:
        await api.query("collections", "{ name }")

    assert error.value.code == "INTERNAL"


NESTED = """query ($first: Int!) {
  entities(merge: "m", first: $first) { nodes {
    data target { id } members { data history { type } versions { patch } }
    history { patch causes { actor } } lineage { absorbed } provenance { sources { id } }
    evidence { edges { key a { id } } } blockedJoins { decision { id } }
  } }
  records(collection: "c", first: $first) { nodes {
    versionedRelease releases { event { actor } } history { patch }
  } }
}"""


async def test_a_nested_query_makes_about_as_many_statements_for_100_rows_as_1(api, monkeypatch):
    await api.define(datasets=["a"], equality_sets=[["a.k"]])
    for n in range(100):
        await api.put("a", {"_id": f"x{n}", "k": n}, {"_id": f"y{n}", "k": n})
    await api.add_releases(*({"ocid": str(n), "date": "2024-01-01"} for n in range(100)))
    statements, pool = [], type(api.service.pool)
    acquire = pool.acquire

    def counting(self, **options):
        statements.append(self is api.service.pool)
        return acquire(self, **options)

    monkeypatch.setattr(pool, "acquire", counting)
    counts = []
    for first in (1, 100):
        statements.clear()
        assert len((await api(NESTED, first=first))["entities"]["nodes"]) == first
        counts.append(sum(statements))

    # Two branches share a batch only if they ask in the same turn of the event loop, so the count
    # varies by a few. A statement for each row would add 99.
    assert 0 < counts[1] <= counts[0] + 5


@needs_outside_data
def test_the_schema_serves_all_of_the_contract():
    contract = graphql.build_schema((OUTSIDE_DATA.parent / "contract.graphql").read_text())
    served = graphql.build_schema(str(schema))

    changes = graphql.find_breaking_changes(contract, served)
    defaults = [
        c for c in graphql.find_dangerous_changes(contract, served) if "DEFAULT" in c.type.name
    ]

    assert [change.description for change in changes + defaults] == []


@pytest.mark.parametrize(("path", "status"), [("/nope", 404), ("/metrics", 405)])
async def test_a_wrong_route_or_method_has_a_code_too(api, path, status):
    response = await api.http.post(path)

    assert (response.status_code, "code" in response.json()["errors"][0]["extensions"]) == (
        status,
        True,
    )


def test_every_type_with_an_id_has_a_cache_key():
    types = graphql.build_schema(str(schema)).type_map.values()
    fields = {each.name: each.fields for each in types if graphql.is_object_type(each)}

    assert [name for name, own in fields.items() if "id" in own and "cacheKey" not in own] == []


@pytest.mark.parametrize(
    ("accept", "is_the_specs"),
    [
        ("application/graphql-response+json", True),
        ("application/graphql-response+json, application/json;q=0.9", True),
        ("application/graphql-response+json;q=0.5, application/json", False),
        ("application/graphql-response+json;q=x", False),
        ("*/*", False),
    ],
)
async def test_only_a_client_that_asks_gets_the_statuses_of_the_spec(api, accept, is_the_specs):
    async def answer(query):
        response = await api.http.post(
            "/graphql", json={"query": query}, headers={"accept": accept}
        )
        assert ("graphql-response" in response.headers["content-type"]) is is_the_specs
        return response.status_code, "data" in response.json()

    assert await answer("{ nope }") == ((400, False) if is_the_specs else (200, True))
    assert await answer('{ entities(merge: "absent") { totalCount } }') == (200, True)


async def test_a_definition_is_read_from_its_text(api):
    assert await api.query("readDefinition", "", text="datasets: [a]  # why") == {"datasets": ["a"]}
    with pytest.raises(GraphQLError, match="line 2"):
        await api.query("readDefinition", "", text="a: 1\na: 2")
