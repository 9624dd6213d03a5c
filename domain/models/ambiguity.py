"""Paths that have one column name although no directive says that they are the same.

Where they share a table they are merged by that name, as MetaEd merges them.
"""

from collections import defaultdict

from domain.models.findings import Findings
from domain.models.fixes import fix_for
from domain.models.outlines import Outline, Section
from domain.models.paths import Path, Paths
from domain.models.restrictions import have_same_type
from domain.models.syntax import Chain, Property, dotted


class Ambiguities:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self.properties: set[Property] = set()

    def settle(self, outline: Outline, paths: Paths) -> None:
        undecided = {holder for _, holder, d in outline.directives if d.is_undecided}
        named: dict[str, list[Path]] = defaultdict(list)
        for path in paths.all():
            if undecided.isdisjoint(path.leaf.chain):
                named[path.survivor.column.lower()].append(path)
        for namesakes in named.values():
            namesakes.sort(key=lambda path: (not path.leaf.is_key, len(path.leaf.section.chain)))
            self._among(outline, namesakes)

    def _among(self, outline: Outline, namesakes: list[Path]) -> None:
        # Each is held against the first that it meets, so n paths give n findings, and not n².
        standing: list[Path] = []
        for path in namesakes:
            rivals = [other for other in standing if other.survivor is not path.survivor]
            if rival := next((other for other in rivals if not _apart(other, path)), None):
                self._report(outline, rival.survivor, path.survivor, is_apart=False)
                path.survivor.merged_into = rival.survivor
                continue
            if rival := next((o for o in rivals if _are_rival_collections(o, path)), None):
                self._report(outline, rival, path, is_apart=True)
            standing.append(path)

    def _report(self, outline: Outline, first: Path, second: Path, is_apart: bool) -> None:
        if _is_added_to(first, second):
            first, second = second, first
        one, other = _divergence(first.chain, second.chain)
        names = f"{dotted(one)} and {dotted(other)}"
        is_same_type = have_same_type(one[-1], other[-1])
        if is_same_type and (first.leaf.is_key or second.leaf.is_key or is_apart):
            code, reached = "AMBIGUOUS_PATHS", (one[-1].target or one[-1]).name
            message = f"{names} both lead to {reached}, and nothing says whether it is the same one"
            is_error = _needs_a_directive(first, second, one[-1], other[-1])
        elif is_same_type:
            code, message, is_error = "COLUMN_COLLISION", f"{names} share their columns", False
        else:
            code, message = "COLUMN_COLLISION", f"{names} share the column {second.column}"
            is_error = _breaks_a_foreign_key(first, second)
        fix = fix_for(outline, first, second, one, other, is_apart)
        paths = (dotted(one), dotted(other))
        self._findings.add(code, other[0].place, message, fix, paths, is_error)
        self.properties |= {one[0], other[0]}


def _needs_a_directive(first: Path, second: Path, one: Property, other: Property) -> bool:
    """Whether MetaEd's documentation demands one. `one` and `other` are where the paths meet.

    MetaEd asks no more of paths that have any directive or role name on them. Its published models
    also leave an identity beside an optional collection without one.
    """
    if not one.target or (one.target, one.full_name) != (other.target, other.full_name):
        return False
    holders = (each for step in first.chain + second.chain for each in (step, *step.overrides))
    local = first.leaf.chain + second.leaf.chain
    if any(holder.directives for holder in holders) or any(step.role_name for step in local):
        return False
    if any(path.leaf.is_key and not path.leaf.section.chain for path in (first, second)):
        return not any(step.is_collection and not step.is_required for step in local)
    return all(step.is_collection and step.is_reference for step in local)


def _breaks_a_foreign_key(first: Path, second: Path) -> bool:
    """PostgreSQL joins texts of any length, and integers of any size, but not the two."""
    types = {
        "INT" if "INT" in p.sql_type else p.sql_type.partition("(")[0] for p in (first, second)
    }
    return len(types) > 1 and not all(path.leaf.chain[-1].is_value for path in (first, second))


def _apart(first: Path, second: Path) -> bool:
    """Whether no table has a column for both."""
    return not (_reaches(first, second.leaf.section) or _reaches(second, first.leaf.section))


def _reaches(path: Path, section: Section | None) -> bool:
    while path.leaf.is_key and section and section is not path.leaf.section:
        section = section.parent
    return section is path.leaf.section


def _are_rival_collections(first: Path, second: Path) -> bool:
    def role_names(path: Path) -> list[str]:
        return [step.role_name for step in path.leaf.chain if step.role_name]

    if not all(p.rest and any(s.is_collection for s in p.leaf.chain) for p in (first, second)):
        return False
    one, other = _divergence(first.chain, second.chain)
    return (
        not (first.merged_into or second.merged_into)
        and role_names(first) == role_names(second)
        and one[-1].is_reference
        and have_same_type(one[-1], other[-1])
    )


def _divergence(one: Chain, other: Chain) -> tuple[Chain, Chain]:
    """The two chains from where they part to where they meet again."""
    while min(len(one), len(other)) > 1 and one[0] is other[0] and one[0].is_group:
        one, other = one[1:], other[1:]
    shared = cut = 0
    while shared + 1 < min(len(one), len(other)) and one[~shared] is other[~shared]:
        shared += 1
        if one[~shared].is_reference and have_same_type(one[~shared], other[~shared]):
            cut = shared
    return one[: len(one) - cut], other[: len(other) - cut]


def _is_added_to(late: Path, early: Path) -> bool:
    one, other = _divergence(late.chain, early.chain)
    return one[0].is_added_to(other[0])
