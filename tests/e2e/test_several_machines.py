import asyncio
import random
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from tests.api import open_api, ref
from tests.clusters import cluster_in
from tests.command_line import CommandLine
from tests.histories import everything, write_history
from tests.postgres import sql
from tests.review import define_matcher, fire, take
from tests.traffic import traffic_on, until

POSTGRESQL_15 = Path("/usr/lib/postgresql/15/bin")


@pytest.fixture
def primary_and_standby(tmp_path):
    with cluster_in(tmp_path / "primary") as primary, cluster_in(tmp_path / "standby") as standby:
        primary.create()
        standby.follow(primary)
        yield primary, standby


async def test_two_api_processes_and_two_workers_of_which_one_dies(mergelog):
    servers = [mergelog.serve("--no-worker") for _ in range(2)]
    workers = [mergelog.start("worker") for _ in range(2)]

    async with traffic_on(mergelog, *servers) as traffic:
        await traffic.flows(30)
        workers[0].stop(signal.SIGKILL)

    assert traffic.refusals == []


async def test_queries_go_to_the_replica_and_still_see_the_callers_writes(primary_and_standby):
    primary, standby = primary_and_standby
    read_there = (
        "SELECT pid FROM pg_stat_activity WHERE query LIKE '%recorded_events%' AND usename = 'app'"
    )
    with CommandLine(
        MERGELOG_DATABASE_URL=primary.url, MERGELOG_REPLICA_URL=standby.url
    ) as mergelog:
        async with mergelog.serve().api() as writer, mergelog.serve("--no-worker").api() as reader:

            async def reads_what_was_written(n):
                await writer.put("a", {"_id": "1", "n": n})
                source = await reader.query("sourceEntity", "{ data }", ref=ref("a:1"))
                assert source["data"]["n"] == n

            number = 0
            while not sql(standby.admin_url, read_there):
                number += 1
                assert number < 100
                await reads_what_was_written(number)
            sql(standby.admin_url, "SELECT pg_wal_replay_pause()")
            await reads_what_was_written("while it lags")
            standby.crash()
            await reads_what_was_written("while it is down")


async def test_two_standbys_behind_one_address_of_which_one_lags(primary_and_standby, tmp_path):
    primary, standby = primary_and_standby

    async def pipe(source, sink):
        with suppress(OSError):
            while data := await source.read(65536):
                sink.write(data)
        sink.close()

    async def balance(client, to_client):
        server, to_server = await asyncio.open_connection("127.0.0.1", chance.choice(ports))
        await asyncio.gather(pipe(client, to_server), pipe(server, to_client))

    with cluster_in(tmp_path / "lagging") as lagging:
        lagging.follow(primary)
        chance, ports = random.Random(1), [standby.port, lagging.port]
        listener = await asyncio.start_server(balance, "127.0.0.1", 0)
        either = standby.url.replace(str(standby.port), str(listener.sockets[0].getsockname()[1]))
        async with open_api(primary.url, replica_url=either) as api:
            await api.define(datasets=["a"], identity="first")
            await until(
                lambda: sql(lagging.admin_url, "SELECT pg_last_xact_replay_timestamp()")[0][0]
            )
            sql(lagging.admin_url, "SELECT pg_wal_replay_pause()")
            # On a slow machine the first connections time out, and the standbys are left alone
            # for a while. So only the rounds in which both are connected count.
            used, rounds = "SELECT pid FROM pg_stat_activity WHERE usename = 'app'", 0
            for n in range(500):
                await api.put("a", {"_id": "1", "n": n})
                found = await asyncio.gather(*(api.entity("1", "{ data }") for _ in range(8)))
                assert [entity["data"]["n"] for entity in found] == [n] * 8
                rounds += all(sql(each.admin_url, used) for each in (lagging, standby))
                if rounds == 12:
                    break

            assert rounds == 12
        listener.close()


async def test_the_standby_is_promoted(primary_and_standby):
    primary, standby = primary_and_standby
    sql(primary.admin_url, "ALTER SYSTEM SET synchronous_standby_names = '*'")
    sql(primary.admin_url, "SELECT pg_reload_conf()")
    await until(
        lambda: sql(primary.admin_url, "SELECT sync_state FROM pg_stat_replication") == [("sync",)]
    )
    either = primary.url.replace("/store", f",127.0.0.1:{standby.port}/store")
    url = f"{either}?target_session_attrs=read-write"

    with CommandLine(MERGELOG_DATABASE_URL=url, MERGELOG_REPLICA_URL=standby.url) as mergelog:
        async with traffic_on(mergelog, mergelog.serve(), mergelog.serve()):
            primary.crash()
            await asyncio.to_thread(standby.control, "promote")


@pytest.mark.skipif(not POSTGRESQL_15.is_dir(), reason="PostgreSQL 15 is not installed")
async def test_postgresql_15_with_a_password_and_no_superuser(tmp_path):
    with cluster_in(tmp_path, POSTGRESQL_15) as cluster:
        cluster.create()
        with CommandLine(MERGELOG_DATABASE_URL=cluster.url) as mergelog:
            async with mergelog.serve().api() as api:
                await write_history(api, 30)
                await define_matcher(api)
                await api.put("n", fire("n1"))
                await api.put("i", fire("i1"))
                mergelog("match", "x")
                assert await take(api, 1) == [("n1", "i1")]
                before = await everything(api)
                mergelog("replay")
                assert await everything(api) == before
            mergelog.load("entities", "a", [{"_id": "x"}], "--full")
            mergelog("verify")
            wrong = cluster.url.replace("word", "guess")
            refused = mergelog("status", exits=1, MERGELOG_DATABASE_URL=wrong)

    assert "password authentication failed" in refused.stderr
    assert "guess" not in refused.stderr
