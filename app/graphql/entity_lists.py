"""Listing a merge's entities: searched, filtered and ordered."""

import strawberry

from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.inputs import AsOf, Where, conditions_of, view_as_of
from app.graphql.merge_types import MergedEntity
from app.graphql.paging import Connection, connection, key_after, page_size
from app.graphql.scalars import described_enum
from domain.log import Kind
from domain.merges.ids import Slot
from domain.merges.listing import EntityOrder, Selection, words_sought
from domain.merges.problems import checked_code
from projections.base.views import View
from projections.merges import lookup, problems
from projections.merges.listings import listing_of
from projections.merges.search import EntitySearch, ListedSearch
from projections.storage.database import Database

_MOST_WORDS = 20

described_enum(
    EntityOrder,
    "Which entities come first.",
    ID="Those whose ids come first.",
    LARGEST="Those with the most members.",
    SMALLEST="Those with the fewest members.",
    NEWEST="Those with the latest `modifiedAt`.",
    OLDEST="Those with the earliest `modifiedAt`.",
)


async def _with_problem(database: Database, view: View, code: str) -> set[Slot]:
    standing = await problems.standing(database, view)
    named = {ref.key for each in standing if code in (each.code, "any") for ref in each.members}
    return {entity.slot for entity in (await lookup.by_members(database, view, named)).values()}


@strawberry.type
class EntityListQueries:
    @field(
        "A merge's live entities. `where` looks at their documents. Each word of `search` must "
        "start a word of the document, whatever its case and accents. `problem` is the code of "
        "one that names a member, or `any`."
    )
    async def entities(
        self,
        info: Info,
        merge: str,
        where: list[Where] | None = None,
        first: int = 100,
        after: str | None = None,
        as_of: AsOf | None = None,
        search: str | None = None,
        order: EntityOrder = EntityOrder.ID,
        min_size: int | None = None,
        max_size: int | None = None,
        problem: str | None = None,
    ) -> Connection[MergedEntity]:
        view, database = await view_as_of(info, Kind.MERGE, merge, as_of), info.context.database
        words, slots = words_sought(search or "")[:_MOST_WORDS], None
        if problem is not None:
            slots = await _with_problem(database, view, checked_code(problem))
        if search and search.strip() and not words:
            slots = set()
        selection = Selection(order, words or (), min_size, max_size, slots)
        found = EntitySearch(database, view, conditions := conditions_of(where))
        if selection != Selection():
            listing = await listing_of(info.context.service.pool, view, selection)
            found = ListedSearch(database, view, conditions, listing)
        rows = await found.page(key_after(after), page_size(first) + 1)
        return connection(
            rows,
            first,
            after,
            found.key_of,
            lambda document: MergedEntity(view=view, document=document),
            found.count,
        )
