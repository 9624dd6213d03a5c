"""YAML that yields only JSON values.

Values are built from the parser's events, because PyYAML's own constructors follow YAML 1.1:
they read `no` as false, `010` as 8 and `1:30` as 90, make floats, and accept duplicate keys.
"""

import re
from decimal import Decimal

import yaml

from app.readers import limits
from app.readers.commented_json import duplicate_key
from app.readers.json_syntax import TOO_DEEP, MalformedError
from domain.errors import InvalidInputError
from domain.values import MAX_DEPTH, Json, JsonObject, decode, encode, quoted

_WORDS: dict[str, bool | None] = {
    **dict.fromkeys(["", "~", "null", "Null", "NULL"]),
    **dict.fromkeys(["true", "True", "TRUE"], True),
    **dict.fromkeys(["false", "False", "FALSE"], False),
}
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]*)")
_FRACTION = re.compile(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_TEXT_TAG = "tag:yaml.org,2002:str"
# What a value costs beyond its text, so that aliases of many tiny values reach the limit soon.
_VALUE_BYTES = 16


def parse_yaml(text: str) -> Json:
    try:
        value = _Builder(text).document()
    except yaml.MarkedYAMLError as error:
        index = error.problem_mark.index if error.problem_mark else 0
        raise _fault(text, index, f"invalid YAML: {error.problem}") from None
    except yaml.reader.ReaderError as error:
        raise _fault(text, error.position, f"invalid YAML: {error.reason}") from None
    except (ValueError, OverflowError) as error:
        raise InvalidInputError(f"invalid YAML: {error}") from None
    try:
        return decode(encode(value))  # so that aliases share no objects
    except RecursionError:
        raise InvalidInputError(TOO_DEEP) from None


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._events = yaml.parse(text, Loader=yaml.SafeLoader)
        self._anchors: dict[str, tuple[Json, int]] = {}
        self._size = 0

    def document(self) -> Json:
        next(self._events)
        if not isinstance(next(self._events), yaml.DocumentStartEvent):
            raise InvalidInputError("it is empty, or holds only comments")
        value = self._value(next(self._events), 0)
        next(self._events)
        if isinstance(event := next(self._events), yaml.DocumentStartEvent):
            raise self._fault(event, "a second document starts here; a definition is one document")
        return value

    def _value(self, event: yaml.Event, depth: int) -> Json:
        assert isinstance(event, yaml.NodeEvent)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if depth > MAX_DEPTH:
            raise self._fault(event, TOO_DEEP)
        tag = getattr(event, "tag", None)
        if tag is not None and not (tag == _TEXT_TAG and isinstance(event, yaml.ScalarEvent)):
            raise self._fault(event, f"the tag {quoted(tag)} is not supported; quote or remove it")
        size_before = self._size
        self._size += _VALUE_BYTES
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(depth + 1)
        else:
            value = []
            while not isinstance(element := next(self._events), yaml.SequenceEndEvent):
                value.append(self._value(element, depth + 1))
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - size_before
        return value

    def _alias(self, event: yaml.AliasEvent) -> Json:
        if event.anchor not in self._anchors:
            raise self._fault(event, f"the alias *{event.anchor} names no value that ends above it")
        value, size = self._anchors[event.anchor]
        self._size += size
        if self._size > limits.MAX_DEFINITION_BYTES:
            raise self._fault(event, "its aliases expand past the size limit for a definition")
        return value

    def _scalar(self, event: yaml.ScalarEvent) -> Json:
        text = event.value
        self._size += len(text)
        if event.style or event.tag:
            return self._checked_text(event)
        try:
            if _INTEGER.fullmatch(text):
                return int(text)
            if _FRACTION.fullmatch(text):
                return Decimal(text)
        except (ValueError, ArithmeticError):
            raise self._fault(event, "the number is out of range; quote it if it is text") from None
        return _WORDS.get(text, text)

    def _checked_text(self, event: yaml.ScalarEvent) -> str:
        """Joins escaped surrogate pairs, as JSON does and PyYAML does not."""
        try:
            return event.value.encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeError:
            raise self._fault(event, "an escape gives only half of a character") from None

    def _mapping(self, depth: int) -> JsonObject:
        own: JsonObject = {}
        inherited: JsonObject = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fault(event, "a key must be text")
            self._value(event, depth)  # checks its tag and keeps its anchor
            key = self._checked_text(event)
            if key in own:
                raise self._fault(event, duplicate_key(key))
            value = self._value(next(self._events), depth)
            if key != "<<" or event.style:
                own[key] = value
                continue
            for parent in value if type(value) is list else [value]:
                if type(parent) is not dict:
                    raise self._fault(event, "<< takes an object, or an array of objects")
                inherited |= {name: parent[name] for name in parent if name not in inherited}
        return inherited | own

    def _fault(self, event: yaml.Event, cause: str) -> MalformedError:
        return _fault(self._text, event.start_mark.index if event.start_mark else 0, cause)


def _fault(text: str, index: int, cause: str) -> MalformedError:
    return MalformedError(cause, len(text[:index].encode()))
