"""A definition file: JSON with comments and trailing commas, or YAML."""

import re
from pathlib import Path

from app.readers import limits
from app.readers.commented_json import parse_commented_json
from app.readers.encodings import as_utf8, with_line_feeds
from app.readers.items import Rejected, printable
from app.readers.json_syntax import MalformedError, excerpt
from app.readers.sources import STANDARD_INPUT, Source, open_sources
from domain.errors import InvalidInputError
from domain.values import Json, check_depth


def read_definition(path: str, *, is_schema: bool = False) -> Json:
    return parse_definition(*_read_file(path), is_schema=is_schema)


def parse_definition(name: str, text: bytes, *, is_schema: bool = False) -> Json:
    try:
        _check_encoding(text)
        definition = _parse(name, text, is_schema)
        check_depth(definition)
        if isinstance(definition, dict) and not is_schema:
            definition.pop("$schema", None)  # it is meant for an editor
    except MalformedError as error:
        line = text.count(b"\n", 0, error.offset) + 1
        raise InvalidInputError(f"{name}, line {line}: {error}") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"{name}: {error}") from None
    return definition


def _read_file(path: str) -> tuple[str, bytes]:
    files: list[tuple[str, bytes]] = []
    for source in open_sources([path]):
        if isinstance(source, Rejected):
            raise InvalidInputError(f"{source.place}: {source.cause}")
        if files or (path != STANDARD_INPUT and Path(path).is_dir()):
            raise InvalidInputError(f"{printable(path)}: a definition is one file; name that file")
        try:
            files.append((source.name, _read_text(source)))
        except InvalidInputError as error:
            raise InvalidInputError(f"{source.name}: {error}") from None
    return files[0]


def _read_text(source: Source) -> bytes:
    text = bytearray()
    for chunk in with_line_feeds(as_utf8(source.chunks(), None)):
        text += chunk
        if len(text) > limits.MAX_DEFINITION_BYTES:
            most = limits.MAX_DEFINITION_BYTES // limits.MIB
            raise InvalidInputError(f"it is larger than {most} MiB, the limit for a definition")
    if not text.strip():
        raise InvalidInputError("the file is empty")
    return bytes(text)


def _check_encoding(text: bytes) -> None:
    try:
        text.decode()
    except UnicodeDecodeError as error:
        cause = f"the text is not UTF-8, near {excerpt(text, error.start)}; save it as UTF-8"
        raise MalformedError(cause, error.start) from None


def _parse(name: str, text: bytes, is_schema: bool) -> Json:
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    looks_like_json = re.match(rb"\s*[{\[/<]", text)
    if suffix in (".json", ".jsonc") or (looks_like_json and suffix not in (".yaml", ".yml")):
        return parse_commented_json(text, is_schema=is_schema)
    from app.readers.plain_yaml import parse_yaml  # importing yaml slows every command's start

    return parse_yaml(text.decode())
