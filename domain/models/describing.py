"""Turns what the passes found into reports."""

from collections import defaultdict
from collections.abc import Mapping

from domain.models.document_paths import document_path, shown
from domain.models.layouts import Layout
from domain.models.reports import DirectiveReport, EntityReport, PropertyReport
from domain.models.syntax import ENTITIES, Definition, Property
from domain.models.tables import Table


class Describer:
    def __init__(
        self,
        definitions: list[Definition],
        layouts: Mapping[Definition, Layout],
        tables: list[Table],
        ambiguous: set[Property],
    ) -> None:
        self._layouts, self._ambiguous = layouts, ambiguous
        self._tables = {t.owner: str(t.name) for t in tables if t.place is t.owner.place}
        self._sourced_by: dict[Property, list[str]] = defaultdict(list)
        self._targeted_by: dict[Property, list[str]] = defaultdict(list)
        for definition in definitions:
            for holder in definition.properties:
                name = f"{definition.qualified_name}.{holder.full_name}"
                for directive in holder.directives:
                    if directive.source_chain:
                        self._sourced_by[directive.source_chain[-1]].append(name)
                        self._targeted_by[directive.target_chain[-1]].append(name)

    def entity(self, definition: Definition) -> EntityReport:
        base = definition.base
        layout = self._layouts.get(base if base and definition.is_extension else definition)
        key = layout.key if layout and definition.kind in ENTITIES else []
        variety = " extension" if definition.is_extension else " subclass"
        return EntityReport(
            namespace=definition.namespace,
            name=definition.name,
            kind=definition.kind + (variety if definition.base_name else ""),
            file=definition.place.file,
            line=definition.place.line,
            base=base.qualified_name if base else None,
            table=self._tables.get(definition),
            natural_key=tuple(shown(document_path(definition, part)) for part in key),
            locally_defined=_locally_defined(definition, layout) if layout else (),
            properties=tuple(map(self._property, definition.properties)),
            directives=tuple(
                DirectiveReport(".".join(d.source), ".".join(d.target), d.place.file, d.place.line)
                for holder in definition.properties
                for d in holder.directives
            ),
        )

    def _property(self, own: Property) -> PropertyReport:
        return PropertyReport(
            name=own.full_name,
            kind=own.kind,
            refers_to=own.target.qualified_name if own.target else None,
            role_name=own.role_name or None,
            is_identity=own.is_identity,
            is_required=own.is_required,
            is_collection=own.is_collection,
            is_merged_away=any(len(d.source_chain) == 1 for d in own.directives),
            merge_sourced_by=tuple(dict.fromkeys(self._sourced_by[own])),
            merge_targeted_by=tuple(dict.fromkeys(self._targeted_by[own])),
            is_ambiguous=own in self._ambiguous,
        )


def _locally_defined(definition: Definition, layout: Layout) -> tuple[str, ...]:
    """The columns of its own table that come from no reference, and are not merged into one."""
    return tuple(
        path.column
        for path in layout.paths.all()
        if path.leaf.chain[0].owner is definition
        and path.leaf.chain[-1].is_value
        and not path.leaf.section.chain
        and not path.merged_into
    )
