import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# A folder imports only from the rows below its own.
ROWS = (
    ("crackfront",),
    ("validation",),
    ("creep", "fatigue"),
    ("analyses",),
    ("postprocess",),
    ("solvers",),
    ("meshing",),
    ("specimens",),
    ("materials",),
    ("records",),
    ("common",),
)
# These rooms of validation/ may call the public functions.
AS_A_USER = ("accuracy", "benchmarks", "calibration")
ROW_OF = {folder: index for index, row in enumerate(ROWS) for folder in row}


def imports(file):
    """Each name that a file imports from crackfront, as its parts."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            names = [f"{node.module}.{name}" for name in names]
        yield from (f"{name}.".split(".")[1:] for name in names if name.split(".")[0] == "crackfront")


def test_every_folder_has_a_row():
    assert {package.parent.name for package in ROOT.glob("*/__init__.py")} == set(ROW_OF)


@pytest.mark.parametrize("folder", ROW_OF)
def test_imports_run_downwards(folder):
    upwards = [
        (str(file.relative_to(ROOT)), other)
        for file in (ROOT / folder).rglob("*.py")
        for other in (parts[0] if parts[0] in ROW_OF else "crackfront" for parts in imports(file))
        if other != folder and ROW_OF[other] <= ROW_OF[folder] and file.parent.name not in AS_A_USER
    ]
    assert upwards == []


def test_no_folder_of_source_has_over_twenty_files():
    folders = {file.parent for folder in ROW_OF for file in (ROOT / folder).rglob("*.py")}
    assert [folder for folder in folders if sum(file.is_file() for file in folder.iterdir()) > 20] == []


def test_nothing_imports_the_inside_of_another_workflow():
    front = ROOT / "crackfront"
    intrusions = [
        (str(file.relative_to(ROOT)), parts[1])
        for file in front.rglob("*.py")
        for parts in imports(file)
        if parts[0] == "workflows" and not file.is_relative_to(front / "workflows" / parts[1])
        if file != front / "web/insides.py"  # the page's one window on the cases' models
    ]
    assert {file for file, _ in intrusions} == {"crackfront/__init__.py"}, intrusions


def test_nothing_asks_which_specimen_it_is():
    """Only checks against a reference for one specimen may."""
    asking = re.compile(
        r"\.(tips|kind|type) [!=]= (\d|\"(c?ct|sen|dent))|isinstance\(.*(Cracked|CompactTension)"
    )
    files = [
        file for folder in ROW_OF for file in (ROOT / folder).rglob("*.py") if file.parent.name != "checks"
    ]
    assert [file.name for file in files if asking.search(file.read_text(encoding="utf-8"))] == []


def run_without(libraries, *arguments, cwd):
    program = f"import sys; sys.modules.update(dict.fromkeys({libraries})); from crackfront.cli.app import main; main()"
    return subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True, cwd=cwd, check=False
    )


FE_STACK = [
    "basix",
    "dolfinx",
    "dolfinx_solver",
    "gmsh",
    "meshio",
    "mpi4py",
    "petsc4py",
    "pyvista",
    "ufl",
]


@pytest.mark.parametrize(
    "arguments", [["--help"], ["fit", str(ROOT / "validation/data/ss316_500C_reconstructed.csv")]]
)
def test_quick_commands_load_nothing_heavy(arguments, tmp_path):
    done = run_without([*FE_STACK, "matplotlib", "scipy"], *arguments, cwd=tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", ["ccg", "fcg"])
def test_reductions_work_without_the_fe_stack(cli, tmp_path, name):
    cli("example", name, cwd=tmp_path)
    done = run_without(FE_STACK, name, f"{name}/case.toml", "-o", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr


def test_solving_without_the_fe_stack_says_what_to_install(cli, tmp_path):
    cli("example", "solve", cwd=tmp_path)
    done = run_without(FE_STACK, "solve", "solve/case.toml", "-o", "out", cwd=tmp_path)
    assert (done.returncode, "environment.yml" in done.stderr) == (1, True)
