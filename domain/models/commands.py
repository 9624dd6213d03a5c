"""Defining a model, and binding a dataset to one of its entities."""

from collections.abc import Sequence
from functools import lru_cache

from domain.defining import Define
from domain.definitions import expect, expect_object
from domain.errors import InvalidDefinitionError
from domain.loads.limits import read_max_deletes
from domain.log import Kind
from domain.models.analysis import Analysis, analyse
from domain.models.events import DatasetDefined, ModelDefined
from domain.models.sources import Project
from domain.values import Json

_MOST_FINDINGS_NAMED = 20


@lru_cache(maxsize=8)
def analysis_of(projects: tuple[Project, ...], usi: bool = False) -> Analysis:
    return analyse(projects, usi)


def define_model(name: str, projects: Sequence[Project], strict: bool = False) -> Define:
    if not any(project.files for project in projects):
        raise InvalidDefinitionError("projects", "a model needs at least one file")
    findings = analysis_of(tuple(projects)).findings
    if errors := [str(finding) for finding in findings if finding.is_error or strict]:
        more = len(errors) - _MOST_FINDINGS_NAMED
        named = errors[:_MOST_FINDINGS_NAMED] + ([f"and {more:,} more"] if more > 0 else [])
        raise InvalidDefinitionError("", "the model has errors: " + " | ".join(named))
    warnings = [str(finding) for finding in findings]
    return Define(Kind.MODEL, name, ModelDefined(name, tuple(projects)), warnings)


def define_dataset(name: str, definition: Json) -> Define:
    found = expect_object(definition, ("model", "entity", "max_deletes"), "")
    if "max_deletes" in found:
        read_max_deletes(found["max_deletes"], "max_deletes")
    for key in ("model", "entity") if found.keys() & {"model", "entity"} else ():
        expect(found.get(key), str, key)
    return Define(Kind.DATASET, name, DatasetDefined(name, definition))
