"""What the user of a reduced test, or of a series, should doubt."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.creep.record.conditions import TEMPERATURE_LIMIT
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import GrowthLaw
from crackfront.creep.reduction.k_law import KLaw
from crackfront.materials.creep_curves.fit import CreepFit
from crackfront.records.values.units import ZERO_CELSIUS
from crackfront.specimens.epri import PIN_MODEL

_ETA_GAP = 0.05
_PHI_GAP = 0.05
_POOR_FIT = 0.8  # r squared
_SMALL_YIELDING = 0.25  # of the elastic displacement rate
# Below this crack ratio the ligament alone does not set the displacement, as the C* formulas assume.
_DEEP_CRACK = 0.4


def law_doubts(law: GrowthLaw | None, k_law: KLaw | None) -> Iterator[Finding]:
    if law and law.c_star_range[1] < 3 * law.c_star_range[0]:
        yield warning(
            "narrow-range",
            "The valid rows span less than a factor of 3 in C*, which fixes phi poorly. Add a test at another load.",
        )
    for name, each in (("C*", law), ("K", k_law)):
        if each and each.r_squared < _POOR_FIT:
            yield warning(
                "scattered-rows",
                f"One power law in {name} describes the valid rows poorly (r squared {each.r_squared:.2f}). "
                'If noise is the cause, set a larger crack_increment or rate_method = "seven_point" in [ccg].',
            )
    if law and law.r_squared >= _POOR_FIT and (half := np.ptp(law.to_dict()["phi_bounds"]) / 2) > _PHI_GAP:
        yield warning(
            "scattered-rows",
            f"The valid rows scatter, and fix phi only to within {half:.2f}. Try a larger crack_increment in [ccg].",
        )


def temperature_doubts(tests: Iterable[float | None], creep_fit: CreepFit | None) -> Iterator[Finding]:
    """One law holds at one temperature. `tests` are the temperatures of those, in °C."""
    known = [each for each in tests if each is not None]
    curves = creep_fit.curves if creep_fit else []
    creep_curves = [curve.temperature - ZERO_CELSIUS for curve in curves if curve.temperature]
    if known and np.ptp(known) > 2 * TEMPERATURE_LIMIT:
        yield warning(
            "mixed-temperatures",
            f"The tests ran at {min(known):g} to {max(known):g} °C, and share one material and one law. "
            "Give each temperature a case of its own.",
        )
    elif known and (other := [t for t in creep_curves if abs(t - np.mean(known)) > 2 * TEMPERATURE_LIMIT]):
        yield warning(
            "mixed-temperatures",
            f"The creep curves are for {other[0]:g} °C, and the tests ran at {known[0]:g} °C. Check creep_curves.",
        )


def eta_doubts(rates: pd.DataFrame) -> Iterator[Finding]:
    """For rows without a best estimate, which would have shown the same."""
    excess = (rates["eta"] / rates["computed_eta"] - 1).dropna()
    if excess.abs().max() > _ETA_GAP:
        yield warning(
            "eta-off",
            f"This eta puts C* off by up to {excess[excess.abs().idxmax()]:+.0%} from finite element results for "
            'a Norton solid. To use those, set eta = "computed" in [ccg].',
        )


def input_doubts(test: Growth, rates: pd.DataFrame, summary: Mapping[str, Any]) -> Iterator[Finding]:
    setup, specimen = test.setup, test.setup.specimen
    if (k := summary["initial_k_MPa_sqrt_m"]) < 0.5:
        yield warning(
            "implausible-size", f"K starts at only {k:.2g} MPa sqrt(m). Check that the load is in N."
        )
    if (ratio := summary["initial_load_ratio"]) > 2:
        yield warning(
            "implausible-size",
            f"The load is {ratio:.3g} times the reference load P0. Check the load and the sizes.",
        )
    if (travel := test.record.displacement.max()) > specimen.width:
        yield warning(
            "implausible-size",
            f"The displacement reaches {travel:.4g} mm, more than the specimen's width. Check its unit.",
        )
    if setup.measured.spans_plate and setup.gauge is None and setup.gauge_length is None:
        yield warning(
            "gauge-unconfirmed",
            "The displacement was taken as the load-line displacement due to the crack. In [test], give "
            'gauge_length to take off the creep of the plate, displacement = "opening" for the '
            f"{specimen.gauges['opening'].label}, "
            'or displacement = "load_line" to confirm.',
        )
    if (ratio := rates["crack_length_mm"].max() / specimen.span) > (deepest := specimen.handbook_range[1]):
        yield warning(
            "crack-out-of-range",
            f"K and the compliance hold to a crack ratio of {deepest:g}, and it reaches {ratio:.2f}. "
            "Leave the later hours out with exclude in [test].",
        )
    yielding = (rates["plastic_rate_mm_per_h"] / rates["elastic_rate_mm_per_h"])[rates["valid_k"]].max()
    if yielding > _SMALL_YIELDING:
        yield warning(
            "brittle-but-yielding",
            f"The test is creep-brittle, but its plastic displacement rate reaches {yielding:.2g} times "
            "the elastic. "
            "K holds only for slight yielding, so use this law only for parts of the specimen's size.",
        )


def c_star_doubts(test: Growth, rates: pd.DataFrame, transition: float) -> Iterator[Finding]:
    specimen = test.setup.specimen
    ratios = rates["crack_length_mm"] / specimen.span
    if unknown := int(rates["plastic_rate_mm_per_h"].isna().sum()):
        reason = rates["reason"][rates["plastic_rate_mm_per_h"].isna()].iloc[0].split(";")[0]
        remedy = ' Try partition = "fe" in [ccg].' if "table" in reason else ""
        yield warning(
            "rows-without-c-star", f"{unknown} row(s) have no plastic rate, and so no C*: {reason}.{remedy}"
        )
    if unconverted := int(
        (rates["creep_rate_mm_per_h"].isna() & rates["plastic_rate_mm_per_h"].notna()).sum()
    ):
        yield warning(
            "rows-without-c-star",
            f"{unconverted} row(s) have no C*: the gauge's conversion is outside the GE/EPRI table. "
            "Measure on the load line for such cracks.",
        )
    lost = (rates["reason"] == "before the transition time") & (
        rates["hold_time_h"] > rates["transition_time_h"]
    )
    if lost.any() and transition > 3 * rates["transition_time_h"][lost].max():
        yield warning(
            "scattered-rows",
            f"One slow row sets the transition time, {transition:.3g} h, which makes {lost.sum()} row(s) invalid. "
            "If noise is the cause, set a larger crack_increment in [ccg].",
        )
    if negative := int((rates["creep_rate_mm_per_h"] < 0).sum()):
        yield warning(
            "negative-creep-rate",
            f"{negative} row(s) have a negative creep rate: the elastic and plastic parts exceed the measured "
            "total. The usual causes are noise, and a power law that overstates plasticity. "
            'Check the gauge, and try partition = "fe" in [ccg].',
        )
    if rates["computed_eta"].isna().any() and ratios.min() < _DEEP_CRACK:
        yield warning(
            "crack-out-of-range",
            f"The C* formula is for deep cracks, and the crack ratio starts at {ratios.min():.2f}. "
            "Find its eta by `crackfront solve` with hold_times, and give it as eta in [ccg].",
        )
    if ratios.min() < specimen.pin_matters_below:
        yield warning(
            "crack-out-of-range",
            f"The crack ratio starts at {ratios.min():.2f}. Below {specimen.pin_matters_below:g} "
            "the pin hole creeps "
            f"and yields too, which adds to the opening and lowers the computed eta. {PIN_MODEL}",
        )
