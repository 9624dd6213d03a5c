"""Where an export goes, and in what format."""

import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated
from uuid import uuid4

import typer

from app.cli.output import OutputError, write
from app.writers.tables import Format
from domain.errors import WrongCallError


@dataclass(frozen=True)
class Destination:
    format: Format
    file: Path | None

    async def receive(self, pieces: AsyncIterator[bytes]) -> None:
        if not self.file:
            async for piece in pieces:
                write(piece)
            write(b"", flush=True)
            return
        with _written_whole(self.file) as file:
            async for piece in pieces:
                file.write(piece)


@contextmanager
def _written_whole(path: Path) -> Iterator[IO[bytes]]:
    """An export that fails leaves the file as it was."""
    is_a_stream = path.exists() and not path.is_file()
    target = path if is_a_stream else path.resolve()
    draft = target if is_a_stream else target.with_name(f".mergelog-{uuid4().hex}")
    try:
        with draft.open("wb") as file:
            yield file
        if not is_a_stream:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if not is_a_stream and draft.exists():
            draft.unlink()


def destination_options(
    format: Annotated[
        Format | None,
        typer.Option(
            metavar="|".join(Format), help="By default what --output ends in, or else jsonl."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")
    ] = None,
) -> Destination:
    output = None if str(output) == "-" else output
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    format = format or next((each for each in Format if each == suffix), Format.JSONL)
    if format in (Format.XLSX, Format.PARQUET) and not output and sys.stdout.isatty():
        raise WrongCallError(f"{format} is not text; name a file with --output")
    return Destination(format, output)
