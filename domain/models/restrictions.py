"""What may be merged with what."""

from typing import NamedTuple

from domain.models.syntax import Chain, Definition, Property, dotted


class Breach(NamedTuple):
    code: str
    reason: str
    is_error: bool = True


def shared_class(one: Property, other: Property) -> Definition | None:
    """The more general of two referenced definitions, if one is the other or its subclass."""
    for general, special in ((one.target, other.target), (other.target, one.target)):
        if special and general in special.lineage:
            return general
    return None


def have_same_type(one: Property, other: Property) -> bool:
    if one.target or other.target:
        return shared_class(one, other) is not None
    return one.kind == other.kind


def breach_of(source: Chain, target: Chain) -> Breach | None:
    if not have_same_type(source[-1], target[-1]):
        return Breach(
            "MERGE_TYPE_MISMATCH",
            f"{dotted(source)} is {_type_of(source[-1])}, "
            f"but {dotted(target)} is {_type_of(target[-1])}",
        )
    if source[-1].is_collection or source[-1].is_group:
        return Breach("MERGE_SOURCE_INVALID", f"{dotted(source)} is a collection or a common")
    if outside := _outside_identity(source):
        return Breach("MERGE_SOURCE_INVALID", outside)
    if table := next((step for step in target if step.opens_table), None):
        return Breach("MERGE_TARGET_INVALID", f"{table.full_name} is a collection or a common")
    if outside := _outside_identity(target):
        return Breach("MERGE_TARGET_INVALID", outside)
    if any(step.opens_table for step in source) and not all(map(_keeps_identity, target)):
        return Breach(
            "MERGE_TARGET_INVALID",
            f"{dotted(source)} is in a collection or a common, so its target must be "
            f"part of {target[0].owner.name}'s own identity, and {dotted(target)} is not",
        )
    if optional := _not_identity(target[-1]):
        return Breach("MERGE_TARGET_INVALID", optional, is_error=False)
    return None


def _keeps_identity(step: Property) -> bool:
    return step.is_identity or (step.kind == "inline common" and step.is_required)


def _outside_identity(chain: Chain) -> str | None:
    """A reference carries only the identity of what it refers to."""
    first = next((index for index, step in enumerate(chain) if step.is_reference), len(chain))
    return next((_not_identity(s) for s in chain[first + 1 :] if not _keeps_identity(s)), None)


def _not_identity(step: Property) -> str | None:
    if step.is_identity:
        return None
    return f"{step.full_name} is not part of {step.owner.name}'s identity"


def _type_of(end: Property) -> str:
    return f"{end.kind} {end.target.qualified_name}" if end.target else f"of type {end.kind}"
