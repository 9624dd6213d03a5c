"""Arguments that several fields take."""

from datetime import datetime

import strawberry

from app.graphql.context import Info
from app.graphql.fields import optional
from app.graphql.scalars import JSON, BigInt
from domain.conditions import Condition
from domain.errors import InvalidInputError, NotFoundError
from domain.log import Kind, Position
from domain.sources import refs
from domain.values import quoted
from projections.base.views import View, find_views, open_view
from projections.log.moments import Moment


@strawberry.input(description="Names a source entity.")
class SourceRef:
    dataset: str = strawberry.field(description="The dataset that holds it.")
    id: str = strawberry.field(description="Its `_id` there.")

    def checked(self, argument: str) -> refs.SourceRef:
        return refs.read_ref({"dataset": self.dataset, "id": self.id}, argument)


def position_id(id: str, what: str) -> Position:
    """An id that is the position of an event."""
    if not (id.isascii() and id.isdigit() and len(id) < 19):
        raise NotFoundError(f"id: there is no {what} {quoted(id)}")
    return int(id)


@strawberry.input(description="The last commit at or before a position or a time. Give one.")
class AsOf:
    position: BigInt | None = optional("In the log.")
    time: datetime | None = optional("As recorded.")


def moment_of(as_of: AsOf | None) -> Moment | None:
    if not as_of:
        return None
    given = [v for v in (as_of.position, as_of.time) if v is not None and v is not strawberry.UNSET]
    if len(given) != 1:
        raise InvalidInputError("asOf: give either a position or a time")
    return given[0]


async def view_as_of(info: Info, kind: Kind, name: str, as_of: AsOf | None) -> View:
    view = await info.context.load(find_views, kind, key=name)
    view = view or await open_view(info.context.database, kind, name)  # which says what is wrong
    return await moved_back(info, view, as_of)


async def moved_back(info: Info, view: View, as_of: AsOf | None) -> View:
    if (moment := moment_of(as_of)) is None:
        return view
    return (await info.context.service.back_to(view, moment))._replace(is_past=True)


@strawberry.input(description="Holds where one value at the path meets all that is given.")
class Where:
    path: str = strawberry.field(description="Names joined by dots, or `**` for anywhere.")
    eq: JSON | None = optional("It equals this.")
    gte: JSON | None = optional("It is this number or text, or a greater one.")
    lte: JSON | None = optional("It is this number or text, or a lesser one.")
    contains: str | None = optional("It is text that holds this, in any case.")


def conditions_of(where: list[Where] | None) -> list[Condition]:
    conditions = []
    for index, each in enumerate(where or ()):
        given = {name: v for name, v in vars(each).items() if v is not strawberry.UNSET}
        try:
            conditions.append(Condition(**given))
        except InvalidInputError as error:
            raise InvalidInputError(f"where[{index}].{error}") from None
    return conditions
