"""The tables of docs/reference/expressions.md are true and complete."""

import re
from pathlib import Path

import pytest

from domain.expressions import compile_expression
from domain.expressions.functions import FUNCTIONS
from domain.values import decode, encode

PAGE = (Path(__file__).parents[3] / "docs/reference/expressions.md").read_text(encoding="utf-8")
ENTITY = decode(re.search(r"```json(.*?)```", PAGE, re.DOTALL)[1])
ROWS = [
    row.strip("| ").split(" | ")
    for table in re.findall(r"\| Example \| Result \|\n.*\n((?:\|.*\n)+)", PAGE)
    for row in table.splitlines()
]


@pytest.mark.parametrize(("example", "result"), [row[-2:] for row in ROWS])
def test_an_example_gives_its_result(example, result):
    expression = compile_expression(decode(example.strip("`")), ["c"], "")
    assert encode(expression.evaluate(ENTITY)) == encode(decode(result.strip("`")))


def test_the_page_lists_exactly_the_functions_that_exist():
    signatures = " ".join(row[0] for row in ROWS if len(row) == 4)
    assert {call.split()[0] for call in re.findall(r"`(.+?)`", signatures)} == set(FUNCTIONS)
