"""Running the checks."""

import importlib
import math
import os
import pkgutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import pandas as pd

from crackfront.common.errors import AnalysisError, InputError, suggest
from crackfront.common.machine.parallel import run_all
from crackfront.common.machine.processes import has_fe_stack
from crackfront.common.progress import Progress, no_progress
from crackfront.validation import checks
from crackfront.validation.check import Check, Comparison

COLUMNS = (
    "check",
    "case",
    "source",
    "reference",
    "ours",
    "tolerance",
    "result",
    "kind",
    "difference_pct",
    "known_pct",
    "note",
)
_STORE = "CRACKFRONT_STORE"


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


def _rows(name: str) -> list[dict[str, object]]:
    check = all_checks()[name]
    blank: dict[str, object] = {
        "check": name,
        "source": "",
        "tolerance": "",
        "kind": check.kind.value,
        "note": "",
    }
    if check.needs_fe and not has_fe_stack():
        return [blank | {"case": "needs dolfinx, which is not installed", "result": "skip"}]
    rows: list[dict[str, object]] = []
    try:
        with _empty_store():
            for one in check.run():
                rows.append(blank | _row(one))
    except (AnalysisError, InputError) as error:
        rows.append(blank | {"case": str(error), "result": "FAIL"})
    return rows or [blank | {"case": "nothing was compared", "result": "FAIL"}]


def _row(one: Comparison) -> dict[str, object]:
    reference, ours = float(one.reference), float(one.ours)
    row: dict[str, object] = {
        "case": one.case,
        "source": one.source,
        "reference": reference,
        "ours": ours,
        "tolerance": f"{one.tolerance:.3g}" if one.absolute else f"{100 * one.tolerance:.3g} %",
        "result": one.result,
        "difference_pct": 100 * (ours / reference - 1) if reference else math.nan,
    }
    if one.kind:
        row["kind"] = one.kind.value
    if one.known:
        row |= {"known_pct": one.known.percent, "note": one.known.reason}
    return row


@contextmanager
def _empty_store() -> Iterator[None]:
    """A stored solve would vouch for the installation that made it, and not for this one."""
    before = os.environ.get(_STORE)
    with tempfile.TemporaryDirectory(prefix="crackfront-verify-") as folder:
        os.environ[_STORE] = folder
        try:
            yield
        finally:
            if before is None:
                del os.environ[_STORE]
            else:
                os.environ[_STORE] = before
