"""The engine, held to what release 0.1.0 answered on random histories."""

import os
import re
from pathlib import Path
from unittest.mock import AsyncMock

from app.commands import vetting
from domain.merges import commands
from domain.merges.events import MergeDefined
from domain.values import decode, encode
from projections.merges import projection, redefinition
from tests.api import differences, open_api
from tests.compatibility.random_merges import History
from tests.compatibility.test_releases import read, restore

# To hold it to more, point HISTORIES at another folder from scripts/keep_histories.py.
FOLDER = Path(os.environ.get("HISTORIES") or Path(__file__).with_name("histories-0.1.0"))
KEPT = decode(read(FOLDER / "histories.json.gz"))


def assert_same(answers, kept, seed):
    for number, (answer, expected) in enumerate(zip(answers, kept, strict=True)):
        assert decode(encode(answer)) == expected, f"history {seed}, answer {number}"
        assert encode(answer) == encode(expected), "the keys are in another order"


def without_collisions(answer):
    """Release 0.1.0 also repeated a standing collision when its component got another first member.

    Which collisions stand at each moment is compared in the reads. It gave loads no ids, and its
    previews cited a decision that was not yet made by the id that it might get.
    """
    if isinstance(answer, dict) and "after" in answer:
        cited = re.compile(r"decision \d+|the new decision")
        problems = [{"message": cited.sub("a decision", p["message"])} for p in answer["problems"]]
        answer = answer | {"problems": problems}
    if isinstance(answer, dict):
        return {name: without_collisions(part) for name, part in answer.items() if name != "load"}
    if isinstance(answer, list | tuple):
        is_collision = re.compile(r"(merge \w+: )?the id ").match
        texts = (item.get("message") if isinstance(item, dict) else item for item in answer)
        kept = (
            item for item, text in zip(answer, texts, strict=True) if not is_collision(str(text))
        )
        return list(map(without_collisions, kept))
    return answer


async def test_its_store_reads_the_same_and_has_the_same_rows_however_it_is_rebuilt(
    database_url, monkeypatch
):
    restore(FOLDER / "database.sql.gz", database_url)

    async with open_api(database_url) as api:
        for kept in KEPT:
            answers = await History(api, kept["seed"]).read(kept["at"])
            assert_same(answers, kept["read"], kept["seed"])

        # As if it were large: each commit on its own and overlapped, and redefinitions in parts.
        monkeypatch.setattr(redefinition, "MEMBERS_AT_A_TIME", 2)
        monkeypatch.setattr(projection, "_EVENTS_IN_A_STRETCH", 1)
        monkeypatch.setattr(projection, "_FEWEST_TO_OVERLAP", 2)
        assert await differences(api, "merge") == []


async def test_its_writes_and_previews_get_the_same_answers(api, monkeypatch):
    monkeypatch.setattr(commands, "MergeDefinedV2", MergeDefined)  # which keeps its order of joins
    monkeypatch.setattr(vetting, "_reads", AsyncMock(return_value=((), [])))  # it had no vetting
    for kept in KEPT:
        answers, _ = await History(api, kept["seed"]).write(kept["steps"])
        assert_same(without_collisions(answers), without_collisions(kept["written"]), kept["seed"])

    # These were applied a commit at a time, and are now recomputed in batches.
    assert await differences(api, "merge") == []
