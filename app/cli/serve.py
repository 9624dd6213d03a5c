"""The commands that run until they are stopped."""

import asyncio
import logging
from contextlib import nullcontext
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.output import say
from app.cli.running import run

if TYPE_CHECKING:
    from app.service import Service

commands = Commands()

Host = Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")]
Port = Annotated[
    int, typer.Option(min=0, max=65535, metavar="N", help="The port, or 0 for any that is free.")
]

logger = logging.getLogger(__name__)


@commands.command()
def demo(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Load the examples into a store of their own, and serve them.

    $ mergelog demo --port 8001
    """
    from app.demo.examples import demo_settings, load_examples
    from app.http import server
    from app.settings import read_settings
    from app.workers.jobs import working

    async def work(service: "Service") -> None:
        app = await server.api_for(service, host)
        with server.listening(host, port) as listener:
            await load_examples(service)
            say(f"The examples are loaded. Open {server.address_of(listener)}")
            say(f"For commands beside it, set MERGELOG_DATA_DIR={service.settings.data_dir}")
            say("Press Ctrl-C to stop.")
            async with working(service):
                await server.serve(app, listener, service.settings)

    run(work, settings=demo_settings(read_settings()), until_stopped=True)


@commands.command()
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    worker: Annotated[bool, typer.Option(help="Also do the work of `mergelog worker`.")] = True,
) -> None:
    """Serve the API and the console.

    $ mergelog serve --port 8080
    """
    from app.http import server
    from app.workers.jobs import working

    async def work(service: "Service") -> None:
        app = await server.api_for(service, host)
        with server.listening(host, port) as listener:
            logger.info("serving %s", server.address_of(listener))
            async with working(service) if worker else nullcontext():
                await server.serve(app, listener, service.settings)

    run(work, projecting=worker, until_stopped=True)


@commands.command()
def worker(
    host: Host = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="Answer /healthz and /readyz here."),
    ] = None,
) -> None:
    """Run projections, matchers and the import of decision files.

    $ mergelog worker
    """
    from app.workers.jobs import working

    async def work(service: "Service") -> None:
        async with working(service):
            if port is None:
                logger.info("working")
                await asyncio.Event().wait()
                return
            from app.http import routes, server

            with server.listening(host, port) as listener:
                logger.info("working, with probes at %s", server.address_of(listener))
                await server.serve(routes.probes_app(service), listener, service.settings)

    run(work, until_stopped=True)
