"""crackfront: high-temperature fracture tests, from lab files to signed numbers.

Each command is a function here. The names in `__all__`, here and in `crackfront.fatigue`, are the public
interface; every other module is internal. They load on first use, which keeps the command line quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

__all__ = [
    "AnalysisError",
    "InputError",
    "ReadOptions",
    "ccg",
    "creep_fatigue",
    "estimate",
    "example",
    "fcg",
    "fit",
    "fit_d",
    "fit_e",
    "init",
    "lcf",
    "lcf_series",
    "mesh",
    "norton",
    "predict",
    "solve",
    "study",
    "verify",
]

if TYPE_CHECKING:
    from crackfront.common.errors import AnalysisError, InputError
    from crackfront.materials.tensile.fits import fit_d, fit_e
    from crackfront.records.options import ReadOptions
    from crackfront.workflows.ccg.run import ccg
    from crackfront.workflows.creep_fatigue.run import creep_fatigue
    from crackfront.workflows.estimate.run import estimate
    from crackfront.workflows.example.run import example
    from crackfront.workflows.fcg.run import fcg
    from crackfront.workflows.fit.run import fit
    from crackfront.workflows.init.run import init
    from crackfront.workflows.lcf.run import lcf
    from crackfront.workflows.lcf_series.run import lcf_series
    from crackfront.workflows.mesh.run import mesh
    from crackfront.workflows.norton.run import norton
    from crackfront.workflows.predict.run import predict
    from crackfront.workflows.solve.run import solve
    from crackfront.workflows.study.run import study
    from crackfront.workflows.verify.run import verify

_HOMES = {
    "AnalysisError": "common.errors",
    "InputError": "common.errors",
    "ReadOptions": "records.options",
    "fit_d": "materials.tensile.fits",
    "fit_e": "materials.tensile.fits",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'crackfront' has no attribute '{name}'")
    return getattr(importlib.import_module(f"crackfront.{_HOMES.get(name, f'workflows.{name}.run')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
