"""The one piece of evidence on which most of an entity hangs.

    A ─vat─ B ─email─ C ─vat─ D

Each of the three would break this entity. Without the email, three pairs that share nothing come
apart (A and C, A and D, B and D), and without either VAT number only two. So it is the email.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import comb

from domain.merges.definition import MergeDefinition
from domain.merges.evidence import Evidence, evidence_among
from domain.merges.members import Member, member_order


@dataclass(frozen=True)
class WeakestLink:
    evidence: Evidence
    parts: list[list[Member]]
    """What the entity falls into without it, largest first."""


def weakest_link(definition: MergeDefinition, members: Sequence[Member]) -> WeakestLink | None:
    """None where no one piece holds the entity together. Of equals, the last to be joined by."""
    pieces = evidence_among(definition, members)
    walk = _Walk(members, pieces)

    def weakness(piece: int) -> tuple[int, int, int]:
        sizes = [end - start for start, end in walk.hanging[piece]]
        sizes.append(len(members) - sum(sizes))
        apart = comb(len(members), 2) - sum(comb(size, 2) for size in sizes)
        return apart - comb(len(sizes), 2), apart, piece

    if not walk.hanging:
        return None
    weakest = max(walk.hanging, key=weakness)
    parts = [sorted(walk.met[start:end], key=member_order) for start, end in walk.hanging[weakest]]
    cut_off = {member for part in parts for member in part}
    parts.insert(0, [member for member in members if member not in cut_off])
    return WeakestLink(pieces[weakest], sorted(parts, key=len, reverse=True))


class _Walk:
    """Tarjan's search for cut vertices, in the graph of members and pieces of evidence."""

    def __init__(self, members: Sequence[Member], pieces: Sequence[Evidence]) -> None:
        self.met: list[Member] = []
        self.hanging: dict[int, list[tuple[int, int]]] = {}
        """For a piece, the ranges of `met` that nothing else ties to the first member."""
        neighbours: dict[Member | int, list[Member | int]] = {member: [] for member in members}
        for number, piece in enumerate(pieces):
            neighbours[number] = list(piece.members)
            for member in piece.members:
                neighbours[member].append(number)

        reached: dict[Member | int, int] = {}
        earliest: dict[Member | int, int] = {}
        path: list[tuple[Member | int, Iterator[Member | int], int]] = []

        def enter(node: Member | int) -> None:
            reached[node] = earliest[node] = len(reached)
            path.append((node, iter(neighbours[node]), len(self.met)))
            if isinstance(node, Member):
                self.met.append(node)

        enter(members[0])
        while path:
            node, onward, start = path[-1]
            if (other := next(onward, None)) is None:
                path.pop()
                parent = path[-1][0] if path else node
                earliest[parent] = min(earliest[parent], earliest[node])
                if isinstance(parent, int) and earliest[node] >= reached[parent]:
                    self.hanging.setdefault(parent, []).append((start, len(self.met)))
            elif other in reached:
                earliest[node] = min(earliest[node], reached[other])
            else:
                enter(other)
