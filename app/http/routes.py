"""Every route. Only the probes and the console's own files need no credential."""

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.routing import Route, WebSocketRoute

from app.access.gate import Gate
from app.http import console, downloads, health, sesam, uploads
from app.http.body_limit import LimitBodies
from app.http.graphql import GraphQLEndpoint
from app.http.guard import RefuseForeignPages, guarded_route
from app.http.metrics import MeasureRequests, Metrics, scrape
from app.http.responses import AnswerFailures, wrong_route
from app.service import Service
from domain.roles import Role

_PROBES = [Route("/healthz", health.healthz), Route("/readyz", health.readyz)]


def web_app(service: Service, gate: Gate) -> Starlette:
    settings, graphql = service.settings, GraphQLEndpoint(service)
    metrics = Metrics(graphql.subscriptions)
    app = Starlette(
        routes=[
            Route("/graphql", graphql),
            WebSocketRoute("/graphql", graphql),
            guarded_route("/merges/{name}/entities", sesam.pull_entities, Role.READER),
            guarded_route("/datasets/{name}/entities", sesam.push_entities, Role.WRITER, "POST"),
            guarded_route("/datasets/{name}/files", uploads.load_file, Role.WRITER, "POST"),
            guarded_route("/outline", uploads.outline_file, Role.WRITER, "POST"),
            guarded_route("/export/{what}/{name}", downloads.download, Role.READER),
            guarded_route("/metrics", scrape, Role.READER),
            Route("/", console.console_file),
            Route("/console/{path:path}", console.console_file),
            *_PROBES,
        ],
        exception_handlers={HTTPException: wrong_route},
        middleware=[
            Middleware(MeasureRequests, metrics),
            Middleware(CORSMiddleware, settings.cors_origins, ["GET", "POST"], ["*"]),
            Middleware(AnswerFailures),
            Middleware(RefuseForeignPages, gate, settings.cors_origins),
            Middleware(LimitBodies, settings.max_body_bytes),
        ],
    )
    app.state.service, app.state.gate, app.state.metrics = service, gate, metrics
    return app


def probes_app(service: Service) -> Starlette:
    """For a worker, which has nothing else to serve."""
    app = Starlette(routes=_PROBES, middleware=[Middleware(AnswerFailures)])
    app.state.service = service
    return app
