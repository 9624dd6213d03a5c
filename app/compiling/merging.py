"""Merging spooled releases, on as many cores as there are."""

import multiprocessing
import os
from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from typing import TypeAlias

from app.compiling.forks import die_with_parent
from app.compiling.spool import Spool, Spooled
from app.compiling.style import Style
from domain.records.compiled import compile_releases, reused_id_warning
from domain.records.package import package_record
from domain.records.rules import Rules
from domain.records.ties import tie_warnings
from domain.records.versioned import version_releases
from domain.values import encode_sorted, quoted

_BYTES_IN_A_BATCH = 1_000_000
_FEWEST_BYTES_FOR_PROCESSES = 4_000_000
_MOST_PROCESSES = 8

Merged: TypeAlias = tuple[bytes, list[str]]
"""The output for some records, and their warnings."""


@dataclass(frozen=True)
class Job:
    spool: Spool
    rules: Rules
    style: Style
    versioned: bool
    package: bool
    linked_releases: bool

    def merge(self, ocids: Sequence[str]) -> Merged:
        documents, warnings = [], []
        for ocid in ocids:
            spooled, own = _distinct(self.spool.read(ocid))
            documents.append(self._document(spooled, own))
            warnings += [f"record {quoted(ocid)}: {warning}" for warning in own]
        return b",".join(documents) if self.package else b"\n".join([*documents, b""]), warnings

    def _document(self, spooled: Sequence[Spooled], warnings: list[str]) -> bytes:
        releases = [each.release for each in spooled]
        warnings += tie_warnings(self.rules, releases)
        if self.versioned and not self.package:
            return self.style.document(version_releases(self.rules, releases))
        compiled = compile_releases(self.rules, releases)
        warnings += compiled.warnings
        if not self.package:
            return self.style.document(compiled.release)
        uris = [each.package_uri for each in spooled] if self.linked_releases else None
        return self.style.record(
            package_record(
                self.rules, releases, compiled.release, versioned=self.versioned, package_uris=uris
            )
        )


def _distinct(spooled: list[Spooled]) -> tuple[list[Spooled], list[str]]:
    """Each release once, as the log would hold them, and the warnings about reused ids."""
    if len({each.release.id for each in spooled}) == len(spooled):
        return spooled, []
    by_content: dict[bytes, Spooled] = {}
    for each in spooled:
        by_content.setdefault(encode_sorted(each.release.data), each)
    uses = Counter(each.release.id for each in by_content.values())
    reused = sorted(id for id, count in uses.items() if id and count > 1)
    return list(by_content.values()), [reused_id_warning(id) for id in reused]


def merged(job: Job) -> Generator[Merged, None, None]:
    """In the order of ocids."""
    batches = list(job.spool.batches(_BYTES_IN_A_BATCH))
    cores = min(os.cpu_count() or 1, _MOST_PROCESSES)
    if cores == 1 or job.spool.size < _FEWEST_BYTES_FOR_PROCESSES:
        yield from map(job.merge, batches)
        return
    # Forked, so that each process has the job and its open file without either being sent.
    pool = ProcessPoolExecutor(cores, multiprocessing.get_context("fork"), _adopt, (job,))
    try:
        ahead: deque[Future[Merged]] = deque()
        for batch in batches:
            ahead.append(pool.submit(_merge_adopted, batch))
            if len(ahead) > 2 * cores:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
    finally:
        pool.shutdown(cancel_futures=True)


_adopted: list[Job] = []


def _adopt(job: Job) -> None:
    die_with_parent()
    _adopted.append(job)


def _merge_adopted(ocids: Sequence[str]) -> Merged:
    return _adopted[0].merge(ocids)
