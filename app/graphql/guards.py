"""The check in front of every root field. A new field has one without anyone asking."""

from collections.abc import AsyncIterator, Callable
from contextlib import aclosing
from inspect import isawaitable
from typing import Any

from graphql import GraphQLResolveInfo, GraphQLSchema

from app.graphql.context import Context
from domain.errors import InvalidInputError, LimitError
from domain.roles import Role

Resolver = Callable[..., Any]

# Any mutation that is not here needs an admin.
_MUTATION_ROLES = {
    **dict.fromkeys(
        ("takeCandidates", "decide", "revokeDecision", "detachMember", "resolveDisagreement"),
        Role.REVIEWER,
    ),
    **dict.fromkeys(
        ("decideAll", "splitEntity", "revokeDecisions", "pinValue", "revokePin"), Role.REVIEWER
    ),
    "runMatcher": Role.REVIEWER,
    **dict.fromkeys(("addReleases", "putEntities", "deleteEntities", "setLinks"), Role.WRITER),
    **dict.fromkeys(("withdrawRelease", "undoLoad"), Role.WRITER),
}


def guard_roots(schema: GraphQLSchema) -> None:
    assert schema.query_type
    assert schema.mutation_type
    assert schema.subscription_type
    for field in schema.query_type.fields.values():
        field.resolve = _query(field.resolve)
    for name, field in schema.mutation_type.fields.items():
        field.resolve = _mutation(field.resolve, _MUTATION_ROLES.get(name, Role.ADMIN))
    for field in schema.subscription_type.fields.values():
        field.subscribe, field.resolve = _subscription(field.subscribe), _delivered


def _delivered(item: object, info: GraphQLResolveInfo[Context], **arguments: Any) -> object:
    if item is None:
        raise InvalidInputError("subscriptions need a WebSocket, with graphql-transport-ws")
    return item


def _query(resolve: Resolver) -> Resolver:
    async def on_replica(root: None, info: GraphQLResolveInfo[Context], **arguments: Any) -> Any:
        await info.context.use_replica()
        return await resolve(root, info, **arguments)

    def guarded(root: None, info: GraphQLResolveInfo[Context], **arguments: Any) -> Any:
        context: Context = info.context
        context.caller.require(Role.READER, info.field_name)
        tries_replica = context.may_use_replica and context.service.replica
        return (on_replica if tries_replica else resolve)(root, info, **arguments)

    return guarded


def _mutation(resolve: Resolver, role: Role) -> Resolver:
    def guarded(root: None, info: GraphQLResolveInfo[Context], **arguments: Any) -> Any:
        info.context.caller.require(role, info.field_name)
        return resolve(root, info, **arguments)

    return guarded


def _subscription(subscribe: Resolver) -> Resolver:
    async def guarded(
        root: None, info: GraphQLResolveInfo[Context], **arguments: Any
    ) -> AsyncIterator[Any]:
        context: Context = info.context
        context.caller.require(Role.READER, info.field_name)
        client, limit = (
            f"{context.actor} {context.client}",
            context.service.settings.max_subscriptions,
        )
        if context.subscriptions[client] >= limit:
            raise LimitError(f"one client can have {limit:,} subscriptions; end some first")
        context.subscriptions[client] += 1
        try:
            items = subscribe(root, info, **arguments)
            async with aclosing(await items if isawaitable(items) else items) as source:
                async for item in source:
                    yield item
        finally:
            context.subscriptions[client] -= 1
            if not context.subscriptions[client]:
                del context.subscriptions[client]

    return guarded
