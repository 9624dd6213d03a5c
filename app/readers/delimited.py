"""CSV and TSV: finds the delimiter, and splits the text into rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from app.readers import limits
from app.readers.code_pages import CodePage
from app.readers.formats import Text
from app.readers.headers import Row, find_header
from app.readers.items import Item, ReadOptions, Rejected
from app.readers.json_items import Outcomes
from app.readers.json_syntax import excerpt
from app.readers.sources import Source
from app.readers.tables import read_table, used_rows
from domain.errors import InvalidInputError
from domain.values import quoted

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(rb'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)
_BINARY = re.compile(rb"\xd0\xcf\x11\xe0|%PDF-|\x89PNG|\xff\xd8\xff|GIF8[79]a|[^\n]*\0")
_STOPPED = "; nothing after this was read"

csv.field_size_limit(limits.MAX_ITEM_BYTES)  # the default is less than one large geometry


def read_delimited(source: Source, text: Text, options: ReadOptions) -> Outcomes:
    if _BINARY.match(text.head):
        yield Rejected(
            source.name, "it is not JSON, CSV, TSV, xlsx or Parquet; save it as one of those"
        )
        return
    declared = _DECLARED.match(text.head)
    try:
        delimiter = options.delimiter or (
            declared[1].decode() if declared else _detect_delimiter(text.head, options)
        )
    except InvalidInputError as error:
        yield Rejected(source.name, str(error))
        return
    lines = _lines(text.chunks)
    code_page = CodePage(lambda note: options.on_note(f"{source.name}: {note}"))
    if not (options.encoding or text.is_marked):
        lines = code_page.as_utf8(lines)
    if declared:  # left empty rather than out, so that lines keep their numbers
        lines = chain([b"\n"], islice(lines, 1, None))
    unreported = 0
    for outcome in read_table(
        _rows(lines, delimiter, code_page.advice), source.name, "line", delimiter, options
    ):
        yield outcome
        if type(outcome) is Item and (unreported := unreported + outcome.size) > limits.CHUNK_BYTES:
            source.meter.report(1)
            unreported = 0


def _detect_delimiter(head: bytes, options: ReadOptions) -> str:
    fits = {delimiter: _fit(head, delimiter, options) for delimiter in _DELIMITERS}
    best, second = sorted(fits, key=fits.__getitem__, reverse=True)[:2]
    if fits[best] == fits[second] and fits[best][-1] > 1:
        raise InvalidInputError(
            f"its cells may be parted by {quoted(best)} or by {quoted(second)}; "
            "say which with --delimiter"
        )
    return best


def _fit(head: bytes, delimiter: str, options: ReadOptions) -> tuple[bool, int, int]:
    """Whether it sets a known column apart, how many rows match the header, and its width."""
    rows = used_rows(_rows(head.splitlines(keepends=True), delimiter), options)
    sample = list(islice(rows, limits.SAMPLE_ROWS))
    index = find_header(sample, options)
    if index is None:
        return False, 0, 0
    header = sample[index]
    width = len(header.cells)
    matching = sum(len(row.cells) == width for row in sample[index:]) if width > 1 else 0
    return header.names_a_column(options), matching, width


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for chunk in chunks:
        lines = (rest + chunk).splitlines(keepends=True)
        rest = lines.pop() if lines and not lines[-1].endswith(b"\n") else b""
        yield from lines
        _check_size(len(rest))
    if rest:
        yield rest


def _check_size(size: int) -> None:
    if size > limits.MAX_ITEM_BYTES:
        raise InvalidInputError(
            f"the row is larger than {limits.MAX_ITEM_BYTES // limits.MIB} MiB, the limit for one "
            f"item, so a quote may be unclosed{_STOPPED}"
        )


def _rows(
    lines: Iterable[bytes], delimiter: str, advice: Callable[[], str] | None = None
) -> Iterator[Row]:
    written = bytearray()

    def decoded() -> Iterator[str]:
        for line in lines:
            written.extend(line)
            _check_size(len(written))
            # Joined files leave byte-order marks at the starts of lines.
            yield line.decode(errors="surrogateescape").removeprefix("\ufeff")

    reader = csv.reader(decoded(), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        line = reader.line_num + 1
        written.clear()
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except InvalidInputError as error:
            yield Row(line, [], str(error))
            return
        except csv.Error as error:
            text = bytes(written).rstrip(b"\n")
            if reader.line_num > line or "end of data" in str(error):
                # Reading on could pass off the lines of one cell as rows.
                cause = f"a quote is never closed, or the file is cut off{_STOPPED}"
                yield Row(line, [], cause, text)
                return
            cause = "text follows a closing quote; quote the whole cell, and double quotes in it"
            yield Row(line, [], cause, text)
        else:
            fault = _encoding_fault(written, advice) if advice else None
            yield Row(line, cells, fault, bytes(written).rstrip(b"\n") if fault else None)


def _encoding_fault(text: bytearray, advice: Callable[[], str]) -> str | None:
    try:
        text.decode()
    except UnicodeDecodeError as error:
        return (
            f"the text is in another encoding, near {excerpt(bytes(text), error.start)}; "
            f"name it, as in {advice()}"
        )
    return "it holds a zero byte, so the file may be damaged" if 0 in text else None
