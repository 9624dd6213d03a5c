"""Decisions."""

from datetime import datetime

import strawberry

from app.commands.splitting import detachment
from app.commands.writing import append
from app.graphql.cache_keys import cache_key, cache_key_field
from app.graphql.context import Info, retry_of_field
from app.graphql.events import Event
from app.graphql.fields import field
from app.graphql.inputs import AsOf, SourceRef, moved_back, position_id
from app.graphql.paging import Connection, connection, key_after, page_size, position_after
from app.graphql.problems import Problem, SourceId
from app.graphql.scalars import JSON, BigInt, described_enum
from app.graphql.versions import Version
from domain.decisions import events, pairs
from domain.decisions.commands import Decide, ResolveDisagreement, RevokeDecision
from domain.decisions.events import DECISIONS, datasets_of
from domain.errors import ConflictError
from domain.log import LAST_POSITION, Command, Kind, Position, Refuse
from domain.merges.problems import warnings_about
from projections.base.views import View, find_view
from projections.decisions import queries
from projections.merges import outcomes
from projections.running.progress import executed, obeying

described_enum(
    events.Verdict,
    "What a decision says of two source entities.",
    SAME="They are one thing, and are merged.",
    DIFFERENT="They never share a merged entity, whatever else joins them.",
)
described_enum(
    pairs.DecisionState,
    "Whether a decision is in force.",
    ACTIVE="It is the latest on its pair.",
    SUPERSEDED="A later one is in force. Revoking that one brings this one back.",
    REVOKED="It was taken back.",
)


@strawberry.type(description="A verdict on two source entities. Every merge obeys it.")
class Decision:
    stored: strawberry.Private[queries.StoredDecision]
    past: strawberry.Private[Position | None] = None

    @field("The position of the event that made it.")
    def id(self) -> strawberry.ID:
        return strawberry.ID(str(self.stored.id))

    @cache_key_field
    def cache_key(self) -> str:
        return cache_key(self, self.stored.id, past=self.past)

    @field("One of the two.")
    def a(self) -> SourceId:
        return SourceId.of(self.stored.made.a)

    @field("The other.")
    def b(self) -> SourceId:
        return SourceId.of(self.stored.made.b)

    @field("What was decided.")
    def verdict(self) -> events.Verdict:
        return self.stored.made.verdict

    @field("The one of the two that it makes the target, if it chooses one.")
    def primary(self) -> SourceId | None:
        if not isinstance(made := self.stored.made, events.PrimaryChosen):
            return None
        return SourceId.of(made.primary)

    @field("Whether it is in force.")
    def state(self) -> pairs.DecisionState:
        return self.stored.state

    @field("Why, in the words of whoever decided.")
    def reason(self) -> str | None:
        return self.stored.made.reason

    @field("Who decided.")
    def decided_by(self) -> str:
        return self.stored.made.decided_by

    @field("When. The latest decision on a pair is the one in force.")
    def decided_at(self) -> datetime:
        return self.stored.made.decided_at

    @field("Whether every merge of its datasets has applied it, and its revocation if it has one.")
    async def executed(self, info: Info) -> bool:
        change = self.stored.last_changed, self.stored.made.datasets
        return bool(await info.context.load(executed, key=change))

    @field("Whether it is a SAME in force that some merge cannot follow, so its two stay apart.")
    async def blocked(self, info: Info) -> bool:
        made = self.stored.made
        return (
            self._should_join()
            and await self.executed(info)
            and bool(await outcomes.merges_that_leave_apart(info.context.database, made))
        )

    @field("What its last change did that deserves a look, such as breaking up another merge.")
    async def warnings(self, info: Info) -> list[str]:
        outcome = await self._outcome(info)
        return outcome.warnings + warnings_about(outcome.problems)

    @field("The problems that its last change left in merges. Empty until it is `executed`.")
    async def problems(self, info: Info) -> list[Problem]:
        return [Problem.of(problem) for problem in (await self._outcome(info)).problems]

    def _should_join(self) -> bool:
        is_active = self.stored.state is pairs.DecisionState.ACTIVE
        return is_active and self.stored.made.verdict is events.Verdict.SAME

    async def _outcome(self, info: Info) -> outcomes.Outcome:
        made, commit = self.stored.made, self.stored.last_changed
        return await outcomes.outcome_of(info.context.database, made, commit, self._should_join())

    @field("Where it is one of those that detached `a` from an entity, the id of their first.")
    def detachment(self) -> strawberry.ID | None:
        first = self.stored.made.detachment
        return strawberry.ID(str(first)) if first else None

    @field("Where it splits a whole entity, its `merge`, and its `groups` or its `key`.")
    def split(self) -> JSON | None:
        if not isinstance(made := self.stored.made, events.EntitySplit):
            return None
        return JSON({"merge": made.merge, "groups": made.groups, "key": made.key})

    @field("Each change of its state, oldest first. `after` is a `version`.")
    def versions(self, first: int = 100, after: BigInt | None = None) -> list[Version]:
        later = [each for each in self.stored.versions if each.position > (after or 0)]
        return [Version.of(each) for each in later[: page_size(first)]]

    @field("The event that revoked it, with who did, when and why.")
    def revocation(self) -> Event | None:
        revocation = self.stored.revocation
        return Event.of(revocation) if revocation else None


@strawberry.type(description="A pair on which reviewers' last words differ.")
class Disagreement:
    decisions: list[Decision] = strawberry.field(description="Each reviewer's last word.")


async def decision_by_id(
    info: Info, id: Position | None, view: View | None = None
) -> Decision | None:
    as_of, past = (view.position, view.past) if view else (LAST_POSITION, None)
    stored = await info.context.load(queries.decisions, as_of, key=id) if id else None
    return Decision(stored=stored, past=past) if stored else None


@strawberry.type
class DecisionQueries:
    @field("Decisions, oldest first: all of them, or those that name a source entity.")
    async def decisions(
        self,
        info: Info,
        source: SourceRef | None = None,
        first: int = 100,
        after: str | None = None,
        as_of: AsOf | None = None,
    ) -> Connection[Decision]:
        database, key = info.context.database, source.checked("source").key if source else None
        view = await find_view(database, Kind.DECISIONS, "")
        view = view and await moved_back(info, view, as_of)
        page = key, position_after(after), page_size(first) + 1
        rows = await queries.page(database, view, *page) if view else []

        async def count() -> int:
            return await queries.count(database, view, key) if view else 0

        def node(stored: queries.StoredDecision) -> Decision:
            return Decision(stored=stored, past=view.past if view else None)

        return connection(rows, first, after, lambda stored: str(stored.id), node, count)

    @field("The pairs on which reviewers disagree. On each, the latest decision is in force.")
    async def disagreements(
        self, info: Info, first: int = 100, after: str | None = None
    ) -> Connection[Disagreement]:
        database, page = info.context.database, (key_after(after), page_size(first) + 1)
        view = await find_view(database, Kind.DECISIONS, "")
        rows = await queries.disagreements(database, view, *page) if view else []

        async def count() -> int:
            return await queries.count_disagreements(database, view) if view else 0

        def node(decisions: list[queries.StoredDecision]) -> Disagreement:
            return Disagreement(decisions=[Decision(stored=each) for each in decisions])

        return connection(rows, first, after, lambda row: row[0].made.stream, node, count)

    @field("One decision.")
    async def decision(self, info: Info, id: strawberry.ID) -> Decision | None:
        return await decision_by_id(info, position_id(id, "decision"))


@strawberry.type
class DecisionMutations:
    @field(
        "Decide on a pair. It supersedes earlier decisions on it, and waits for absent entities. "
        "With SAME, `primary` names the one of the two that is to be the target."
    )
    async def decide(
        self,
        info: Info,
        a: SourceRef,
        b: SourceRef,
        verdict: events.Verdict,
        reason: str | None = None,
        wait: bool = True,
        primary: SourceRef | None = None,
    ) -> Decision:
        pair, target = (
            (a.checked("a"), b.checked("b")),
            primary.checked("primary") if primary else None,
        )
        command = Decide(*pair, verdict, reason, info.context.actor, target)
        return await execute_decision(info, command, wait)

    @field("Decide on a pair so as to settle the disagreement on it. Revoking this reopens that.")
    async def resolve_disagreement(
        self,
        info: Info,
        a: SourceRef,
        b: SourceRef,
        verdict: events.Verdict,
        reason: str | None = None,
        wait: bool = True,
    ) -> Decision:
        pair = a.checked("a"), b.checked("b")
        command = ResolveDisagreement(*pair, verdict, reason, info.context.actor)
        return await execute_decision(info, command, wait)

    @field("Take a decision back, or the whole detachment that it is part of.")
    async def revoke_decision(
        self, info: Info, id: strawberry.ID, reason: str | None = None, wait: bool = True
    ) -> Decision:
        command = RevokeDecision(position_id(id, "decision"), reason)
        return await execute_decision(info, command, wait, command.id)

    @field(
        "Keep a member apart from each of the others in its merged entity. "
        "Revoking the decision that it returns takes all of that back."
    )
    async def detach_member(
        self,
        info: Info,
        merge: str,
        source: SourceRef,
        reason: str | None = None,
        wait: bool = True,
    ) -> Decision:
        context, member = info.context, source.checked("source")
        try:
            command: Command = await detachment(
                context.service, merge, member, reason, context.actor
            )
        except ConflictError as error:
            command = Refuse(DECISIONS, error)  # unless this repeats the request that detached it
        return await execute_decision(info, command, wait)


async def execute_decision(
    info: Info, command: Command, wait: bool, id: Position | None = None
) -> Decision:
    """Returns the decision `id`, or else the first that the command made."""
    service = info.context.service
    appended = await append(service, command, info.context.actor, retry=retry_of_field(info))
    decision = await decision_by_id(info, id or appended.position_before + 1)
    assert decision
    if wait:
        datasets = datasets_of([decision.stored.made, *appended.outcome.events])
        await service.wait_for(appended.position, obeying(datasets))
    return decision
