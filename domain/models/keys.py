"""Natural keys. Each is worked out once, after the keys that it is made of."""

from collections.abc import Iterator, Mapping

from domain.models.findings import Findings
from domain.models.merging import apply_directives
from domain.models.outlines import Outline
from domain.models.paths import Key, Keys, Path, Paths
from domain.models.syntax import ENTITIES, Definition, Place

MAX_KEY_COLUMNS = 32


def natural_keys(outlines: Mapping[Definition, Outline], findings: Findings) -> Keys:
    keys: dict[Definition, Key] = {}
    for definition in _parts_first(outlines, findings):
        keys[definition] = _key_of(outlines[definition], keys, findings)
    return keys


def report_wide_key(name: str, place: Place, findings: Findings) -> None:
    message = f"the key of {name} has more than the {MAX_KEY_COLUMNS} columns PostgreSQL allows"
    findings.add("TOO_LARGE", place, message, "merge some of its paths, or shorten the identity")


def _key_of(outline: Outline, keys: Keys, findings: Findings) -> Key:
    definition, paths = outline.definition, Paths()
    for leaf in outline.identity:
        paths.add(leaf, keys)
    # Faults are left to the pass over the whole entity, which meets each of them again.
    apply_directives(outline, paths, keys, Findings())
    parts: dict[str, Path] = {}
    for path in paths.all():
        # Namesakes are merged by name, and reported by the pass over the whole entity.
        if not path.merged_into and parts.setdefault(path.column.lower(), path) is not path:
            path.merged_into = parts[path.column.lower()]
    if len(parts) > MAX_KEY_COLUMNS:
        report_wide_key(definition.name, definition.place, findings)
        return Key([], Paths())
    if definition.kind in ENTITIES and not outline.identity and _is_whole(definition):
        message = f"{definition.name} has no identity"
        fix = "mark a property with `is part of identity`"
        findings.add("INVALID_IDENTITY", definition.place, message, fix)
    return Key([parts[name] for name in sorted(parts)], paths)


def _is_whole(definition: Definition) -> bool:
    """Whether nothing undefined could hold its identity."""
    return not definition.lacks_base and not any(
        member.is_unresolved and (member.is_identity or member.kind == "inline common")
        for member in definition.members
    )


def _parts_first(
    outlines: Mapping[Definition, Outline], findings: Findings
) -> Iterator[Definition]:
    """Depth first, with a stack of its own, as identities may run a thousand entities deep."""
    done: set[Definition] = set()
    for start in outlines:
        walking = {} if start in done else {start: iter(outlines[start].identity)}
        while walking:
            current = next(reversed(walking))
            leaf = next(walking[current], None)
            if leaf is None:
                del walking[current]
                done.add(current)
                yield current
            elif (step := leaf.chain[-1]).is_reference and step.target:
                if step.target in walking:
                    message = f"the identity of {step.owner.name} includes itself by {step.name}"
                    findings.add("CYCLE", step.place, message, "take it out of the identity")
                    # Left in, it would also collide with the key that it repeats.
                    outlines[current].leaves.remove(leaf)
                elif step.target not in done:
                    walking[step.target] = iter(outlines[step.target].identity)
