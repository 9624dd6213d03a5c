"""A table that is not UTF-8: as Windows-1252 where its words leave no doubt, and else not at all.

Every byte means something in that code page, so only spelling can tell. Czech "Dvořák" would read
as "Dvoøák", and Polish "Łódź" as "£ódŸ": no Western language has such words.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from app.readers import limits
from domain.errors import InvalidInputError
from domain.values import quoted

_WESTERN = "windows-1252"
_OTHERS = {
    **{f"cp{page}": f"windows-{page}" for page in (1250, 1251, 1253, 1254, 1255, 1256, 1257)},
    **{name: name for name in ("cp932", "gb18030", "big5", "cp949", "cp874", "mac_roman", "cp850")},
}
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\xa0])+")
_UNWESTERN = re.compile(
    r"""[\ufffdðþýÐÞÝšžŠŽŸƒ\u02c6\u02dc\xaf\xb8¨¤¦¬] | [À-ÿ]{4} | ^[À-ÿ]{3}$ | [a-zß-ÿ][À-Þ]
    | [^\W\d][¡¢£¥§±¶¼½¾¿\xd7÷†‡‰\u201a„] | [¢£¥§©®±¶¹³ª¼½¾\xd7÷†‡‰…”][^\W\d]
    | [^\W\d]{2}[¹³ªº]
    | (?i: [ìòù][^\W\d] | õ(?!e) | ã(?![oeis]|$) | ñ(?![aeiouáéíóú]) | œ(?![ui]) | [û]$ | ^è[^\W\d]
         | è[aoiuáí] | ø[aáíéu] | [áí]ø | iæ$
         | ^[^\W\d]*(?:ê[^\W\d]*[kw]|[kw][^\W\d]*ê)[^\W\d]*$)""",
    re.VERBOSE,
)
_MOST_ODD_SHARE = 0.02


class CodePage:
    """Judged once, by the text from the first line that is not ASCII."""

    def __init__(self, on_western: Callable[[str], None]) -> None:
        self._on_western, self._sample, self._advice = on_western, b"", f"--encoding {_WESTERN}"

    def as_utf8(self, lines: Iterable[bytes]) -> Iterator[bytes]:
        """Lines that it cannot be sure of are passed on as they are, to be refused."""
        rest = iter(lines)
        for line in rest:
            if not line.isascii():
                break
            yield line
        else:
            return
        ahead, failure = _read_ahead(line, rest)
        foreign = [each for each in ahead if not each.isascii()]
        broken = [each for each in foreign if not _is_utf8(each)]
        self._sample = b"".join(broken)[: limits.SAMPLE_BYTES]
        is_western = len(broken) == len(foreign) and _is_western(self._sample)
        if is_western:
            self._on_western(
                f"it is not UTF-8, and was read as {_WESTERN}; --encoding names another"
            )
        yield from map(_from_western, chain(ahead, rest)) if is_western else chain(ahead, rest)
        if failure:
            raise failure

    def advice(self) -> str:
        """The likely code page is only a guess, so it comes with a word by which to judge it."""
        if self._sample:
            from charset_normalizer import from_bytes  # here, since few files need it

            others = [] if _is_western(self._sample) else list(_OTHERS)
            best = others and from_bytes(self._sample, cp_isolation=others, threshold=0.5).best()
            if best:
                likely = _OTHERS.get(best.encoding, best.encoding)
                self._advice = f"--encoding {likely}{_telling_word(self._sample, likely)}"
            self._sample = b""
        return self._advice


def _telling_word(sample: bytes, likely: str) -> str:
    for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample):
        own, western = (word.decode(each, "replace") for each in (likely, _WESTERN))
        if own != western:
            return f", which reads {quoted(own, 30)} where {_WESTERN} reads {quoted(western, 30)}"
    return ""


def _read_ahead(first: bytes, rest: Iterator[bytes]) -> tuple[list[bytes], Exception | None]:
    ahead, size = [first], len(first)
    try:
        while size < limits.WINDOW_BYTES and (line := next(rest, None)):
            ahead.append(line)
            size += len(line)
    except InvalidInputError as error:
        return ahead, error
    return ahead, None


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _is_western(sample: bytes) -> bool:
    words = {
        word for word in _WORD.findall(sample.decode(_WESTERN, "replace")) if not word.isascii()
    }
    return sum(bool(_UNWESTERN.search(word)) for word in words) <= len(words) * _MOST_ODD_SHARE


def _from_western(line: bytes) -> bytes:
    if line.isascii() or _is_utf8(line):
        return line
    return line.decode(_WESTERN, "surrogateescape").encode(errors="surrogateescape")
