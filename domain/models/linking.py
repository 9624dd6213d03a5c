"""Ties each name to the definition that it means, and gathers every definition's members."""

from difflib import get_close_matches
from functools import cache

from domain.models.findings import Findings
from domain.models.lookups import implied_properties, map_type_of
from domain.models.reading import Reading
from domain.models.syntax import LOOKUPS, Definition, Place, Property

_SAME_FAMILY = {"abstract entity": "domain entity", "common extension": "common"}


def link(reading: Reading, findings: Findings) -> list[Definition]:
    """The definitions that count, each base before its subclasses."""
    index = _Index(reading, findings)
    for definition in index.definitions:
        _link_base(definition, index, findings)
        for own in definition.properties:
            if own.type_name:
                own.target = index.find(own.kind, own.type_name, definition.namespace, own.place)
    definitions = sorted(index.definitions, key=lambda definition: len(definition.lineage))
    for definition in definitions:
        if not definition.is_extension:
            _gather_members(definition, findings)
    for definition in definitions:
        if definition.is_extension:
            inherited = definition.base.members if definition.base else []
            definition.members = list(dict.fromkeys(definition.properties + inherited))
        for own in definition.properties:
            if own.kind == "common extension":
                _switch_on_additions(own, findings)
    return definitions


class _Index:
    def __init__(self, reading: Reading, findings: Findings) -> None:
        self._findings, self._unreadable = findings, reading.unreadable
        self._known: dict[str, dict[str, Definition]] = {}
        self._near = cache(self._near_match)
        self.definitions: list[Definition] = []
        for definition in reading.definitions:
            self._add(definition)
            if definition.map_type:
                self._add(map_type_of(definition))

    def _add(self, definition: Definition) -> None:
        family = _SAME_FAMILY.get(definition.kind, definition.kind)
        known = self._known.setdefault(family + " additions" * definition.is_extension, {})
        first = known.setdefault(definition.qualified_name, definition)
        if first is definition:
            self.definitions.append(definition)
        else:
            self._findings.add(
                "DUPLICATE_NAME",
                definition.place,
                f"{first.qualified_name} is also defined at {first.place.file}:{first.place.line}",
                "rename or remove one of them",
            )

    def find(
        self, kind: str, written: tuple[str, ...], home: str, place: Place
    ) -> Definition | None:
        family, namespace = _SAME_FAMILY.get(kind, kind), ".".join(written[:-1]) or home
        name = f"{namespace}.{written[-1]}"
        found = self._known.get(family, {}).get(name)
        if found is None and (namespace, written[-1]) not in self._unreadable:
            near = self._near(family, namespace, written[-1])
            otherwise = "" if namespace == home else f", or add {namespace}'s folder"
            fix = f"did you mean {near}?" if near else f"define it{otherwise}"
            self._findings.add("UNKNOWN_REFERENCE", place, f"there is no {family} {name}", fix)
        return found

    def elsewhere(self, additions: Definition) -> Definition | None:
        """The one definition of that name, if it is in another namespace."""
        known = self._known.get(additions.kind, {}).values()
        named = [each for each in known if each.name == additions.name]
        return named[0] if len(named) == 1 and named[0].namespace != additions.namespace else None

    def _near_match(self, family: str, namespace: str, name: str) -> str | None:
        known = self._known.get(family, {}).values()
        elsewhere = (other.qualified_name for other in known if other.name == name)
        neighbours = [other.name for other in known if other.namespace == namespace]
        return next(elsewhere, None) or next(iter(get_close_matches(name, neighbours, n=1)), None)


def _link_base(definition: Definition, index: _Index, findings: Findings) -> None:
    if not definition.base_name:
        return
    written = definition.base_name
    if definition.is_extension and len(written) == 1 and (meant := index.elsewhere(definition)):
        written = meant.namespace, meant.name
        message = f"these additions to {meant.qualified_name} do not name its namespace"
        fix = f"write `{meant.qualified_name} additions`"
        findings.add("INVALID_EXTENSION", definition.place, message, fix, is_error=False)
    base = index.find(definition.kind, written, definition.namespace, definition.place)
    if base and definition in base.lineage:
        findings.add("CYCLE", definition.place, f"{definition.name} is based on itself")
    elif base:
        definition.base = base
        if definition.is_extension:
            base.extensions.append(definition)


def _gather_members(definition: Definition, findings: Findings) -> None:
    inherited = definition.base.members if definition.base else []
    members = implied_properties(definition) if definition.kind in LOOKUPS else list(inherited)
    # A common's additions apply only where a `common extension` property asks for them.
    extensions = [] if definition.kind == "common" else definition.extensions
    for part in (definition, *extensions):
        taken = {member.full_name for member in members if not member.owner.is_extension}
        for own in part.properties:
            if own.kind == "common extension" or own.cardinality == "is queryable only":
                continue
            if own.renames:
                _rename(own, inherited, members, findings)
                taken.discard(own.renames)
            if own.full_name in taken:
                message = f"{definition.name} has two properties called {own.full_name}"
                findings.add("DUPLICATE_NAME", own.place, message, "give one a `role name`")
                continue
            if own.is_identity and own.is_group:
                message = f"{own.kind} {own.name} cannot be part of an identity"
                findings.add("INVALID_IDENTITY", own.place, message, "mark its own properties")
            taken.add(own.full_name)
            members.append(own)
    definition.members = members


def _rename(
    own: Property, inherited: list[Property], members: list[Property], findings: Findings
) -> None:
    old = next((p for p in inherited if p.full_name == own.renames and p.is_identity), None)
    if old in members and old and old.is_value and _comparable(old) == _comparable(own):
        own.renamed = old.original
        members.remove(old)
    elif not own.owner.lacks_base:
        message = f"{own.owner.name} inherits no {own.value_kind} identity {own.renames} to rename"
        findings.add("INVALID_IDENTITY", own.place, message)


def _comparable(value: Property) -> str:
    return value.value_kind.replace("short", "integer")


def _switch_on_additions(override: Property, findings: Findings) -> None:
    owner, common = override.owner, override.target
    if common is None or owner.lacks_base:
        return
    additions = [part for part in common.extensions if part.namespace == owner.namespace]
    inherited = owner.base.members if owner.base and owner.is_extension else []
    for member in inherited:
        if additions and member.target is common and member.full_name == override.full_name:
            member.overrides.append(override)
            override.overridden = member
            return
    findings.add(
        "INVALID_EXTENSION",
        override.place,
        f"`common extension {override.name}` needs `Common {common.qualified_name} additions` "
        "in this namespace, and must stand in the additions to an entity that has that common",
    )
