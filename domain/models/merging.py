"""Merges paths away, where a directive says so and nowhere else."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.models.directives import report
from domain.models.findings import Findings
from domain.models.outlines import Outline
from domain.models.paths import Keys, Path, Paths, follow
from domain.models.restrictions import shared_class
from domain.models.syntax import Chain, Directive, dotted


class _Merge(NamedTuple):
    directive: Directive
    source: Path
    target: Path

    @property
    def joins_keys(self) -> bool:
        return self.source.leaf.is_key and self.target.leaf.is_key


def apply_directives(outline: Outline, paths: Paths, keys: Keys, findings: Findings) -> None:
    merges = _merges(outline, paths, keys, findings)
    # Identities go first, so that the key is the same whether or not the rest is known yet.
    for merge in sorted(merges, key=lambda merge: not merge.joins_keys):
        _apply(merge, findings)


def _merges(outline: Outline, paths: Paths, keys: Keys, findings: Findings) -> Iterator[_Merge]:
    merged_away: dict[Chain, Directive] = {}
    for within, _, directive in outline.directives:
        if not directive.source_chain:
            continue
        source, target = within + directive.source_chain, within + directive.target_chain
        if earlier := next((d for c, d in merged_away.items() if overlap(c, source)), None):
            reason = f"{dotted(directive.source_chain)} is already merged away by `{earlier}`"
            report(findings, "MERGED_TWICE", directive, reason, "remove one of the two")
            continue
        if source == target:
            report(findings, "MERGE_CYCLE", directive, "its paths are the same", "remove it")
            continue
        merged_away[source] = directive
        parts: list[Path | None] = [None]
        if source[-1].is_reference and (general := shared_class(source[-1], target[-1])):
            parts = [*keys[general].parts] if general in keys else []
        for part in parts:
            gone, kept = follow(source, part, paths, keys), follow(target, part, paths, keys)
            if gone and kept and gone is not kept:
                yield _Merge(directive, gone, kept)


def overlap(one: Chain, other: Chain) -> bool:
    return all(a is b for a, b in zip(one, other, strict=False))


def _apply(merge: _Merge, findings: Findings) -> None:
    gone, kept = merge.source.survivor, merge.target.survivor
    if kept is merge.source:
        reason = "its target is merged back into its source, so neither would remain"
        report(findings, "MERGE_CYCLE", merge.directive, reason, "remove one of the directives")
    elif gone is kept:
        return
    elif gone.leaf.is_key and kept.leaf.is_key and not merge.joins_keys:
        reason = f"it joins the identities {dotted(gone.chain)} and {dotted(kept.chain)} indirectly"
        fix = "remove it, and merge those directly"
        report(findings, "MERGE_TARGET_INVALID", merge.directive, reason, fix, is_error=False)
    elif gone.leaf.is_key and not kept.leaf.is_key:
        # Other tables refer to a key column, and an optional reference cannot stand in for it.
        kept.merged_into = gone
    else:
        gone.merged_into = kept
