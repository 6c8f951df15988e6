"""Every message has a stable code, and the catalogue of warnings explains each warning's code once."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path

import typer

from crackfront.cli.app import app
from crackfront.reference import catalogue

ROOT = Path(__file__).parents[2]
TOPICS = catalogue("warnings")["topics"]
CODE = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")


def calls_in(source):
    """The level, line and code of each graded message. A code that is no literal is None."""
    tree = ast.parse(source)
    levels = {
        alias.asname or alias.name: alias.name
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module == "crackfront.common.findings"
        for alias in node.names
        if alias.name in ("warning", "note")
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in levels:
            first = node.args[0] if node.args else None
            yield levels[node.func.id], node.lineno, first.value if isinstance(first, ast.Constant) else None


@cache
def messages():
    packages = [path.parent for path in ROOT.glob("*/__init__.py") if path.parent.name != "tests"]
    return [
        (level, f"{path.relative_to(ROOT)}:{line}", code)
        for package in packages
        for path in package.rglob("*.py")
        for level, line, code in calls_in(path.read_text(encoding="utf-8"))
    ]


def explained():
    return Counter(code for topic in TOPICS for code in topic["codes"])


def test_calls_are_found():
    source = (
        "from crackfront.common.findings import note as n, warning\nwarning('a-b', t)\nn(code, t)\nr.note(t)"
    )
    assert list(calls_in(source)) == [("warning", 2, "a-b"), ("note", 3, None)]
    assert any(code == "far-from-plane" for _, _, code in messages())


def test_every_code_is_a_literal_of_hyphenated_words():
    assert [place for _, place, code in messages() if not CODE.fullmatch(str(code))] == []


def test_every_warning_is_explained():
    rows = explained()
    assert {code: place for level, place, code in messages() if level == "warning" and code not in rows} == {}


def test_no_code_is_explained_twice():
    assert [code for code, count in explained().items() if count > 1] == []


def test_no_row_outlives_its_warning():
    assert explained().keys() - {code for level, _, code in messages() if level == "warning"} == set()


def test_every_warning_has_a_meaning_a_remedy_and_commands_that_exist():
    commands = set(typer.main.get_command(app).commands)
    for topic in TOPICS:
        for code, entry in topic["codes"].items():
            assert entry["meaning"].endswith(".") and entry["remedy"].endswith("."), code
            assert set() < set(entry.get("commands", topic["commands"])) <= commands, code
