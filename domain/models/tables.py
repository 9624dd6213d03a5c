"""The relational form of a model: tables, primary keys and foreign keys."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.models.findings import Findings
from domain.models.keys import MAX_KEY_COLUMNS, report_wide_key
from domain.models.layouts import Layout
from domain.models.naming import fitted, lookup_column, overlapped, table_name
from domain.models.outlines import Leaf, Section
from domain.models.paths import Keys, Path
from domain.models.syntax import Definition, Place

_MAX_COLUMNS = 1600
_SYSTEM_COLUMNS = {"tableoid", "xmin", "xmax", "cmin", "cmax", "ctid"}


class TableName(NamedTuple):
    schema: str
    name: str

    def __str__(self) -> str:
        return f"{self.schema.lower()}.{self.name}"


class Column(NamedTuple):
    name: str
    sql_type: str
    is_required: bool
    is_generated: bool = False


class ForeignKey(NamedTuple):
    """`columns` pairs each column with the one that it refers to."""

    table: TableName
    columns: tuple[tuple[str, str], ...]
    is_owner: bool = False


@dataclass(frozen=True)
class Table:
    name: TableName
    owner: Definition
    place: Place
    columns: list[Column]
    primary_key: list[str]
    foreign_keys: list[ForeignKey]
    unique: Sequence[str] = ()


def main_table(definition: Definition) -> TableName:
    return TableName(definition.namespace, fitted(table_name(definition)))


def descriptor_table(first: Definition, core: str) -> Table:
    """The one table that holds the values of all descriptors."""
    columns = [
        Column("DescriptorId", "INT", True),
        Column("Namespace", "VARCHAR(255)", True),
        Column("CodeValue", "VARCHAR(50)", True),
        Column("ShortDescription", "VARCHAR(75)", True),
        Column("Description", "VARCHAR(1024)", False),
    ]
    return Table(TableName(core, "Descriptor"), first, first.place, columns, ["DescriptorId"], [])


def tables_of(layout: Layout, keys: Keys, core: str) -> Iterator[Table]:
    builder = _Builder(layout, keys, core)
    definition = layout.outline.definition
    for section in layout.outline.sections:
        # What a subclass inherits is in the tables of its base.
        owner = section.chain[0].owner if section.chain else section.owner
        if owner in (definition, *definition.extensions):
            yield builder.table(section)


def check_tables(tables: list[Table], findings: Findings) -> None:
    """Reports what PostgreSQL would refuse."""
    named: dict[str, Table] = {}
    for table in tables:
        first = named.setdefault(str(table.name).lower(), table)
        if first is not table:
            message = f"{first.place.file}:{first.place.line} also makes a table {table.name}"
            findings.add("TABLE_COLLISION", table.place, message, "rename one, or add a role name")
        if len(table.primary_key) > MAX_KEY_COLUMNS:
            report_wide_key(table.name.name, table.place, findings)
        if len(table.columns) > _MAX_COLUMNS:
            findings.add("TOO_LARGE", table.place, f"{table.name} has over {_MAX_COLUMNS} columns")
        for column in table.columns:
            if column.name.lower() in _SYSTEM_COLUMNS:
                message = f"{column.name} is the name of a system column in PostgreSQL"
                findings.add("COLUMN_COLLISION", table.place, message, "give it a `role name`")


class _Builder:
    """Takes sections in order, since a table's name and key start with its parent's."""

    def __init__(self, layout: Layout, keys: Keys, core: str) -> None:
        self._layout, self._keys, self._core = layout, keys, core
        self._definition = layout.outline.definition
        self._leaves: dict[Section, list[Leaf]] = defaultdict(list)
        for leaf in layout.outline.leaves:
            self._leaves[leaf.section].append(leaf)
        self._primary_keys: dict[Section | None, list[Path]] = {None: []}

    def table(self, section: Section) -> Table:
        layout, leaves = self._layout, self._leaves[section]
        inherited = self._primary_keys[section.parent]
        own = layout.survivors([leaf for leaf in leaves if leaf.is_key])
        key = self._primary_keys[section] = list(dict.fromkeys(inherited + own))
        required = {*key, *layout.survivors([leaf for leaf in leaves if leaf.is_required])}
        surrogate = next(
            (p for p in own if p.leaf.chain[0].stands_for and not self._definition.base), None
        )
        replaced = surrogate.end.stands_for if surrogate else []
        columns = [
            Column(path.column, path.sql_type, path in required, path is surrogate)
            for path in dict.fromkeys(key + layout.survivors(leaves))
        ]
        if section.parent:
            pairs = tuple((path.column, path.column) for path in inherited)
            owners = [ForeignKey(self._name(section.parent), pairs, is_owner=True)]
        else:
            owners = list(self._to_base())
        references = [reference for leaf in leaves for reference in self._from_leaf(leaf)]
        return Table(
            self._name(section),
            section.owner,
            (section.chain[-1] if section.chain else section.owner).place,
            columns,
            [path.column for path in key],
            list(dict.fromkeys(owners + references)),
            [
                p.column
                for p in layout.survivors([leaf for leaf in leaves if leaf.chain[0] in replaced])
            ],
        )

    def _name(self, section: Section) -> TableName:
        name = unabridged = table_name(self._definition)
        for step in section.chain:
            word = step.full_name if step.opens_table else step.prefix
            name = name + word if step.is_reference else overlapped(name, word)
            unabridged += word
        is_annex = section.parent and section.parent.chain == section.chain
        suffix = "Extension" if is_annex else ""
        return TableName(section.owner.namespace, fitted(name + suffix, unabridged + suffix))

    def _to_base(self) -> Iterator[ForeignKey]:
        definition = self._definition
        if definition.kind == "descriptor":
            pair = (fitted(lookup_column(definition)), "DescriptorId")
            yield ForeignKey(TableName(self._core, "Descriptor"), (pair,), is_owner=True)
        elif definition.base:
            pairs = tuple(
                (path.survivor.column, part.column)
                for part in self._keys[definition.base].parts
                if (path := self._layout.paths.find(part.leaf.chain, part.rest))
            )
            yield ForeignKey(main_table(definition.base), pairs, is_owner=True)

    def _from_leaf(self, leaf: Leaf) -> Iterator[ForeignKey]:
        last = leaf.chain[-1]
        is_inherited = leaf.chain[0].owner not in (self._definition, *self._definition.extensions)
        if last.target and not last.is_value and not is_inherited:
            pairs = tuple(
                (p.survivor.column, p.rest.column if p.rest else fitted(lookup_column(last.target)))
                for p in self._layout.paths.of_leaf[leaf]
            )
            yield ForeignKey(main_table(last.target), pairs)
