import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import crackfront

ROOT = Path(__file__).parents[2]
FOLDERS = [package.parent.name for package in ROOT.glob("*/__init__.py")]


def test_wheel_holds_every_source_and_data_file_and_runs_elsewhere(tmp_path):
    source = tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    files = {file.relative_to(source).as_posix() for file in source.rglob("*") if file.is_file()}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"],
        cwd=source,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info" not in name}
        assert f"crackfront-{crackfront.__version__}.dist-info/METADATA" in wheel.namelist()
        wheel.extractall(tmp_path / "site")
    assert packed == {name if name.startswith("crackfront/") else f"crackfront/{name}" for name in files}

    (tmp_path / "validation.py").write_text("raise SystemExit('a module of the user shadowed ours')")
    program = "import crackfront as c; print(c.__file__, c.verify('GE/EPRI').passed, c.example())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == [str(tmp_path / "site/crackfront/__init__.py"), "True", "study"]


def test_the_citation_names_this_version():
    assert f"\nversion: {crackfront.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_example_keeps_a_users_edits(tmp_path):
    case = crackfront.example("study", tmp_path) / "case.toml"
    crackfront.example("study", tmp_path)
    case.write_text("# mine")
    with pytest.raises(crackfront.InputError, match="differs from the example"):
        crackfront.example("study", tmp_path)
    assert case.read_text() == "# mine"
