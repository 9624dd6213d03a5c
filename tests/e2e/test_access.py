import asyncio
import json
import re
import threading
import time
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer

import graphql
import jwt
import pytest
import websockets
from cryptography.hazmat.primitives.asymmetric import rsa
from gql.transport.exceptions import TransportError

from app.access import tokens
from app.access.oidc import Provider
from app.graphql.context import Context
from app.graphql.loaders import Loaders
from app.graphql.schema import schema
from app.queries.feeds import Feeds
from app.settings import Settings, read_settings
from domain.errors import MergelogError, WrongCallError
from domain.roles import Role
from tests.api import GraphQLError
from tests.postgres import sql

SCHEMA = graphql.build_schema(str(schema))
PUBLIC_ROUTES = {"/", "/console/{path:path}", "/healthz", "/readyz"}
REVIEWING = {"takeCandidates", "decide", "revokeDecision", "detachMember", "resolveDisagreement"}
REVIEWING |= {"decideAll", "splitEntity", "revokeDecisions", "pinValue", "revokePin", "runMatcher"}
WRITING = {
    "addReleases",
    "putEntities",
    "deleteEntities",
    "setLinks",
    "withdrawRelease",
    "undoLoad",
}
LIVE = "events(after: 0) { position }"


def literal(type):
    type = graphql.get_nullable_type(type)
    if isinstance(type, graphql.GraphQLList):
        return "[]"
    if isinstance(type, graphql.GraphQLEnumType):
        return next(iter(type.values))
    if isinstance(type, graphql.GraphQLInputObjectType):
        return "{" + " ".join(f"{name}: {literal(f.type)}" for name, f in type.fields.items()) + "}"
    return '"x"'


def call(name, field):
    needed = {n: a for n, a in field.args.items() if graphql.is_required_argument(a)}
    arguments = " ".join(f"{name}: {literal(argument.type)}" for name, argument in needed.items())
    selection = "" if graphql.is_leaf_type(graphql.get_named_type(field.type)) else "{ __typename }"
    return f"{name}({arguments}) {selection}".replace("()", "")


async def code_of(api, query):
    try:
        await api(query)
    except GraphQLError as error:
        return error.code
    return None


async def close_code(subscription):
    with pytest.raises(TransportError) as error:
        await anext(subscription)
    return error.value.__cause__.rcvd.code


async def sign_in(api, role):
    _, secret = await tokens.create(api.service.pool, str(role), role)
    api.http.headers["Authorization"] = f"Bearer {secret}"
    while (await api("{ viewer { isOpen } }"))["viewer"]["isOpen"]:
        await asyncio.sleep(0.01)


@pytest.mark.parametrize("role", list(Role))
async def test_every_field_checks_the_role(api, role):
    await sign_in(api, role)

    for name, field in SCHEMA.mutation_type.fields.items():
        needed = (
            Role.REVIEWER if name in REVIEWING else Role.WRITER if name in WRITING else Role.ADMIN
        )
        code = await code_of(api, f"mutation {{ {call(name, field)} }}")
        assert (code == "FORBIDDEN") == (role < needed), name
    for name, field in SCHEMA.query_type.fields.items():
        assert await code_of(api, f"{{ {call(name, field)} }}") not in ("FORBIDDEN", "INTERNAL"), (
            name
        )
    for route in ("/datasets/a/entities", "/datasets/a/files", "/outline"):
        sent = await api.http.post(route, json=[])
        assert sent.status_code == (403 if role < Role.WRITER else 200), route


async def test_no_field_runs_for_a_caller_who_is_not_identified(api):
    context = Context(api.service, Feeds(), Loaders(), Counter(), "")
    roots = SCHEMA.query_type, SCHEMA.mutation_type, SCHEMA.subscription_type

    for root, (name, field) in ((each, item) for each in roots for item in each.fields.items()):
        query = f"{root.name.lower()} {{ {call(name, field)} }}"
        results = [result async for result in await schema.stream(query, context_value=context)]
        assert results[0].errors[0].extensions == {"code": "UNAUTHENTICATED"}, name


async def test_every_route_but_the_public_ones_needs_a_credential(api):
    await sign_in(api, Role.ADMIN)
    routes = [route for route in api.http._transport.app.routes if route.path not in PUBLIC_ROUTES]

    for authorization in ("", "Bearer mlg_wrong", "Basic abc"):
        api.http.headers["Authorization"] = authorization
        for route in routes:
            for method in getattr(route, "methods", None) or ("GET", "POST"):
                url = re.sub(r"\{.*?\}", "x", route.path) + "?query={__typename}"
                assert (await api.http.request(method, url)).status_code == 401, route.path
    assert len(routes) >= 5


async def test_a_token_names_the_actor_and_revoking_it_ends_its_subscription(
    mergelog, database_url
):
    server = mergelog.serve(MERGELOG_LOG_LEVEL="debug")
    secret = mergelog.token("importer", "writer")
    async with server.api(secret) as api:
        api.http.headers["Mergelog-Actor"] = "someone else"
        await api.put("a", {"_id": "1"})
        assert await api.query("events", "{ actor }") == [{"actor": "importer"}]
        with pytest.raises(TransportError):
            async with server.subscription(LIVE):
                pass

        async with server.subscription(
            LIVE, init_payload={"authorization": f"Bearer {secret}"}
        ) as events:
            await anext(events)
            mergelog("token", "revoke", "importer")
            assert await close_code(events) == 4403
        assert await code_of(api, "{ status { position } }") == "UNAUTHENTICATED"

    async with server.api() as anyone:
        assert await code_of(anyone, "{ status { position } }") == "UNAUTHENTICATED"
    kept = [server.stderr, str(sql(database_url, "TABLE api_tokens"))]
    kept += [
        mergelog(*command).stdout.decode() for command in (("token", "list"), ("export", "log"))
    ]
    assert not any(secret in text for text in kept)


async def test_an_open_server_refuses_foreign_hosts_and_origins(mergelog):
    server = mergelog.serve(MERGELOG_CORS_ORIGINS="https://app.example, https://b.example/")
    socket = server.address.replace("http", "ws") + "/graphql"
    async with server.api() as api:

        async def ask(**headers):
            return await api.http.post(
                "/graphql", json={"query": "{ __typename }"}, headers=headers
            )

        assert (await ask(origin=server.address)).status_code == 200
        assert (await ask(origin="https://b.example")).headers["access-control-allow-origin"]
        for foreign in (
            {"host": "rebound.example"},
            {"origin": "https://c.example"},
            {"origin": "null"},
        ):
            assert (await ask(**foreign)).status_code == 403
    with pytest.raises(websockets.InvalidStatus, match="403"):
        await websockets.connect(
            socket, origin="https://c.example", subprotocols=["graphql-transport-ws"]
        )


def test_it_will_not_listen_beyond_loopback_with_no_access_configured(mergelog):
    result = mergelog("serve", "--host", "0.0.0.0", "--port", "0", exits=2)

    assert "no access configured" in result.stderr


@pytest.fixture(scope="module")
def provider():
    key = rsa.generate_private_key(65537, 2048)
    public = jwt.algorithms.RSAAlgorithm.to_jwk(key.public_key(), as_dict=True) | {"kid": "one"}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            answer = {"keys": [public]} if self.path == "/keys" else {"jwks_uri": f"{issuer}/keys"}
            self.wfile.write(json.dumps(answer).encode())

    def issue(key=key, algorithm="RS256", **changes):
        claims = {"iss": issuer, "aud": "mergelog", "sub": "steward", "exp": time.time() + 600}
        claims |= {"realm": {"roles": ["other", "reviewer"]}, **changes}
        return jwt.encode({k: v for k, v in claims.items() if v}, key, algorithm, {"kid": "one"})

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        issuer = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever).start()
        yield issuer, issue
        server.shutdown()


async def test_jwts_are_checked_and_their_expiry_ends_a_subscription(mergelog, provider):
    issuer, issue = provider
    mergelog.load("entities", "a", [{"_id": "1"}])
    server = mergelog.serve(
        MERGELOG_OIDC_ISSUER=issuer,
        MERGELOG_OIDC_AUDIENCE="mergelog",
        MERGELOG_OIDC_ROLES_CLAIM="realm.roles",
        MERGELOG_OIDC_LEEWAY_SECONDS="0",
    )
    async with server.api(issue()) as api:
        assert await api.query("viewer", "{ actor role }") == {
            "actor": "steward",
            "role": "REVIEWER",
        }
        for token, code in [
            (issue(aud="other"), "UNAUTHENTICATED"),
            (issue(iss="https://other.example"), "UNAUTHENTICATED"),
            (issue(exp=1), "UNAUTHENTICATED"),
            (issue(exp=None), "UNAUTHENTICATED"),
            (issue(rsa.generate_private_key(65537, 2048)), "UNAUTHENTICATED"),
            (issue("s" * 32, "HS256"), "UNAUTHENTICATED"),
            (issue(None, "none"), "UNAUTHENTICATED"),
            ("not a token", "UNAUTHENTICATED"),
            (issue(realm={"roles": ["other"]}), "FORBIDDEN"),
        ]:
            api.http.headers["Authorization"] = f"Bearer {token}"
            assert await code_of(api, "{ viewer { actor } }") == code

    brief = {"Authorization": f"Bearer {issue(exp=time.time() + 4)}"}
    async with server.subscription(LIVE, headers=brief) as events:
        await anext(events)
        assert await close_code(events) == 4403


async def outcome(provider, claims, **settings):
    issuer, issue = provider
    settings = Settings(oidc_issuer=issuer, oidc_audience="mergelog", **settings)
    try:
        return str((await Provider(settings).holder(issue(**claims))).check_expiry().role)
    except MergelogError as error:
        return error.code


MAPPED = {"oidc_role_map": "Mergelog.Writer=writer, billing admin = Reader"}


@pytest.mark.parametrize(
    ("roles", "settings", "expected"),
    [
        (["reader", "billing admin"], {}, "reader"),
        (["billing admin"], {}, "FORBIDDEN"),
        ([{"of": "billing admin"}], {"oidc_roles_claim": "roles.of"}, "FORBIDDEN"),
        ([{"admin": False}, ["not admin"], 4], {}, "FORBIDDEN"),
        ("openid reader writer", {}, "writer"),
        (["Mergelog.Writer", "admin"], MAPPED, "writer"),
        ("billing admin", MAPPED, "reader"),
        (["CN=Stewards,DC=x"], {"oidc_role_map": '{"CN=Stewards,DC=x": "reviewer"}'}, "reviewer"),
        (None, {"oidc_default_role": "reader"}, "reader"),
        (["reader"], {"oidc_default_role": "writer"}, "reader"),
    ],
)
async def test_the_role_that_a_claim_grants(provider, roles, settings, expected):
    assert await outcome(provider, {"roles": roles}, **settings) == expected


@pytest.mark.parametrize(
    ("claim", "seconds", "expected"),
    [
        ("nbf", 30, "reader"),
        ("exp", -30, "reader"),
        ("nbf", 120, "UNAUTHENTICATED"),
        ("exp", -120, "UNAUTHENTICATED"),
    ],
)
async def test_clocks_may_differ_by_a_minute(provider, claim, seconds, expected):
    assert await outcome(provider, {"roles": "reader", claim: time.time() + seconds}) == expected


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("ROLE_MAP", "Staff=boss", '"boss" is no role; use one of reader, reviewer'),
        ("ROLE_MAP", "writer", "write it as Mergelog.Writer=writer"),
        ("ROLE_MAP", '{"Staff": ', "truncated"),
        ("DEFAULT_ROLE", "4", '"4" is no role'),
    ],
)
def test_a_wrong_role_setting_is_named(monkeypatch, name, value, message):
    monkeypatch.setenv(f"MERGELOG_OIDC_{name}", value)

    with pytest.raises(WrongCallError, match=f"MERGELOG_OIDC_{name}: .*{message}"):
        read_settings()
