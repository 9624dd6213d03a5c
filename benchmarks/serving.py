"""Reads beside a bare resolver, concurrent writers, and many subscribers."""

import asyncio
import statistics
import sys
import time
from contextlib import AsyncExitStack

import psycopg
import uvloop
from websockets import ClientConnection, Subprotocol, connect

from benchmarks.client import PUT, Client, calls_a_second, connected
from benchmarks.generators import CUSTOMER_MERGE, customers
from benchmarks.harness import Store, new_store, report, write
from domain.values import encode

_READ = 'query ($id: String!) { entity(merge: "m", id: $id%s) { id version data } }'
_CLIENTS, _SUBSCRIBERS, _COMMITS = 32, 500, 60


def _reads(store: Store, count: int) -> None:
    with psycopg.connect(store.url) as connection:
        connection.execute(
            "CREATE TABLE bare AS SELECT DISTINCT ON (slot) slot AS id, position AS version, "
            """'{"name":"N","email":"9@example.org","phone":"+009","city":"X"}'::bytea AS data """
            "FROM mergelog.merged_documents WHERE standing = 0 AND slot LIKE 'c%' "
            "ORDER BY slot, position DESC;"
            "ALTER TABLE bare ADD PRIMARY KEY (id)"
        )
        ids = [row[0] for row in connection.execute("SELECT id FROM bare ORDER BY md5(id)")]

    def rate(port: int, as_of: str = "") -> float:
        query = _READ % as_of
        return uvloop.run(
            calls_a_second(port, lambda c, n: c(query, id=ids[n % len(ids)]), _CLIENTS)
        )

    with store.serving(sys.executable, "-m", "benchmarks.bare_server") as port:
        bare = rate(port)
    with store.serving() as port:
        store.wait_until_indexed()
        # Every id that is read was there by then; the mutations came after.
        for when, as_of in (("now", ""), ("`asOf`", f", asOf: {{position: {count + 1}}}")):
            ours = rate(port, as_of)
            work = f"Reads by id, {when}, from {_CLIENTS} clients: rate over a bare resolver's"
            report(work, ours / bare, f"{ours:,.0f}/s, {bare:,.0f}/s", at_least=0.7)


async def _mutations(port: int, clients: int) -> float:
    async def put(client: Client, number: int) -> None:
        entity = {"_id": f"w{clients}-{number}", "email": f"{clients}-{number // 2}", "phone": None}
        await client(PUT, dataset="customers", entities=[entity])

    return await calls_a_second(port, put, clients)


async def _subscribe(socket: ClientConnection, number: int, since: int | None) -> None:
    """With a cursor, it also has a query of its own."""
    await socket.send('{"type": "connection_init"}')
    await socket.recv()
    field = "sequence" if since is None else f"s{number}: sequence"
    start = "" if since is None else f", since: {since}"
    query = f'subscription {{ entityChanges(merge: "m"{start}) {{ {field} id data }} }}'
    await socket.send(
        encode({"type": "subscribe", "id": "1", "payload": {"query": query}}).decode()
    )


async def _delivery_p99(port: int, subscribers: int, end: int | None = None) -> float:
    """From sending a mutation to each subscriber's receiving its change, in milliseconds.

    Given the `end` of the feed, each subscriber has its own query, and starts at its own cursor.
    Each catches up while the first commits are made, and that wait counts.
    """
    url, protocols = f"ws://127.0.0.1:{port}/graphql", [Subprotocol("graphql-transport-ws")]
    delays = []
    async with AsyncExitStack() as stack, connected(port) as client:
        sockets = [
            await stack.enter_async_context(connect(url, subprotocols=protocols, compression=None))
            for _ in range(subscribers)
        ]
        backlogs = {socket: 0 if end is None else n % 20 for n, socket in enumerate(sockets)}
        for number, socket in enumerate(sockets):
            await _subscribe(socket, number, None if end is None else end - backlogs[socket])
        await asyncio.sleep(2 if end is None else 0)
        for number in range(_COMMITS):
            entities, start = [{"_id": f"s{subscribers}-{end}-{number}"}], time.perf_counter()
            writing = asyncio.create_task(client(PUT, dataset="customers", entities=entities))
            for socket in sockets:
                for _ in range(1 + backlogs.pop(socket, 0)):
                    await socket.recv()
                delays.append(time.perf_counter() - start)
            await writing
    return statistics.quantiles(delays, n=100, method="inclusive")[98] * 1000


def measure(scale: float) -> None:
    count = int(20_000 * scale)
    with new_store() as store:
        store.define("merge", "m", CUSTOMER_MERGE)
        store.mergelog(
            "load", "entities", "customers", write(store.folder / "in", customers(count))
        )
        with store.serving() as port:
            store.wait_until_indexed()
            one, many = (uvloop.run(_mutations(port, clients)) for clients in (1, _CLIENTS))
            work = f"Single-entity mutations from {_CLIENTS} clients: rate over one client's"
            report(work, many / one, f"{many:,.0f}/s, {one:,.0f}/s", at_least=4)
            one, many = (uvloop.run(_delivery_p99(port, each)) for each in (1, _SUBSCRIBERS))
            work = f"From mutation to delivery, {_SUBSCRIBERS} subscribers: p99 over that of one"
            report(work, many / one, f"{many:.1f} ms, {one:.1f} ms", at_most=10)
            end = store.count("SELECT max(sequence) FROM mergelog.merged_documents")
            many = uvloop.run(_delivery_p99(port, _SUBSCRIBERS, end))
            work = "The same, each with its own query and cursor"
            report(work, many / one, f"{many:.1f} ms, {one:.1f} ms")
        _reads(store, count)
