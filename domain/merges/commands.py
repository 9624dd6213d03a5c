"""Defining and retiring a merge."""

from collections.abc import Mapping

from domain.defining import Define, Retire
from domain.log import Kind, Position
from domain.merges.events import MergeDefinedV2, MergeRetired, StoppedMergeRetired
from domain.merges.parsing import parse_merge
from domain.merges.variables import with_variables
from domain.values import Json, check_depth


def define_merge(name: str, definition: Json, variables: Mapping[str, Json] = {}) -> Define:
    check_depth(definition)
    definition, warnings = with_variables(definition, variables)
    check_depth(definition)
    warnings += parse_merge(definition).warnings
    return Define(Kind.MERGE, name, MergeDefinedV2(name, definition), warnings)


def retire_merge(name: str, stopped_at: Position | None = None) -> Retire:
    event = MergeRetired(name) if stopped_at is None else StoppedMergeRetired(name, stopped_at)
    return Retire(Kind.MERGE, name, event)
