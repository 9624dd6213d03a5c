"""JSON responses, and errors in the shape that GraphQL gives them."""

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.commands.writing import Receipt
from app.runtime.failures import explained
from domain.errors import InvalidInputError, MergelogError, NotFoundError
from domain.values import Json, JsonObject, encode

_STATUS_BY_CODE = {
    "INVALID_INPUT": 400,
    "INVALID_DEFINITION": 400,
    "UNAUTHENTICATED": 401,
    "FORBIDDEN": 403,
    "NOT_FOUND": 404,
    "CONFLICT": 409,
    "LIMIT_EXCEEDED": 413,
    "UNAVAILABLE": 503,
    "STORED_NOT_APPLIED": 503,
}


def json_response(value: Json, status: int = 200) -> Response:
    return Response(encode(value), status, media_type="application/json")


def receipt_json(receipt: Receipt) -> JsonObject:
    shown = {name: value for name, value in vars(receipt).items() if name != "repeated"}
    return shown | {"problems": [problem.as_json() for problem in receipt.problems]}


def error_response(error: MergelogError, status: int | None = None) -> Response:
    body = {"errors": [{"message": str(error), "extensions": {"code": error.code}}]}
    response = json_response(body, status or _STATUS_BY_CODE.get(error.code, 500))
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


async def wrong_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    fault = NotFoundError if error.status_code == 404 else InvalidInputError
    response = error_response(fault(error.detail), error.status_code)
    response.headers.update(error.headers or {})
    return response


class AnswerFailures:
    """Middleware that answers any exception with its explanation."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        has_started = False

        async def watched(message: Message) -> None:
            nonlocal has_started
            has_started = True
            await send(message)

        try:
            await self._app(scope, receive, watched)
        except ClientDisconnect:
            pass
        except Exception as error:
            failure = explained(error)
            # A response under way is left unfinished, so that no client takes it for whole.
            if has_started:
                return
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})  # before it is accepted, that is a 403
            else:
                await error_response(failure)(scope, receive, send)
