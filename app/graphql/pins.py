"""Pins."""

from datetime import datetime

import strawberry

from app.commands.pinning import pinning, unpinning
from app.commands.writing import append
from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info, retry_of_field
from app.graphql.events import Event
from app.graphql.fields import field
from app.graphql.inputs import SourceRef, position_id
from app.graphql.problems import SourceId
from app.graphql.scalars import JSON
from domain.log import LAST_POSITION, Position
from domain.pins import PinMade, PinRevoked, PinValue, RevokePin
from domain.values import decode
from projections import log
from projections.running.progress import reading


@strawberry.type(description="A person's value for one property of a merged entity.")
class Pin:
    position: strawberry.Private[Position]
    made: strawberry.Private[PinMade]

    @field("The position of the event that made it.")
    def id(self) -> strawberry.ID:
        return strawberry.ID(str(self.position))

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.position)

    @field("The merge that it applies in.")
    def merge(self) -> str:
        return self.made.merge

    @field("The member that it follows through joins and splits.")
    def member(self) -> SourceId:
        return SourceId(dataset=self.made.dataset, id=self.made.id)

    @field("The property's name.")
    def property(self) -> str:
        return self.made.property

    @field("It beats every rule. Where two pins meet, the later wins.")
    def value(self) -> JSON | None:
        return JSON(self.made.value)

    @field("Why, in the words of whoever pinned it.")
    def reason(self) -> str | None:
        return self.made.reason

    @field("Who pinned it.")
    def pinned_by(self) -> str:
        return self.made.pinned_by

    @field("When it was stored.")
    async def pinned_at(self, info: Info) -> datetime:
        [recorded] = await info.context.load_all(log.events_at, keys=[self.position])
        return recorded.recorded_at

    @field("The event that revoked it, with who did, when and why.")
    async def revocation(self, info: Info) -> Event | None:
        pages = await log.stream_pages(info.context.database, LAST_POSITION, [self.made.stream])
        for each in pages[self.made.stream]:
            if isinstance(each.event, PinRevoked) and each.event.pin == self.position:
                return Event.of(each)
        return None


@strawberry.type
class PinQueries:
    @field("One pin, revoked or not.")
    async def pin(self, info: Info, id: strawberry.ID) -> Pin | None:
        found = await info.context.load(log.events_at, key=position_id(id, "pin"))
        if found and isinstance(found.event, PinMade):
            return Pin(position=found.position, made=found.event)
        return None

    @field("The document that `pinValue` would give, without `_id` and `_updated`.")
    async def preview_pin(
        self, info: Info, merge: str, id: str, property: str, value: JSON | None = None
    ) -> JSON:
        _, entity = await pinning(info.context.service, merge, id, property, value, None, None, "")
        return JSON(decode(entity.body or b"{}") | {property: value})


@strawberry.type
class PinMutations:
    @field("Set one property of a merged entity. The pin follows `member`, or else the target.")
    async def pin_value(
        self,
        info: Info,
        merge: str,
        id: str,
        property: str,
        value: JSON | None = None,
        reason: str | None = None,
        member: SourceRef | None = None,
        wait: bool = True,
    ) -> Pin:
        context, ref = info.context, member.checked("member") if member else None
        what = merge, id, property, value, ref, reason, context.actor
        command, _ = await pinning(context.service, *what)
        return Pin(position=await _execute(info, command, wait), made=command.pin)

    @field("Take a pin back.")
    async def revoke_pin(
        self, info: Info, id: strawberry.ID, reason: str | None = None, wait: bool = True
    ) -> Pin:
        command = await unpinning(info.context.database, position_id(id, "pin"), reason)
        await _execute(info, command, wait)
        return Pin(position=command.id, made=command.pin)


async def _execute(info: Info, command: PinValue | RevokePin, wait: bool) -> Position:
    service = info.context.service
    appended = await append(service, command, info.context.actor, retry=retry_of_field(info))
    if wait:
        await service.wait_for(appended.position, reading(command.scope))
    return appended.position
