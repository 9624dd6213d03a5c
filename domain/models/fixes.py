"""What would mend two paths that have one column name: a directive, or a role name."""

from itertools import count

from domain.models.merging import overlap
from domain.models.outlines import Outline
from domain.models.paths import Path, column_name
from domain.models.restrictions import breach_of
from domain.models.syntax import Chain, Property, dotted


def fix_for(
    outline: Outline, first: Path, second: Path, one: Chain, other: Chain, is_apart: bool
) -> str | None:
    """`one` and `other` are the paths' chains, from where they part to where they meet again."""
    fixes = [
        _directive(outline, second, other, one) or _directive(outline, first, one, other),
        _role_name(second, first, is_apart) or _role_name(first, second, is_apart),
    ]
    return ", or ".join(filter(None, fixes)) or None


def _directive(outline: Outline, path: Path, source: Chain, target: Chain) -> str | None:
    holder = source[0]
    # MetaEd's grammar takes no directive on a plain value.
    if not holder.type_name or breach_of(source, target) or target[0].is_added_to(holder):
        return None
    whole = path.chain[: path.chain.index(holder)] + source
    merged_away = (within + d.source_chain for within, _, d in outline.directives if d.source_chain)
    if any(overlap(chain, whole) for chain in merged_away):
        return None
    return f"add `merge {dotted(source)} with {dotted(target)}` to {_named(holder)}"


def _role_name(path: Path, rival: Path, is_apart: bool) -> str | None:
    """On a step that the rival does not take. Paths in two tables need not change their columns."""
    own = (step for step in path.leaf.chain if step not in rival.chain)
    for step in sorted(own, key=lambda step: step.is_group):
        if is_apart or column_name(path.leaf, path.rest, {step: "Other"}) != path.name:
            role = _unused_role(step, path, rival, is_apart)
            if step.role_name:
                return f"use `role name {role}` on {_named(step)}"
            return f"add `role name {role}` to {_named(step)}"
    return None


def _unused_role(step: Property, path: Path, rival: Path, is_apart: bool) -> str:
    def works(role: str) -> bool:
        name = column_name(path.leaf, path.rest, {step: role})
        is_taken = any(each.role_name == role for each in (*step.owner.members, *rival.leaf.chain))
        return not is_taken and (is_apart or name.lower() != path.name.lower())

    if step.is_reference and works(step.name):
        return step.name
    return next(filter(works, (f"Other{number if number > 1 else ''}" for number in count(1))))


def _named(step: Property) -> str:
    return f"{step.owner.name}.{step.full_name}"
