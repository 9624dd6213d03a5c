"""The schema, put together from its subjects. Running this module prints it as SDL."""

import strawberry
from graphql import GraphQLError
from strawberry.schema.config import StrawberryConfig
from strawberry.types import ExecutionContext

from app.graphql.advice import AdviceQueries
from app.graphql.bulk_decisions import BulkDecisionMutations, BulkDecisionQueries
from app.graphql.candidates import CandidateMutations, CandidateQueries, CandidateSubscriptions
from app.graphql.decisions import DecisionMutations, DecisionQueries
from app.graphql.definitions import DefinitionQueries
from app.graphql.documents import ReadDocument
from app.graphql.entity_lists import EntityListQueries
from app.graphql.errors import present
from app.graphql.events import EventQueries, EventSubscriptions
from app.graphql.guards import guard_roots
from app.graphql.loads import LoadMutations, LoadQueries
from app.graphql.matchers import MatcherMutations, MatcherQueries
from app.graphql.merges import MergeMutations, MergeQueries, MergeSubscriptions
from app.graphql.models import ModelMutations, ModelQueries
from app.graphql.pins import PinMutations, PinQueries
from app.graphql.previews import PreviewQueries
from app.graphql.records import RecordMutations, RecordQueries, RecordSubscriptions
from app.graphql.scalars import SCALARS
from app.graphql.shared_results import SharingExecutor
from app.graphql.sources import SourceMutations, SourceQueries
from app.graphql.status import StatusMutations, StatusQueries
from app.graphql.viewer import ViewerQueries


@strawberry.type(description="Reads. Each sees whole commits only.")
class Query(
    StatusQueries,
    EventQueries,
    RecordQueries,
    SourceQueries,
    MergeQueries,
    EntityListQueries,
    DecisionQueries,
    BulkDecisionQueries,
    PinQueries,
    LoadQueries,
    MatcherQueries,
    CandidateQueries,
    PreviewQueries,
    AdviceQueries,
    DefinitionQueries,
    ModelQueries,
    ViewerQueries,
):
    pass


@strawberry.type(
    description="Writes. Each is one commit. With `wait`, it returns once it can be read."
)
class Mutation(
    ModelMutations,
    StatusMutations,
    RecordMutations,
    SourceMutations,
    MergeMutations,
    DecisionMutations,
    BulkDecisionMutations,
    PinMutations,
    LoadMutations,
    MatcherMutations,
    CandidateMutations,
):
    pass


@strawberry.type(
    description="Feeds. Each sends what follows its cursor and goes on live, with no gap or repeat."
)
class Subscription(
    EventSubscriptions, RecordSubscriptions, MergeSubscriptions, CandidateSubscriptions
):
    pass


class _Schema(strawberry.Schema):
    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        for error in errors:
            present(error)


schema = _Schema(
    Query,
    Mutation,
    Subscription,
    execution_context_class=SharingExecutor,
    config=StrawberryConfig(scalar_map=SCALARS),
    extensions=[ReadDocument],
)
guard_roots(schema._schema)

if __name__ == "__main__":
    print(schema)
