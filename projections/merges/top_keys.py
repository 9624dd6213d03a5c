"""The keys that join the most members of a merge at present."""

from domain.merges.ids import Key
from projections.base.views import View
from projections.merges import clues, common_keys, lookup, members
from projections.merges.definitions import definition_of
from projections.storage.database import Database

# The index does not say which clues are marks of links, so more are read than are wanted.
_CLUES_FOR_A_KEY = 20


async def top_keys(database: Database, view: View, limit: int) -> list[tuple[Key, int, str | None]]:
    """Each with its count and a holder's entity. Those past `max_holders` are left out."""
    common = await common_keys.changed_after(database, view, 0)
    holders = await clues.of_the_most_held(database, view, common, limit * _CLUES_FOR_A_KEY)
    definition = await definition_of(database, view)
    found = await members.members_at(database, view, definition, {}, holders)
    keys = {key: id for id in sorted(found) for key in found[id].keys if key not in common}
    counts = await clues.holder_counts(database, view, list(keys))
    shared = [(key, count) for key, count in counts.items() if count > 1]
    top = sorted(shared, key=lambda share: (-share[1], share[0]))[:limit]
    entities = await lookup.by_members(database, view, {keys[key] for key, _ in top})
    return [(key, count, e.id if (e := entities.get(keys[key])) else None) for key, count in top]
