"""What is wrong with a model, where, and what would mend it."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from domain.models.syntax import Place


class Finding(Struct, frozen=True):
    code: str
    message: str
    file: str
    line: int
    paths: tuple[str, ...] = ()
    fix: str | None = None
    is_error: bool = True
    """A warning is of something that MetaEd lets pass."""

    def __str__(self) -> str:
        fix = f"; {self.fix}" if self.fix else ""
        return f"{self.file}:{self.line}: {self.message}{fix}"


def as_errors(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(finding, is_error=True) for finding in findings)


class Findings:
    """Keeps each fault once, though subclasses and the users of a common all meet it again."""

    def __init__(self) -> None:
        self._found: set[Finding] = set()

    def add(
        self,
        code: str,
        place: Place,
        message: str,
        fix: str | None = None,
        paths: tuple[str, ...] = (),
        is_error: bool = True,
    ) -> None:
        self._found.add(Finding(code, message, place.file, place.line, paths, fix, is_error))

    def in_order(self) -> tuple[Finding, ...]:
        return tuple(sorted(self._found, key=lambda found: (found.file, found.line, str(found))))
