"""The tests of a folder that `ccg` wrote, from its own files: their records need not be at hand.

rates.csv has each test's history, but not its sizes. Those are summary.json's and run.json's, or else the planned
specimen's, and are taken only if they give the table's own K, Ct and C*, and the load in summary.json.
"""

import contextlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from crackfront.cases.from_header import laid_over
from crackfront.cases.specimen import SpecimenSection
from crackfront.common.findings import Finding, warning
from crackfront.common.names import readable
from crackfront.creep.prediction.measured import Measured
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.toughness import C_STAR, TIME
from crackfront.creep.setup import Setup
from crackfront.creep.welds.weld import crack_place
from crackfront.materials.constitutive.laws import PARENT
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.sources import Source, on_disk
from crackfront.records.values import units
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen
from crackfront.workflows.predict.welds import elsewhere

_HOURS, _CRACK, _GROWN, _MOVED = "hold_time_h", "crack_length_mm", "crack_extension_mm", "displacement_mm"
_K, _C_T, _CREEP, _PLATE = "k_MPa_sqrt_m", "c_t_N_per_mm_h", "creep_rate_mm_per_h", "uncracked_rate_mm_per_h"
_NEEDED = ["specimen", _HOURS, _CRACK, _GROWN, _MOVED, _K, _C_T, _CREEP, C_STAR, "eta"]
_SIZES = {"type": "type"} | {key: f"{key}_mm" for key in ("width", "thickness", "net_thickness")}
_TEXTS = ("specimen", "reason")
_DISTURBED = "unloading|not at the test load|excluded span"
_SAME, _SAME_C_STAR = 0.005, 0.08  # C* also holds the reduction's creep exponent, which is not known


def read_columns(
    source: Source, file: str, names: Sequence[str], optional: Sequence[str] = ()
) -> pd.DataFrame:
    """By their exact headings, which hold their units."""
    anything = Quantity("column", units.TEXT, "any column")
    record, found = read_record(source, [anything]), dict[str, Any]()
    for column in record.others([], anything):
        if (heading := column.name) not in (*names, *optional):
            continue
        if heading.startswith("valid"):
            found[heading] = np.isin(np.char.lower(record.text(column)), ("true", "1"))
        else:
            found[heading] = record.text(column) if heading in _TEXTS else record.bare_numbers(column)
    for name in names:
        if name not in found:
            raise record.error(
                f"has no values of {name}", remedy=f"Give the {file} that `crackfront ccg` wrote"
            )
    return pd.DataFrame(found)


def unused(name: str, reason: object) -> Finding:
    return warning(
        "test-unused",
        f"{name} does not calibrate the prediction, so the creep constants may be those of another cast. "
        f"{reason} To use it, give its record as [[test]].",
    )


def reduced_tests(
    source: Source, initiation: Source | None, plan: Plan, known: Sequence[str], findings: list[Finding]
) -> Iterator[tuple[Measured, bool]]:
    """Each test, and whether its load was disturbed. No warning is given of those whose names are `known`."""
    rates = read_columns(source, "rates.csv", [], [*_NEEDED, _PLATE, "reason"])
    if missing := [name for name in _NEEDED if name not in rates]:
        findings += [unused(readable(source.name), f"It has no column {missing[0]}.")] * (not known)
        return
    times = (
        read_columns(initiation, "", [], ["specimen", "extension_mm", TIME]) if initiation else pd.DataFrame()
    )
    settings = _beside(source, "run.json", "runs", "ccg", "settings") or {}
    for number, (name, rows) in enumerate(
        rates.dropna(subset=[_HOURS, _CRACK]).groupby("specimen", sort=False)
    ):
        given = _within(settings, "test", number) or {}
        facts = _beside(source, "summary.json", "specimens", number)
        if (place := _within(facts, "crack_in") or PARENT) != crack_place(plan.whole):
            findings += [elsewhere(str(name), place, plan)] * (name not in known)
            continue
        numbers = (_within(facts, key) for key in ("load_N", "temperature_C"))
        load, temperature = (each if isinstance(each, int | float) else None for each in numbers)
        sizes = [
            given.get("specimen") or settings.get("specimen"),
            {k: _within(facts, v) for k, v in _SIZES.items()},
        ]
        setups = (
            replace(each, gauge_length=given.get("gauge_length"), temperature=temperature)
            for each in _possible(str(name), rows, plan.setup.specimen, sizes)
        )
        if setup := next((each for each in setups if _gave(each, rows, load, plan.creep_exponent)), None):
            own = times[times["specimen"] == name].dropna() if times.shape[1] == 3 else None
            yield (
                _measured(setup, rows, own),
                "reason" in rows and rows["reason"].str.contains(_DISTURBED).any(),
            )
        elif name not in known:
            findings.append(
                unused(
                    str(name), "The result does not state its sizes, and they are not those of [specimen]."
                )
            )


def places_in(source: Source) -> dict[str, str]:
    """The metal that each test of a result was cracked in, by its name. Empty if the result does not say."""
    tests = _beside(source, "summary.json", "specimens")
    return {str(_within(each, "specimen")): _within(each, "crack_in") or PARENT for each in tests or ()}


def _beside(source: Source, file: str, *keys: str | int) -> Any:
    """An entry of a JSON file in the folder of rates.csv; None if there is none."""
    if (path := on_disk(source)) and path.name == "rates.csv":
        with contextlib.suppress(OSError, ValueError):
            return _within(json.loads(path.with_name(file).read_text(encoding="utf-8-sig")), *keys)
    return None


def _within(content: Any, *keys: str | int) -> Any:
    try:
        for key in keys:
            content = content[key]
    except (LookupError, TypeError):
        return None
    return content


def _possible(name: str, rows: pd.DataFrame, planned: Specimen, sizes: list[Any]) -> Iterator[Setup]:
    """Each specimen and gauge that the test may have had, with the load that gives its first K."""
    first, specimens = round(float((rows[_CRACK] - rows[_GROWN]).median()), 6), []
    with contextlib.suppress(ValueError, AttributeError):  # an older result lacks those that a header gave
        stated = laid_over(*({key: size for key, size in (each or {}).items() if size} for each in sizes))
        specimens.append(SpecimenSection.model_validate(stated | {"crack_length": first}).build())
    with contextlib.suppress(ValueError):
        specimens.append(planned.with_crack(first))
    for specimen in (each for each in specimens if rows[_CRACK].max() < each.span):
        loads = rows[_K] * SQRT_MM_PER_SQRT_M / specimen.stress_intensity(1.0, rows[_CRACK].to_numpy())
        if loads.max() < (1 + _SAME) * loads.min():
            load = float(f"{loads.median():.7g}")
            yield from (
                Setup(name=name, specimen=specimen, load=load, gauge=each)
                for each in ("load_line", "opening")
            )


def _gave(setup: Setup, rows: pd.DataFrame, load: float | None, exponent: float) -> bool:
    """Whether these are the sizes and the gauge that the rows were reduced with."""
    given = (setup.specimen, setup.load, rows[_CRACK].to_numpy(), rows[_CREEP])
    gaps = [(parameters.c_t(*given, setup.measured) / rows[_C_T]).median() - 1]
    if load is not None:
        gaps.append(load / setup.load - 1)
    else:
        c_star = parameters.c_star(*given, exponent, gauge=setup.measured, eta=rows["eta"])
        gaps.append(((c_star / rows[C_STAR]).median() - 1) * _SAME / _SAME_C_STAR)
    has_plate = _PLATE in rows and (rows[_PLATE] > 0).any()
    return bool((np.abs(gaps) < _SAME).all() and (setup.gauge_length or not has_plate))


def _measured(setup: Setup, rows: pd.DataFrame, initiation: pd.DataFrame | None) -> Measured:
    """The rows are few, so the start and the initiation times join them."""
    grown = {0.0: 0.0} | dict(zip(rows[_HOURS], rows[_GROWN], strict=True))
    if initiation is not None:
        grown |= dict(zip(initiation[TIME], initiation["extension_mm"], strict=True))
    hours, extension = np.array(sorted(grown.items())).T
    moved = np.interp(hours, rows[_HOURS], rows[_MOVED], left=np.nan)
    return Measured(setup, hours, setup.specimen.crack_length + extension, moved)
