"""What the command line says of itself, and whether its advice works."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from app.cli.main import cli
from domain.values import decode

ROOT = typer.main.get_command(cli)


def commands_under(command, path=()):
    yield path, command
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands_under(inner, (*path, name))


COMMANDS = dict(commands_under(ROOT))


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_every_help_is_plain_and_has_an_example_that_parses(path, capsys):
    cli([*path, "--help"], "mergelog", standalone_mode=False)
    text, examples = re.split(r"\nExamples?:\n", capsys.readouterr().out)

    assert re.findall(r"<\w+.*?>|\{.*?\}|\d{7,}|\.{4,}", text) == []
    assert text.split("\n\n")[1].strip().endswith(".")
    assert examples.strip()
    for example in examples.splitlines():
        words = shlex.split(re.search(r"mergelog ([^|>]*)", example)[1])
        own = max((each for each in COMMANDS if tuple(words[: len(each)]) == each), key=len)
        assert own[: len(path)] == path
        COMMANDS[own].make_context("mergelog", words[len(own) :])


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ex", ["export"]),
        ("load en", ["entities"]),
        ("load entities a b --id-", ["--id-from-content"]),
    ],
)
def test_bash_completes_commands_and_options(typed, offered):
    script = f"""
        source <(_MERGELOG_COMPLETE=source_bash mergelog)
        COMP_WORDS=(mergelog {typed}); COMP_CWORD={len(typed.split())}
        _mergelog_completion mergelog; printf '%s\\n' "${{COMPREPLY[@]}}"
    """
    path = f"{Path(sys.executable).parent}:/usr/bin:/bin"

    assert (
        subprocess.check_output(["bash", "-c", script], env={"PATH": path}, text=True).split()
        == offered
    )


def test_a_definitions_messages_say_what_happened(mergelog):
    mergelog.load("entities", "a", [{"_id": 1}])
    one, other = {"datasets": ["a"]}, {"datasets": ["a"], "identity": "first"}

    said = [mergelog.define("merge", "m", each).stderr for each in (one, one, other)]
    said += [mergelog("retire", "merge", "m").stderr for _ in range(2)]
    said.append(mergelog.define("merge", "m", one).stderr)

    words = ["created", "unchanged", "redefined", "retired", "unchanged", "created"]
    assert said == [f"merge m: {word}\n" for word in words]


@pytest.mark.parametrize("path", ["c.Phone No.", "c.Phone No", "c.e.mail", "c.at.St. Olav"])
def test_the_advice_on_a_name_with_a_dot_works(mergelog, path):
    row = {"Phone No.": "555", "e.mail": "x", "at": {"St. Olav": 1}}
    mergelog.load("entities", "crm", [{"_id": id} | row for id in "12"])

    def define(key, **options):
        return mergelog.define(
            "merge", "m", {"datasets": ["crm c"], "equality_sets": [[key]]}, **options
        )

    [advice] = re.findall(r"write (\[.*\])", define(path, exits=path.endswith(".")).stderr)

    assert "warning" not in define(decode(advice)).stderr
    assert len(mergelog("export", "entities", "m").lines) == 1
