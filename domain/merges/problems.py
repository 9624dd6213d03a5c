"""What a merge says about its data. A problem stops nothing, and clears when its cause goes."""

from collections import Counter
from collections.abc import Iterator, Sequence

import msgspec

from domain.definitions import suggestion
from domain.errors import InvalidInputError
from domain.fields.placeholders import is_placeholder
from domain.log import Position
from domain.merges.definition import MergeDefinition
from domain.merges.evidence import Evidence
from domain.merges.ids import EntityId, Key, split_key
from domain.merges.members import Member
from domain.merges.separation import Conflict
from domain.names import is_shortened, key_as_shown
from domain.sources.refs import SourceRef
from domain.values import Json, JsonObject, decode, encode, quoted

MAX_MERGED = "max_merged"
BLOCKED_JOIN = "blocked_join"
OVERRULED = "overruled"
ID_COLLISION = "id_collision"
COMMON_KEY = "common_key"
SUSPECT_KEY = "suspect_key"
LARGE_COMPOSITE = "large_composite"

_CODES = (
    MAX_MERGED,
    BLOCKED_JOIN,
    OVERRULED,
    ID_COLLISION,
    COMMON_KEY,
    SUSPECT_KEY,
    LARGE_COMPOSITE,
)

MOST_PROBLEMS = 1000
"""How many are listed at a time."""
MOST_MEMBERS_NAMED = 20
_MOST_USUAL_HOLDERS = 20
_MOST_MEMBERS_OF_A_COMPOSITE = 1000


class Join(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    """A join that broke a rule."""

    key_name: str | None = None
    key_json: str = "null"
    made_by: Position | None = None
    """The decision that asks for the join."""
    blocked_by: Position | None = None
    """The decision that forbids the join."""


class Problem(msgspec.Struct, frozen=True, gc=False, omit_defaults=True):
    code: str
    message: str
    members: tuple[SourceRef, ...] = ()
    """Some that it is about."""
    count: int | None = None
    """How many it is about, where that can be many."""
    field: str | None = None
    """The field or the key space that its values are of."""
    values_json: str = "[]"
    decision: Position | None = None
    join: Join | None = None
    is_intended: bool = False
    """In a preview: whether the new decision is what blocks the join."""

    @property
    def values(self) -> list[Json]:
        values: list[Json] = decode(self.values_json)
        return values

    def of_merge(self, name: str) -> "Problem":
        return msgspec.structs.replace(self, message=f"merge {name}: {self.message}")

    def before_deciding(self, head: Position) -> "Problem":
        """For a preview. A decision that is not yet in the log has no id to be cited by."""
        message, join = self.message, self.join or Join()
        if join.made_by and join.made_by > head:
            message = "the new decision" + message.removeprefix(f"decision {join.made_by}")
        if is_intended := bool(join.blocked_by and join.blocked_by > head):
            message = message.removesuffix(f"decision {join.blocked_by} keeps them apart")
            message += "the new decision keeps them apart"
        decision = self.decision if self.decision and self.decision <= head else None
        return msgspec.structs.replace(
            self, message=message, decision=decision, is_intended=is_intended
        )

    def as_json(self) -> JsonObject:
        names = "code", "message", "members", "count", "field", "decision", "values"
        return {name: value for name in names if (value := getattr(self, name))}


def checked_code(code: str) -> str:
    if code != "any" and code not in _CODES:
        hint = suggestion(code, ["any", *_CODES])
        raise InvalidInputError(f"problem: there is no code {quoted(code)}; {hint}")
    return code


def key_value(key: Key) -> Json:
    """A long one is cut short, and is then text."""
    text = split_key(key)[1]
    return key_as_shown(text) if is_shortened(key) else decode(text)


def _describe(definition: MergeDefinition, key: Key) -> str:
    space, value = split_key(key)
    return f"the key {key_as_shown(value)} ({definition.key_spaces[space]})"


def _about(definition: MergeDefinition, key: Key | None, problem: Problem) -> Problem:
    if key is None:
        return problem
    field, values = definition.key_spaces[split_key(key)[0]], encode([key_value(key)]).decode()
    return msgspec.structs.replace(problem, field=field, values_json=values)


def _refs(members: Sequence[Member]) -> tuple[SourceRef, ...]:
    return tuple(member.ref for member in members[:MOST_MEMBERS_NAMED])


def too_large(
    definition: MergeDefinition, size: int, first: Member, top_key: Key | None, top_count: int
) -> Problem:
    cause = (
        f"{top_count:,} of them share {_describe(definition, top_key)}"
        if top_key
        else "links and decisions join them"
    )
    message = (
        f"{size:,} entities, starting with {first.ref}, stay unmerged because "
        f"max_merged is {definition.max_merged:,}; {cause}"
    )
    return _about(definition, top_key, Problem(MAX_MERGED, message, (first.ref,), size))


def conflicting(definition: MergeDefinition, conflict: Conflict) -> Problem:
    evidence, a, b = conflict.evidence, conflict.a.ref, conflict.b.ref
    if conflict.decision:
        rule = f"decision {conflict.decision} keeps them apart"
    elif conflict.unique:
        shown = " and ".join(quoted(value) for value in conflict.values)
        rule = f"{conflict.unique} is unique, and one entity would then hold {shown}"
    else:
        rule = f"one entity would then hold two members of {conflict.dataset} (one_per_dataset)"
    if conflict.is_overruled:
        code, message = OVERRULED, f"{_by(definition, evidence)} joins {a} and {b}, although {rule}"
    else:
        code, message = (
            BLOCKED_JOIN,
            f"{_by(definition, evidence)} would join {a} and {b}, but {rule}",
        )
    key = evidence.key
    join = Join(
        key_name=definition.key_spaces[split_key(key)[0]] if key else None,
        key_json=encode(key_value(key) if key else None).decode(),
        made_by=evidence.decision,
        blocked_by=conflict.decision,
    )
    problem = Problem(code, message, (a, b), decision=join.blocked_by or join.made_by, join=join)
    if conflict.unique:
        values = encode(conflict.values).decode()
        return msgspec.structs.replace(problem, field=conflict.unique, values_json=values)
    return _about(definition, key, problem)


def _by(definition: MergeDefinition, evidence: Evidence) -> str:
    if evidence.key:
        return _describe(definition, evidence.key)
    return f"decision {evidence.decision}" if evidence.decision else "a link"


def collision(wanted: EntityId, id: EntityId, target: Member) -> Problem:
    message = (
        f"the id {quoted(wanted)} is taken, so the entity of {target.ref} has the id {quoted(id)}"
    )
    return Problem(ID_COLLISION, message, (target.ref,), values_json=encode([wanted, id]).decode())


def warnings_about(problems: Sequence[Problem]) -> list[str]:
    """One for each problem, but one for all the ids that are taken."""
    collisions = [problem for problem in problems if problem.code == ID_COLLISION]
    warnings = [problem.message for problem in problems if problem.code != ID_COLLISION]
    return [*warnings, _one_warning_for(collisions)] if collisions else warnings


def _one_warning_for(collisions: Sequence[Problem]) -> str:
    others = len(collisions) - 1
    more = f", and {'at least ' * (len(collisions) == MOST_PROBLEMS)}{others:,} more like it"
    return (
        f"{collisions[0].message}{more * bool(others)}. Where datasets share ids, an id can pass "
        'from one entity to another; use "identity": "stable"'
    )


def common_key(definition: MergeDefinition, key: Key, count: int) -> Problem:
    way_out = (
        "list it under the field's ignore" if _is_of_fields(definition, key) else "leave it out"
    )
    message = (
        f"{count:,} entities share {_describe(definition, key)}, so it joins none of them: "
        f"max_holders is {definition.max_holders:,}. If it is no real value, {way_out}"
    )
    return _about(definition, key, Problem(COMMON_KEY, message, count=count))


def _is_of_fields(definition: MergeDefinition, key: Key) -> bool:
    return split_key(key)[0] < len(definition.field_keys)


def likely_accidents(definition: MergeDefinition, entity: Sequence[Member]) -> Iterator[Problem]:
    """Merges that the definition asks for, and that its author hardly meant."""
    if definition.identity == "composite" and len(entity) > _MOST_MEMBERS_OF_A_COMPOSITE:
        message = (
            f"the entity of {entity[0].ref} has {len(entity):,} members, and its composite id "
            'holds them all, so each change to it costs megabytes; use "identity": "stable"'
        )
        yield Problem(LARGE_COMPOSITE, message, _refs(entity), len(entity))
    if len(definition.key_spaces) == len(definition.field_keys):
        return
    counts = Counter([key for member in entity for key in member.keys])
    for key in sorted([key for key, count in counts.items() if count > 1]):
        if _is_of_fields(definition, key):
            continue
        if _is_blank(key):
            why = "which looks like no value. Use fields and keys, which pass over such values"
        elif counts[key] > _MOST_USUAL_HOLDERS and definition.max_holders is None:
            why = (
                'which is a lot for one thing. Set "max_holders" to keep such a value from joining'
            )
        else:
            continue
        message = f"{counts[key]:,} entities are merged by {_describe(definition, key)}, {why}"
        holders = _refs([member for member in entity if key in member.keys])
        yield _about(definition, key, Problem(SUSPECT_KEY, message, holders, counts[key]))


def _is_blank(key: Key) -> bool:
    value = key_value(key)
    parts = value if isinstance(value, list) else [value]
    return all(is_placeholder(p) or (isinstance(p, str) and not p.strip("0 -")) for p in parts)
