"""Page sizes, cursors and connections."""

import base64
import binascii
import re
from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar

import strawberry

from app.graphql.fields import field
from app.graphql.scalars import BigInt
from domain.errors import InvalidInputError, LimitError
from domain.values import quoted

T = TypeVar("T")
Row = TypeVar("Row")

MAX_PAGE_SIZE = 10_000


@strawberry.type(description="Where a page starts and ends.")
class PageInfo:
    has_next_page: bool = strawberry.field(description="Whether more follow this page.")
    has_previous_page: bool = strawberry.field(description="Whether it starts after a cursor.")
    start_cursor: str | None = strawberry.field(description="That of its first item.")
    end_cursor: str | None = strawberry.field(description="Give it as `after` for the next page.")


@strawberry.type(description="An item of a list, with its place.")
class Edge(Generic[T]):
    node: T = strawberry.field(description="The item.")
    cursor: str = strawberry.field(description="Give it as `after` for the items that follow.")


@strawberry.type(description="One page of a list.")
class Connection(Generic[T]):
    nodes: list[T] = strawberry.field(description="The items on this page.")
    edges: list[Edge[T]] = strawberry.field(description="The same, each with its cursor.")
    page_info: PageInfo = strawberry.field(description="How to go on.")
    count: strawberry.Private[Callable[[], Awaitable[int]]]

    @field("How many there are on all pages together.")
    async def total_count(self) -> BigInt:
        return BigInt(await self.count())


def page_size(first: int) -> int:
    if not 0 <= first <= MAX_PAGE_SIZE:
        fault = InvalidInputError if first < 0 else LimitError
        raise fault(f"first: it must be from 0 to {MAX_PAGE_SIZE:,}, not {first:,}")
    return first


def sequence_after(cursor: int | None) -> int:
    """Sequences start at 0, so the cursor before all of them is -1."""
    return -1 if cursor is None else cursor


def key_after(cursor: str | None) -> str:
    try:
        text = base64.b64decode(cursor or "az0=", b"-_", validate=True).decode()
    except (binascii.Error, ValueError):
        text = ""
    if not text.startswith("k=") or "\0" in text:
        raise _not_a_cursor(cursor)
    return text[2:]


def position_after(cursor: str | None) -> int:
    key = key_after(cursor) or "0"
    if not (key.isascii() and key.isdigit() and len(key) < 19):
        raise _not_a_cursor(cursor)
    return int(key)


def score_after(cursor: str | None) -> tuple[float, int] | None:
    """Of a list that goes by a score, and then by a position."""
    if not (key := key_after(cursor)):
        return None
    if not (match := re.fullmatch(r"([0-9](?:\.[0-9]+)?(?:e-[0-9]+)?)/([0-9]{1,18})", key)):
        raise _not_a_cursor(cursor)
    return float(match[1]), int(match[2])


def _not_a_cursor(cursor: str | None) -> InvalidInputError:
    return InvalidInputError(f"after: {quoted(cursor)} is not the endCursor of a page")


def connection(
    rows: Sequence[Row],
    first: int,
    after: str | None,
    key: Callable[[Row], str],
    node: Callable[[Row], T],
    count: Callable[[], Awaitable[int]],
) -> Connection[T]:
    """`rows` were read with a limit of one more than `first`, to learn whether more follow."""
    edges = [
        Edge(node=node(row), cursor=base64.urlsafe_b64encode(f"k={key(row)}".encode()).decode())
        for row in rows[:first]
    ]
    return Connection(
        nodes=[edge.node for edge in edges],
        edges=edges,
        page_info=PageInfo(
            has_next_page=len(rows) > first,
            has_previous_page=bool(after),
            start_cursor=edges[0].cursor if edges else None,
            end_cursor=edges[-1].cursor if edges else None,
        ),
        count=count,
    )
