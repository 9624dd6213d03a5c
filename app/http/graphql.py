"""GraphQL over HTTP and WebSockets, with JSON read and written exactly."""

import asyncio
import contextlib
import json
from collections import Counter

from cross_web import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send
from starlette.websockets import WebSocket, WebSocketDisconnect
from strawberry.asgi import GraphQL
from strawberry.exceptions import ConnectionRejectionError
from strawberry.http import GraphQLHTTPResponse
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.types import ExecutionResult

from app.access.callers import ForbiddenError, UnauthenticatedError
from app.graphql.context import Context
from app.graphql.loaders import Loaders
from app.graphql.schema import schema
from app.http.guard import caller_of
from app.http.media_types import GRAPHQL_RESPONSE, prefers_graphql_response
from app.http.responses import error_response
from app.http.retries import retry_of
from app.http.sockets import SocketHandler
from app.queries.feeds import Feeds
from app.runtime.failures import explained
from app.service import Service
from domain.errors import InvalidInputError
from domain.values import Json, decode, encode

_CLOSE_FORBIDDEN = 4403


def _follows_the_spec(request: Request) -> bool:
    """Of GraphQL over HTTP. A client that asks for plain JSON gets status 200 for any operation."""
    return prefers_graphql_response(request.headers.get("accept", ""))


class GraphQLEndpoint(GraphQL[Context, None]):
    graphql_transport_ws_handler_class = SocketHandler

    def __init__(self, service: Service) -> None:
        super().__init__(
            schema,
            subscription_protocols=[GRAPHQL_TRANSPORT_WS_PROTOCOL],
            max_subscriptions_per_connection=None,  # ours counts over all of a client's
            allowed_origins=["*"],  # see RefuseForeignPages; a token is no ambient credential
        )
        self._service, self._feeds, self._loaders = service, Feeds(), Loaders()
        self.subscriptions: Counter[str] = Counter()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        client = scope["client"][0] if scope.get("client") else ""
        context = Context(self._service, self._feeds, self._loaders, self.subscriptions, client)
        if scope["type"] == "websocket":
            await self._serve_socket(WebSocket(scope, receive, send), context)
        else:
            await (await self._answer(Request(scope, receive), context))(scope, receive, send)

    async def _answer(self, request: Request, context: Context) -> Response:
        # GraphiQL's page holds no data, and is where a user types a credential.
        if request.method == "GET" and not request.url.query:
            return await self.render_graphql_ide(request)
        context.identified = await caller_of(request)
        context.retry = await retry_of(request, context.identified)
        context.may_use_replica = True
        try:
            response = await self.run(request, context)
        except HTTPException as error:  # Strawberry would answer in plain text, with no code
            return error_response(InvalidInputError(error.reason), error.status_code)
        finally:
            await context.close()
        response.headers.add_vary_header("Accept")
        if _follows_the_spec(request) and response.media_type == "application/json":
            response.headers["Content-Type"] = f"{GRAPHQL_RESPONSE}; charset=utf-8"
        return response

    async def process_result(
        self, request: Request, result: ExecutionResult
    ) -> GraphQLHTTPResponse:
        answer = await super().process_result(request, result)
        was_refused = result.data is None and not any(error.path for error in result.errors or ())
        if was_refused and _follows_the_spec(request):
            del answer["data"]
        return answer

    def create_response(
        self, response_data: GraphQLHTTPResponse | list[GraphQLHTTPResponse], sub_response: Response
    ) -> Response:
        response = super().create_response(response_data, sub_response)
        if "data" not in response_data:
            response.status_code = 400
        return response

    async def _serve_socket(self, socket: WebSocket, context: Context) -> None:
        context.socket = socket
        serving = asyncio.create_task(self.run(socket, context))
        watching = asyncio.create_task(self._until_refused(context))
        try:
            await asyncio.wait([serving, watching], return_when=asyncio.FIRST_COMPLETED)
        finally:
            is_refused = watching.done()
            for task in (serving, watching):
                task.cancel()
            await asyncio.gather(serving, watching, return_exceptions=True)
        if is_refused:
            with contextlib.suppress(RuntimeError, WebSocketDisconnect):
                await socket.close(_CLOSE_FORBIDDEN, "the credential is revoked or has expired")

    async def on_ws_connect(self, context: Context) -> dict[str, object]:
        try:
            await self._identify(context)
        except (UnauthenticatedError, ForbiddenError, InvalidInputError):
            raise ConnectionRejectionError from None
        return {}

    async def _until_refused(self, context: Context) -> None:
        while True:
            await self._service.signals.access_changed.next().wait()
            try:
                if context.identified:
                    await self._identify(context)
            except (UnauthenticatedError, ForbiddenError):
                return
            except Exception as error:  # an outage is no reason to end a subscription
                explained(error)

    async def _identify(self, context: Context) -> None:
        assert context.socket
        sent = {str(name).lower(): value for name, value in context.connection_params.items()}
        context.identified = await caller_of(context.socket, str(sent.get("authorization") or ""))

    def parse_json(self, data: str | bytes) -> Json:
        try:
            parsed = decode(data)
        except InvalidInputError as error:
            raise InvalidInputError(f"the request is not valid JSON: {error}") from None
        if not isinstance(parsed, dict):
            raise InvalidInputError("the request must be a JSON object, with a `query`")
        return parsed

    def decode_json(self, data: str | bytes) -> object:
        try:
            return self.parse_json(data)
        except InvalidInputError as error:
            raise json.JSONDecodeError(str(error), "", 0) from None  # what Strawberry expects

    def encode_json(self, data: object) -> str:
        return encode(data).decode()
