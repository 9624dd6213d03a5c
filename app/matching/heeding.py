"""Noticing what others have done around a matcher's pairs: imports, decisions and merges."""

from collections.abc import Collection

from app.matching.backlog import MOST_FRESH
from app.matching.labels import note_labels
from app.matching.pairs import ScoredPair
from app.matching.work import Work
from domain.candidates.events import CandidateEvent, CandidateProposed, CandidateSetAside
from domain.candidates.states import CandidateState
from domain.decisions.events import DECISIONS, PairEvent
from domain.decisions.pairs import Pair
from domain.merges.ids import dataset_of
from projections import log
from projections.base.tallies import tallies
from projections.candidates import queries
from projections.log import BatchSize, CommitHeader
from projections.merges import documents
from projections.storage.database import sql_beside

_SQL = sql_beside(__file__)

_AT_A_TIME = 5_000


async def doubt_candidates(work: Work) -> None:
    """Under a new definition. A standing score counts until its entities are compared again."""
    after, datasets = 0, work.matcher.datasets
    while page := await queries.page(
        work.connection, queries.Selection([work.view]), after, _AT_A_TIME
    ):
        after = page[-1].created
        doubted = [
            ScoredPair.of(proposal)
            if proposal.a.dataset in datasets and proposal.b.dataset in datasets
            else ScoredPair(proposal.sides)
            for each in page
            if not (proposal := each.proposal).imported
            and each.state is not CandidateState.WITHDRAWN
        ]
        await work.pairs.put(doubted)
        await work.backlog.unsettle({side for pair in doubted for side in pair.sides}, is_bulk=True)
    found = await tallies(work.connection, work.merges)
    work.progress.feeds = {merge.name: tally.next_sequence for merge, tally in found.items()}


async def unheeded(work: Work) -> list[CommitHeader]:
    """The next batch of commits that may hold imports and decisions."""
    scopes = [work.matcher.actor, DECISIONS]
    commits = await log.next_commits(work.connection, scopes, work.progress.heeded, BatchSize())
    return [commit for commit in commits if commit.position <= work.head]


async def heed_commits(work: Work) -> bool:
    """Returns whether there were any."""
    if not (commits := await unheeded(work)):
        return False
    progress = work.progress
    is_catching_up = progress.heeded < progress.started
    progress.heeded = commits[-1].position
    others = [commit for commit in commits if commit.actor != work.matcher.actor]
    events = [
        r.event for commit in await log.with_events(work.connection, others) for r in commit.events
    ]
    imported = [e for e in events if isinstance(e, CandidateProposed) and e.imported]
    await work.pairs.put(map(ScoredPair.of, imported))
    last = {event.sides: event for event in events if isinstance(event, CandidateEvent)}
    await work.pairs.drop([pair for pair, e in last.items() if isinstance(e, CandidateSetAside)])
    progress.datasets = sorted(
        {*progress.datasets, *(dataset_of(s) for e in imported for s in e.sides)}
    )
    decided = [e for e in events if isinstance(e, PairEvent) and e.datasets <= {*progress.datasets}]
    # One that stopped fitting while it was decided is withdrawn when that is revoked.
    await work.pairs.remember({event.sides for event in decided})
    await _note_labels(work, decided)
    touched = {
        side for pair in [e.sides for e in imported] + [e.sides for e in decided] for side in pair
    }
    await work.backlog.unsettle(touched, is_catching_up or len(touched) > MOST_FRESH)
    return True


async def _note_labels(work: Work, decided: Collection[PairEvent]) -> None:
    if (learning := work.progress.learning) and (definition := work.matcher.definition):
        streams = {
            event.stream: event.sides
            for event in decided
            if event.datasets <= {*definition.datasets}
            and definition.compares(event.a.dataset, event.b.dataset)
        }
        pages = await log.stream_pages(work.connection, work.head, streams)
        pairs = {streams[stream]: Pair.of(events) for stream, events in pages.items()}
        learning.changed_labels += await note_labels(work.connection, work.matcher.name, pairs)


async def heed_merges(work: Work) -> None:
    """The entities that have changed in any merge, but by the matcher's own approvals."""
    feeds = work.progress.feeds
    for name in feeds.keys() - {merge.name for merge in work.merges}:
        del feeds[name]  # it no longer has the datasets, so whatever it joined is apart again
        await work.backlog.unsettle_all()
    for merge, tally in (await tallies(work.connection, work.merges)).items():
        unread = range(feeds.get(merge.name, 0), tally.next_sequence)
        for since in unread[::_AT_A_TIME]:
            arguments = merge.projection, since, min(since + _AT_A_TIME, unread.stop)
            if not await work.connection.fetchval(_SQL["has_news"], *arguments, work.matcher.actor):
                continue
            page = await documents.changes(work.connection, merge, since - 1, _AT_A_TIME)
            members: set[str] = {member for each in page for member in each.document.members}
            paired = {side for pair in await work.pairs.naming(members) for side in pair}
            await work.backlog.unsettle(members & paired, len(unread) > MOST_FRESH)
        feeds[merge.name] = max(unread.start, unread.stop)
