"""Print pip constraints that hold each dependency at its lower bound.

Exactly at it: a bound that names no release, or that another dependency rules out, then fails to install.
"""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in project["dependencies"]:
    print(requirement.replace(">=", "==", 1))
