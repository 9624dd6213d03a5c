"""The console in a browser, with shorthands for giving its server something to show."""

import httpx

from domain.values import decode, encode
from tests.api import ref
from tests.command_line import REPOSITORY

PATIENCE_MS = 15_000
BY_EMAIL = {
    "datasets": ["crm c", "shop s"],
    "equality": [["eq", "c.email", "s.email"]],
    "identity": "first",
    "strategy": "compact",
}


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def violations(page):
    """What axe finds against WCAG 2.2 AA and its own best practices, in light and in dark."""
    page.evaluate((REPOSITORY / "node_modules/axe-core/axe.min.js").read_text() + ";0")
    found = set()
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        result = page.evaluate("axe.run({rules: {'target-size': {enabled: true}}, preload: false})")
        found |= {(r["id"], node["html"]) for r in result["violations"] for node in r["nodes"][:3]}
    return sorted(found)


class Console:
    def __init__(self, context, server):
        self.context, self.server = context, server
        self.errors = []
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: self.errors.append(str(error.error)))
        context.on("console", self._note)

    def _note(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def open(self, view=""):
        page = self.context.new_page()
        page.goto(f"/#/{view}")
        return page

    def ask(self, query, **variables):
        response = httpx.post(
            f"{self.server.address}/graphql",
            content=encode({"query": query, "variables": variables}),
            headers={"content-type": "application/json"},
            timeout=120,
        )
        result = decode(response.content)
        assert "errors" not in result, result
        return result["data"]

    def put(self, dataset, *entities):
        query = """mutation($dataset: String!, $entities: [JSON!]!) {
            putEntities(dataset: $dataset, entities: $entities) { stored }
        }"""
        self.ask(query, dataset=dataset, entities=entities)

    def define_merge(self):
        query = 'mutation($it: JSON!) { defineMerge(name: "people", definition: $it) { stored } }'
        self.ask(query, it=BY_EMAIL)

    def decide(self, a, verdict, b, reason=None):
        query = """mutation($a: SourceRef!, $b: SourceRef!, $verdict: Verdict!, $reason: String) {
            decide(a: $a, b: $b, verdict: $verdict, reason: $reason) { id }
        }"""
        return self.ask(query, a=ref(a), b=ref(b), verdict=verdict, reason=reason)["decide"]["id"]

    def decisions(self):
        nodes = self.ask("{ decisions { nodes { a { id } verdict state } } }")["decisions"]["nodes"]
        return [(node["a"]["id"], node["verdict"], node["state"]) for node in nodes]
