"""Runs the sh and python blocks of each page in order, and the notebooks."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LOCAL_PATH = re.compile(r"(?<![\w.])/(tmp|home|Users|root|work|var|usr|opt)/|\b[A-Z]:\\|site-packages|\.venv")
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NEEDS_FE = re.compile(r"crackfront[ .](solve|study|mesh|h-table)|fcg-weld")


def marked(file):
    text = file.read_text(encoding="utf-8")
    return pytest.param(
        file, id=f"{file.parent.name}/{file.name}", marks=[pytest.mark.fe] * bool(NEEDS_FE.search(text))
    )


@pytest.mark.parametrize(
    "page", [marked(page) for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]
)
def test_commands_and_snippets_run(page, tmp_path, crackfront_command):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    # The Python blocks of a page build on each other, so they run as one program after its commands.
    python = crackfront_command if sys.platform == "linux" else [sys.executable]
    for language, command in (("sh", ["bash", "-ec"]), ("python", [*python, "-c"])):
        program = "\n".join(code for kind, code in blocks if kind == language)
        if language == "sh" and page.name != "README.md":  # that one starts the installed command
            program = f'crackfront() {{ {shlex.join(crackfront_command)} "$@"; }}\n{program}'
        elif language == "sh":  # one replay shows that it works; `make report` in CI runs all three
            program = program.replace("crackfront init", "rm campaign/CT-[AB].csv; crackfront init")
        done = subprocess.run(
            [*command, program],
            stdin=subprocess.DEVNULL,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_readme_leads_to_an_index_of_every_page():
    index = ROOT / "docs/index.md"
    links = re.findall(r"\]\(([^)#]+)", index.read_text(encoding="utf-8"))
    listed = {index, *((index.parent / link).resolve() for link in links)}
    assert [page.name for page in PAGES[1:] + NOTEBOOKS if page not in listed] == []
    assert "docs/index.md" in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebook_is_stored_with_small_outputs_and_nothing_of_the_machine(path):
    """`make notebooks` makes it so."""
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    assert path.stat().st_size < 250_000
    assert all(cell.outputs and not cell.metadata and cell.execution_count is None for cell in cells)
    outputs = [output for cell in cells for output in cell.outputs]
    assert "error" not in [output.output_type for output in outputs]
    pictures = [output.get("data", {}).pop("image/png", None) for output in outputs]
    assert any(pictures) and not LOCAL_PATH.search(str(cells))


@pytest.mark.parametrize("path", [marked(path) for path in NOTEBOOKS])
def test_notebook_runs_on_the_public_interface_and_draws(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not re.search(r"from crackfront\.(?!fatigue )|\._[a-z]", "\n".join(cell.source for cell in cells))
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert any("image/png" in output.get("data", {}) for cell in cells for output in cell.outputs)
