"""An entity with its commons opened out: which table holds each of its values and references."""

from dataclasses import dataclass, field

from domain.models.findings import Findings
from domain.models.syntax import Chain, Definition, Directive, Property, dotted

MAX_NESTING = 32
MAX_PROPERTIES = 5000


@dataclass(eq=False)
class Section:
    """What becomes one table. It repeats its parent's key.

    `chain` leads to the collection or common that it holds. With its parent's chain, it holds the
    plain properties of `owner`, which is then an extension or a base class.
    """

    owner: Definition
    parent: "Section | None" = None
    chain: Chain = ()


@dataclass(frozen=True, eq=False)
class Leaf:
    """A value or a reference, reached through any number of commons and choices."""

    chain: Chain
    section: Section
    is_key: bool
    is_required: bool


@dataclass(eq=False)
class Outline:
    definition: Definition
    sections: list[Section]
    leaves: list[Leaf] = field(default_factory=list)
    # Each with the chain of commons that leads to the property on which it stands.
    directives: list[tuple[Chain, Property, Directive]] = field(default_factory=list)

    @property
    def root(self) -> Section:
        return self.sections[0]

    @property
    def identity(self) -> list[Leaf]:
        return [leaf for leaf in self.leaves if leaf.is_key and leaf.section is self.root]


@dataclass(frozen=True)
class _Position:
    section: Section
    chain: Chain = ()
    is_required: bool = True
    # True in the table of a common that is not a collection, which its parent's key identifies.
    is_single: bool = False


class _TooLargeError(Exception):
    pass


def outline_of(definition: Definition, findings: Findings) -> Outline:
    outliner = _Outliner(definition, findings)
    try:
        outliner.add_all(definition.members, _Position(outliner.outline.root))
    except _TooLargeError:
        message = (
            f"{definition.name} has over {MAX_PROPERTIES:,} properties with those of its commons, "
            f"or nests commons more than {MAX_NESTING} deep"
        )
        findings.add("TOO_LARGE", definition.place, message)
        return Outline(definition, [outliner.outline.root])
    return outliner.outline


class _Outliner:
    def __init__(self, definition: Definition, findings: Findings) -> None:
        self.outline = Outline(definition, [Section(definition)])
        self._findings = findings
        self._visited = 0
        self._annexes: dict[tuple[Section, Definition], Section] = {}

    def add_all(self, members: list[Property], at: _Position) -> None:
        self._visited += len(members)
        if self._visited > MAX_PROPERTIES or len(at.chain) > MAX_NESTING:
            raise _TooLargeError
        for member in members:
            for holder in (member, *member.overrides):
                self.outline.directives += [(at.chain, member, d) for d in holder.directives]
            if member in at.chain:
                loop = at.chain[at.chain.index(member) :]
                message = f"{member.owner.name} contains itself"
                self._findings.add("CYCLE", member.place, message, paths=(dotted(loop),))
            elif not member.is_unresolved:
                self._add(member, at)

    def _add(self, member: Property, at: _Position) -> None:
        chain = (*at.chain, member)
        if member.opens_table:
            section = self._new_section(self._owner(chain, at), at.section, chain)
            if member.is_group:
                inside = _Position(section, chain, is_single=not member.is_collection)
                self.add_all(member.members, inside)
            else:
                self.outline.leaves.append(Leaf(chain, section, True, True))
        elif member.is_group:
            is_required = at.is_required and member.is_required and member.kind != "choice"
            inside = _Position(at.section, chain, is_required, at.is_single)
            self.add_all(member.members, inside)
        else:
            is_required = at.is_required and member.is_required
            is_key = is_required and member.is_identity and not at.is_single
            section = at.section if is_key else self._home(self._owner(chain, at), at.section)
            self.outline.leaves.append(Leaf(chain, section, is_key, is_required))

    def _owner(self, chain: Chain, at: _Position) -> Definition:
        """Whose tables hold the property: the entity's own, a base's or an extension's."""
        first = chain[len(at.section.chain)].owner
        return first if first.is_extension or not at.section.chain else at.section.owner

    def _home(self, owner: Definition, section: Section) -> Section:
        if owner is section.owner:
            return section
        if (section, owner) not in self._annexes:
            self._annexes[section, owner] = self._new_section(owner, section, section.chain)
        return self._annexes[section, owner]

    def _new_section(self, owner: Definition, parent: Section, chain: Chain) -> Section:
        self.outline.sections.append(Section(owner, parent, chain))
        return self.outline.sections[-1]
