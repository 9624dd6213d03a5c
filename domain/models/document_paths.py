"""Where a value stands in a document that has the shape of the Ed-Fi API."""

import re
from typing import TypeAlias

from domain.models.naming import is_school_year, overlapped, suffixed
from domain.models.paths import Path
from domain.models.plurals import plural, singular
from domain.models.syntax import Definition, Property

DocumentPath: TypeAlias = tuple[str, ...]

EACH = "[*]"


def document_path(entity: Definition, path: Path) -> DocumentPath:
    steps: list[str] = []
    prefix, siblings = "", entity.members
    for step in path.leaf.chain:
        if step.owner.is_extension:
            steps += ["_ext", step.owner.namespace.lower()]
        if step.is_group and not step.opens_table:
            prefix, siblings = overlapped(prefix, step.role_name), step.members
            continue
        name = overlapped(prefix, _api_name(step))
        if step.opens_table:
            short = overlapped(prefix, _shortest_name(step, siblings))
            steps += [_camel(plural(short)), EACH] if step.is_collection else [_camel(short)]
            prefix, siblings = "", step.members
        if path.rest and step.is_reference:
            steps += [_camel(name + "Reference"), _reference_field(path.rest)]
        elif is_school_year(step.target):
            steps += [_camel(name + "TypeReference"), "schoolYear"]
        elif step.kind == "descriptor":
            steps.append(_camel(suffixed(step.name if step.is_collection else name, "Descriptor")))
        elif not step.is_group:
            steps.append(_camel(singular(short) if step.is_collection else name))
    return tuple(steps)


def shown(path: DocumentPath) -> str:
    return "".join(step if step.startswith("[") else f".{step}" for step in path).lstrip(".")


def _api_name(step: Property) -> str:
    return step.name if step.name.startswith(step.role_name) else step.full_name


def _reference_field(part: Path) -> str:
    """A reference holds the key's columns, with a descriptor's value in place of its id."""
    name = part.name
    if part.end.kind == "descriptor":
        name = name.removesuffix("Id")
    elif part.end.kind == "enumeration" and not is_school_year(part.end.target):
        name = name.removesuffix("Id" if part.end.name.endswith("Type") else "TypeId")
    return _camel(name)


def _shortest_name(step: Property, siblings: list[Property]) -> str:
    """A School has `schoolCategories` beside its base's `educationOrganizationCategories`."""

    def enclosing(each: Property) -> str:
        return each.owner.namespace if each.owner.is_extension else ""

    short = _without_owner(step)
    beside = (each for each in siblings if each is not step and enclosing(each) == enclosing(step))
    is_taken = any(each.opens_table and _without_owner(each) == short for each in beside)
    return _api_name(step) if is_taken else short


def _without_owner(step: Property) -> str:
    """An Assessment's collection of AssessmentScore is `scores`."""
    name, owner = _api_name(step), step.owner.name
    if not step.is_reference:
        for start in (owner, _last_word(owner), step.role_name * owner.endswith(step.role_name)):
            rest = name.removeprefix(start)
            if rest != name and rest[:1].isupper():
                return rest
    return name


def _last_word(name: str) -> str:
    return re.sub(r".*(?=[A-Z])", "", name, count=1)


def _camel(name: str) -> str:
    """An acronym at the start is lowered whole: CTEProgram → cteProgram, URIs → uris."""
    return re.sub(r"^([A-Z]+s?$|[A-Z]+(?=[A-Z])|[A-Z])", lambda start: start[0].lower(), name)
