"""Keys under which a client's cache can hold objects, since `id` is unique only in its place."""

from urllib.parse import quote

from app.graphql.fields import Resolver, field
from domain.log import Position
from domain.names import fingerprint, short_key


def cache_key_field(resolver: Resolver) -> Resolver:
    return field("Unique across types, merges, datasets and moments. For clients' caches.")(
        resolver
    )


def cache_key(owner: object, *names: object, past: Position | None = None) -> str:
    """An object of the present keeps its key as it changes, so that a cache can update it."""
    path = "/".join(quote(short_key(str(name)), safe="") for name in names)
    return f"{type(owner).__name__}:{path}" + ("" if past is None else f"@{past}")


def key_by_content(owner: object) -> str:
    """For what is worked out on request, and has no identity."""
    return cache_key(owner, fingerprint(repr(owner).encode()))
