"""The definition that a matcher has at some position, with that of its merge."""

from dataclasses import dataclass

from domain.candidates.events import MatcherDefined, MatcherDefinedV2, MatcherRetiredAndRevoked
from domain.log import Kind, Position
from domain.matching.definition import MatcherDefinition, merge_named_in, parse_matcher
from domain.values import JsonObject
from projections import log
from projections.merges.definitions import definition_from
from projections.storage.database import Database


@dataclass(frozen=True)
class Matcher:
    name: str
    version: Position = 0
    """Of the last event about its definition or its merge's."""
    written: JsonObject | None = None
    definition: MatcherDefinition | None = None
    """None where it is retired, or has only imported candidates."""
    answers_for_approvals: bool = False
    """Whether it may still revoke its own."""

    @property
    def actor(self) -> str:
        return Kind.MATCHER.scope(self.name)

    @property
    def merge_name(self) -> str | None:
        return self.definition.merge_name if self.definition else None

    @property
    def datasets(self) -> list[str]:
        return list(self.definition.datasets) if self.definition else []

    @property
    def fault(self) -> str | None:
        """Why it cannot run. Its approvals stay as they are meanwhile."""
        if self.definition and not self.definition.merge.datasets and self.merge_name:
            return f"there is no merge named {self.merge_name}; define it, or retire the matcher"
        if self.definition and not self.datasets:
            return f"merge {self.merge_name} has none of the matcher's datasets"
        return None


async def matcher_at(database: Database, name: str, position: Position) -> Matcher:
    last = await log.latest_in_stream(database, position, Kind.MATCHER.definition_stream(name))
    if not last:
        return Matcher(name)
    if isinstance(last.event, MatcherDefined):
        return await as_defined(database, last.event, position, last.position)
    revokes = isinstance(last.event, MatcherRetiredAndRevoked)
    return Matcher(name, last.position, answers_for_approvals=revokes)


async def as_defined(
    database: Database, event: MatcherDefined, position: Position, version: Position = 0
) -> Matcher:
    merge = None
    if name := merge_named_in(event.definition):
        last = await log.latest_in_stream(database, position, Kind.MERGE.definition_stream(name))
        if last:
            merge, version = definition_from(last.event), max(version, last.position)
    definition = parse_matcher(
        event.definition, merge, is_v1=not isinstance(event, MatcherDefinedV2)
    )
    return Matcher(event.matcher, version, event.definition, definition, True)
