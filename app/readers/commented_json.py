"""JSON as people write it by hand, with comments and trailing commas."""

import re

from app.readers.json_syntax import MalformedError, decode_or_explain
from domain.errors import InvalidInputError
from domain.values import Json, decode, quoted

_TOKEN = re.compile(
    rb"""
      (?P<comment> //[^\n]* | /\*.*?\*/ )
    | (?P<unclosed> /\* )
    | "(?:[^"\\\n]|\\.)*+"?
    | [^\s"/{}\[\],:]+
    | \S
    """,
    re.VERBOSE | re.DOTALL,
)


def parse_commented_json(text: bytes, *, is_schema: bool = False) -> Json:
    # Blanking, rather than removing, keeps the offsets of faults true to the file.
    plain = bytearray(text)
    open_keys: list[set[str]] = []
    previous, previous_start, before_previous = b"", 0, b""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match["unclosed"]:
            raise MalformedError("the comment is never closed", match.start())
        if match["comment"]:
            plain[match.start() : match.end()] = b" " * len(token)
            continue
        if token in (b"{", b"["):
            open_keys.append(set())
        elif token in (b"}", b"]"):
            del open_keys[-1:]
            if previous == b"," and before_previous not in (b"{", b"["):
                plain[previous_start] = ord(" ")
        elif token == b":" and open_keys and previous.startswith(b'"'):
            # A JSON Schema is someone else's file, and OCDS's own for 1.0 repeats a key.
            in_schema = is_schema or (len(open_keys) > 1 and "schema" in open_keys[0])
            if not in_schema:
                _add_key(open_keys[-1], previous, previous_start)
        before_previous, previous, previous_start = previous, token, match.start()
    if not previous:
        raise InvalidInputError("it is empty, or holds only comments")
    return decode_or_explain(bytes(plain))


def duplicate_key(key: str) -> str:
    return f"the key {quoted(key)} appears twice; keep one"


def _add_key(keys: set[str], token: bytes, offset: int) -> None:
    try:
        key = decode(token)
    except InvalidInputError:
        return  # decoding the whole text reports it
    if key in keys:
        raise MalformedError(duplicate_key(key), offset)
    keys.add(key)
