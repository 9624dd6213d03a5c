"""Where the engine puts a member, and what it has to say about that."""

from datetime import datetime

import msgspec

from domain.log import Position
from domain.merges.ids import Birth, ComponentId, EntityId, Key, MemberId, Slot
from domain.merges.members import Member
from domain.merges.problems import Problem

NOWHERE = Slot("")
"""Under `identity: stable`, where a deleted member is once it has left its entity."""


class Tenure(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """Under `identity: stable`, an id that a member's entity had before it joined an older one."""

    id: EntityId
    since: Position
    born: Birth


class Placement(msgspec.Struct, frozen=True, gc=False):
    entity: Slot
    component: ComponentId | None = None
    """On an entity's target alone, where its component holds other entities too."""
    is_crowded: bool = False
    """Whether that component is a crowd."""
    contends_for: Slot | None = None
    """The family of the id that it claims, unless it has that family's plain id."""
    component_problems: tuple[Problem, ...] = ()
    """They stand on the component's first member."""
    collision: Problem | None = None
    since: Position = 0
    """Under `identity: stable`, when it came under its entity's id. 0 if from the start."""
    past: tuple[Tenure, ...] = ()

    @property
    def problems(self) -> tuple[Problem, ...]:
        return self.component_problems + ((self.collision,) if self.collision else ())


def obvious(member: Member) -> Placement:
    """In the entity that has its own id, with nothing more to say. Most members are."""
    return Placement(Slot(member.own_id))


class Crowd(msgspec.Struct, frozen=True, gc=False):
    """A component that is past `max_merged`, in brief: all that it takes to add to it."""

    size: int
    first: MemberId
    top_key: Key | None
    """The key that most of its members share, if any two share one."""
    top_count: int
    modified_at: datetime
    """The latest time among its members and their documents."""
