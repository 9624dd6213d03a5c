"""Random histories on a real database, checked after every commit."""

import asyncio
from contextlib import AsyncExitStack
from copy import deepcopy
from itertools import combinations

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from domain.values import canonical
from tests.api import differences, open_api, ref
from tests.conftest import MACHINES
from tests.slow_merge import slow_groups

pytestmark = pytest.mark.slow

datasets = st.sampled_from("ab")
ids = st.sampled_from(["x", "y", "z", "x|0|y"])
members = st.tuples(datasets, ids)
links = st.lists(members.map(lambda m: ref(":".join(m))), max_size=1)
keys = st.lists(st.integers(1, 3), max_size=2)
entities = st.fixed_dictionaries(
    {"_id": ids}, optional={"k": keys, "j": keys, "u": st.integers(1, 2), "$links": links}
)
tombstones = st.fixed_dictionaries({"_id": ids, "_deleted": st.just(True)})


@st.composite
def definitions(draw):
    names = draw(st.sampled_from([["a", "b"], ["a", "b"], ["b", "a"], ["a"]]))
    spaces = draw(st.sampled_from(["k", "kj", ""]))
    optional = {
        "redirects": st.just(True),
        "strategy": st.sampled_from(["compact", "priority"]),
        "target": st.sampled_from([["a"], names[::-1]]),
    }
    rare = st.sampled_from(
        [{}, {}, {}, {"max_merged": 3}, {"max_merged": 2}, {"use_decisions": False}]
    )
    optional |= {"max_holders": st.integers(2, 3), "one_per_dataset": st.just(["a"])}
    identity = {"identity": st.sampled_from(["first", "composite"])}
    return {
        "datasets": names,
        "equality_sets": [[f"{name}.{space}" for name in names] for space in spaces],
        **draw(st.fixed_dictionaries(identity, optional=optional)),
        **draw(rare),
    }


@st.composite
def definitions_with_fields(draw):
    optional = {
        "max_holders": st.integers(2, 3),
        "unique": st.just(["u"]),
        "one_per_dataset": st.just(["a"]),
        "priorities": st.sampled_from([{"*": "union"}, {"u": {"from": ["target"]}}]),
    }
    rare = st.sampled_from([{}, {}, {}, {"publish": ["a"]}, {"max_merged": 3}, {"target": ["a"]}])
    return {
        "datasets": draw(st.sampled_from([["a", "b"], ["a", "b"], ["b", "a"], ["a"]])),
        "fields": {"k": {}, "j": {"kind": "number"}, "u": {"kind": "code"}},
        "keys": list(draw(st.sampled_from(["k", "kj", "jk", ""]))),
        **draw(st.fixed_dictionaries({}, optional=optional)),
        **draw(rare),
    }


class Machine(RuleBasedStateMachine):
    def __init__(self, postgres):
        super().__init__()
        self.loop, self.stack = asyncio.new_event_loop(), AsyncExitStack()
        self.run = self.loop.run_until_complete
        url = self.stack.enter_context(postgres.new_database())
        self.api = self.run(self.stack.enter_async_context(open_api(url)))
        self.entities, self.decisions = {}, {}
        self.consumer, self.cursor = {}, -1
        self.held, self.last_members, self.offsets = {}, {}, {}

    def teardown(self):
        try:
            if hasattr(self, "definition"):
                self.run(self.check_against_a_new_merge())
        finally:
            self.run(self.stack.aclose())
            self.loop.close()

    @initialize(data=st.data(), a=st.lists(entities), b=st.lists(entities))
    def start(self, data, a, b):
        self.define(data)
        self.put("a", a)
        self.all_is_well()
        self.put("b", b)

    @rule(data=st.data())
    def define(self, data):
        self.definition = data.draw(self.definitions)
        self.run(self.api.define(**self.definition))

    @rule(dataset=datasets, batch=st.lists(entities, min_size=1, max_size=3))
    def put(self, dataset, batch):
        self.entities |= {(dataset, entity["_id"]): dict(entity) for entity in batch}
        self.run(self.api.put(dataset, *batch))

    @rule(member=members)
    def delete(self, member):
        self.entities.get(member, {})["_deleted"] = True
        self.run(self.api.delete(*member))

    @rule(member=members, links=links)
    def link(self, member, links):
        self.entities.get(member, {})["$links"] = links
        self.run(self.api.mutate("setLinks", source=ref(":".join(member)), links=links))

    @rule(
        pair=st.lists(members, min_size=2, max_size=2, unique=True),
        verdict=st.sampled_from(["DIFFERENT", "SAME"]),
    )
    def decide(self, pair, verdict):
        id = self.run(self.api.decide(":".join(pair[0]), verdict, ":".join(pair[1])))
        self.decisions[id] = frozenset(pair), verdict

    @precondition(lambda self: self.decisions)
    @rule(data=st.data())
    def revoke(self, data):
        id = data.draw(st.sampled_from(list(self.decisions)))
        del self.decisions[id]
        self.run(self.api.revoke(id))

    @rule(
        dataset=datasets,
        batch=st.lists(entities | tombstones, min_size=1, max_size=3),
        again=st.booleans(),
    )
    def load_and_undo(self, dataset, batch, again):
        before, documents = deepcopy(self.entities), self.run(self.current("m"))
        receipt = self.run(self.api.put(dataset, *batch))
        loaded = before | {(dataset, entity["_id"]): entity for entity in batch}
        undone = {member: {"_deleted": True} for member in loaded} | before
        if not receipt["load"]:
            return
        for number, state in enumerate([loaded, undone] * (1 + again)):
            if number and receipt["load"]:  # to undo a first tombstone takes nothing
                receipt = self.run(self.api.undo(receipt))
            self.entities = deepcopy(state)
            self.all_is_well()
        assert self.run(self.current("m")) == documents

    @invariant()
    def all_is_well(self):
        groups = self.run(self.api.groups())
        self.check_grouping([tuple(tuple(m.split(":")) for m in ms) for ms in groups.values()])
        self.run(self.check_feed(groups))
        self.run(self.check_ids(groups))

    def check_grouping(self, groups):
        verdicts = dict(self.decisions.values())
        assert sorted(groups) == sorted(
            slow_groups(self.definition, self.entities, self.decisions.values())
        )
        assert "publish" in self.definition or sorted(
            member for group in groups for member in group
        ) == sorted(
            member
            for member, entity in self.entities.items()
            if member[0] in self.definition["datasets"] and not entity.get("_deleted")
        )
        if self.definition.get("use_decisions", True):
            together = {frozenset(pair) for group in groups for pair in combinations(group, 2)}
            assert all(verdicts.get(pair) != "DIFFERENT" for pair in together)

    async def check_feed(self, groups):
        for document in await self.api.feed(since=self.cursor):
            self.cursor += 1
            assert document.pop("_updated") == self.cursor
            self.consumer[document["_id"]] = document
        current = await self.current("m")
        assert {i: d for i, d in self.consumer.items() if "_deleted" not in d} == current
        assert current.keys() == groups.keys()
        for id in self.consumer:
            followed = [id]
            while redirect := self.consumer[followed[-1]].get("$redirect"):
                assert redirect not in followed
                followed.append(redirect)

    async def current(self, merge):
        page = await self.api.query("entities", "{ totalCount nodes { data } }", merge=merge)
        assert page["totalCount"] == len(page["nodes"])
        documents = [node["data"] for node in page["nodes"]]
        return {d["_id"]: {k: v for k, v in d.items() if k != "_updated"} for d in documents}

    async def check_against_a_new_merge(self):
        """Documents and problems depend on the present facts alone, and a replay gives the same."""
        await self.api.define("new", **self.definition)
        assert self.comparable(await self.current("m")) == self.comparable(
            await self.current("new")
        )
        assert await self.api.problems("m") == await self.api.problems("new")
        assert await differences(self.api, "merge:m") == []


class SesamMachine(Machine):
    definitions = definitions()

    def comparable(self, documents):
        return documents

    async def check_ids(self, groups):
        await self.note_members(groups)
        await self.check_lookups(groups)

    async def note_members(self, groups):
        """Which members each id last stood for, by the rules in docs/reference/merges.md."""
        datasets, was_held = self.definition["datasets"], self.held
        self.offsets |= {dataset: offset for offset, dataset in enumerate(datasets)}

        def order(name):
            return self.offsets[name[0]], name[2:]

        page = await self.api.query("entities", "{ nodes { target { dataset id } } }", merge="m")
        targets = {":".join(node["target"].values()) for node in page["nodes"]}
        self.held = dict(groups)
        for id, document in self.consumer.items():
            if "_deleted" in document and "$replaced" not in document:
                self.held[id] = await self.members_of(id)
        redirected = [m for ms in groups.values() for m in ms if m not in targets]
        for id in was_held.keys() - self.held.keys():
            self.last_members[id] = sorted(was_held[id], key=order)
        for name in sorted(redirected, key=order, reverse=True):
            is_first = self.definition["identity"] == "first"
            if self.definition.get("redirects"):
                self.last_members[name[2:] if is_first else "{}|{}".format(*order(name))] = [name]

    async def members_of(self, id):
        entity = await self.api.entity(id, "{ members { dataset id } }")
        return [":".join(member.values()) for member in entity["members"]]

    async def check_lookups(self, groups):
        """An id reaches its holder, or else the entity of the first live member that it had."""
        holder_of = {member: id for id, members in groups.items() for member in members}
        names = [":".join(member) for member in self.entities]
        fields = [
            f'entityOf(merge: "m", source: {{dataset: "{n[0]}", id: "{n[2:]}"}})' for n in names
        ]
        fields += [f'entity(merge: "m", id: "{id}")' for id in self.consumer]
        query = " ".join(f"f{n}: {field} {{ id deleted }}" for n, field in enumerate(fields))
        answers = iter((await self.api(f"{{ {query} }}")).values()) if fields else None
        for name in names:
            found = next(answers)
            if name[0] not in self.definition["datasets"]:
                assert found is None
            elif name in holder_of:
                assert found == {"id": holder_of[name], "deleted": False}
            else:
                assert found["deleted"]

        for id, document in self.consumer.items():
            found = next(answers)
            if "$replaced" not in document:
                assert found == {"id": id, "deleted": "_deleted" in document}
            elif live := [holder_of[m] for m in self.last_members[id] if m in holder_of]:
                assert found == {"id": live[0], "deleted": False}
            else:
                assert found is None or found["deleted"]


class FieldsMachine(Machine):
    definitions = definitions_with_fields()

    def comparable(self, documents):
        return sorted(canonical({**document, "_id": None}) for document in documents.values())

    @rule(pair=st.lists(members, min_size=2, max_size=2, unique=True))
    def merge_and_undo(self, pair):
        before = self.run(self.api.groups())
        id = self.run(self.api.decide(":".join(pair[0]), "SAME", ":".join(pair[1])))
        self.run(self.check_ids(self.run(self.api.groups())))
        self.run(self.api.revoke(id))
        assert self.run(self.api.groups()) == before

    @rule(data=st.data(), act=st.sampled_from(["split", "pin", "succeed"]))
    def correct_and_undo(self, data, act):
        groups, documents = self.run(self.api.groups()), self.run(self.current("m"))
        if not groups:
            return
        id = data.draw(st.sampled_from(sorted(groups, key=lambda id: -len(groups[id]))))
        first, *rest = data.draw(st.permutations(groups[id]))
        others = [name for names in groups.values() for name in names if name[0] == first[0]]
        if act == "split" and rest:
            receipt = {"load": self.run(self.api.split(id, [first]))}
            after = self.run(self.api.groups()).values()
            assert not any(first in names and set(rest) & set(names) for names in after)
        elif act == "succeed" and (heir := data.draw(st.sampled_from(others))) != first:
            receipt = self.run(
                self.api.mutate(
                    "deleteEntities", dataset=first[0], ids=[first[2:]], successor=heir[2:]
                )
            )
        else:
            receipt = {"load": self.run(self.api.pin(id, "u", "pinned"))}
            assert self.run(self.current("m"))[id]["u"] == "pinned"
        for check in (self.check_feed, self.check_ids):
            self.run(check(self.run(self.api.groups())))
        self.run(self.api.undo(receipt))
        assert self.run(self.current("m")) == documents

    async def check_ids(self, groups):
        was_held = {frozenset(names): id for id, names in self.held.items()}
        for id, names in groups.items():
            assert was_held.get(frozenset(names), id) == id, "an entity that stayed lost its id"
            if id in self.last_members and "publish" not in self.definition and not self.withheld:
                assert set(names) & set(self.last_members[id]), "an id passed to a stranger"
            assert await self.api.entity(id) == {"id": id}
        self.held, self.last_members = groups, self.last_members | groups
        self.withheld = self.withheld or "publish" in self.definition

    withheld = False
    """Once ids could change hands out of sight, their last holders are not known here."""


@pytest.mark.parametrize("machine", [SesamMachine, FieldsMachine])
def test_random_histories(postgres, machine):
    run_state_machine_as_test(lambda: machine(postgres), settings=settings.get_profile(MACHINES))
