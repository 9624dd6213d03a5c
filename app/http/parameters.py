"""The parameters of a query string."""

from collections.abc import Collection

from starlette.requests import Request

from domain.definitions import suggestion
from domain.errors import InvalidInputError
from domain.log import LAST_POSITION
from domain.values import quoted


def refuse_unknown(request: Request, known: Collection[str]) -> None:
    """A mistyped `dry_run` must not become a real write."""
    for name in request.query_params:
        if name not in known:
            raise InvalidInputError(f"unknown parameter {quoted(name)}; {suggestion(name, known)}")


def number(request: Request, name: str, least: int) -> int | None:
    if not (text := request.query_params.get(name)):
        return None
    try:
        if least <= int(text) <= LAST_POSITION:
            return int(text)
    except ValueError:
        pass
    raise InvalidInputError(f"{name}: {quoted(text)} is not a whole number from {least} up")


def token(request: Request, name: str) -> str | None:
    text = request.query_params.get(name)
    if text and not text.isprintable():
        raise InvalidInputError(f"{name}: {quoted(text)} holds a control character")
    return text or None


def flag(request: Request, name: str) -> bool:
    text = request.query_params.get(name, "false")
    if text.lower() not in ("true", "false"):
        raise InvalidInputError(f"{name}: it must be true or false, not {quoted(text)}")
    return text.lower() == "true"
