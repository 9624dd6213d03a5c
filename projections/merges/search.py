"""Live merged entities, by conditions on their documents."""

import re
from collections.abc import Sequence

from domain.conditions import Condition
from domain.errors import InvalidInputError
from domain.merges.feed import Document, Standing
from domain.merges.ids import Slot
from projections.base.search import Search
from projections.base.views import View
from projections.merges import documents
from projections.merges.definitions import definition_of
from projections.merges.listings import Listing, Place
from projections.storage.database import Database


class EntitySearch(Search[Document]):
    async def indexed_paths(self) -> Sequence[str]:
        return (await definition_of(self.database, self.view)).index

    async def all_after(self, after: str, limit: int) -> Sequence[Document]:
        return await documents.live_page(self.database, self.view, after, limit)

    async def with_keys(self, keys: Sequence[str]) -> Sequence[Document]:
        found = await documents.latest(self.database, self.view, map(Slot, keys))
        return [document for document in found.values() if document.standing is Standing.LIVE]

    def key_of(self, item: Document) -> str:
        return item.slot

    def json_of(self, item: Document) -> bytes:
        return documents.Published(self.view, item).json


class ListedSearch(EntitySearch):
    """Among the entities of a listing, and in its order."""

    def __init__(
        self, database: Database, view: View, conditions: Sequence[Condition], listing: Listing
    ) -> None:
        super().__init__(database, view, conditions)
        self._listing = listing
        self._measures: dict[Slot, int] = {}

    async def indexed_paths(self) -> Sequence[str]:
        return ()

    async def all_after(self, after: str, limit: int) -> Sequence[Document]:
        found: list[Document] = []
        place = _place_of(after) if after else None
        # The listing can be ahead of the view, and name entities that the view does not have.
        while len(found) < limit and (places := await self._listing.places_after(place, limit)):
            self._measures |= {slot: measure for measure, slot in places}
            live = {d.slot: d for d in await self.with_keys([slot for _, slot in places])}
            found += [live[slot] for _, slot in places if slot in live]
            if len(places) < limit:
                break
            place = places[-1]
        return found[:limit]

    def key_of(self, item: Document) -> str:
        return f"{self._measures[item.slot]}/{item.slot}"

    async def count(self) -> int:
        if self._conditions:
            return await super().count()
        return sum((await self._listing.sizes()).values())


def _place_of(key: str) -> Place:
    if not (match := re.fullmatch(r"(-?[0-9]{1,18})/(.*)", key, re.DOTALL)):
        raise InvalidInputError("after: it is the cursor of a list with other arguments")
    return int(match[1]), Slot(match[2])
