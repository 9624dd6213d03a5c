"""JSON Schemas of the definitions, so that editors can complete them.

They give shapes and meanings. Whether an alias or a field exists is for the parsers to say.
"""

from collections.abc import Iterable

from domain.fields.kinds import KINDS
from domain.matching.comparisons import Kind as Measure
from domain.matching.definition import AUTO, LEARNED
from domain.matching.rules import NAMED_RULES
from domain.merges.feed import STAMPS
from domain.merges.priorities import PICKS
from domain.records.builtin import BUILT_IN
from domain.values import JsonObject

_TEXT: JsonObject = {"type": "string"}
_FLAG: JsonObject = {"type": "boolean"}
_AMOUNT: JsonObject = {"type": "number", "minimum": 0}
_SHARE: JsonObject = _AMOUNT | {"maximum": 1}
_EXPRESSION: JsonObject = {"type": ["string", "array"]}
_ANYTHING: JsonObject = {}


def _count(least: int) -> JsonObject:
    return {"type": "integer", "minimum": least}


def _one_of(words: Iterable[object]) -> JsonObject:
    return {"enum": list(words)}


def _either(*shapes: JsonObject) -> JsonObject:
    return {"anyOf": list(shapes)}


def _list(item: JsonObject) -> JsonObject:
    return {"type": "array", "items": item}


def _by_name(value: JsonObject) -> JsonObject:
    return {"type": "object", "additionalProperties": value}


def _object(properties: dict[str, tuple[JsonObject, str]], *required: str) -> JsonObject:
    described = {name: shape | {"description": text} for name, (shape, text) in properties.items()}
    closed = {"type": "object", "properties": described, "additionalProperties": False}
    return closed | ({"required": list(required)} if required else {})


_COMMENT = {"comment": (_ANYTHING, "A note for people. It has no effect.")}
_OWN_SCHEMA = {"$schema": (_TEXT, "Where an editor finds this schema. It is not stored.")}
_ORIGIN = _either(
    _TEXT, _list(_TEXT), _object({"expression": (_EXPRESSION, "Computes the value.")}, "expression")
)
_ORIGINS = _either(_ORIGIN, _by_name(_ORIGIN))

_FIELD = _object(
    {
        "kind": (_one_of(KINDS), "How its values are compared. By default, as text."),
        "from": (_ORIGINS, "For each dataset, the column that holds it, or several to join."),
        "ignore": (_list(_ANYTHING), "Values that count as no value."),
        **_COMMENT,
    }
)
_A_PRIORITY: JsonObject = {"$ref": "#/definitions/priority"}
_PRIORITY = _either(
    _one_of([*PICKS, "latest"]),
    _list(_EXPRESSION),
    _object(
        {
            "from": (_EXPRESSION, "Aliases, paths, expressions or target, the preferred first."),
            "pick": (_one_of(PICKS), "Which of the values to take."),
            "by": (_TEXT, "What newest and oldest compare, or what a union is sorted by."),
            "key": (_TEXT, "Items of a union that agree at this path fold into one."),
            "where": (_EXPRESSION, "Keeps only the values that meet it."),
            "unless": (_EXPRESSION, "Leaves the property out if any member meets it."),
            "when": (_EXPRESSION, "The rule applies only if some member meets it."),
            "otherwise": (_either(_A_PRIORITY), "The rule that applies if no member meets when."),
            **_COMMENT,
        }
    ),
)
_LINK = _object(
    {"from": (_EXPRESSION, "Gives ids."), "to": (_TEXT, "The dataset that they are ids in.")},
    *("from", "to"),
)
_STAMP_NAMES = _object(dict.fromkeys(STAMPS, (_TEXT, "The property to put it in.")))
_SESAMS_OWN = {
    "type": _one_of(["merge"]),
    "version": _one_of([1, 2]),
    **dict.fromkeys(("supports_signalling", "supports_since", "is_since_comparable"), _FLAG),
    **dict.fromkeys(("is_chronological", "include_internal_properties"), _FLAG),
}
_MERGE = _object(
    {
        "datasets": (_list(_TEXT), 'Each is "NAME" or "NAME ALIAS", the most trusted first.'),
        "fields": (
            _by_name(_either(_FIELD, {"type": "null"})),
            "What the datasets have in common, whatever each calls it.",
        ),
        "keys": (
            _list(_either(_TEXT, _list(_TEXT))),
            "Entities join when they agree on a field, or on every field of a list.",
        ),
        "max_holders": (
            _either(_count(2), {"type": "null"}),
            "A value that more entities hold joins none of them. With keys, 20 by default.",
        ),
        "unique": (_list(_TEXT), "Fields of which one entity may hold only one value."),
        "one_per_dataset": (_list(_TEXT), "Datasets that hold no duplicates."),
        "label": (_TEXT, "The property that people see an entity as."),
        "equality": (_list(_list(_EXPRESSION)), 'Rules ["eq", EXPRESSION, EXPRESSION].'),
        "equality_sets": (_list(_list(_EXPRESSION)), "Lists of expressions whose values join."),
        "links": (_list(_LINK), "Properties that hold the ids of other entities."),
        "use_decisions": (_FLAG, "Whether it obeys decisions, as it does by default."),
        "target": (_list(_EXPRESSION), "Aliases or conditions that choose the leading member."),
        "publish": (_list(_EXPRESSION), "An entity is shown only while a member meets one."),
        "identity": (_one_of(["stable", "first", "composite"]), "How entities get their ids."),
        "redirects": (_FLAG, "Whether each member's own id is published as a redirect."),
        "strategy": (
            _one_of(["priority", "default", "compact", "list"]),
            "How the members' values are combined.",
        ),
        "priorities": (_by_name(_A_PRIORITY), 'A rule for each property, and "*" for the rest.'),
        "stamps": (
            _either(_list(_one_of(STAMPS)), _STAMP_NAMES),
            "Facts about the entity to put in its documents.",
        ),
        "max_merged": (_count(1), "The most members of one entity. By default, 50,000."),
        "index": (_list(_TEXT), "Paths at which a where filter uses an index."),
        "initial_datasets": (_list(_TEXT), "It is populated once these have data."),
        "ignore_non_existent_datasets": (_FLAG, "Leaves out initial datasets that do not exist."),
        "require_populated_input": (_FLAG, "Pull gives nothing until it is populated."),
        "if_source_empty": (_one_of(["accept", "fail"]), "Whether a full load may empty it."),
        **{name: (shape, "Sesam's. It has no effect.") for name, shape in _SESAMS_OWN.items()},
        **_COMMENT,
        **_OWN_SCHEMA,
    },
    "datasets",
)
_PIPE: JsonObject = {"properties": {"source": {"$ref": "#/definitions/merge"}}}

_MISSING = _one_of(["zero", "neutral"]), "With neutral, a missing value counts neither way."
_COMPARISON = _object(
    {
        "compare": (_one_of(each.value for each in Measure), "What kind of comparison it is."),
        "field": (_TEXT, "The field that words, similarity and equality compare."),
        "at_least": (_SHARE, "A pair that scores less is no candidate."),
        "ignore": (_list(_TEXT), "Words to leave out."),
        "ignore_containing": (_list(_TEXT), "Leaves out the words that hold one of these."),
        "under": (_AMOUNT, "In metres or days. A pair that is further apart is no candidate."),
        "zero_at": (_AMOUNT, "In metres or days: where the score reaches 0."),
        "weight": (_AMOUNT, "Its share of the confidence. By default, 1."),
        "required": (_FLAG, "A pair that fails it is no candidate."),
        "decisive": (_FLAG, "When it scores 1, so does the pair."),
        "missing": _MISSING,
        "name": (_TEXT, "Its name among a candidate's scores."),
    },
    "compare",
)
_BLOCK = _either(
    _TEXT,
    _object(
        {
            "field": (_TEXT, "The field to block on."),
            "words": (_FLAG, "Whether one word in common is enough."),
            "prefix": (_count(1), "How many characters must agree."),
        },
        "field",
    ),
)
_MATCHER = _object(
    {
        "merge": (_TEXT, "The merge whose datasets, fields and rules it takes."),
        "datasets": (_list(_TEXT), "The datasets to compare. By default, the merge's."),
        "rule": (
            _either(_one_of([LEARNED, *NAMED_RULES]), _list(_COMPARISON)),
            "How pairs are scored. A learned rule needs no other setting.",
        ),
        "threshold": (_either(_one_of([AUTO]), _SHARE), "It approves pairs from this confidence."),
        "type": (_TEXT, "Only entities of this type are compared."),
        "within_dataset": (_FLAG, "Whether it also compares the entities of one dataset."),
        "interval": (_AMOUNT, "Seconds between runs."),
        "blocking_keys": (_list(_either(_BLOCK, _list(_BLOCK))), "A pair must share one of these."),
        "max_holders": (_count(2), "A blocking value that more entities hold is common."),
        "fields": (_by_name(_ORIGINS), "What holds each field, for all datasets or for each."),
        "missing": _MISSING,
        "exclusive": (_FLAG, "An entity with a decisive match gets no other candidates."),
        "date_confidence": (_one_of(["overlap", "published"]), "How periods that meet are scored."),
        **_COMMENT,
        **_OWN_SCHEMA,
    },
    "rule",
)

_OVERRIDE = _either(
    _one_of(["append", "by_position", "overwrite"]),
    _object({"key": (_TEXT, "The field that identifies an item.")}, "key"),
)
_COLLECTION = _object(
    {
        "rules": (_either(_one_of(BUILT_IN), {"type": "number"}), "The version of OCDS."),
        "schema": ({"type": "object"}, "A release schema to take the rules from instead."),
        "overrides": (_by_name(_OVERRIDE), "How the array at each dotted path merges."),
        "index": (_list(_TEXT), "Paths at which a where filter uses an index."),
        **_OWN_SCHEMA,
    }
)
_DATASET = _object(
    {
        "max_deletes": (_either(_count(0), _TEXT), 'The most that a full load deletes, or "5%".'),
        "model": (_TEXT, "The model that its entities must fit."),
        "entity": (_TEXT, "Which entity of that model they are."),
        **_OWN_SCHEMA,
    }
)

_SHAPES = {
    # A Sesam pipe holds its merge under `source`.
    "merge": {
        "if": {"required": ["source"]},
        "then": _PIPE,
        "else": {"$ref": "#/definitions/merge"},
        "definitions": {"merge": _MERGE, "priority": _PRIORITY},
    },
    "matcher": _MATCHER,
    "collection": _COLLECTION,
    "dataset": _DATASET,
}
SCHEMAS: dict[str, JsonObject] = {
    kind: {"$schema": "http://json-schema.org/draft-07/schema#", "title": f"Mergelog {kind}"}
    | shape
    for kind, shape in _SHAPES.items()
}
