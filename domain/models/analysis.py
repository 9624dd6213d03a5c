"""Runs every pass over a model, and keeps going after a fault, so that one run finds them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from domain.models.ambiguity import Ambiguities
from domain.models.ddl import ddl
from domain.models.describing import Describer
from domain.models.directives import resolve_directives
from domain.models.findings import Finding, Findings, as_errors
from domain.models.keys import natural_keys
from domain.models.layouts import Layout, layout_of
from domain.models.outlines import outline_of
from domain.models.paths import Keys
from domain.models.reports import EntityReport
from domain.models.sources import Project
from domain.models.surrogates import add_surrogates
from domain.models.syntax import ENTITIES, GROUPS, LOOKUPS, Definition
from domain.models.tables import Table, check_tables, descriptor_table, tables_of

_WITH_TABLES = ENTITIES | LOOKUPS
_WITH_PROPERTIES = _WITH_TABLES | GROUPS


@dataclass(frozen=True)
class Analysis:
    findings: tuple[Finding, ...]
    sql: str | None
    entities: tuple[EntityReport, ...]
    layouts: Mapping[Definition, Layout] = field(repr=False, compare=False)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]

    def strictly(self) -> "Analysis":
        """With its warnings as errors."""
        sql = None if self.findings else self.sql
        return replace(self, findings=as_errors(self.findings), sql=sql)


def analyse(projects: Sequence[Project], usi: bool = False) -> Analysis:
    """The first project is the core. With `usi`, only the SQL is of use: documents have none."""
    # These bring in lark, which a process that never meets a model should not pay for.
    from domain.models.linking import link
    from domain.models.reading import read_definitions

    findings = Findings()
    definitions = link(read_definitions(projects, findings), findings)
    resolve_directives(definitions, findings)
    if usi and projects:
        add_surrogates(definitions, core=projects[0].namespace)
    composites = [definition for definition in definitions if definition.kind in _WITH_PROPERTIES]
    outlines = {d: outline_of(d, findings) for d in composites if not d.is_extension}
    keys = natural_keys(outlines, findings)
    layouts = {d: layout_of(outline, keys, findings) for d, outline in outlines.items()}
    ambiguities = Ambiguities(findings)
    for definition, layout in layouts.items():
        # A common or a choice is judged where it is used, since its user may merge its paths.
        if definition.kind in _WITH_TABLES:
            ambiguities.settle(layout.outline, layout.paths)
    tables = _tables(layouts, keys, core=projects[0].namespace) if projects else []
    check_tables(tables, findings)
    describer = Describer(definitions, layouts, tables, ambiguities.properties)
    found = findings.in_order()
    sql = None if any(finding.is_error for finding in found) else ddl(tables)
    return Analysis(found, sql, tuple(map(describer.entity, composites)), layouts)


def _tables(layouts: Mapping[Definition, Layout], keys: Keys, core: str) -> list[Table]:
    descriptors = [definition for definition in layouts if definition.kind == "descriptor"]
    tables = [descriptor_table(first, core) for first in descriptors[:1]]
    for definition, layout in layouts.items():
        if definition.kind in _WITH_TABLES:
            tables += tables_of(layout, keys, core)
    return tables
