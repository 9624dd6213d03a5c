"""A matcher's definition. Every command loads this, so it imports no geometry library."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from domain.definitions import expect, expect_choice, expect_dataset_name, expect_object, within
from domain.errors import InvalidDefinitionError, InvalidInputError
from domain.fields.field import Column, Origin
from domain.fields.parsing import parse_origin
from domain.matching.blocking import BlockingKey, parse_blocking_key
from domain.matching.comparisons import (
    MEASURES,
    Comparison,
    Kind,
    expect_number,
    is_neutral,
    parse_comparison,
    positive_number,
)
from domain.matching.model import Model
from domain.matching.rules import NAMED_RULES
from domain.matching.text import folded
from domain.merges.definition import MergeDefinition
from domain.names import checked_name
from domain.values import Json, JsonObject, quoted

LEARNED, AUTO = "learned", "auto"

_OF_A_WRITTEN_RULE = (
    "blocking_keys",
    "max_holders",
    "fields",
    "missing",
    "date_confidence",
    "exclusive",
)
_KEYS = (
    *("merge", "datasets", "type", "rule", "within_dataset", "threshold", "interval", "comment"),
    *_OF_A_WRITTEN_RULE,
)
_STANDARD_FIELDS = ("type", "name", "geometry", "startedAt", "endedAt")
_MAX_HOLDERS = 200


@dataclass(frozen=True, slots=True)
class MatcherDefinition:
    merge_name: str | None
    merge: MergeDefinition
    """Empty where it has none."""
    datasets: Sequence[str]
    type: str | None
    comparisons: Sequence[Comparison]
    """None at all for `rule: learned`."""
    blocking_keys: Sequence[BlockingKey]
    max_holders: int
    origins: Mapping[tuple[str, str], Origin]
    """By dataset and field, where the matcher says for itself what holds a field."""
    within_dataset: bool
    inverts_overlap: bool
    is_exclusive: bool
    """Whether an entity that has a decisive match is scored against no others."""
    null_end_is_ongoing: bool
    threshold: float | None
    is_automatic: bool
    """Whether its model chooses the threshold."""
    interval: float | None
    metres_limit: float | None
    days_limit: float | None
    """0 where the periods must intersect."""

    @property
    def is_learned(self) -> bool:
        return not self.comparisons

    def cutoff(self, model: Model | None) -> float | None:
        """The confidence from which it approves."""
        return model.cutoff if model and self.is_automatic else self.threshold

    def is_decisive(self, parts: Mapping[str, Json]) -> bool:
        """Of a pair with these scores."""
        return any(each.is_decisive and parts.get(each.name) == 1 for each in self.comparisons)

    def compares(self, a: str, b: str) -> bool:
        """Whether it compares the entities of one dataset with those of another."""
        return a != b or (self.within_dataset and a not in self.merge.one_per_dataset)


def merge_named_in(definition: Json) -> str | None:
    if "merge" not in expect(definition, dict, ""):
        return None
    name = expect(definition["merge"], str, "merge")
    try:
        return checked_name(name, "merge")
    except InvalidInputError as error:
        raise InvalidDefinitionError("merge", str(error)) from None


def parse_matcher(
    definition: Json, merge: MergeDefinition | None = None, is_v1: bool = False
) -> MatcherDefinition:
    """`merge` is the one that it names. Without that, it has no datasets."""
    source = expect_object(definition, _KEYS, "")
    merge_name, merge = merge_named_in(source), merge or MergeDefinition()
    listed = _datasets(source) if "datasets" in source or not merge_name else None
    datasets = [
        name for name in listed or merge.datasets if not merge_name or name in merge.datasets
    ]
    within_dataset = expect(source.get("within_dataset", bool(merge_name)), bool, "within_dataset")
    if listed and len(listed) == 1 and not within_dataset:
        raise InvalidDefinitionError(
            "datasets", 'list a second dataset, or set "within_dataset": true'
        )
    comparisons = _comparisons(source)
    keys = [parse_blocking_key(key, place) for place, key in _entries(source, "blocking_keys")]
    metres_limit = _limit(comparisons, Kind.DISTANCE)
    days_limit = _limit(comparisons, Kind.DATE_GAP, Kind.DATE_OVERLAP)
    if comparisons and not keys and metres_limit is None and days_limit is None:
        raise InvalidDefinitionError(
            "rule",
            'it would compare everything with everything; add "blocking_keys", '
            'or a distance or a date_gap with "under"',
        )
    fields = {comparison.field for comparison in comparisons if comparison.field}
    fields.update(_STANDARD_FIELDS, (part.field for key in keys for part in key))
    date_confidence = expect_choice(
        source.get("date_confidence", "overlap"), ("overlap", "published"), "date_confidence"
    )
    if (max_holders := expect(source.get("max_holders", _MAX_HOLDERS), int, "max_holders")) < 2:
        raise InvalidDefinitionError("max_holders", "it must be at least 2")
    is_exclusive = expect(source.get("exclusive", False), bool, "exclusive")
    if is_exclusive and not any(comparison.is_decisive for comparison in comparisons):
        raise InvalidDefinitionError("exclusive", "it needs a comparison that is decisive")
    return MatcherDefinition(
        merge_name=merge_name,
        merge=merge,
        datasets=datasets,
        type=_type(source),
        comparisons=comparisons,
        blocking_keys=keys,
        max_holders=min(max_holders, 10**9),
        origins=dict(_origins(source.get("fields", {}), fields, datasets, listed)),
        within_dataset=within_dataset,
        inverts_overlap=date_confidence == "published",
        is_exclusive=is_exclusive,
        null_end_is_ongoing=not is_v1,
        threshold=_threshold(source, is_learned=not comparisons),
        is_automatic=source.get("threshold") == AUTO,
        interval=positive_number(source, "interval", ""),
        metres_limit=metres_limit,
        days_limit=days_limit,
    )


def _threshold(source: JsonObject, is_learned: bool) -> float | None:
    if source.get("threshold", AUTO) != AUTO:
        return expect_number(source["threshold"], 1, "threshold")
    if "threshold" in source and not is_learned:
        raise InvalidDefinitionError(
            "threshold",
            f'"{AUTO}" needs "rule": "{LEARNED}", whose confidence is a probability; '
            "give a written rule a number from 0 to 1",
        )
    return None


def _entries(source: JsonObject, key: str) -> Iterator[tuple[str, Json]]:
    for index, entry in enumerate(expect(source.get(key, []), list, key)):
        yield within(key, index), entry


def _datasets(source: JsonObject) -> list[str]:
    names: list[str] = []
    for place, entry in _entries(source, "datasets"):
        name = expect(entry, str, place)
        if name in names:
            raise InvalidDefinitionError(place, f"dataset {quoted(name)} is listed twice")
        names.append(expect_dataset_name(name, place))
    if not names:
        raise InvalidDefinitionError("datasets", 'list at least one dataset, or name a "merge"')
    return names


def _type(source: JsonObject) -> str | None:
    if "type" not in source:
        return None
    if not (name := folded(expect(source["type"], str, "type"))):
        raise InvalidDefinitionError("type", "it is blank; leave it out to compare every type")
    return name


def _comparisons(source: JsonObject) -> list[Comparison]:
    rule, names = source.get("rule"), [*NAMED_RULES, LEARNED]
    if rule == LEARNED:
        for key in source.keys() & _OF_A_WRITTEN_RULE:
            raise InvalidDefinitionError(
                key, "a learned rule compares its merge's fields by itself; leave this out"
            )
        return []
    if isinstance(rule, str):
        rule = NAMED_RULES[expect_choice(rule, names, "rule")]
    if not isinstance(rule, list) or not rule:
        raise InvalidDefinitionError(
            "rule", f"give {', '.join(map(quoted, names))} or a list of comparisons"
        )
    comparisons = []
    taken = set(MEASURES.values())
    for index, entry in enumerate(rule):
        place = within("rule", index)
        comparison = parse_comparison(entry, place, is_neutral(source, ""))
        if comparison.name in taken:
            raise InvalidDefinitionError(
                place, f'{quoted(comparison.name)} names another part; give this one a "name"'
            )
        taken.add(comparison.name)
        comparisons.append(comparison)
    if not any(comparison.weight for comparison in comparisons):
        raise InvalidDefinitionError("rule", "give at least one comparison a weight above 0")
    # Distance costs the most, so the other requirements get to refuse a pair first.
    return sorted(comparisons, key=lambda comparison: comparison.kind is Kind.DISTANCE)


def _limit(comparisons: Sequence[Comparison], *kinds: Kind) -> float | None:
    limits = (each.under for each in comparisons if each.kind in kinds and each.is_required)
    return min(limits, default=None)


def _origins(
    source: Json, fields: set[str], datasets: Sequence[str], listed: Sequence[str] | None
) -> Iterator[tuple[tuple[str, str], Origin]]:
    for field, written in expect_object(source, fields, "fields").items():
        place = within("fields", field)
        is_by_dataset = isinstance(written, dict) and (
            "expression" not in written or "expression" in datasets
        )
        if not is_by_dataset:
            origin = _origin(written, {}, place, field)
            yield from (((dataset, field), origin) for dataset in datasets)
            continue
        # A merge's datasets can change after the matcher is defined.
        for dataset, own in expect_object(written, listed or written, place).items():
            yield (dataset, field), _origin(own, {dataset: dataset}, within(place, dataset), field)


def _origin(source: Json, aliases: Mapping[str, str], place: str, field: str) -> Origin:
    if isinstance(source, str):
        return Column(source)
    return parse_origin(source, aliases, place, is_date=field in ("startedAt", "endedAt"))
