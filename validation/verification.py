"""Running the independent checks."""

import importlib
import pkgutil
from functools import partial

import pandas as pd

from crackfront.common.errors import AnalysisError, InputError, suggest
from crackfront.common.parallel import run_all
from crackfront.common.processes import has_fe_stack
from crackfront.common.progress import Progress, no_progress
from crackfront.validation import checks
from crackfront.validation.checks.check import Check

COLUMNS = ("check", "case", "source", "reference", "ours", "tolerance", "result")


def all_checks() -> dict[str, Check]:
    """Each check under "module: name"."""
    found = {}
    for module in pkgutil.iter_modules(checks.__path__):
        for check in getattr(importlib.import_module(f"{checks.__name__}.{module.name}"), "CHECKS", ()):
            found[f"{module.name}: {check.name}"] = check
    return found


def run_checks(only: str = "", workers: int = 1, progress: Progress = no_progress) -> pd.DataFrame:
    """One row for each comparison of the checks whose names hold `only`."""
    names = [name for name in all_checks() if only.lower() in name.lower()]
    if not names:
        topics = {name.partition(":")[0] for name in all_checks()}
        raise InputError(f"no check is called '{only}'", remedy=suggest(only, topics))
    tasks = [partial(_rows, name) for name in names]
    parts = run_all(
        tasks, workers, lambda count: progress(count / len(names), f"{count} of {len(names)} checks")
    )
    return pd.DataFrame([row for part in parts for row in part], columns=COLUMNS)


def _rows(name: str) -> list[tuple[object, ...]]:
    check, nothing = all_checks()[name], (float("nan"), float("nan"), "")
    if check.needs_fe and not has_fe_stack():
        return [(name, "needs dolfinx, which is not installed", "", *nothing, "skip")]
    rows: list[tuple[object, ...]] = []
    try:
        for one in check.run():
            tolerance = f"{one.tolerance:.3g}" if one.absolute else f"{100 * one.tolerance:.3g} %"
            values = (float(one.reference), float(one.ours), tolerance)
            rows.append((name, one.case, one.source, *values, "pass" if one.passed else "FAIL"))
    except (AnalysisError, InputError) as error:
        rows.append((name, str(error), "", *nothing, "FAIL"))
    return rows
