"""Reading a merge definition: a Sesam merge source, alone or in its pipe, with our additions."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TypeVar

from domain.definitions import (
    expect,
    expect_choice,
    expect_dataset_name,
    expect_object,
    suggestion,
    within,
)
from domain.errors import InvalidDefinitionError
from domain.expressions import Expression, compile_expression
from domain.fields.field import Field
from domain.fields.parsing import dataset_called, parse_fields
from domain.merges.definition import (
    DatasetRules,
    KeyRule,
    LinkRule,
    MergeDefinition,
    Priority,
    TargetRule,
)
from domain.merges.feed import STAMPS
from domain.merges.priority_parsing import parse_preference, parse_priority
from domain.sources.entities import BOOKKEEPING
from domain.values import Json, JsonObject, encode, quoted

T = TypeVar("T")

_MAX_HOLDERS = 20

_KEYS = (
    *("type", "version", "datasets", "initial_datasets", "ignore_non_existent_datasets"),
    *("equality", "equality_sets", "identity", "strategy", "max_merged", "if_source_empty"),
    *("supports_signalling", "supports_since", "is_since_comparable", "is_chronological"),
    *("links", "target", "redirects", "priorities", "use_decisions", "index", "comment"),
    *("fields", "keys", "max_holders", "unique", "one_per_dataset", "label", "publish", "stamps"),
    *("require_populated_input", "include_internal_properties"),
)
_FLAGS_WITHOUT_EFFECT = (
    "supports_signalling",
    "supports_since",
    "is_since_comparable",
    "is_chronological",
)
_PIPE_KEYS = (
    *("_id", "type", "name", "description", "comment", "source", "transform", "sink", "pump"),
    *("metadata", "namespaces", "add_namespaces", "remove_namespaces", "namespaced_identifiers"),
    *("batch_size", "checkpoint_interval", "compaction", "dependency_tracking", "permissions"),
    *("disable_set_last_seen", "infer_pipe_entity_types", "reprocessing_policy"),
    *("exclude_completeness", "expose_entity_id", "merge_existing_namespaces"),
    *("rescan_when_config_changes", "$audit"),
)


def parse_merge(definition: Json, *, is_v1: bool = False) -> MergeDefinition:
    if "source" not in expect(definition, dict, ""):
        return _MergeSource(definition, "", is_v1).parse([])
    pipe = expect_object(definition, _PIPE_KEYS, "")
    warnings = ["the pipe's transform is not run: entities come out as its source merges them"]
    return _MergeSource(pipe["source"], "source", is_v1).parse(
        warnings if pipe.get("transform") else []
    )


class _MergeSource:
    def __init__(self, source: Json, place: str, is_v1: bool) -> None:
        self._source: JsonObject = expect_object(source, _KEYS, place)
        self._place, self._is_v1 = place, is_v1
        self._fields: dict[str, Field] = {}
        self._datasets: dict[str, DatasetRules] = {}
        self._aliases: dict[str, str] = {}

    def parse(self, warnings: list[str]) -> MergeDefinition:
        self._check_sesam_settings()
        if self._setting("include_internal_properties", False):
            warnings.append("include_internal_properties has no effect: no document holds them")
        self._read_datasets()
        self._read_links()
        self._read_target()
        withholds = self._read_publish()
        if "fields" in self._source:
            place = within(self._place, "fields")
            self._fields = parse_fields(self._source["fields"], self._aliases, place)
        keys = [self._field_names(key, place) for place, key in self._entries("keys")]
        unique = [self._field_name(name, place) for place, name in self._entries("unique")]
        compared = {*unique, *(name for key in keys for name in key)}
        usual = ("priority", "stable") if self._fields else ("default", "composite")
        strategy = self._choice("strategy", usual[0], "default", "compact", "list", "priority")
        identity = self._choice("identity", usual[1], "composite", "first", "stable")
        if identity == "stable" and self._setting("redirects", False):
            raise self._fault(
                "redirects", 'a member has no id of its own under "identity": "stable"'
            )
        priorities = dict(self._read_priorities())
        if "priorities" in self._source and strategy != "priority":
            raise self._fault("priorities", 'these need "strategy": "priority"')
        max_merged = self._setting("max_merged", MergeDefinition.max_merged)
        if max_merged < 1:
            raise self._fault("max_merged", "it must be at least 1")
        return MergeDefinition(
            datasets=self._datasets,
            key_spaces=[*map(" + ".join, keys), *self._read_key_spaces(first=len(keys))],
            identity=identity,
            strategy=strategy,
            other_priority=None if self._is_v1 else priorities.pop("*", None),
            priorities=priorities,
            fields={n: replace(f, is_compared=n in compared) for n, f in self._fields.items()},
            field_keys=keys,
            max_holders=self._read_max_holders(_MAX_HOLDERS if keys else None),
            unique=unique,
            one_per_dataset=frozenset(
                dataset_called(word, self._aliases, place)
                for place, word in self._entries("one_per_dataset")
            ),
            label=self._read_label(priorities),
            withholds=withholds,
            stamps=self._read_stamps({*self._fields, *priorities}),
            is_v1=self._is_v1,
            redirects=self._setting("redirects", False),
            use_decisions=self._setting("use_decisions", True),
            max_merged=max_merged,
            initial_datasets=self._read_initial_datasets(),
            ignore_non_existent_datasets=self._setting("ignore_non_existent_datasets", True),
            requires_population=self._setting("require_populated_input", False),
            fails_if_empty=self._choice("if_source_empty", "accept", "fail") == "fail",
            index=[expect(path, str, place) for place, path in self._entries("index")],
            warnings=warnings,
        )

    def _check_sesam_settings(self) -> None:
        self._choice("type", "merge")
        if self._setting("version", 2) not in (1, 2):
            raise self._fault("version", "it must be 1 or 2")
        for flag in _FLAGS_WITHOUT_EFFECT:
            self._setting(flag, False)

    def _read_datasets(self) -> None:
        for place, entry in self._entries("datasets"):
            words = expect(entry, str, place).split()
            if len(words) not in (1, 2):
                raise InvalidDefinitionError(place, 'write "DATASET" or "DATASET ALIAS"')
            name, alias = expect_dataset_name(words[0], place), words[-1]
            if name in self._datasets:
                raise InvalidDefinitionError(place, f"dataset {quoted(name)} is listed twice")
            if alias in self._aliases:
                raise InvalidDefinitionError(place, f"alias {quoted(alias)} is used twice")
            if alias == "_":
                raise InvalidDefinitionError(place, '"_" is the current item, so it is no alias')
            self._aliases[alias] = name
            self._datasets[name] = DatasetRules(offset=len(self._datasets))
        if not self._datasets:
            raise self._fault("datasets", "list at least one dataset")

    def _read_initial_datasets(self) -> list[str] | None:
        if "initial_datasets" not in self._source:
            return None
        return [
            expect_dataset_name(expect(entry, str, place).strip().partition(" ")[0], place)
            for place, entry in self._entries("initial_datasets")
        ]

    def _read_key_spaces(self, first: int) -> list[str]:
        # Rules that share an expression are one space: a = b and b = c give {a, b, c}.
        spaces: list[dict[str, tuple[Expression, Json]]] = []
        for tied in self._tied_expressions():
            space = {}
            for place, source in tied:
                expression = self._expression(source, place)
                space[expression.identity] = expression, source
            overlapping = [other for other in spaces if other.keys() & space.keys()]
            if not overlapping:
                spaces.append(space)
                continue
            for other in overlapping[1:]:
                overlapping[0].update(other)
                spaces.remove(other)
            overlapping[0].update(space)
        for number, space in enumerate(spaces, first):
            for expression, _ in space.values():
                self._rules_of(expression).keys.append(KeyRule(number, expression))
        return [" = ".join(_as_written(source) for _, source in s.values()) for s in spaces]

    def _tied_expressions(self) -> Iterator[list[tuple[str, Json]]]:
        for place, rule in self._entries("equality"):
            if len(expect(rule, list, place)) != 3 or rule[0] != "eq":
                raise InvalidDefinitionError(place, 'write ["eq", EXPRESSION, EXPRESSION]')
            yield [(within(place, index), rule[index]) for index in (1, 2)]
        for place, sources in self._entries("equality_sets"):
            if not expect(sources, list, place):
                raise InvalidDefinitionError(place, "list at least one expression")
            yield [(within(place, index), source) for index, source in enumerate(sources)]

    def _read_links(self) -> None:
        for place, entry in self._entries("links"):
            link = expect_object(entry, ("from", "to"), place)
            if len(link) < 2:
                raise InvalidDefinitionError(place, 'write {"from": EXPRESSION, "to": ALIAS}')
            expression = self._expression(link["from"], within(place, "from"))
            to = expect_choice(link["to"], self._aliases, within(place, "to"))
            self._rules_of(expression).links.append(LinkRule(expression, self._aliases[to]))

    def _read_target(self) -> None:
        for rules, rule in (entries := self._qualifying("target")):
            rules.targets.append(rule)
        if not entries:
            for rules in self._datasets.values():
                rules.targets.append(TargetRule(0, None))

    def _read_publish(self) -> bool:
        for rules, rule in (entries := self._qualifying("publish")):
            rules.publishing.append(rule)
        if "publish" in self._source and not entries:
            raise self._fault("publish", "list at least one alias or predicate, or leave it out")
        return bool(entries)

    def _qualifying(self, key: str) -> list[tuple[DatasetRules, TargetRule]]:
        entries = [
            parse_preference(entry, self._aliases, place) for place, entry in self._entries(key)
        ]
        return [
            (self._datasets[entry.dataset or ""], TargetRule(rank, entry.expression))
            for rank, entry in enumerate(entries)
        ]

    def _field_names(self, key: Json, place: str) -> list[str]:
        if not isinstance(key, list):
            return [self._field_name(key, place)]
        if not key:
            raise InvalidDefinitionError(place, "list at least one field")
        return [self._field_name(name, within(place, n)) for n, name in enumerate(key)]

    def _field_name(self, name: Json, place: str) -> str:
        if expect(name, str, place) in self._fields:
            return str(name)
        hint = suggestion(name, self._fields) if self._fields else "add it under fields"
        raise InvalidDefinitionError(place, f"unknown field {quoted(name)}; {hint}")

    def _read_max_holders(self, default: int | None) -> int | None:
        if self._source.get("max_holders", default) is None:
            return None
        if (most := self._setting("max_holders", default or 0)) < 2:
            raise self._fault("max_holders", "it must be at least 2, or null for no limit")
        return most

    def _read_label(self, priorities: Collection[str]) -> str | None:
        if "label" not in self._source:
            fields = self._fields.values()
            names = (f.name for kind in ("name", "company") for f in fields if f.kind.name == kind)
            return next(names, None)
        label = self._setting("label", "")
        if self._fields and label not in priorities:
            return self._field_name(label, within(self._place, "label"))
        return label

    def _read_priorities(self) -> Iterator[tuple[str, Priority]]:
        priorities: JsonObject = self._setting("priorities", {})
        for name, rule in priorities.items():
            place = within(within(self._place, "priorities"), name)
            if self._is_reserved(name):
                raise InvalidDefinitionError(place, "this property is not merged")
            yield name, parse_priority(rule, self._aliases, place)

    def _read_stamps(self, taken: Collection[str]) -> dict[str, str]:
        place, given = within(self._place, "stamps"), self._source.get("stamps", {})
        if isinstance(given, list):
            given = {expect_choice(each, STAMPS, place): each for each in given}
        stamps = expect_object(given, STAMPS, place)
        for stamp, name in stamps.items():
            is_used = expect(name, str, within(place, stamp)) in taken or self._is_reserved(name)
            if is_used or not name or [*stamps.values()].count(name) > 1:
                raise InvalidDefinitionError(
                    place, f'{quoted(name)} is taken; name another, as in {{"{stamp}": "${stamp}"}}'
                )
        return stamps

    def _is_reserved(self, name: str) -> bool:
        return name in (*BOOKKEEPING, "$ids", "$links") or (
            name == "$members" and bool(self._fields)
        )

    def _expression(self, source: Json, place: str) -> Expression:
        return compile_expression(source, self._aliases, place)

    def _rules_of(self, expression: Expression) -> DatasetRules:
        return self._datasets[self._aliases[expression.alias]]

    def _entries(self, key: str) -> list[tuple[str, Json]]:
        entries: list[Json] = self._setting(key, [])
        return [(within(within(self._place, key), i), entry) for i, entry in enumerate(entries)]

    def _setting(self, key: str, default: T) -> T:
        return expect(self._source.get(key, default), type(default), within(self._place, key))

    def _choice(self, key: str, default: str, *others: str) -> str:
        value = self._source.get(key, default)
        return expect_choice(value, {default, *others}, within(self._place, key))

    def _fault(self, key: str, cause: str) -> InvalidDefinitionError:
        return InvalidDefinitionError(within(self._place, key), cause)


def _as_written(source: Json) -> str:
    return source if isinstance(source, str) and source.isprintable() else encode(source).decode()
