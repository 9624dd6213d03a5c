"""Which of GraphQL's two media types a client asks for."""

GRAPHQL_RESPONSE = "application/graphql-response+json"


def prefers_graphql_response(accept: str) -> bool:
    """It must be named, and be liked no less than JSON. Of equals, the first wins."""
    qualities: dict[str, float] = {}
    for entry in accept.lower().split(","):
        name, *parameters = (part.strip() for part in entry.split(";"))
        try:
            quality = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
        except ValueError:
            continue
        if name in (GRAPHQL_RESPONSE, "application/json") and quality > 0:
            qualities.setdefault(name, quality)
    return max(qualities, key=qualities.__getitem__, default=None) == GRAPHQL_RESPONSE
