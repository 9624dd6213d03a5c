"""Every view of the demo: its address, and something that only it says."""

import httpx

VIEWS = {
    "overview": ("", "Latest events"),
    "files": ("import", "Datasets to merge"),
    "suggest": ("suggest?datasets=crm+billing", "Some of the rows that it gives"),
    "match": ("match?merge=customers", "Start a matcher"),
    "result": ("result?merge=customers", "See them all"),
    "pairs": ("pairs", "that meet the filters"),
    "health": ("health?merge=customers", "Values that join the most"),
    "dataset": ("dataset?name=crm", "Loads"),
    "matcher": ("matcher?name=wildfire", "Versions"),
    "review": ("review?matcher=wildfire", "Place and time"),
    "disagreements": ("disagreements", "in force"),
    "entities": ("entities?merge=customers", "39 entities"),
    "entity": ("entity?merge=customers&id=crm-1008", "which now leads to this entity"),
    "source": ("source?dataset=nifc&id=nifc-106", "Merged into"),
    "records": ("records", "Latest release"),
    "record": (
        "record?collection=procurement&ocid=ocds-demo01-2025-001&field=tender.status",
        "Compiled release",
    ),
    "merge": ("merge?name=customers", "Versions"),
    "model": ("model?name=school", "Natural key"),
    "audit": ("audit", "merge defined"),
}
POSITIONS = """{
    entityHistory(merge: "customers", id: "crm-1007", first: 1) { version }
    decisions(source: {dataset: "nifc", id: "nifc-106"}, first: 1) { nodes { id } }
}"""


def views_of(address):
    """Adds the views whose addresses hold a position, which shifts when an example changes."""
    found = httpx.post(f"{address}/graphql", json={"query": POSITIONS}).json()["data"]
    past = found["entityHistory"][0]["version"]
    decision = found["decisions"]["nodes"][0]["id"]
    return VIEWS | {
        "past": (f"entity?merge=customers&id=crm-1007&at={past}", f"As of position {past}"),
        "decision": (f"decision?id={decision}", "Verdict"),
    }
