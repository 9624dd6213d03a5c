"""Loading entities beside COPY and Splink, and changing one among many beside nomenklatura."""

import asyncio
import itertools
import time

import psycopg

from benchmarks.client import PUT, Client, connected, median_milliseconds
from benchmarks.generators import CUSTOMER_MERGE, customers
from benchmarks.harness import Store, new_store, peer, report, write
from benchmarks.lifecycle import lifecycle, report_lifecycle

_DECIDE = """mutation ($a: String!, $b: String!) {
  decide(a: {dataset: "customers", id: $a}, b: {dataset: "customers", id: $b}, verdict: SAME) { id }
}"""
_REVOKE = "mutation ($id: ID!) { revokeDecision(id: $id) { state } }"
_SEARCH = 'query ($words: String) { entities(merge: "m", search: $words) { nodes { id } } }'

_EXPORT = "export", "entities", "m"
# Rows that the transaction of the merge's last batch wrote.
_MERGE_ROWS = """SELECT count(*) FROM (
    SELECT xmin FROM mergelog.merged_documents UNION ALL SELECT xmin FROM mergelog.merge_placements
    UNION ALL SELECT xmin FROM mergelog.merge_clues
) written
WHERE xmin = (SELECT xmin FROM mergelog.projections WHERE name = 'merge:later' AND role = 'live')"""


async def _single_changes(port: int, count: int) -> dict[str, float]:
    ids, stride = [], count // 200

    async def update(client: Client, number: int) -> None:
        entity = {"_id": f"c{number * stride}", "email": f"moved-{number}@example.org"}
        await client(PUT, dataset="customers", entities=[entity])

    async def decide(client: Client, number: int) -> None:
        pair = {"a": f"c{number * stride + 1}", "b": f"c{count - 1 - number * stride}"}
        ids.append((await client(_DECIDE, **pair))["id"])

    async def revoke(client: Client, number: int) -> None:
        await client(_REVOKE, id=ids[number])

    calls = {"update": update, "decision": decide, "revocation": revoke}
    return {name: await median_milliseconds(port, call) for name, call in calls.items()}


def _single_changes_in(store: Store, count: int) -> dict[str, float]:
    with store.serving() as port:
        store.wait_until_indexed()
        return asyncio.run(_single_changes(port, count))


def _indexing(store: Store, count: int, load: float) -> None:
    """What the first server after a load does, and what that costs its callers."""

    async def update(client: Client, number: int) -> None:
        entity = {"_id": f"c{next(unused)}", "email": f"indexing-{next(unused)}@example.org"}
        await client(PUT, dataset="customers", entities=[entity])

    async def search(client: Client, number: int) -> None:
        await client(_SEARCH, words=f"indexing {2 * number + 1}")

    unused, empty = itertools.count(), store.bytes_on_disk()
    with store.serving() as port:
        while not store.count("SELECT count(*) FROM mergelog.listings"):
            time.sleep(0.05)
        start, busy = time.perf_counter(), asyncio.run(median_milliseconds(port, update))
        store.wait_until_indexed()
        seconds, size = time.perf_counter() - start, store.bytes_on_disk() - empty
        idle, found = (asyncio.run(median_milliseconds(port, each)) for each in (update, search))
    work, figures = f"Indexing {count:,} entities", f"{seconds:.1f} s, {load:.1f} s"
    report(f"{work} for searches: time over the load's", seconds / load, figures)
    report(f"{work}: bytes on disk for each", size / count, "")
    report("An update meanwhile: time over idle", busy / idle, f"{busy:.1f} ms, {idle:.1f} ms")
    report("A search: time over an update's", found / idle, f"{found:.1f} ms, {idle:.1f} ms")


def _seconds_to_copy(store: Store, count: int) -> float:
    rows = "".join("\t".join(each.values()) + "\n" for each in customers(count)).encode()
    with psycopg.connect(store.url, autocommit=True) as connection:
        connection.execute(
            "CREATE TABLE plain (id text PRIMARY KEY, name text, email text, phone text, city text)"
            "; CREATE INDEX ON plain (email); CREATE INDEX ON plain (phone)"
        )
        start = time.perf_counter()
        with connection.cursor().copy("COPY plain FROM STDIN") as copy:
            copy.write(rows)
        return time.perf_counter() - start


def _undo_among_decisions(store: Store, count: int) -> None:
    rows = (
        {"dataset1": "customers", "event_id1": f"c{n}", "approved": True}
        | {"dataset2": "customers", "event_id2": f"c{count + n}"}
        for n in range(count)
    )
    # Their other sides have to exist, or there would be nothing to split.
    others = ({"_id": f"c{count + n}"} for n in range(count))
    store.mergelog("load", "entities", "customers", write(store.folder / "others.jsonl", others))
    store.mergelog("load", "decisions", write(store.folder / "decisions.jsonl", rows))

    async def undo(port: int) -> float:
        async with connected(port) as client:
            last = (await client("{ status { position } }"))["position"]
        return await median_milliseconds(
            port, lambda c, n: c(_REVOKE, id=last - n * (count // 100))
        )

    with store.serving() as port:
        store.wait_until_indexed()
        ours = asyncio.run(undo(port))
    theirs = peer("nomenklatura_undo", count) * 1000
    work = f"An undo among {count:,} decisions: speed over nomenklatura's"
    report(work, theirs / ours, f"{ours:.1f} ms, {theirs:.0f} ms", at_least=30)


def _defining_afterwards(store: Store, count: int, load: float) -> None:
    runs = {
        "Previewing": store.define("merge", "later", CUSTOMER_MERGE, "--dry-run"),
        "Defining": store.define("merge", "later", CUSTOMER_MERGE),
        "Replaying": store.mergelog("replay", "merge:later"),
    }
    for verb, run in runs.items():
        work = f"{verb} a merge over {count:,} stored entities"
        figures = f"{run.seconds:.1f} s, {load:.1f} s"
        report(f"{work}: time over the load's", run.seconds / load, figures, at_most=1)
        report(f"{work}: peak MB", run.peak_megabytes, "", at_most=500)
    run = store.define("merge", "later", CUSTOMER_MERGE | {"comment": "the same rules"})
    rows, work = store.count(_MERGE_ROWS), "A redefinition that changes no rule"
    report(f"{work}: rows written", rows, f"{run.seconds:.1f} s", at_most=0)


def measure(scale: float) -> None:
    few, many = int(100_000 * scale), int(1_000_000 * scale)
    with new_store() as store:
        loading = "load", "entities", "customers", write(store.folder / "in.jsonl", customers(few))
        store.define("merge", "m", CUSTOMER_MERGE)
        small, quick = lifecycle(store, loading, _EXPORT), _single_changes_in(store, few)
        _undo_among_decisions(store, few)
    with new_store() as store:
        file = write(store.folder / "in.jsonl", customers(many))
        splink, copy = peer("splink_clusters", file), _seconds_to_copy(store, many)
        store.define("merge", "m", CUSTOMER_MERGE)
        large = lifecycle(store, loading := ("load", "entities", "customers", file), _EXPORT)
        load, again = large.load.seconds, store.mergelog(*loading).seconds
        work = f"`load entities`, {many:,} until merged: time over"
        report(f"{work} COPY's", load / copy, f"{load:.1f} s, {copy:.1f} s", at_most=6)
        report(f"{work} Splink's", load / splink, f"{load:.1f} s, {splink:.1f} s")
        work = "Loading the same file again: time over COPY's"
        report(work, again / copy, f"{again:.1f} s, {copy:.1f} s", at_most=2)
        report("Bytes on disk for each entity", large.bytes_on_disk / many, "", at_most=1000)
        _indexing(store, many, load)
        for name, slow in _single_changes_in(store, many).items():
            work = f"One {name} among {many:,}: time over that among {few:,}"
            report(work, slow / quick[name], f"{slow:.1f} ms, {quick[name]:.1f} ms", at_most=1.5)
        report_lifecycle(f"{many:,} entities", small, large, file.stat().st_size)
        _defining_afterwards(store, many, load)
