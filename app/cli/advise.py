"""`mergelog suggest` and `mergelog evaluate`: writing a merge, and finding out how good it is."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.help import Commands
from app.cli.messages import Messages
from app.cli.options import option_group, table_options
from app.cli.output import counted, emit, note, say, write
from app.cli.running import run
from app.readers.items import ReadOptions, Rejected
from domain.errors import InvalidInputError
from domain.sources.refs import SourceRef
from domain.values import quoted

if TYPE_CHECKING:
    from app.service import Service
    from domain.merges.evaluation import Evaluation, Mistake

commands = Commands()

_MISTAKES_SHOWN = 5


@commands.command()
def suggest(
    datasets: Annotated[
        list[str], typer.Argument(metavar="DATASET...", help="Most trusted first.")
    ],
) -> None:
    """Print a merge definition for some stored datasets, as commented YAML.

    $ mergelog suggest crm shop > people.yaml
    """
    from app.queries.suggestions import suggest_merge

    async def work(service: "Service") -> None:
        write((await suggest_merge(service, datasets)).encode(), flush=True)

    run(work)


@commands.command()
@option_group("options", table_options)
def evaluate(
    merge: str,
    file: Annotated[str, typer.Argument(metavar="FILE", help="Rows of dataset, id and cluster.")],
    options: ReadOptions,
) -> None:
    """Score a merge against the right answer: precision, recall and F1 over pairs.

    $ mergelog evaluate people truth.csv
    """
    from app.queries.evaluations import evaluate_merge

    truth = _read_truth(file, replace(options, on_note=note))

    async def work(service: "Service") -> None:
        evaluation = await evaluate_merge(service, merge, truth)
        for line in _summary(merge, evaluation):
            say(line)
        if not sys.stdout.isatty():
            emit(evaluation)

    run(work)


def _read_truth(file: str, options: ReadOptions) -> dict[SourceRef, str]:
    """Scores from part of the truth would mislead, so one bad row ends the command."""
    from app.queries.evaluations import add_to_truth
    from app.readers.rows import read_rows

    truth: dict[SourceRef, str] = {}
    errors = Messages("error")
    for row in read_rows([file], options):
        if isinstance(row, Rejected):
            errors.add(row.cause, row.place)
            continue
        try:
            add_to_truth(truth, row.value)
        except InvalidInputError as error:
            errors.add(str(error), row.place)
    if errors.count:
        errors.summarise()
        raise typer.Exit(1)
    return truth


def _summary(merge: str, found: "Evaluation") -> Iterator[str]:
    if found.wrong_merges:
        yield "The entities with the most wrong pairs, and the true clusters in them:"
        yield from _mistakes(found.wrong_merges)
    if found.missed_merges:
        yield "The true clusters with the most missed pairs, and the entities that they are in:"
        yield from _mistakes(found.missed_merges)
    if found.missing:
        yield f"warning: left out {found.missing:,} entities that the merge does not hold"
    yield (
        f"merge {merge}: precision {found.precision:.4f}, recall {found.recall:.4f}, "
        f"F1 {found.f1:.4f} ({found.correct_pairs:,} right of {found.merged_pairs:,} merged "
        f"and {found.true_pairs:,} true pairs)"
    )


def _mistakes(mistakes: Sequence["Mistake"]) -> Iterator[str]:
    for mistake in mistakes[:_MISTAKES_SHOWN]:
        yield f"  {quoted(mistake.id)}, {counted(mistake.pairs, 'pair')}"
        for part in mistake.parts:
            members = ", ".join(map(str, part.members)) + ", …" * (part.size > len(part.members))
            yield f"    {quoted(part.id)}: {members}"
