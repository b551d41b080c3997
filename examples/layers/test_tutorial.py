"""Keeps docs/tutorial.md in step with its program. Needs PuLP, and the commands on the PATH."""

import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

PROGRAM = Path(__file__).resolve().with_name("tutorial.py")
PAGE = (PROGRAM.parents[2] / "docs" / "tutorial.md").read_text()
# The page shortens the table of the log, and node counts differ between builds of SCIP.
NOT_COMPARED = re.compile(r".*\|.*|\.\.\.|Solving Nodes.*|")


def blocks(language):
    found = re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
    assert found
    return found


def run(command, folder):
    words = {"python": sys.executable, "examples/layers/tutorial.py": str(PROGRAM)}
    arguments = [words.get(word, word) for word in shlex.split(command)]
    return subprocess.check_output(arguments, cwd=folder, text=True).splitlines()


def test_the_page_quotes_the_program():
    for block in blocks("python"):
        assert textwrap.indent(block, "    ") in PROGRAM.read_text()


@pytest.mark.parametrize("session", blocks("console"), ids=lambda session: session.splitlines()[0])
def test_the_commands_print_what_the_page_shows(session, tmp_path):
    printed = []
    for line in session.splitlines():
        if line.startswith("$ "):
            printed = run(line.removeprefix("$ "), tmp_path)
        elif not NOT_COMPARED.fullmatch(line):
            assert line in printed
    if "--without-plugin" in session:
        assert not [line for line in printed if line.startswith("scip-pci:")]
