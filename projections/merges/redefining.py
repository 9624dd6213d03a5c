"""Storing what a new definition changes, and nothing that it leaves as it was."""

from collections.abc import Awaitable
from contextlib import closing
from functools import partial

from domain.log import Commit
from domain.merges.definition import MergeDefinition
from domain.merges.ids import Key
from projections.base.overlapping import together
from projections.base.tallies import tally
from projections.base.views import View
from projections.merges import clues, common_keys, documents, rulings, splits
from projections.merges.definitions import definition_from, definition_of
from projections.merges.redefinition import MEMBERS_AT_A_TIME, Redefinition
from projections.merges.rows import MergeRows
from projections.merges.spool import Spool
from projections.storage.database import Connection


async def store_redefinition(connection: Connection, view: View, commit: Commit) -> None:
    recorded, start = commit.events[-1], await tally(connection, view)
    before, definition = await definition_of(connection, view), definition_from(recorded.event)
    position, rows = commit.position, MergeRows(view.projection, start)

    def write() -> Awaitable[None]:
        nonlocal rows
        written, rows = rows, MergeRows(view.projection, start)
        return written.write(connection)

    if _decisions_obeyed(before) != _decisions_obeyed(definition):
        async for sides in rulings.in_the_log(connection, definition, position):
            rows.add_sides(position, await rulings.not_as_stored(connection, view, sides))
            await write()
    ended = await splits.ended_by(connection, view, position)
    for id, split in await splits.members_in(connection, view, ended):
        rows.splits.add(position, view.projection, id, split, None, None)
    if has_new_clues := _clue_rules(before) != _clue_rules(definition):
        await clues.clear(connection, view)

    with closing(Spool()) as spool:
        run = Redefinition(
            connection, view, start, before, definition, position, recorded.recorded_at, spool
        )
        common: dict[Key, int] = {}
        async for change, affected, effect, stored in run.parts(meanwhile=write):
            spool.add_documents(change, affected, effect)
            rows.add_placements(change, effect, stored)
            rows.add_crowds(change, affected, effect)
            common |= effect.common_keys
            for member in change.members.values() if has_new_clues else ():
                rows.clues.note(None, member)
        rows.common_keys.note(
            position, await common_keys.changed_after(connection, view, 0), common
        )

        pages, end = spool.feed(start), start
        while numbered := (await together(write(), partial(next, pages, None)))[1]:
            page, end = numbered
            rows.documents.extend([(position, n, view.projection, *form) for n, *form in page])
    rows.tallies.note(position, end)
    await write()

    # Not only the changed documents: a new definition can index what stays as it was.
    after, now = "", view._replace(position=position)
    while definition.index and (
        live := await documents.live_page(connection, now, after, MEMBERS_AT_A_TIME)
    ):
        rows.add_to_index(definition.index, live)
        await write()
        after = live[-1].slot


def _decisions_obeyed(definition: MergeDefinition) -> object:
    return set(definition.datasets) if definition.use_decisions else set()


def _clue_rules(definition: MergeDefinition) -> object:
    fields = [[definition.fields[name] for name in names] for names in definition.field_keys]
    own = {name: (rules.keys, rules.links) for name, rules in definition.datasets.items()}
    return fields, own, definition.use_decisions
