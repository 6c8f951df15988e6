"""What a reduced test comes to, and what its user should doubt."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from crackfront.creep.judging.sensitivity import MATERIAL_SHIFT_PCT, Sensitivity
from crackfront.creep.record.growth import Growth, initiation_time
from crackfront.creep.reduction.growth_law import fit_growth_law
from crackfront.creep.reduction.rates import Reduction
from crackfront.creep.reduction.validity import transition_time_of
from crackfront.specimens.epri import PIN_MODEL
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M

_ETA_GAP = 0.05
_PHI_GAP = 0.05
# Below this crack ratio the ligament alone does not set the displacement, as the C* formulas assume.
_DEEP_CRACK = 0.4


def summary(test: Growth, rates: pd.DataFrame, reduction: Reduction, onset: float) -> dict[str, Any]:
    setup, specimen, stress = test.setup, test.setup.specimen, reduction.route.material.reference_stress
    law, initiation = fit_growth_law(rates), initiation_time(test, onset)
    return {
        "specimen": setup.name,
        "load_N": setup.load,
        "initial_k_MPa_sqrt_m": specimen.stress_intensity(setup.load) / SQRT_MM_PER_SQRT_M,
        "initial_load_ratio": setup.load / specimen.reference_load(stress, reduction.route.state)
        if stress
        else np.nan,
        "initiation_time_h": np.nan if initiation is None else initiation,
        "transition_time_h": transition_time_of(rates, test, reduction.rules.limits),
        "rows": len(rates),
        "valid_rows": int(rates["valid"].sum()),
        "D_mm_per_h": law.D if law else np.nan,
        "phi": law.phi if law else np.nan,
        "force_applied_h": test.record.force_applied,
        "dropped_rows": test.record.dropped_rows,
        "unused_columns": test.record.unused_columns,
    }


def overall_doubts(reported: Reduction, sensitivity: Sensitivity) -> Iterator[str]:
    law = reported.growth_law
    if law and law.c_star_range[1] < 3 * law.c_star_range[0]:
        yield "The valid rows span less than a factor of 3 in C*, which fixes phi poorly."
    if law and law.r_squared < 0.8:
        yield (
            f"One power law describes the valid rows poorly (r squared {law.r_squared:.2f}). If noise is the "
            'cause, set a larger crack_increment or rate_method = "seven_point" in [ccg].'
        )
    elif law and (half := np.ptp(law.to_dict()["phi_bounds"]) / 2) > _PHI_GAP:
        yield f"The valid rows scatter, and fix phi only to within {half:.2f}."
    shift = sensitivity.table.set_index("route")["largest_shift_pct"][reported.route.name]
    if abs(shift) > MATERIAL_SHIFT_PCT:
        truer = "growing" if sensitivity.reference.endswith("growing") else "fe"
        yield (
            f"The fit and the partition put the reported C* up to {shift:+.0f} % from the fit-free result of the "
            f'same model. To report that instead, set partition = "{truer}" in [ccg].'
        )


def doubts(test: Growth, rates: pd.DataFrame, summary: dict[str, Any]) -> Iterator[str]:
    setup, specimen = test.setup, test.setup.specimen
    ratios = rates["crack_length_mm"] / specimen.span
    if (k := summary["initial_k_MPa_sqrt_m"]) < 0.5:
        yield f"K starts at only {k:.2g} MPa sqrt(m). Check that the load is in N."
    if (ratio := summary["initial_load_ratio"]) > 2:
        yield f"The load is {ratio:.3g} times the reference load P0. Check the load and the sizes."
    if (travel := test.record.displacement.max()) > specimen.width:
        yield f"The displacement reaches {travel:.4g} mm, more than the specimen's width. Check its unit."
    if setup.measured.spans_plate and setup.gauge is None and setup.gauge_length is None:
        yield (
            "The displacement was taken as the load-line displacement due to the crack. In [test], give "
            'gauge_length to take off the creep of the plate, displacement = "opening" for the '
            f"{specimen.gauges['opening'].label}, "
            'or displacement = "load_line" to confirm.'
        )
    if unknown := int(rates["plastic_rate_mm_per_h"].isna().sum()):
        reason = rates["reason"][rates["plastic_rate_mm_per_h"].isna()].iloc[0].split(";")[0]
        remedy = ' Try partition = "fe" in [ccg].' if "table" in reason else ""
        yield f"{unknown} row(s) have no plastic rate, and so no C*: {reason}.{remedy}"
    if unconverted := int(
        (rates["creep_rate_mm_per_h"].isna() & rates["plastic_rate_mm_per_h"].notna()).sum()
    ):
        yield f"{unconverted} row(s) have no C*: the gauge's conversion is outside the GE/EPRI table."
    transition = summary["transition_time_h"]
    lost = (rates["reason"] == "before the transition time") & (
        rates["hold_time_h"] > rates["transition_time_h"]
    )
    if lost.any() and transition > 3 * rates["transition_time_h"][lost].max():
        yield (
            f"One slow row sets the transition time, {transition:.3g} h, which makes {lost.sum()} row(s) invalid. "
            "If noise is the cause, set a larger crack_increment in [ccg]."
        )
    if negative := int((rates["creep_rate_mm_per_h"] < 0).sum()):
        yield (
            f"{negative} row(s) have a negative creep rate: the elastic and plastic parts exceed the measured "
            "total. The usual causes are noise, and a power law that overstates plasticity."
        )
    excess = (rates["eta"] / rates["computed_eta"] - 1).dropna()
    if excess.abs().max() > _ETA_GAP:
        yield (
            f"This eta puts C* off by up to {excess[excess.abs().idxmax()]:+.0%} from finite element results for "
            'a Norton solid. To use those, set eta = "computed" in [ccg].'
        )
    elif rates["computed_eta"].isna().any() and ratios.min() < _DEEP_CRACK:
        yield f"The C* formula is for deep cracks, and the crack ratio starts at {ratios.min():.2f}."
    if ratios.min() < specimen.pin_matters_below:
        yield (
            f"The crack ratio starts at {ratios.min():.2f}. Below {specimen.pin_matters_below:g} the pin hole creeps "
            f"and yields too, which adds to the opening and lowers the computed eta. {PIN_MODEL}"
        )
    if ratios.max() > (deepest := specimen.handbook_range[1]):
        yield f"K and the compliance hold to a crack ratio of {deepest:g}, and it reaches {ratios.max():.2f}."
