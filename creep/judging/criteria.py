"""Each validity criterion of a test with its value and limit, and the verdict on the test.

The limits are recalled from ASTM E1457, and those of the crack front from ASTM E1820.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.creep.record.conditions import LOAD_LIMIT_PCT, TEMPERATURE_LIMIT
from crackfront.creep.record.crack_signal import FINAL_GAP
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import FEWEST_POINTS
from crackfront.creep.reduction.k_law import brittle_rows
from crackfront.creep.reduction.validity import Limits, transition_time_of
from crackfront.creep.setup import Setup

FRONT_GAP = 0.05
"""Of the thickness: how far one of the nine readings may lie from their mean."""


@dataclass(frozen=True)
class Criterion:
    """`is_met` is None for what was not measured. A criterion for single rows has `rows_met` instead."""

    name: str
    limit: str
    value: str
    is_met: bool | None = None
    rows_met: int | None = None


def criteria_of(test: Growth, rates: pd.DataFrame, limits: Limits, is_brittle: bool) -> list[Criterion]:
    """`rates` holds `valid_k` too."""
    valid = int(rates["valid_k" if is_brittle else "valid"].sum())
    return [
        *_of_rows(test, rates, limits, is_brittle),
        Criterion(
            "Valid rows", f"at least {FEWEST_POINTS}", f"{valid} of {len(rates)}", valid >= FEWEST_POINTS
        ),
        *_of_the_rig(test),
        *_of_the_crack(test),
    ]


def unmet(criteria: list[Criterion]) -> str:
    """Why the test is not valid; empty if it is."""
    return "; ".join(each.name.lower() for each in criteria if each.is_met is False)


def _of_rows(test: Growth, rates: pd.DataFrame, limits: Limits, is_brittle: bool) -> Iterator[Criterion]:
    def criterion(name: str, limit: str, value: str, met: pd.Series) -> Criterion:
        return Criterion(name, limit, value, rows_met=int(met.sum()))

    def extent(column: str, form: str, unit: str = "") -> str:
        low, high = rates[column].min(), rates[column].max()
        return "unknown" if pd.isna(low) else f"{round(low, 3) + 0.0:{form}} to {high:{form}}{unit}"

    share, shares = rates["creep_share"], extent("creep_share", ".2f")
    name = "Creep share of the displacement rate"
    if is_brittle:
        yield criterion(name, f"at most {limits.brittle_creep_share:g}", shares, brittle_rows(rates, limits))
    else:
        yield criterion(name, f"at least {limits.min_creep_share:g}", shares, share >= limits.min_creep_share)
        transition = transition_time_of(rates, test, limits)
        needed = "the transition time" + ("" if pd.isna(transition) else f", {transition:.3g} h")
        held = rates["hold_time_h"] > (rates["transition_time_h"] if pd.isna(transition) else transition)
        yield criterion("Time under load", f"over {needed}", extent("hold_time_h", ".0f", " h"), held)
    grown = rates["crack_extension_mm"].round(9) >= limits.min_extension
    yield criterion(
        "Crack extension",
        f"at least {limits.min_extension:g} mm",
        extent("crack_extension_mm", ".3f", " mm"),
        grown,
    )
    travel = limits.max_displacement_ratio * test.setup.specimen.span
    yield criterion(
        "Displacement",
        f"at most {limits.max_displacement_ratio:g} W, {travel:.3g} mm",
        extent("displacement_mm", ".2f", " mm"),
        ~(rates["displacement_mm"] > travel),
    )
    upset = test.disturbed.any(axis=1)
    yield criterion(
        "Jumps, load changes, excluded hours", "none within a row", f"in {upset.sum()} rows", ~upset
    )


def _of_the_rig(test: Growth) -> Iterator[Criterion]:
    load, temperature = test.record.load, test.record.temperature
    limit = f"within {LOAD_LIMIT_PCT:g} %"
    if load:
        gap = 100 * load.gap / load.nominal
        yield Criterion("Load", limit, f"{gap:+.2f} % at worst", abs(gap) <= LOAD_LIMIT_PCT)
    else:
        yield Criterion("Load", limit, "not logged")
    limit = f"within {TEMPERATURE_LIMIT:g} °C"
    if temperature:
        is_met = round(abs(temperature.gap), 6) <= TEMPERATURE_LIMIT
        yield Criterion(
            "Temperature",
            f"{limit} of {temperature.nominal:g} °C",
            f"{temperature.gap:+.1f} °C at worst",
            is_met,
        )
    else:
        yield Criterion("Temperature", limit, "not logged")


def _of_the_crack(test: Growth) -> Iterator[Criterion]:
    specimen, final, shown = (
        test.setup.specimen,
        test.setup.final_crack_length,
        test.record.crack.signal_final,
    )
    name, limit = "Growth by the signal", f"within {100 * FINAL_GAP:g} % of the measured"
    if final is None or shown is None:
        yield Criterion(name, limit, "no final crack length" if final is None else "end of record excluded")
    else:
        gap = (shown - final) / (final - specimen.crack_length)
        yield Criterion(name, limit, f"{100 * gap:+.1f} %", abs(gap) <= FINAL_GAP)
    allowed = FRONT_GAP * specimen.thickness
    name, limit = "Straightness of the front", f"within {FRONT_GAP:g} B, {allowed:.3g} mm"
    if gaps := [gap for _, _, gap in _front_gaps(test.setup)]:
        yield Criterion(name, limit, f"{max(gaps):.2f} mm at worst", max(gaps) <= allowed)
    else:
        yield Criterion(name, limit, "no nine readings")


def front_doubts(setup: Setup) -> Iterator[Finding]:
    """What the nine readings say against a straight front."""
    specimen = setup.specimen
    for name, mean, gap in _front_gaps(setup):
        if gap > FRONT_GAP * specimen.thickness:
            yield warning(
                "curved-front",
                f"The {name} crack front is not straight: a reading lies {gap:.3g} mm from the mean, "
                f"{mean:.3f} mm, which is over {FRONT_GAP:g} B. The reported K and C* assume a straight one: "
                "state this departure in [report] notes."
                + ' For the best estimate to allow for it, set front = "curved" in [specimen].'
                * (not setup.is_curved),
            )
    if setup.final_front and setup.final_crack_length:
        least = np.subtract(setup.final_front, setup.initial_front or specimen.crack_length).min()
        if least < (mean := setup.final_crack_length - specimen.crack_length) / 2:
            yield warning(
                "curved-front",
                f"The crack grew unevenly: by {least:.3g} mm at one reading, and {mean:.3g} mm in the mean. "
                "State this departure in [report] notes.",
            )


def _front_gaps(setup: Setup) -> Iterator[tuple[str, float, float]]:
    for name, readings, mean in (
        ("initial", setup.initial_front, setup.specimen.crack_length),
        ("final", setup.final_front, setup.final_crack_length),
    ):
        if readings and mean:
            yield name, mean, float(np.abs(np.subtract(readings, mean)).max())
