"""Exports: each streams JSON documents from one view, in bounded memory."""

from collections.abc import AsyncIterator
from datetime import UTC, datetime

from domain.decisions.events import PrimaryChosen, Verdict
from domain.errors import NotFoundError
from domain.records.compiled import compile_releases
from domain.records.events import ReleaseAdded
from domain.records.package import PackageMetadata, SourcePackages, package_record
from domain.records.versioned import version_releases
from domain.values import decode, encode
from projections.base.views import View, refreshed
from projections.decisions import queries as decisions
from projections.merges import documents
from projections.records import queries
from projections.records.queries import RecordVersion
from projections.storage.database import Database

_DOCUMENTS_AT_A_TIME = 1000


async def feed(
    database: Database,
    view: View,
    since: int = -1,
    limit: int | None = None,
) -> AsyncIterator[bytes]:
    while limit is None or limit > 0:
        size = min(limit or _DOCUMENTS_AT_A_TIME, _DOCUMENTS_AT_A_TIME)
        view = await refreshed(database, view)
        page = await documents.changes(database, view, since, size)
        if not page:
            return
        for change in page:
            yield change.json
        since, limit = page[-1].document.sequence, limit and limit - len(page)


async def _pages(database: Database, view: View) -> AsyncIterator[list[RecordVersion]]:
    after = ""
    while page := await queries.page(database, await refreshed(database, view), after, 200):
        yield page
        after = page[-1].key


async def _with_releases(
    database: Database, view: View, released_by: datetime | None
) -> AsyncIterator[tuple[RecordVersion, list[ReleaseAdded]]]:
    async for page in _pages(database, view):
        stored = await queries.releases(database, page[0].view, [record.key for record in page])
        for record in page:
            events = [each.event for each in stored[record.key]]
            if events := [e for e in events if not released_by or e.instant <= released_by]:
                yield record, events


async def merged_releases(
    database: Database, view: View, *, versioned: bool, released_by: datetime | None = None
) -> AsyncIterator[bytes]:
    if not versioned and not released_by:
        async for page in _pages(database, view):
            for record in page:
                yield record.compiled
        return
    rules = await queries.rules_of(database, view)
    async for _, events in _with_releases(database, view, released_by):
        releases = [event.release for event in events]
        merged = (
            version_releases(rules, releases)
            if versioned
            else compile_releases(rules, releases).release
        )
        yield encode(merged)


async def record_package(
    database: Database,
    view: View,
    metadata: PackageMetadata,
    *,
    linked_releases: bool,
    versioned: bool,
    released_by: datetime | None = None,
) -> AsyncIterator[bytes]:
    """The pieces of one package. Its metadata comes last, when its sources are known."""
    rules = await queries.rules_of(database, view)
    sources = SourcePackages()
    lead = b'{"records":['
    async for record, events in _with_releases(database, view, released_by):
        releases, uris = [event.release for event in events], [e.package_uri for e in events]
        for event in events:
            sources.add(event.package)
        packaged = package_record(
            rules,
            releases,
            compile_releases(rules, releases).release if released_by else decode(record.compiled),
            versioned=versioned,
            package_uris=uris if linked_releases else None,
        )
        yield lead + encode(packaged)
        lead = b","
    if lead != b",":
        raise NotFoundError(f"collection {view.name} has no records, and a package needs one")
    yield b"]," + encode(sources.valid_header(metadata, rules, datetime.now(UTC)))[1:]


async def exported_decisions(database: Database, view: View) -> AsyncIterator[bytes]:
    after = 0
    while page := await decisions.page(database, view, None, after, 1000):
        after = page[-1].id
        for decision in page:
            made = decision.made
            optional = {
                "reason": made.reason,
                "matcher": made.matcher,
                "resolves": made.resolves,
                "primary": isinstance(made, PrimaryChosen)
                and ("event_id1" if made.primary == made.a else "event_id2"),
                "revoked": decision.revocation is not None,
            }
            yield encode(
                {
                    "dataset1": made.a.dataset,
                    "event_id1": made.a.id,
                    "dataset2": made.b.dataset,
                    "event_id2": made.b.id,
                    "approved": made.verdict is Verdict.SAME,
                    "approved_by": made.decided_by,
                    "approved_at": made.decided_at,
                    **{name: value for name, value in optional.items() if value},
                }
            )
