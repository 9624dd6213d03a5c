"""The ODS's `USI` columns: an integer that stands for a person's `UniqueId` in every key."""

from collections.abc import Iterable

from domain.models.syntax import Definition, Property


def add_surrogates(definitions: Iterable[Definition], core: str) -> None:
    """The identity that a `USI` takes the place of stays required, and becomes unique."""
    made: dict[Property, Property] = {}
    for definition in definitions:  # each base before its subclasses, which share its members
        identity = [member for member in definition.members if member.is_identity]
        for own in identity:
            if own.name == "UniqueId" and (own.owner.namespace, own.owner.kind) == (
                core,
                "domain entity",
            ):
                usi = made.setdefault(own, _surrogate_for(own, identity))
                definition.members = [usi, *definition.members]
    for usi in made.values():
        for demoted in usi.stands_for:
            demoted.cardinality = "is required"


def _surrogate_for(unique_id: Property, identity: list[Property]) -> Property:
    return Property(
        unique_id.owner,
        "integer",
        "USI",
        unique_id.place,
        "is part of identity",
        role_name=unique_id.role_name,
        short_role_name=unique_id.short_role_name,
        sql_type="INT",
        stands_for=identity,
    )
