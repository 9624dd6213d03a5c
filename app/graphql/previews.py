"""What a change would do. Nothing is stored."""

import strawberry

from app.commands.splitting import detachment
from app.graphql.context import Info
from app.graphql.fields import field
from app.graphql.inputs import SourceRef, position_id
from app.graphql.problems import Problem
from app.graphql.scalars import JSON, BigInt
from app.graphql.summaries import EntitySummary, SampleEntity, SharedKey, SizeCount
from app.queries.previews import preview_decisions, preview_merge
from domain.decisions.commands import Decide, RevokeDecision
from domain.decisions.events import Verdict
from domain.log import Command
from domain.merges.commands import define_merge


@strawberry.type(description="What a definition would do to a merge's live entities.")
class MergePreview:
    added: BigInt = strawberry.field(description="How many ids would be new.")
    changed: BigInt = strawberry.field(description="How many would get another document.")
    replaced: BigInt = strawberry.field(description="How many would be gone.")
    entity_count: BigInt = strawberry.field(description="How many there would be.")
    largest_size: int = strawberry.field(description="The most members of any one.")
    sizes: list[SizeCount] = strawberry.field(description="The spread of sizes, smallest first.")
    warnings: list[str] = strawberry.field(description="The rules that would do nothing.")
    largest: list[EntitySummary] = strawberry.field(description="The ten largest.")
    top_keys: list[SharedKey] = strawberry.field(description="The ten keys that join the most.")
    sample: list[SampleEntity] = strawberry.field(description="Ten entities, merged ones first.")
    problems: list[Problem] = strawberry.field(description="The problems that it would have.")


@strawberry.type(description="What a decision or a revocation would merge or split in one merge.")
class Regrouping:
    merge: str = strawberry.field(description="The merge's name.")
    before: list[EntitySummary] = strawberry.field(description="The entities that would change.")
    after: list[EntitySummary] = strawberry.field(description="What they would become.")
    problems: list[Problem] = strawberry.field(description="The problems that those would have.")


async def regroupings(info: Info, command: Command) -> list[Regrouping]:
    return [
        Regrouping(
            merge=each.merge,
            before=[EntitySummary.of(group) for group in each.before],
            after=[EntitySummary.of(group) for group in each.after],
            problems=[Problem.of(problem) for problem in each.problems],
        )
        for each in await preview_decisions(info.context.service, command)
    ]


@strawberry.type
class PreviewQueries:
    @field("What `defineMerge` would do.")
    async def preview_merge(self, info: Info, name: str, definition: JSON) -> MergePreview:
        preview, warnings = await preview_merge(
            info.context.service, define_merge(name, definition)
        )
        return MergePreview(
            sizes=[
                SizeCount(members=s.members, entities=BigInt(s.entities)) for s in preview.sizes
            ],
            warnings=warnings,
            added=BigInt(preview.added),
            changed=BigInt(preview.changed),
            replaced=BigInt(preview.replaced),
            entity_count=BigInt(preview.entity_count),
            largest_size=preview.largest[0].size if preview.largest else 0,
            largest=[EntitySummary.of(group) for group in preview.largest],
            top_keys=list(map(SharedKey.of, preview.top_keys)),
            sample=[SampleEntity(size=size, data=JSON(data)) for size, data in preview.sample],
            problems=[Problem.of(problem) for problem in preview.problems],
        )

    @field("What `decide` would do. Merges that it would leave alone are left out.")
    async def preview_decision(
        self, info: Info, a: SourceRef, b: SourceRef, verdict: Verdict
    ) -> list[Regrouping]:
        return await regroupings(info, Decide(a.checked("a"), b.checked("b"), verdict, None, ""))

    @field("What `revokeDecision` would do.")
    async def preview_revocation(self, info: Info, id: strawberry.ID) -> list[Regrouping]:
        return await regroupings(info, RevokeDecision(position_id(id, "decision"), None))

    @field("What `detachMember` would do.")
    async def preview_detachment(
        self, info: Info, merge: str, source: SourceRef
    ) -> list[Regrouping]:
        member = source.checked("source")
        return await regroupings(
            info, await detachment(info.context.service, merge, member, None, "")
        )
