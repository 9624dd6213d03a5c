"""Files that are sent as a request's body, to look at or to load."""

import asyncio
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from starlette.requests import Request
from starlette.responses import Response

from app.access.callers import Caller
from app.commands.loads import Recording
from app.http.parameters import flag, number, refuse_unknown, token
from app.http.responses import json_response, receipt_json
from app.loading.entities import EntityLoad, FullEntityLoad
from app.readers.entities import entities_in
from app.readers.items import Item, ReadOptions, Rejected
from app.readers.outlines import outline_of
from app.readers.sources import open_content
from domain.errors import InvalidInputError

_MOST_MESSAGES = 20
_READING_PARAMETERS = (
    *("filename", "encoding", "delimiter", "sheet", "header_line", "type", "decimal", "date_order"),
)


class _Upload:
    """It keeps the first messages of each kind, since a wrong file can give one for each row."""

    def __init__(self, request: Request, content: bytes, *own_parameters: str) -> None:
        refuse_unknown(request, [*_READING_PARAMETERS, *own_parameters])
        typed = [entry.rpartition("=") for entry in request.query_params.getlist("type")]
        self.name, self._content = token(request, "filename") or "the file", content
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self._options = ReadOptions(
            encoding=token(request, "encoding"),
            delimiter=token(request, "delimiter"),
            sheet=token(request, "sheet"),
            header_line=number(request, "header_line", 1),
            types={column: kind for column, _, kind in typed},
            decimal_mark=token(request, "decimal"),
            date_order=token(request, "date_order"),
            on_note=lambda note: _keep(self.warnings, note),
        )

    def items(self, id_columns: tuple[str, ...] = ()) -> Iterator[Item | Rejected]:
        sources = open_content(self.name, self._content, datetime.now(UTC), None)
        return entities_in(sources, replace(self._options, id_columns=id_columns))

    def reject(self, rejected: Rejected) -> None:
        _keep(self.errors, f"{rejected.place}: {rejected.cause}")

    def warn(self, cause: str, place: str) -> None:
        _keep(self.warnings, f"{place}: {cause}")


def _keep(messages: list[str], message: str) -> None:
    if len(messages) < _MOST_MESSAGES:
        messages.append(message)


async def outline_file(request: Request, caller: Caller) -> Response:
    upload = _Upload(request, await request.body())
    outline = await asyncio.to_thread(outline_of, upload.items(), upload.reject)
    return json_response(vars(outline) | {"errors": upload.errors, "warnings": upload.warnings})


async def load_file(request: Request, caller: Caller) -> Response:
    own = "id", "id_from_content", "full", "dry_run", "reason"
    service, upload = request.app.state.service, _Upload(request, await request.body(), *own)
    ids = list(filter(None, request.query_params.getlist("id")))
    if (from_content := flag(request, "id_from_content")) and ids:
        raise InvalidInputError("give either id or id_from_content, and not both")
    kind = FullEntityLoad if flag(request, "full") else EntityLoad
    load = kind(request.path_params["name"], ids, from_content)
    reason, dry_run = token(request, "reason"), flag(request, "dry_run")
    recording = Recording(service, caller.actor, reason, [upload.name], dry_run=dry_run)
    items = upload.items(tuple(await load.id_columns(service)))
    receipt = await load.run(recording, items, upload.reject, on_warning=upload.warn)
    receipt.warnings[:0] = upload.warnings
    refused = {"repeated": receipt.repeated, "rejected": recording.rejected}
    return json_response(receipt_json(receipt) | refused | {"errors": upload.errors})
