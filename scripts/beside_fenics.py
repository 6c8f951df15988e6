"""Install this clone into a Python that has FEniCS already, and leave that FEniCS as it is.

    python scripts/beside_fenics.py [--editable] [EXTRA...]

`pip install .` would lay the dolfinx wheel and a second MPI over it. This takes the rest of pyproject.toml from pip.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
WHEEL = "dolfinx-solver-real"
# pip unpacks these into the environment's own lib folder, over the libraries that FEniCS was built with.
NEVER = (WHEEL, "mkl", "mpich", "openmpi")
# Only the wheel is tied to that platform.
WHEEL_PLATFORM = "; sys_platform == 'linux' and platform_machine == 'x86_64'"
FENICS = re.compile(r"fenics[-_].*|(mpi|petsc|slepc)4py")


def requirements(extras: Sequence[str]) -> list[str]:
    wanted = PROJECT["dependencies"] + [
        line for extra in extras for line in PROJECT["optional-dependencies"][extra]
    ]
    return [line.removesuffix(WHEEL_PLATFORM) for line in wanted if _name(line) not in NEVER]


def constraints(installed: Iterable[metadata.Distribution]) -> list[str]:
    """Hold FEniCS, and all that pip did not install. pip then stops rather than replace one of them."""
    held: dict[str, str | None] = {}
    for package in installed:
        name, by_pip = _name(package.name or ""), (package.read_text("INSTALLER") or "").strip() == "pip"
        # Some system packages have versions that pip cannot read.
        readable = re.fullmatch(r"\d+(\.\d+)*((a|b|rc|\.post|\.dev)\d+)*", package.version or "")
        is_held = name and readable and (FENICS.fullmatch(name) or not by_pip)
        held.setdefault(name, f"=={package.version}" if is_held else None)  # the first is the one imported
    return [name + version for name, version in (held | dict.fromkeys(NEVER, "<0")).items() if version]


def _name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-")


def _refusal() -> str | None:
    versions = {_name(package.name or ""): package.version for package in metadata.distributions()}
    needed = (
        next(line for line in PROJECT["dependencies"] if _name(line) == WHEEL).split("==")[1].split(".")[:2]
    )
    if sys.version_info < (3, 12):  # noqa: UP036
        return "crackfront needs Python 3.12 or later. Run `make`, which sets up an environment of its own."
    if "fenics-dolfinx" not in versions:
        return f"{sys.executable} has no fenics-dolfinx. Run this with the Python that has it, or run `make`."
    if WHEEL in versions:
        return f"this FEniCS is mixed with the wheel {WHEEL}. Repair it first: see docs/start/installing.md."
    if versions["fenics-dolfinx"].split(".")[:2] != needed:
        return (
            f"crackfront needs dolfinx {'.'.join(needed)}, and this is {versions['fenics-dolfinx']}. "
            "Run `make`, which sets up an environment of its own."
        )
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("extras", nargs="*", help=f"any of: {', '.join(PROJECT['optional-dependencies'])}")
    parser.add_argument("--editable", action="store_true", help="run from the clone, without copying it")
    given = parser.parse_args()
    if unknown := set(given.extras) - set(PROJECT["optional-dependencies"]):
        parser.error(f"there is no extra {', '.join(sorted(unknown))}")
    if refusal := _refusal():
        sys.exit(f"error: {refusal} Nothing was changed.")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-warn-conflicts"]
    with tempfile.TemporaryDirectory() as scratch:
        held = Path(scratch, "constraints.txt")
        held.write_text("\n".join(constraints(metadata.distributions())), encoding="utf-8")
        status = subprocess.call([*install, "--constraint", held, *requirements(given.extras)])
    sys.exit(status or subprocess.call([*install, "--no-deps", *["--editable"] * given.editable, ROOT]))


if __name__ == "__main__":
    main()
