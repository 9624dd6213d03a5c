"""Sesam's JSON pull and push protocols, so that existing pipes can read and write."""

from collections.abc import AsyncIterator

from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from app.access.callers import Caller
from app.commands.pushing import Push, push
from app.http.parameters import flag, number, token
from app.http.responses import json_response, receipt_json
from app.http.retries import retry_of
from app.queries.exports import feed
from app.queries.feed_state import FeedState, feed_state, is_populated
from app.service import Service
from domain.errors import InvalidInputError
from domain.log import Kind
from domain.values import decode, encode
from projections.base.views import open_view
from projections.merges.definitions import definition_of

_BYTES_IN_A_PIECE = 65_536


async def pull_entities(request: Request, caller: Caller) -> Response:
    service: Service = request.app.state.service
    since, limit = number(request, "since", -1), number(request, "limit", 0)
    view = await open_view(service.pool, Kind.MERGE, request.path_params["name"])
    definition = await definition_of(service.pool, view)
    populated = await is_populated(service.pool, view, definition)
    if definition.requires_population and not populated:
        view = view.at(0)
    headers = _headers(await feed_state(service.pool, view), populated)
    documents = feed(service.pool, view, -1 if since is None else since, limit)
    return StreamingResponse(_as_array(documents), headers=headers, media_type="application/json")


def _headers(state: FeedState, populated: bool) -> dict[str, str]:
    headers = {
        "X-Dataset-Populated": encode(populated).decode(),
        "X-Dataset-Max-Updated": encode(state.last_sequence).decode(),
        "X-Dataset-Generation": str(state.generation),
    }
    if state.restore:
        headers["X-Dataset-Restore-Uuid"], headers["X-Dataset-Restore-Offset"] = map(
            str, state.restore
        )
    return headers


async def push_entities(request: Request, caller: Caller) -> Response:
    step = Push(
        token(request, "sequence_id"),
        token(request, "request_id"),
        token(request, "previous_request_id"),
        flag(request, "is_full"),
        flag(request, "is_first"),
        flag(request, "is_last"),
    )
    try:
        body = decode((await request.body()).removeprefix(b"\xef\xbb\xbf"))
    except InvalidInputError as error:
        raise InvalidInputError(f"the body is not valid JSON: {error}") from None
    entities = body if isinstance(body, list) else [body]
    service, dataset = request.app.state.service, request.path_params["name"]
    retry = await retry_of(request, caller)
    receipt = await push(service, dataset, entities, step, caller.actor, retry)
    return json_response(receipt_json(receipt))


async def _as_array(documents: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    piece, separator = bytearray(b"["), b""
    async for document in documents:
        piece += separator + document
        separator = b",\n"
        if len(piece) >= _BYTES_IN_A_PIECE:
            yield bytes(piece)
            piece.clear()
    yield bytes(piece + b"]\n")
