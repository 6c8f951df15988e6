"""The Makefile and scripts/setup, on a copy whose interpreter and package managers only take notes."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from crackfront.common.machine.cache import cache_folder

ROOT = Path(__file__).parents[2]
NOTE = 'echo "$(basename "$0") $*" >> "$NOTES"'
STAND_INS = {
    "python": f"""{NOTE}
[ "$2" = venv ] || exit 0
mkdir -p "$3/bin"
touch "$3/pyvenv.cfg"
for tool in python crackfront pytest ruff; do cp "$0" "$3/bin/$tool"; done""",
    "apt-get": NOTE,
    "dpkg-query": "exit 1",
    "id": "echo 0",
    "uname": "case $1 in -s) echo $SYSTEM ;; -m) echo $MACHINE ;; *) echo $SYSTEM $MACHINE ;; esac",
}
CONDA = f"""{NOTE}
[ -z "$OFFLINE" ] || exit 1
mkdir -p "$5/bin" "$5/conda-meta"
for tool in python crackfront pytest ruff; do cp "$PYTHON" "$5/bin/$tool"; done"""
# PATH holds nothing else, so that the machine's own conda is not found.
REAL_TOOLS = ("bash", "basename", "cat", "cp", "dirname", "grep", "make", "mkdir", "rm", "sed", "touch")


class Clone:
    def __init__(self, folder, tools):
        self.folder, self.tools, self.said = folder, tools, ""
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        (folder / "scripts/typecheck").write_text("")  # the copy has no sources
        for name in ("Makefile", "environment.yml", "pyproject.toml"):
            shutil.copy(ROOT / name, folder)
        tools.mkdir()
        for name in REAL_TOOLS:
            (tools / name).symlink_to(shutil.which(name))
        for name, script in STAND_INS.items():
            self.add(name, script)

    def add(self, name, script=CONDA):
        (self.tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.tools / name).chmod(0o755)

    def __call__(self, *words, fails=False):
        """The commands that `make` ran."""
        notes = self.tools / "notes"
        notes.write_text("")
        environment = {"PATH": str(self.tools), "PYTHON": self.tools / "python", "NOTES": notes}
        environment |= {"HOME": self.folder, "SYSTEM": "Linux", "MACHINE": "x86_64"}
        done = subprocess.run(
            ["make", "-s", *words],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        self.said = done.stdout + done.stderr
        assert bool(done.returncode) == fails, self.said
        return notes.read_text()


@pytest.fixture
def make(tmp_path, request):
    if not all(map(shutil.which, REAL_TOOLS)):
        pytest.skip("needs make and bash")
    return Clone(tmp_path / getattr(request, "param", "clone"), tmp_path / "tools")


@pytest.mark.parametrize("conda", ["micromamba", "mamba", "conda"])
def test_any_conda_sets_up_conda_forge_alone_and_without_root(make, conda):
    make.add(conda)
    done = make("report")
    prefix = make.folder.resolve() / ".venv"
    assert done.startswith(
        f"{conda} create --yes --quiet --prefix {prefix} --override-channels --channel conda-forge "
    )
    assert {"fenics-dolfinx=0.11", "petsc=*=real*", "mpich", "mkl", "mesa-llvmpipe"} <= set(done.split())
    assert "beside_fenics.py --editable\n" in done and "crackfront ccg" in done
    assert "apt-get" not in done and "pip install" not in done and "#" not in done
    done = make("test")
    assert "beside_fenics.py --editable dev\n" in done and "pytest -q" in done and "--prefix" not in done
    assert make("study").startswith("crackfront example")


def test_an_arm_mac_is_not_asked_for_mkl_or_mesa(make):
    make.add("conda")
    done = make("study", "SYSTEM=Darwin", "MACHINE=arm64")
    assert "fenics-dolfinx" in done and "mkl" not in done.split() and "mesa" not in done


def test_a_changed_list_updates_the_conda_environment(make):
    make.add("micromamba")
    make("study")
    with (make.folder / "environment.yml").open("a") as listing:
        listing.write("  - zlib  # a remark\n")
    done = make("--always-make", "study")
    assert done.startswith("micromamba install") and " zlib mkl " in done


def test_without_conda_one_line_says_that_pip_serves(make):
    assert "pip install" in make("study")
    assert make.said.count("\n") == 1 and "No micromamba, mamba or conda" in make.said
    make("study", "CRACKFRONT_STACK=conda", fails=True)
    assert "cannot be conda" in make.said and (make.folder / ".venv/bin/crackfront").exists()


@pytest.mark.parametrize("make", ["my clone"], indirect=True)
def test_pip_serves_in_a_folder_with_a_space(make):
    make.add("micromamba")
    assert "pip install" in make("study") and "has a space" in make.said


def test_only_the_variable_changes_the_stack_of_an_environment(make):
    make.add("micromamba")
    assert "micromamba" not in make("study", "CRACKFRONT_STACK=pip")
    assert "install" not in make("study", "CRACKFRONT_STACK=pip")
    assert "micromamba" not in make("test") and "keeps pip's" in make.said
    make("study", "CRACKFRONT_STACK=wheel", fails=True)
    assert "Set it to conda or pip" in make.said
    (leftover := make.folder / ".venv/wheel").touch()
    assert "micromamba create" in make("study", "CRACKFRONT_STACK=conda") and not leftover.exists()
    assert "--editable dev" in make("test", "CRACKFRONT_STACK=conda")
    assert "-m venv" in make("study", "CRACKFRONT_STACK=pip")
    assert not (make.folder / ".venv/conda-meta").exists()


def test_a_failed_download_names_the_other_route_and_is_tried_again(make):
    make.add("mamba")
    make("study", "OFFLINE=1", fails=True)
    assert "make CRACKFRONT_STACK=pip" in make.said
    assert "mamba create" in make("study")


def test_the_study_installs_only_what_it_needs_and_the_tests_add_the_rest(make):
    done = make("study")
    assert "--editable .\n" in done and "libglu1-mesa" in done and "crackfront study" in done
    assert "[dev]" not in done and "calculix" not in done
    done = make("test")
    assert ".[dev]" in done and "calculix-ccx" in done and "pytest -q" in done


@pytest.mark.parametrize("target", ["install", "lint", "test"])
def test_a_development_target_installs_everything_once(make, target):
    done = make(target)
    assert ".[dev]" in done and "calculix-ccx" in done and "libglu1-mesa" in done
    assert "install" not in make("study") + make("test")


def test_the_lowest_versions_get_an_environment_of_their_own(make):
    make.add("micromamba")
    done = make("test-lowest")
    assert "--constraint .venv-lowest/constraints.txt" in done and "pytest -q" in done
    assert not (make.folder / ".venv").exists()
    pins = subprocess.check_output(
        [sys.executable, ROOT / "scripts/lowest_versions.py"], text=True
    ).splitlines()
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert len(pins) == len(declared) and all("==" in pin.partition(";")[0] for pin in pins)


@pytest.mark.fe
def test_a_read_only_installation_solves_with_a_read_only_home(case, tmp_path):
    """Permissions do not stop root, so the home is one that cannot be made."""
    package = tmp_path / "site/crackfront"
    for folder in (file.parent for file in ROOT.glob("*/__init__.py")):
        target = package if folder.name == "crackfront" else package / folder.name
        shutil.copytree(folder, target, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
    private = tmp_path / f"crackfront-{os.getuid()}"
    private.mkdir(0o700)
    for forms in cache_folder("").glob("forms-*"):  # to save compiling them
        (private / forms.name).symlink_to(forms)
    environment = {"PATH": os.environ["PATH"], "PYTHONPATH": package.parent, "OMP_NUM_THREADS": "1"}
    environment |= {"HOME": "/proc/home", "TMPDIR": tmp_path}
    grooved = case(specimen={"side_groove": 0.2})  # near plane strain, so no warning is due
    command = [sys.executable, "-P", "-m", "crackfront", "solve", grooved, "-o", tmp_path / "out"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "warning" not in done.stderr.lower(), done.stderr
    assert list(private.glob("matplotlib/font*"))
