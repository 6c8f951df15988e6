"""What the manual's reference says: the keys of a case, and the catalogues of output files and of warnings."""

import tomllib
from importlib import resources
from typing import Any, Literal


def catalogue(name: Literal["columns", "warnings"]) -> dict[str, Any]:
    return tomllib.loads(resources.files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
