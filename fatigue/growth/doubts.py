"""Holding a crack growth record against its case, and the fitted law against the record and against physics."""

from collections import Counter

import numpy as np
import pandas as pd

from crackfront.common.findings import note, warning
from crackfront.fatigue.growth.context import Context, some
from crackfront.fatigue.growth.fitting import LawFit
from crackfront.fatigue.growth.record import CRACK, Series
from crackfront.fatigue.meanings import unit_confirmed

# A record's own column -> what it is in the case's cycle, and what share of that.
_STATED = {
    "load": ("load", 1.0),
    "stress_ratio": ("stress_ratio", 1.0),
    "load_range": ("load_range", 1.0),
    "load_amplitude": ("load_range", 0.5),
}
_LIFE_BACK = 1.15  # the factor within which the law must give back the cycles that it was fitted to
_STRAY_SPECIMEN = 2.0
_FEW_INVALID = 0.25  # share of the rates that may go without a warning


def compare_with_case(context: Context, specimens: list[Series]) -> None:
    """A record that contradicts its case is the usual sign of a wrong unit or load, or of 2a for a."""
    expected = context.specimen.crack_length
    context.findings.extend(context.specimen.handbook_doubts())
    if odd := [series for series in specimens if not 0.6 < series.crack_length[0] / expected < 1.7]:
        context.findings.append(
            warning(
                "record-starts-elsewhere",
                f"The record of {some([series.name for series in odd])} starts at {odd[0].crack_length[0]:g} mm, "
                f"but crack_length is {expected:g} mm. The record was used: check its unit, "
                f"and that it is given {context.specimen.crack_origin}.",
            )
        )
    else:
        context.findings[:] = unit_confirmed(context.findings, CRACK)
    for key, (name, share) in _STATED.items():
        differing = []
        for series in specimens:
            used = share * getattr(context.loading_of(series.name), name)
            allowed = 0.02 if key == "stress_ratio" else 0.02 * used
            if (np.abs(series.stated.get(key, np.nan) - used) > allowed).any():
                differing.append(series.name)
        if differing:
            context.findings.append(
                warning(
                    "record-load-differs",
                    f"The record's own {key} column differs from the case for {some(differing)}, and dK is the "
                    f"case's. Give each specimen's maximum load and stress_ratio in [test.specimens.NAME]; they "
                    "must be constant.",
                )
            )


def warn_of_units(context: Context, rates: pd.DataFrame) -> None:
    """No metal's test runs mostly at such values, but one with a slip by a factor 1000 does."""
    delta_k, rate = rates[["delta_k_MPa_sqrt_m", "da_dn_mm_per_cycle"]].median()
    if not 0.5 < delta_k < 300:
        context.findings.append(
            warning(
                "growth-units",
                f"dK is about {delta_k:.3g} MPa sqrt(m), which is unlike a fatigue test of a metal. "
                "Check that the load is in N, and the specimen's sizes in mm.",
            )
        )
    if rate > 0.02:
        context.findings.append(
            warning(
                "growth-units",
                f"The crack grows by about {rate:.3g} mm a cycle, which is very fast. "
                'If the record counts thousands, give read = { units = { cycles = "kcycles" } } in [test].',
            )
        )


def warn_of_rows(context: Context, rates: pd.DataFrame) -> None:
    if context.yield_strength is None:
        context.findings.append(
            note(
                "ligament-not-checked",
                "The ligament was not checked for yield, and there are no plastic zones: "
                "give yield_strength in [fcg].",
            )
        )
    if (rates["stress_ratio"] < 0).any():
        context.findings.append(
            note(
                "negative-ratio",
                "The stress ratio is negative, so dK is the tensile part of the range, K_max. "
                "Forman's law and U take the full range.",
            )
        )
    reasons = Counter(reason for text in rates["reason"] if text for reason in text.split("; "))
    if reasons:
        listing = ", ".join(f"{reason} ({count})" for reason, count in reasons.items())
        lost = f"{(~rates['valid']).sum()} of {len(rates)} rates are not valid and not fitted: {listing}."
        remedy = (
            "The law stands on the rest: see rates.csv. For a noisy record, give a larger increment in [fcg]."
        )
        many = (~rates["valid"]).mean() > _FEW_INVALID
        context.findings.append(
            warning("many-rates-invalid", f"{lost} {remedy}") if many else note("rates-invalid", lost)
        )


def warn_of_law(context: Context, specimens: pd.DataFrame, paris: LawFit) -> None:
    context.findings.extend(paris._findings)
    back = (specimens["predicted_cycles"] / specimens["measured_cycles"]).dropna()
    if back.size and abs(np.log(back).mean()) > np.log(_LIFE_BACK):
        context.findings.append(
            warning(
                "life-not-given-back",
                f"Paris' law gives back {np.exp(np.log(back).mean()):.2f} times the measured cycles, so it does not "
                "describe the whole record: look for a delay at the start, a pause, or rates outside the fitted range.",
            )
        )
    elif (stray := back[np.abs(np.log(back)) > np.log(_STRAY_SPECIMEN)]).size:
        context.findings.append(
            warning(
                "specimen-strays",
                f"The life of {some(specimens['specimen'][stray.index].tolist())} is off the common law by over a "
                f"factor {_STRAY_SPECIMEN:g}. Check its load, and give it in [test.specimens.NAME].",
            )
        )
