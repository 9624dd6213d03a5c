"""Definitions and properties as a file states them. Linking fills in what they refer to."""

from dataclasses import dataclass, field
from typing import TypeAlias

ENTITIES = frozenset({"abstract entity", "domain entity", "association"})
GROUPS = frozenset({"common", "inline common", "choice"})
LOOKUPS = frozenset({"descriptor", "enumeration"})

Chain: TypeAlias = "tuple[Property, ...]"


@dataclass(frozen=True)
class Place:
    file: str
    line: int


@dataclass(eq=False)
class Directive:
    """`merge source with target`. The chains stay empty unless the directive is valid."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    place: Place
    source_chain: Chain = ()
    target_chain: Chain = ()
    # It passes through something undefined, so whether it is valid cannot be told.
    is_undecided: bool = False

    def __str__(self) -> str:
        return f"merge {'.'.join(self.source)} with {'.'.join(self.target)}"


@dataclass(eq=False, repr=False)
class Property:
    owner: "Definition"
    kind: str
    name: str
    place: Place
    cardinality: str
    type_name: tuple[str, ...] = ()
    role_name: str = ""
    short_role_name: str = ""
    renames: str = ""
    sql_type: str = ""
    directives: list[Directive] = field(default_factory=list)
    target: "Definition | None" = None
    renamed: "Property | None" = None
    # A `common extension` property and the common property that it adds to know each other.
    overridden: "Property | None" = None
    overrides: "list[Property]" = field(default_factory=list)
    # Of a surrogate key, the identity that it takes the place of.
    stands_for: "list[Property]" = field(default_factory=list)

    @property
    def members(self) -> "list[Property]":
        """The members of what it refers to, with the additions that are switched on here."""
        if self.target is None:
            return []
        extending = {override.owner.namespace for override in self.overrides}
        additions = (part for part in self.target.extensions if part.namespace in extending)
        return self.target.members + [own for part in additions for own in part.properties]

    @property
    def full_name(self) -> str:
        return self.name if self.role_name == self.name else self.role_name + self.name

    @property
    def prefix(self) -> str:
        return self.short_role_name or self.role_name

    @property
    def original(self) -> "Property":
        """The property as the topmost base class knows it."""
        return self.renamed or self

    @property
    def is_identity(self) -> bool:
        return self.cardinality in ("is part of identity", "renames identity property")

    @property
    def is_required(self) -> bool:
        return self.is_identity or self.cardinality.startswith("is required")

    @property
    def is_collection(self) -> bool:
        return self.cardinality.endswith("collection")

    @property
    def is_reference(self) -> bool:
        return self.kind in ENTITIES

    @property
    def is_group(self) -> bool:
        return self.kind in GROUPS

    @property
    def is_value(self) -> bool:
        return not (self.is_reference or self.is_group or self.kind in LOOKUPS)

    @property
    def is_unresolved(self) -> bool:
        return bool(self.type_name) and self.target is None

    @property
    def opens_table(self) -> bool:
        return self.is_collection or self.kind == "common"

    @property
    def value_kind(self) -> str:
        return self.kind.removeprefix("shared ")

    def is_added_to(self, early: "Property") -> bool:
        """Whether a subclass or an extension brought it. A base cannot see it to merge with it."""
        if self.owner is early.owner:
            return False
        if self.owner.is_extension:
            return not early.owner.is_extension
        return early.owner in self.owner.lineage


@dataclass(eq=False, repr=False)
class Definition:
    namespace: str
    kind: str
    name: str
    place: Place
    base_name: tuple[str, ...] = ()
    is_extension: bool = False
    sql_type: str = ""
    map_type: str = ""
    properties: list[Property] = field(default_factory=list)
    base: "Definition | None" = None
    extensions: "list[Definition]" = field(default_factory=list)
    # Its own properties with those of its bases and extensions.
    members: list[Property] = field(default_factory=list)

    @property
    def qualified_name(self) -> str:
        return f"{self.namespace}.{self.name}"

    @property
    def lineage(self) -> "list[Definition]":
        """Itself, then each base class in turn."""
        found = [self]
        while base := found[-1].base:
            found.append(base)
        return found

    @property
    def lacks_base(self) -> bool:
        return bool(self.lineage[-1].base_name)


def dotted(chain: Chain) -> str:
    return ".".join(step.full_name for step in chain)
