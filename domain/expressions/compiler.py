"""Checking an expression once, and turning it into closures."""

from collections.abc import Collection
from dataclasses import dataclass

from domain.conditions import ANYWHERE, values_at
from domain.definitions import suggestion, within
from domain.errors import InvalidDefinitionError, InvalidInputError
from domain.expressions.aliases import has_path_shape, is_mistyped_path, leading_alias
from domain.expressions.expression import Expression, ValueTest
from domain.expressions.functions import FUNCTIONS
from domain.expressions.paths import EXACT_NAME_PREFIX, current_value_path, entity_path, path_call
from domain.expressions.scope import Run, charged
from domain.expressions.signatures import Role
from domain.values import Json, canonical, check_depth, quoted

MAX_NESTED_CALLS = 32

_CURRENT_VALUE = "_."
_LITERAL = "literal"


def compile_expression(source: Json, aliases: Collection[str], place: str) -> Expression:
    """Compile `source`, found at `place` in a definition. It must read exactly one alias."""
    try:
        check_depth(source)
    except InvalidInputError as error:
        raise InvalidDefinitionError(place, str(error)) from None
    compiler = _Compiler(aliases, source)
    run = compiler.compile(source, _Site(place))
    return Expression(compiler.alias_read(place), canonical(source), run, tuple(compiler.paths))


def compile_value_test(source: Json, place: str) -> ValueTest:
    current = _CurrentValue()
    run = _Compiler((), source).compile(source, _Site(place, current_value=current))
    if not current.is_read:
        raise InvalidDefinitionError(place, 'it tests each value, but never reads it as "_."')
    return ValueTest(canonical(source), run)


@dataclass(slots=True)
class _CurrentValue:
    is_read: bool = False


@dataclass(frozen=True, slots=True)
class _Site:
    """Where a part of an expression stands."""

    place: str
    role: Role = Role.DATA
    depth: int = 0
    current_value: _CurrentValue | None = None

    def argument(self, index: int, role: Role) -> "_Site":
        binds_value = role in (Role.PER_VALUE, Role.VALUE_TEST)
        return _Site(
            within(self.place, index),
            self.role if role is Role.ITEM else role,
            self.depth + 1,
            _CurrentValue() if binds_value else self.current_value,
        )

    def error(self, cause: str) -> InvalidDefinitionError:
        return InvalidDefinitionError(self.place, cause)


class _Compiler:
    def __init__(self, aliases: Collection[str], whole: Json) -> None:
        self._aliases, self._whole = aliases, whole
        self._alias: str | None = None
        self.paths: list[tuple[str, ...]] = []
        self._doubtful_constant: tuple[str, _Site] | None = None

    def compile(self, source: Json, site: _Site) -> Run:
        if type(source) is list:
            return self._call(source, site)
        if type(source) is str:
            return self._text(source, site)
        return _constant(source)

    def alias_read(self, place: str) -> str:
        if self._alias is not None:
            return self._alias
        if self._doubtful_constant:
            raise self._unknown_alias(*self._doubtful_constant)
        example = quoted(f"{min(self._aliases, default='alias')}.name")
        raise InvalidDefinitionError(
            place,
            "it refers to no alias, so it is the same for every entity; "
            f"use a path such as {example}",
        )

    def _call(self, source: list[Json], site: _Site) -> Run:
        if site.depth >= MAX_NESTED_CALLS:
            raise site.error(f"calls are nested more than {MAX_NESTED_CALLS} deep")
        if not source or type(source[0]) is not str or "." in source[0]:
            raise site.error(
                'an array starts with the name of a function; write a list as ["list", ...]'
            )
        name, *arguments = source
        if name == _LITERAL:
            if len(arguments) != 1:
                raise site.error(f"{quoted(name)} takes 1 argument, found {len(arguments)}")
            return _constant(arguments[0])
        function = FUNCTIONS.get(name)
        if function is None:
            hint = suggestion(name, [*FUNCTIONS, _LITERAL])
            raise site.error(f"unknown function {quoted(name)}; {hint}")
        roles = function.roles(len(arguments))
        if roles is None:
            raise site.error(f"{quoted(name)} takes {function.arity()}, found {len(arguments)}")
        return function.bind(
            [
                self._argument(source[index], site.argument(index, role), role)
                for index, role in enumerate(roles, start=1)
            ]
        )

    def _argument(self, source: Json, site: _Site, role: Role) -> Run:
        run = self.compile(source, site)
        if role is Role.VALUE_TEST and site.current_value and not site.current_value.is_read:
            raise site.error(
                'this argument tests each value, but never reads it as "_."; '
                'to choose among several values, put them in one ["list", ...]'
            )
        return charged(run)

    def _text(self, text: str, site: _Site) -> Run:
        if site.current_value and text.startswith(_CURRENT_VALUE):
            site.current_value.is_read = True
            return current_value_path(self._property_names(text, _CURRENT_VALUE, site))
        if (alias := leading_alias(text, self._aliases)) is not None:
            if self._alias not in (None, alias):
                raise site.error(
                    f"an expression refers to one alias, but this has {quoted(self._alias)} "
                    f"and {quoted(alias)}{self._escape_hint(text)}"
                )
            self._alias = alias
            self.paths.append(tuple(self._property_names(text, alias + ".", site)))
            return entity_path(self.paths[-1])
        if text.startswith(_CURRENT_VALUE):
            raise site.error(
                '"_." has a value only in the first argument of a function such as "filter" or '
                f'"map"{self._escape_hint(text)}'
            )
        if is_mistyped_path(text, site.role, self._aliases):
            raise self._unknown_alias(text, site)
        if site.role is Role.MIXED and has_path_shape(text) and not self._doubtful_constant:
            self._doubtful_constant = text, site
        return _constant(text)

    def _unknown_alias(self, text: str, site: _Site) -> InvalidDefinitionError:
        alias = text.partition(".")[0]
        hint = suggestion(alias, self._aliases)
        return site.error(f"unknown alias {quoted(alias)}; {hint}{self._escape_hint(text)}")

    def _property_names(self, text: str, start: str, site: _Site) -> list[str]:
        if text == start and site.role is not Role.SETTING:
            return []
        names = (rest := text.removeprefix(start)).split(".")
        if "" in names:
            advice = f"; for the property {quoted(rest)}, write {path_call([rest], start)}"
            raise site.error(
                f"the path {quoted(text)} lacks a property name"
                f"{advice * bool(rest)}{self._escape_hint(text)}"
            )
        for name in names:
            if name.startswith(":") and not name.startswith(EXACT_NAME_PREFIX):
                raise site.error(
                    f"a merge has no current namespace; name the one of {quoted(name)}"
                )
        return names

    def _escape_hint(self, text: str) -> str:
        """None where the expression would then read nothing, and so be refused again."""
        starts = tuple(f"{alias}." for alias in self._aliases) or _CURRENT_VALUE
        others = (each for each in values_at(self._whole, ANYWHERE) if each != text)
        if not any(type(each) is str and each.startswith(starts) for each in others):
            return ""
        return f' (for the text itself, write ["{_LITERAL}", {quoted(text)}])'


def _constant(value: Json) -> Run:
    return lambda _: value
