"""What a merge's rules read from its datasets."""

from collections.abc import Iterator

from domain.definitions import within
from domain.expressions import Expression
from domain.expressions.paths import EXACT_NAME_PREFIX
from domain.fields.field import Column, Computed, Field, Joined, Namesake, Origin
from domain.merges.definition import MergeDefinition, Priority
from domain.vetting import Need

_NEVER_APPLIES = ", so this priority never applies"


def needs_of_merge(definition: MergeDefinition) -> Iterator[Need]:
    for dataset, rules in definition.datasets.items():
        for key in rules.keys:
            yield from _read_by(
                key.expression, dataset, f"the key {definition.key_spaces[key.space]}"
            )
        for link in rules.links:
            yield from _read_by(link.expression, dataset, "links")
        for place, entries in (("target", rules.targets), ("publish", rules.publishing)):
            for entry in entries:
                yield from _read_by(entry.predicate, dataset, place)
    for field in definition.fields.values():
        yield from _of_field(field)
    for name, priority in definition.priorities.items():
        yield from _of_priority(definition, name, priority)
    if definition.other_priority:
        yield from _of_priority(definition, "*", definition.other_priority)
    if definition.label and definition.label not in definition.columns:
        yield Need("label", dict.fromkeys(definition.datasets, definition.label))


def _read_by(expression: Expression | None, dataset: str, place: str) -> Iterator[Need]:
    if not expression:
        return
    for names in dict.fromkeys(expression.paths):
        if path := ".".join(name.removeprefix(EXACT_NAME_PREFIX) for name in names):
            yield Need(place, {dataset: path}, alias=expression.alias)


def _of_field(field: Field) -> Iterator[Need]:
    place = within("fields", field.name)
    is_by_name = all(isinstance(origin, Namesake) for origin in field.origins.values())
    if is_by_name and not field.is_compared:
        yield Need(place, dict.fromkeys(field.origins, field.name), is_loose=True)
        return
    for dataset, origin in field.origins.items():
        if is_by_name:
            yield Need(place, {dataset: field.name}, is_loose=True)
        else:
            yield from needs_of_origin(place, dataset, origin)


def needs_of_origin(place: str, dataset: str, origin: Origin) -> Iterator[Need]:
    if isinstance(origin, Column | Joined):
        for column in origin.columns if isinstance(origin, Joined) else [origin]:
            yield Need(place, {dataset: column.path})
    elif isinstance(origin, Computed):
        yield from _read_by(origin.expression, dataset, place)


def _of_priority(definition: MergeDefinition, name: str, rule: Priority) -> Iterator[Need]:
    place, everywhere = within("priorities", name), list(definition.datasets)
    for source in (*rule.sources, *rule.unless, *rule.when):
        if source.dataset:
            yield from _read_by(source.expression, source.dataset, place)
    if rule.otherwise:
        yield from _of_priority(definition, name, rule.otherwise)
    if rule.by and rule.pick != "union" and rule.by not in definition.fields:
        yield Need(within(place, "by"), dict.fromkeys(everywhere, rule.by))
    if name == "*" or any(source.expression for source in rule.sources):
        return
    named = [source.dataset for source in rule.sources]
    datasets = [each for each in named if each] if named and all(named) else everywhere
    if not (field := definition.fields.get(name)):
        yield Need(place, dict.fromkeys(datasets, name), _NEVER_APPLIES)
    elif datasets != everywhere and all(isinstance(field.origins[d], Namesake) for d in datasets):
        yield Need(place, dict.fromkeys(datasets, name), _NEVER_APPLIES, is_loose=True)
