"""A learned matcher at two sizes, with one more entity, and with a second worker."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from benchmarks.client import PUT, Client, median_milliseconds
from benchmarks.generators import people
from benchmarks.harness import Run, Store, new_store, report, write
from domain.values import JsonObject

_MEMBERS = 'query ($id: String!) { entity(merge: "m", id: $id) { members { id } } }'
_ASK = 'query ($data: JSON!) { matchEntity(matcher: "x", data: $data) { confidence } }'
_TIMES = 20


def _match(store: Store, count: int, workers: int = 1) -> list[Run]:
    store.define("merge", "m", {"datasets": ["people"], "identity": "first"})
    store.mergelog("load", "entities", "people", write(store.folder / "in.jsonl", people(count)))
    store.define("matcher", "x", {"merge": "m", "rule": "learned", "threshold": "auto"})
    with ThreadPoolExecutor() as threads:
        return list(threads.map(lambda _: store.mergelog("match", "x"), range(workers)))


def _one_more(store: Store, count: int) -> None:
    known: list[JsonObject] = list(islice(people(count), _TIMES))

    async def put_and_see_it_merged(client: Client, number: int) -> None:
        await client(PUT, dataset="people", entities=[known[number] | {"_id": f"new{number}"}])
        for _ in range(3_000):
            if len((await client(_MEMBERS, id=f"new{number}"))["members"]) > 1:
                return
            await asyncio.sleep(0.01)
        raise SystemExit(f"new{number} was not matched")

    with store.serving() as port:
        store.wait_until_indexed()
        put = asyncio.run(median_milliseconds(port, put_and_see_it_merged, _TIMES))
        ask = asyncio.run(median_milliseconds(port, lambda c, n: c(_ASK, data=known[n]), _TIMES))
    report(
        f"One more among {count:,}, from its put until merged: seconds", put / 1000, "", at_most=1
    )
    report(f"`matchEntity` among {count:,}: seconds", ask / 1000, "")


def measure(scale: float) -> None:
    few, many = int(50_000 * scale), int(500_000 * scale)
    with new_store() as store:
        [small] = _match(store, few)
    with new_store() as store:
        shared = max(run.seconds for run in _match(store, few, workers=2))
    work = f"Learning and matching {few:,} people with two workers: speed over one's"
    report(work, small.seconds / shared, f"{shared:.1f} s, {small.seconds:.1f} s")
    with new_store() as store:
        [large] = _match(store, many)
        work, figures = (
            f"Learning and matching {many:,}",
            f"{large.seconds:.1f} s, {small.seconds:.1f} s",
        )
        report(
            f"{work}: time over that of {few:,}", large.seconds / small.seconds, figures, at_most=15
        )
        report(f"{work}: peak MB", large.peak_megabytes, "", at_most=2000)
        _one_more(store, many)
