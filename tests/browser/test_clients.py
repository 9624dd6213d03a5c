"""JavaScript's own client libraries against a server, set up as docs/how-to/frontends.md says."""

import json
import re
import subprocess
from pathlib import Path

import httpx
import pytest

from tests.browser.console import BY_EMAIL
from tests.command_line import REPOSITORY

CLIENTS = Path(__file__).with_name("clients")
CACHE, FOLLOW = re.findall(
    r"```js\n(.*?)```", (REPOSITORY / "docs/how-to/frontends.md").read_text(), re.DOTALL
)
MEMBERS = "members { id cacheKey dataset data }"
ENTITY = f"{{ id cacheKey redirectedFrom data {MEMBERS} }}"
DECISIONS = "{ nodes { id cacheKey state a { id cacheKey dataset } b { id cacheKey dataset } } }"
PAIR = 'a: {dataset: "crm", id: "1"}, b: {dataset: "shop", id: "1"}'
SUMMARY = "{ id cacheKey size }"
CONFUSABLE = {
    "one id in two datasets": [f'{{ entity(merge: "people", id: "1") {{ {MEMBERS} }} }}'],
    "one id in two merges": [
        f'{{ entity(merge: "{merge}", id: "1") {{ id cacheKey data }} }}'
        for merge in ("people", "crm-only")
    ],
    "versions in a history": ['{ entityHistory(merge: "people", id: "1") { id cacheKey data } }'],
    "the present after the past": [
        f'{{ entity(merge: "people", id: "1") {ENTITY} }}',
        f'{{ entity(merge: "people", id: "1", asOf: {{position: 3}}) {ENTITY} }}',
    ],
    "a source entity's present after its past": [
        f'{{ sourceEntity(ref: {{dataset: "crm", id: "1"}}{moment}) {{ id cacheKey data }} }}'
        for moment in ("", ", asOf: {position: 3}")
    ],
    "a decision's present after its past": [
        f"{{ decisions{moment} {DECISIONS} }}" for moment in ("", "(asOf: {position: 7})")
    ],
    "an entity by its own id and by another": [
        f'{{ entity(merge: "people", id: "{id}") {{ id cacheKey redirectedFrom }} }}' for id in "12"
    ],
    "before and after in a preview": [
        f"{{ previewDecision({PAIR}, verdict: DIFFERENT) {{ before {SUMMARY} after {SUMMARY} }} }}"
    ],
}


def node(script, **given):
    finished = subprocess.run(
        ["node", CLIENTS / script], input=json.dumps(given), capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def test_apollos_cache_is_wrong_by_default_and_right_with_the_setting(console, mergelog):
    mergelog.define("merge", "people", BY_EMAIL)
    mergelog.define("merge", "crm-only", {"datasets": ["crm"], "identity": "first"})
    console.put("crm", {"_id": "1", "email": "x", "name": "Ann"})
    console.put("crm", {"_id": "1", "email": "x", "name": "Anne"})
    console.put("shop", {"_id": "1", "email": "x"}, {"_id": "2", "email": "x"})
    decision = console.decide("crm:1", "SAME", "shop:1")
    console.ask(f"mutation {{ revokeDecision(id: {decision}) {{ id }} }}")

    for case, queries in CONFUSABLE.items():
        for setting, is_right in ((CACHE, True), ("const cache = new InMemoryCache()", False)):
            read = node(
                "apollo.js", address=console.server.address, setting=setting, queries=queries
            )
            assert (read["cached"] == read["fetched"]) is is_right, case


@pytest.mark.timeout(90)
def test_the_snippet_loses_and_repeats_nothing_across_a_restart(console, mergelog):
    console.define_merge()
    console.put("crm", {"_id": "before"})
    address = httpx.URL(console.server.address)
    command = ["node", CLIENTS / "follow.js", f"ws://{address.netloc.decode()}/graphql", FOLLOW]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
        try:
            assert follower.stdout.readline() == "before\n"
            console.server.stop()
            mergelog.load("entities", "crm", [{"_id": "meanwhile"}])
            console.server = mergelog.start("serve", "--port", address.port)
            assert follower.stdout.readline() == "meanwhile\n"
            console.put("crm", {"_id": "after"})
            assert follower.stdout.readline() == "after\n"
        finally:
            follower.kill()


def test_it_passes_the_audit_of_graphql_over_http(demo):
    results = node("audit.js", address=demo.server.address)

    assert len(results) > 55
    assert [each for each in results if each["status"] != "ok"] == []
