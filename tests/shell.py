"""Running the commands of a page as a reader would: in a shell, at a terminal."""

import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def steps_of(page):
    """Each command of its `console` blocks, with what the page says that it prints."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    return re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", blocks, re.MULTILINE)


def printed_by(command, folder, environment):
    """Its messages, and then its output. Only the output is a terminal, so no progress is drawn."""
    path = f"{Path(sys.executable).parent}:{environment['PATH']}"
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        env=environment | {"PATH": path, "MERGELOG_ACTOR": "ann"},
        stdin=subprocess.DEVNULL,
        stdout=terminal,
        stderr=subprocess.PIPE,
    ) as shell:
        os.close(terminal)
        output = b""
        with suppress(OSError):  # how Linux says that a terminal has no writer left
            while chunk := os.read(screen, 65_536):
                output += chunk
        os.close(screen)
        messages = shell.stderr.read()
    assert shell.returncode == 0, f"{command}: {messages.decode()}"
    return (messages + output).decode().replace("\r", "")
