import asyncio
import os

import psutil
import psycopg
import pytest

from app.workers.jobs import index_merges
from projections.merges import listings
from tests.api import GraphQLError, open_api
from tests.postgres import sql
from tests.traffic import until

pytestmark = pytest.mark.slow


def side_processes():
    return [
        p for p in psutil.Process(os.getpid()).children() if "side_processes" in str(p.cmdline())
    ]


async def test_a_large_commit_is_applied_in_another_process_even_if_the_first_is_killed(
    api, database_url
):
    await api.define(datasets=["a"])
    with psycopg.connect(database_url) as holder:
        holder.execute("LOCK mergelog.merged_documents IN SHARE MODE")
        putting = asyncio.create_task(api.put("a", *({"_id": n} for n in range(1500))))
        await until(lambda: sql(database_url, "SELECT pid FROM pg_locks WHERE NOT granted"))
        [process] = side_processes()
        process.kill()

    with pytest.raises(GraphQLError, match="ran out of memory, or was killed"):
        await putting
    async with open_api(database_url) as later:
        await later.put("a", {"_id": "last"})
    assert (await api.merge("entityCount"))["entityCount"] == 1501


async def test_a_bulk_load_is_indexed_in_another_process(api, database_url, monkeypatch):
    await api.define(datasets=["a"])
    await api.put("a", *({"_id": n} for n in range(1500)))
    monkeypatch.delattr(listings, "entry_of")  # so that this process cannot do the indexing

    await index_merges(api.service)

    assert sql(database_url, "SELECT count(*) FROM mergelog.listed_entities") == [(1500,)]


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux enforces the limit")
async def test_a_preview_that_needs_too_much_memory_is_refused(database_url):
    async with open_api(database_url, preview_megabytes=200) as api:
        await api.put("a", *({"_id": n, "k": 1, "text": "x" * 2000} for n in range(500)))

        async def preview(**definition):
            definition = {"datasets": ["a"], "equality_sets": [["a.k"]], **definition}
            return await api.query("previewMerge", "{ added }", name="m", definition=definition)

        # Each of the 500 would hold a thousand copies of its text.
        copies = {f"copy{n}": ["a.text"] for n in range(1000)}
        with pytest.raises(GraphQLError, match="MERGELOG_PREVIEW_MEGABYTES") as error:
            await preview(equality_sets=[], max_merged=1, strategy="priority", priorities=copies)

        assert error.value.code == "LIMIT_EXCEEDED"
        assert await preview() == {"added": 1}
    assert side_processes() == []
