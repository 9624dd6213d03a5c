"""Work follows the change: counted in rows and in members read, never in time."""

import pytest

from projections.merges import members, redefinition
from tests.api import differences
from tests.postgres import sql

MERGE = {"datasets": ["a", "b"], "equality_sets": [["a.k", "b.k"], ["a.own"]], "identity": "first"}
TABLES = "merged_documents", "merge_placements", "merge_clues", "merge_rulings", "merge_crowds"


def rows(url, tables=TABLES):
    """By their physical places, so that one that was written again differs."""
    return {table: set(sql(url, f"SELECT ctid::text FROM {table}")) for table in tables}


@pytest.fixture
def members_read(monkeypatch):
    read, members_at = [], members.members_at

    async def counting(*arguments):
        found = await members_at(*arguments)
        read.extend(found)
        return found

    monkeypatch.setattr(members, "members_at", counting)
    return read


@pytest.mark.parametrize(
    "entity",
    [
        {"_id": "new", "k": 1, "own": "new"},
        {"_id": "!first", "k": 1},
        {"_id": "050", "k": 1, "own": "changed", "name": "changed"},
    ],
)
async def test_a_put_into_a_crowd_reads_and_writes_a_few_members(
    api, database_url, members_read, entity
):
    await api.define(**MERGE, max_merged=10)
    await api.put("a", *({"_id": f"{n:03}", "k": 1, "own": n} for n in range(200)))
    before = rows(database_url)
    members_read.clear()

    await api.put("a", entity)

    after = rows(database_url)
    assert len(members_read) <= 3
    assert sum(len(after[table] - before[table]) for table in TABLES) <= 7
    [problem] = await api.problems()
    size = 200 if entity["_id"] == "050" else 201
    assert problem["message"].startswith(f"{size} entities")
    assert f"; {size} of them share the key 1" in problem["message"]


async def test_a_redefinition_that_changes_no_rule_writes_nothing(api, database_url):
    await api.define(**MERGE, max_merged=3)
    await api.put("a", *({"_id": n, "k": n // 2 if n > 5 else 0} for n in range(20)))
    await api.put("b", *({"_id": n} for n in range(5)))
    await api.decide("a:10", "DIFFERENT", "a:11")
    before = rows(database_url)

    receipt = await api.define(**MERGE, max_merged=3, comment="the same rules")

    assert all(before.values())
    assert rows(database_url) == before
    assert len(receipt["problems"]) == len(await api.problems()) == 7


async def test_a_definition_is_applied_in_parts_that_split_no_entity(api, monkeypatch):
    sizes, regroup = [], redefinition.regroup

    def measuring(definition, affected, change):
        sizes.append(len(change.members))
        return regroup(definition, affected, change)

    monkeypatch.setattr(redefinition, "regroup", measuring)
    monkeypatch.setattr(redefinition, "MEMBERS_AT_A_TIME", 10)
    # All link to an entity that is absent, and the ids of b are those of a.
    nobody = [{"dataset": "a", "id": "nobody"}]
    await api.put("a", *({"_id": n, "k": n, "$links": nobody} for n in range(50)))
    await api.put("b", *({"_id": n, "k": (n + 1) % 50} for n in range(50)))

    await api.define(**MERGE)

    assert max(sizes) == 10
    assert await api.groups() == {str(n): [f"a:{n}", f"b:{(n - 1) % 50}"] for n in range(50)}
    monkeypatch.undo()
    assert await differences(api) == []


async def test_a_further_holder_of_a_common_key_costs_what_a_lone_member_does(
    api, database_url, members_read
):
    await api.define(**MERGE, max_holders=10)
    await api.put("a", *({"_id": n, "k": 1} for n in range(200)))
    before = rows(database_url)
    members_read.clear()

    await api.put("a", {"_id": "new", "k": 1})
    await api.delete("a", "7")

    after = rows(database_url)
    assert len(members_read) <= 3
    assert sum(len(after[table] - before[table]) for table in TABLES) == 3
    assert (await api.problems())[0]["message"].startswith("200 entities share the key 1")


@pytest.mark.parametrize("identity", ["first", "stable"])
@pytest.mark.parametrize("how", [{"groups": [[{"dataset": "a", "id": "150"}]]}, {"key": "vat"}])
async def test_a_split_writes_no_row_for_the_members_that_stay(api, database_url, identity, how):
    fields = {"k": {}, "vat": {}}
    await api.define(datasets=["a"], fields=fields, keys=["k"], max_holders=500, identity=identity)
    await api.put("a", *({"_id": f"{n:03}", "k": 1, "vat": 1 + (n == 150)} for n in range(200)))
    entity = await api.query("entity", "{ id }", merge="m", id="000")
    tables = [*TABLES, "merge_splits"]
    before = rows(database_url, tables)

    await api.mutate("splitEntity", "{ id }", merge="m", id=entity["id"], **how)

    after = rows(database_url, tables)
    assert sorted(map(len, (await api.groups()).values())) == [1, 199]
    assert sum(len(after[table] - before[table]) for table in tables) <= 8
    assert await differences(api) == []
