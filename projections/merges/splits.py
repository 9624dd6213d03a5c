"""The parts that splits have put a merge's members in."""

from collections.abc import Collection

from domain.decisions.pairs import DecisionState
from domain.log import Position
from domain.merges.ids import MemberId
from domain.merges.members import Part
from projections.base.views import View
from projections.decisions.queries import decisions
from projections.merges import documents
from projections.storage.database import Database, Rows, sql_beside

_SQL = sql_beside(__file__)


def split_rows() -> Rows:
    return Rows("merge_splits", "position projection member split part entity")


async def stored(
    database: Database, view: View, ids: Collection[MemberId]
) -> dict[MemberId, dict[Position, Part]]:
    """The members of a split entity are not stored again, but read from its document."""
    rows = await database.fetch(_SQL["stored"], view.projection, view.position, list(ids))
    versions = list({(row["entity"], row["position"]) for row in rows if row["entity"]})
    before = await documents.before(database, view, versions) if versions else {}
    among = {version: frozenset(each.document.members) for version, each in before.items()}
    found: dict[MemberId, dict[Position, Part]] = {}
    for member, split, name, entity, position in rows:
        members = among.get((entity, position), frozenset())
        found.setdefault(member, {})[split] = Part(name, entity, members)
    return found


async def members_in(
    database: Database, view: View, splits: Collection[Position]
) -> list[tuple[MemberId, Position]]:
    rows = await database.fetch(_SQL["members_in"], view.projection, view.position, list(splits))
    return [(member, split) for member, split in rows]


async def ended_by(database: Database, view: View, position: Position) -> set[Position]:
    """A merge that obeyed no decisions for a while has not heard of these."""
    ids = [row[0] for row in await database.fetch(_SQL["splits"], view.projection)]
    found = await decisions(database, position, ids)
    return {id for id, each in found.items() if each.state is not DecisionState.ACTIVE}
