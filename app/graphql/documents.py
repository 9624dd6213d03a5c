"""Reading a query's text: parsed, measured and validated once, however often it is sent."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

from graphql import DocumentNode, GraphQLError, GraphQLSchema, OperationDefinitionNode, print_ast
from strawberry.extensions import SchemaExtension
from strawberry.schema.schema import validate_document

from app.graphql.limits import check_size, parse_within_limits

# A tree takes some 200 times the memory of its text, so only short queries are remembered.
_LONGEST_REMEMBERED = 5_000


@dataclass
class _Document:
    tree: DocumentNode
    faults: list[GraphQLError] | None = None
    """What validation found, once it has run."""
    fitting: dict[str, int] | None = None
    """The last whole-number variables with which it was within the limits."""

    @cached_property
    def floats(self) -> set[str]:
        """The variables of that type."""
        return {
            each.variable.name.value
            for operation in self.tree.definitions
            if isinstance(operation, OperationDefinitionNode)
            for each in operation.variable_definitions or ()
            if print_ast(each.type) in ("Float", "Float!")
        }

    def check_size(self, schema: GraphQLSchema, numbers: dict[str, int]) -> None:
        if numbers != self.fitting:
            check_size(schema, self.tree, numbers)
            self.fitting = numbers


def _parsed(text: str) -> _Document:
    return _Document(parse_within_limits(text))


_remembered = lru_cache(maxsize=256)(_parsed)


class ReadDocument(SchemaExtension):
    def on_parse(self) -> Iterator[None]:
        text = self.execution_context.query or ""
        self._document = (_remembered if len(text) <= _LONGEST_REMEMBERED else _parsed)(text)
        self.execution_context.graphql_document = self._document.tree
        yield

    def on_validate(self) -> Iterator[None]:
        context, document = self.execution_context, self._document
        schema, variables = context.schema._schema, context.variables or {}
        for name in document.floats & variables.keys():
            # Requests are read with every digit, and GraphQL's Float takes no Decimal.
            if isinstance(variables[name], Decimal):
                variables[name] = float(variables[name])
        document.check_size(schema, {k: v for k, v in variables.items() if type(v) is int})
        if document.faults is None:
            document.faults = validate_document(schema, document.tree, context.validation_rules)
        context.pre_execution_errors = document.faults
        yield
