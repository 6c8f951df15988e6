"""The fits of a study against a measured loading curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.analyses.store import stored_results
from crackfront.cases.material import CaseMaterial
from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.common.progress import Progress
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.creep.as_tested.measured import Measured
from crackfront.creep.as_tested.model import opening_at_gauge
from crackfront.reports.loading import Rivals
from crackfront.validation.fit_study import Outcome, Variant
from crackfront.workflows.study.case import StudyCase

REAL_CURVE = "real curve"
_ROUNDING = 1.002


@dataclass(frozen=True, eq=False)
class Compared:
    """`errors` has each law, and the real curve, at those loads of the study that were measured."""

    check: LoadingCheck
    notes: list[str]
    errors: pd.DataFrame
    rivals: Rivals
    findings: list[Finding]

    @property
    def peaks(self) -> pd.Series:
        """Each law's signed error of greatest size, the closest first. One that stopped early has none."""
        peaks = self.errors.groupby("fit")["measured_error_pct"].agg(
            lambda errors: np.nan if errors.isna().any() else max(errors, key=abs)
        )
        return peaks.astype(float).sort_values(key=abs)

    @property
    def verdict(self) -> str:
        fits, loads = self.peaks.drop(REAL_CURVE, errors="ignore").dropna(), self.errors["load_N"] / 1e3
        if fits.empty:
            return "No fit could be set against the measurement."
        return (
            f"Against the measurement, from {loads.min():.3g} to {loads.max():.3g} kN, fit {fits.index[0]} is the "
            f"closest: at worst its opening is off by {fits.iloc[0]:+.0f} %, and that of the real curve by "
            f"{self.peaks[REAL_CURVE]:+.0f} %. Best first: {', '.join(fits.index)}."
        )


def measured_variants(
    case: StudyCase, variants: Sequence[Variant], materials: Mapping[str, CaseMaterial]
) -> dict[str, Measured]:
    """By name, those that are the specimen of [specimen], made of [material] or of the study's only material."""
    if case.measured is None:
        return {}
    own = materials.get("") or (next(iter(materials.values())) if len(materials) == 1 else None)
    specimen = case.specimen.build()
    like = [v for v in variants if own and v.specimen == specimen and v.material.plastic is own.hardening]
    with case.blame("measured"):
        if not (own and like):
            raise InputError(
                "no variant is the specimen that was measured",
                remedy="Add one that keeps the sizes of [specimen] and the material of [material]",
            )
        return dict.fromkeys((each.name for each in like), case.measured.build(specimen, own.material))


def compare_measured(
    measured: Mapping[str, Measured], outcomes: Sequence[Outcome], workers: int, progress: Progress
) -> dict[str, Compared]:
    pairs = [(measured[each.variant.name], each) for each in outcomes if each.variant.name in measured]
    tasks = [record.task(each.variant.material, each.variant.settings) for record, each in pairs]
    solved = stored_results(tasks, workers, progress) if tasks else []
    return {
        each.variant.name: _compared(record, each, own)
        for (record, each), own in zip(pairs, solved, strict=True)
    }


def _compared(record: Measured, outcome: Outcome, solved: dict[str, object]) -> Compared:
    variant = outcome.variant
    check = record.check(variant.name, variant.material, variant.settings, solved)
    loads = np.array(variant.loads[: len(outcome.reference.table)])
    inside = (loads * _ROUNDING >= check.loads[0]) & (loads <= check.loads[-1] * _ROUNDING)
    rising = check.loads > np.maximum.accumulate(np.append(-np.inf, check.loads[:-1]))
    opening = scipy.interpolate.PchipInterpolator(check.loads[rising], check.measured[rising])(loads[inside])
    blocks, rivals = [], dict[str, tuple[Floats, Floats]]()
    for name, each in {REAL_CURVE: outcome.reference, **outcome.fits}.items():
        total, rows = np.full(loads.size, np.nan), each.table.iloc[: loads.size]
        if len(rows):
            material = replace(variant.material, plastic=variant.laws.get(name, variant.material.plastic))
            total[: len(rows)] = opening_at_gauge(record.setup, material, variant.settings.state, rows)
        errors = 100 * (total[inside] / opening - 1)
        columns = {"variant": variant.name, "fit": name, "load_N": loads[inside]}
        blocks.append(pd.DataFrame(columns | {"measured_opening_mm": opening, "measured_error_pct": errors}))
        rivals |= {} if name == REAL_CURVE else {f"fit {name}": (loads[inside], total[inside])}
    findings = [*record.findings, *check.findings]
    if not inside.any() or loads[inside][-1] < 0.8 * check.loads[-1]:
        findings.append(
            warning(
                "measured-beyond-loads",
                f"The measured curve runs from {check.loads[0]:.4g} to {check.loads[-1]:.4g} N, and the fits are set "
                f"against it at {inside.sum()} load(s) of the study, none near its top. "
                "Give loads in [analysis] that span it.",
            )
        )
    return Compared(check, record.notes, pd.concat(blocks, ignore_index=True), rivals, findings)


def with_measured(
    errors: pd.DataFrame, ranking: pd.DataFrame, compared: Mapping[str, Compared]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The study's two tables, with the columns of the measurement."""
    if not compared:
        return errors, ranking
    rows = pd.concat([each.errors for each in compared.values()]).assign(method="fe")
    peaks = {(name, fit): peak for name, each in compared.items() for fit, peak in each.peaks.items()}
    peak = pd.Series([peaks.get(key, np.nan) for key in zip(ranking["variant"], ranking["fit"], strict=True)])
    rank = peak.abs().groupby(ranking["variant"]).rank(method="first").astype("Int64")
    return (
        errors.merge(rows, "left", on=["variant", "fit", "method", "load_N"]),
        ranking.assign(measured_rank=rank, measured_error_pct=peak),
    )
