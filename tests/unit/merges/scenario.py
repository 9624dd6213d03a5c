"""A merge in memory. Everything that it holds is handed to the engine as affected."""

from collections import defaultdict
from datetime import UTC, datetime

from domain.decisions.events import DecisionMade, DecisionRevoked, Verdict
from domain.log import Commit, Recorded, Tally
from domain.merges.affected import Affected, IncompleteError
from domain.merges.changes import Before, ReadCommit, change_by
from domain.merges.engine import regroup
from domain.merges.feed import is_live
from domain.merges.parsing import parse_merge
from domain.merges.placements import obvious
from domain.sources.entities import read_entity
from domain.sources.events import LinksSet
from domain.sources.refs import SourceRef
from domain.values import decode

NOW = datetime(2024, 1, 1, tzinfo=UTC)


def ref(name):
    return SourceRef(*name.split("/"))


class Merge:
    """Members are named as `a/1`. Entities join on the property `k`, unless told otherwise."""

    def __init__(self, **definition):
        defaults = {"datasets": ["a", "b"], "equality_sets": [["a.k", "b.k"]], "identity": "first"}
        defaults = {"datasets": ["a", "b"]} if "fields" in definition else defaults
        self.definition, self.common = parse_merge(defaults | definition), {}
        self.members, self.placements, self.ties, self.crowds, self.documents = {}, {}, {}, {}, {}
        self.pairs, self.position, self.tally = defaultdict(list), 0, Tally()

    def put(self, name, /, **data):
        source = ref(name)
        return self.commit(read_entity(source.dataset, {"_id": source.id, **data}).entity)

    def link(self, name, *targets):
        return self.commit(LinksSet(ref(name).dataset, ref(name).id, tuple(map(ref, targets))))

    def decide(self, a, verdict, b):
        return self.commit(DecisionMade(ref(a), ref(b), Verdict[verdict], None, "steward", NOW))

    def revoke(self, a, b):
        revocation = DecisionRevoked(ref(a), ref(b), 0, None)
        last = self.pairs[revocation.stream][-1].position
        return self.commit(DecisionRevoked(ref(a), ref(b), last, None))

    def commit(self, event):
        """Returns what the feed says: `id` for an entity, and `id → other` for a replaced id."""
        at = self.position = self.position + 1
        recorded = Recorded(event, at, at, NOW, "")
        self.pairs[event.stream].append(recorded)
        read = ReadCommit.of(self.definition, Commit(at, at, "", [recorded]))
        before = Before("m", self.members, self.ties, self.pairs, entity_of=lambda id: None)
        change = change_by(self.definition, read, before)
        effect = self.regroup(change)
        self.members |= change.members
        self.ties |= change.ties
        self.crowds |= effect.crowds
        self.documents |= {document.slot: document for document in effect.documents}
        self.tally, self.common = effect.tally, effect.common_keys
        self.placements |= effect.placements
        for member in (member for entity in effect.entities for member in entity.group.members):
            self.placements[member.id] = effect.placements.get(member.id) or obvious(member)
        emitted = [document for document in effect.documents if document.emitted]
        return [d.id if d.body else f"{d.id} → {d.redirect}" for d in emitted]

    def regroup(self, change):
        contenders = defaultdict(list)
        for id, placement in self.placements.items():
            contenders[placement.contends_for].append(id)
        affected = Affected(
            self.tally,
            self.members,
            self.placements,
            self.documents,
            contenders,
            self.crowds,
            common_keys=self.common,
        )
        while True:
            try:
                return regroup(self.definition, affected, change)
            except IncompleteError as missing:
                assert missing.slots  # noqa: PT017
                self.documents.update(dict.fromkeys(missing.slots))

    @property
    def entities(self):
        return {d.id: list(d.members) for d in self.documents.values() if is_live(d)}

    @property
    def problems(self):
        return [problem.message for each in self.placements.values() for problem in each.problems]

    def id_of(self, name):
        return next((id for id, members in self.entities.items() if name in members), None)

    @property
    def groups(self):
        return sorted(self.entities.values())

    def document(self, id):
        return decode(self.documents[id].body)
