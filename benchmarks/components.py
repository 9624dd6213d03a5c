"""Writes to large components, and beside a merge that is busy, over a write that stands alone."""

import asyncio
from collections.abc import Callable

from benchmarks.client import PUT, Client, connected, median_milliseconds
from benchmarks.generators import CUSTOMER_MERGE, customers
from benchmarks.harness import new_store, report, write
from domain.values import JsonObject

_DEFINE = 'mutation ($d: JSON!) { defineMerge(name: "m", definition: $d, wait: false) { stored } }'


def _put(
    port: int, entity: Callable[[int], JsonObject], times: int = 40, dataset: str = "customers"
) -> float:
    async def put(client: Client, number: int) -> None:
        await client(PUT, dataset=dataset, entities=[entity(number)])

    return asyncio.run(median_milliseconds(port, put, times))


async def _redefine(port: int) -> None:
    async with connected(port) as client:
        await client(_DEFINE, d=CUSTOMER_MERGE | {"identity": "composite"})


def measure(scale: float) -> None:
    crowd, large = int(20_000 * scale), int(2_000 * scale)
    entities = [
        *customers(int(80_000 * scale)),
        *({"_id": f"crowd{n}", "email": f"crowd{n}", "phone": "n/a"} for n in range(crowd)),
        *({"_id": f"large{n}", "email": f"large{n}", "phone": "desk"} for n in range(large)),
    ]
    cases: list[tuple[str, Callable[[int], JsonObject], int, float | None]] = [
        (
            f"A put that joins a component of {crowd:,}, past `max_merged`",
            lambda n: {"_id": f"more{n}", "email": f"more{n}", "phone": "n/a"},
            40,
            5,
        ),
        (
            "An update to a member of it",
            lambda n: {"_id": f"crowd{n}", "email": f"moved{n}", "phone": "n/a"},
            40,
            5,
        ),
        ("An update that takes a member out of it", lambda n: {"_id": f"crowd{n}"}, 5, None),
        (
            f"An update to an entity of {large:,} members",
            lambda n: {"_id": f"large{n}", "phone": "desk"},
            10,
            None,
        ),
    ]
    with new_store() as store:
        store.define("merge", "m", CUSTOMER_MERGE | {"max_merged": crowd // 2})
        file = write(store.folder / "in.jsonl", entities)
        store.mergelog("load", "entities", "customers", file, exits=1)
        with store.serving() as port:
            store.wait_until_indexed()
            lone = _put(port, lambda n: {"_id": f"lone{n}", "email": f"lone{n}"})
            for work, entity, times, most in cases:
                taken = _put(port, entity, times)
                figures = f"{taken:.1f} ms, {lone:.1f} ms"
                report(f"{work}: time over a lone put's", taken / lone, figures, at_most=most)
            idle = _put(port, lambda n: {"_id": f"idle{n}"}, dataset="other")
            asyncio.run(_redefine(port))
            busy = _put(port, lambda n: {"_id": f"busy{n}"}, dataset="other")
            work = (
                f"A put while an unrelated merge of {len(entities):,} is redefined: time over idle"
            )
            report(work, busy / idle, f"{busy:.1f} ms, {idle:.1f} ms")
