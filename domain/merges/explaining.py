"""Why members are together."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domain.merges.definition import MergeDefinition
from domain.merges.evidence import Evidence, evidence_among
from domain.merges.members import Member


@dataclass(frozen=True)
class Edge:
    evidence: Evidence
    a: Member
    b: Member

    @classmethod
    def first_of(cls, evidence: Evidence) -> "Edge":
        return cls(evidence, *evidence.members[:2])


def shortest_chain(
    definition: MergeDefinition, members: Sequence[Member], start: Member, end: Member
) -> list[Edge]:
    """From one member of an entity to another. Each edge's `a` is the `b` of the one before."""
    touching: dict[Member, list[Evidence]] = {member: [] for member in members}
    for evidence in evidence_among(definition, members):
        for member in evidence.members:
            touching[member].append(evidence)
    reached_by: dict[Member, Edge | None] = {start: None}
    waiting, followed = deque([start]), set()
    while end not in reached_by:
        member = waiting.popleft()
        for evidence in touching[member]:
            if id(evidence) not in followed:
                followed.add(id(evidence))
                new = [other for other in evidence.members if other not in reached_by]
                reached_by.update((other, Edge(evidence, member, other)) for other in new)
                waiting.extend(new)
    chain = []
    while edge := reached_by[end]:
        chain.append(edge)
        end = edge.a
    return chain[::-1]


def edges_among(definition: MergeDefinition, members: Sequence[Member]) -> Iterator[Edge]:
    """A key gives an edge from its first holder to each other one, and not one for every pair."""
    for evidence in evidence_among(definition, members):
        first, *others = evidence.members
        yield from (Edge(evidence, first, other) for other in others)
