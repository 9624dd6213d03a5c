"""Undoing a load at two sizes, and what detaching a member of a large entity stores."""

import asyncio

from benchmarks.client import connected
from benchmarks.generators import CUSTOMER_MERGE, customers
from benchmarks.harness import Run, new_store, report, write

_DETACH = """mutation {
  detachMember(merge: "m", source: {dataset: "customers", id: "7"}) { id }
}"""
_FIRST_LOAD = "SELECT min(load) FROM mergelog.load_notes"
_LOG_BYTES = "SELECT sum(size) FROM mergelog.commits"


def _load_and_undo(count: int) -> tuple[Run, Run]:
    with new_store() as store:
        store.define("merge", "m", CUSTOMER_MERGE)
        file = write(store.folder / "in.jsonl", customers(count))
        load = store.mergelog("load", "entities", "customers", file)
        return load, store.mergelog("undo", store.count(_FIRST_LOAD))


async def _detach(port: int) -> None:
    async with connected(port) as client:
        await client(_DETACH)


def measure(scale: float) -> None:
    many = int(200_000 * scale)
    (_, small), (load, large) = _load_and_undo(many // 4), _load_and_undo(many)
    work, figures = f"`undo` of {many:,} entities", f"{large.seconds:.1f} s, {load.seconds:.1f} s"
    report(f"{work}: time over the load's", large.seconds / load.seconds, figures)
    much, little = large.peak_megabytes, small.peak_megabytes
    figures = f"{much:.0f} MB, {little:.0f} MB"
    report(f"{work}: peak memory over that of a quarter", much / little, figures, at_most=1.5)

    with new_store() as store:
        store.define("merge", "m", CUSTOMER_MERGE)
        size = min(many // 10, 20_000)
        members = ({"_id": number, "phone": "desk"} for number in range(size))
        store.mergelog("load", "entities", "customers", write(store.folder / "in.jsonl", members))
        with store.serving() as port:
            store.wait_until_indexed()
            log, disk = store.count(_LOG_BYTES), store.bytes_on_disk()
            asyncio.run(_detach(port))
        figures = f"{(store.bytes_on_disk() - disk) / 1e6:.1f} MB with the read models"
        work = f"Detaching one of {size:,} members: bytes in the log"
        report(work, store.count(_LOG_BYTES) - log, figures)
