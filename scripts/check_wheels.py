"""Check that every dependency has a wheel for Windows and for Apple silicon, on our lowest Python.

Their users have no compiler. uv evaluates the markers for the other system, where pip's --platform keeps this one's.
Only the wheels' metadata are read.

    python scripts/check_wheels.py [PYPROJECT]
"""

import ast
import os
import subprocess
import sys
import tomllib
from pathlib import Path

SYSTEMS = {"win_amd64": "x86_64-pc-windows-msvc", "macOS arm64": "aarch64-apple-darwin"}


def settings_of_pip() -> dict[str, str]:
    """pip's index and certificates as uv's variables, since uv reads none of pip's settings."""
    listing = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    given = dict(line.split("=", 1) for line in listing.splitlines())
    return {
        variable: ast.literal_eval(given[key])
        for section in ("global", "install", ":env:")  # the later one wins
        for option, variable in (("index-url", "UV_DEFAULT_INDEX"), ("cert", "SSL_CERT_FILE"))
        if (key := f"{section}.{option}") in given
    }


def main(pyproject: Path) -> int:
    project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
    python = project["requires-python"].removeprefix(">=")
    command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--python", sys.executable, "--no-cache"]
    command += ["--python-version", python, "--only-binary", ":all:", "--no-header", "--no-annotate"]
    environment, status = settings_of_pip() | dict(os.environ), 0
    for system, target in SYSTEMS.items():
        done = subprocess.run(
            [*command, "--python-platform", target],
            input="\n".join(project["dependencies"]),
            env=environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if done.returncode:
            print(f"{system}, Python {python}: the dependencies do not resolve to wheels.\n{done.stderr}")
            status = 1
        else:
            print(f"{system}, Python {python}: all {len(done.stdout.splitlines())} packages have wheels.")
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "pyproject.toml"))
