"""The docs' examples run, and give what the docs show."""

import re

import pytest

from domain.values import decode
from tests.command_line import EXAMPLES, REPOSITORY, CommandLine
from tests.shell import printed_by, steps_of

EXAMPLE = re.compile(r"```graphql\n(.*?)```(?:\n\n```json\n(.*?)```)?", re.DOTALL)
PAGES = sorted([*REPOSITORY.glob("*.md"), *(REPOSITORY / "docs").rglob("*.md")])


def match_the_club(mergelog, **settings):
    """As the tutorial does."""
    for name, id in (("members", "Member No"), ("tickets", "order")):
        mergelog("load", "entities", name, EXAMPLES / f"club/{name}.csv", "--id", id, **settings)
    suggested = mergelog("suggest", "members", "tickets", **settings).stdout
    mergelog("define", "merge", "people", "-", stdin=suggested, **settings)
    mergelog.define("matcher", "people", {"merge": "people", "rule": "learned"}, **settings)
    mergelog("match", "people", **settings)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda page: page.name
)
async def test_the_examples_run(page, tmp_path):
    with CommandLine(MERGELOG_DATA_DIR=tmp_path) as mergelog:
        demo = mergelog.start("demo", "--port", "0")
        async with demo.api() as api:
            if 'matcher: "people"' in page.read_text():
                match_the_club(mergelog, MERGELOG_DATA_DIR=str(tmp_path / "demo"))
            for query, answer in EXAMPLE.findall(page.read_text()):
                if subscription := re.fullmatch(r"subscription \{(.*)\}\s*", query, re.DOTALL):
                    async with demo.subscription(subscription[1]) as results:
                        assert await anext(results)
                    continue
                data = await api(query)
                assert all(data.values()), query
                assert not answer or data == decode(answer)
        demo.stop()


def test_every_link_between_pages_leads_somewhere():
    for page in PAGES:
        for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if heading:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_index_lists_every_page():
    index = (REPOSITORY / "docs/README.md").read_text()
    pages = [f"{page.parent.name}/{page.name}" for page in (REPOSITORY / "docs").glob("*/*.md")]

    assert len(pages) > 20
    assert [page for page in pages if f"({page})" not in index] == []


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text()], ids=lambda page: page.name
)
def test_the_commands_print_what_the_page_shows(page, mergelog, tmp_path):
    (tmp_path / "examples").symlink_to(EXAMPLES)
    steps = steps_of(page.read_text())

    assert len(steps) >= 5
    for command, shown in steps:
        assert printed_by(command, tmp_path, mergelog.environment) == shown, command
