"""All that the creep crack growth report, plots and files draw on."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from crackfront.cases.creep_tests import CcgSection
from crackfront.cases.material import CaseMaterial
from crackfront.cases.report import ReportSection
from crackfront.common.findings import Finding, texts
from crackfront.creep.as_tested.ramps import Ramps
from crackfront.creep.judging.by_type import TypeComparison
from crackfront.creep.judging.outcome import Outcome
from crackfront.creep.judging.sensitivity import Sensitivity
from crackfront.creep.judging.steps import BestEstimate
from crackfront.creep.partitions.overlay import Overlay
from crackfront.creep.reduction.growth_law import FEWEST_POINTS
from crackfront.creep.reduction.k_law import KLaw
from crackfront.creep.reduction.rates import Reduction
from crackfront.creep.welds.weld import Weld
from crackfront.provenance import Provenance
from crackfront.workflows.ccg.uncertainty import HIGH, LOW, Uncertainty
from crackfront.workflows.ccg.units import Units


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    title: str
    outcomes: list[Outcome]
    standard: Reduction
    k_law: KLaw | None
    best: BestEstimate
    ramps: Ramps
    sensitivity: Sensitivity
    uncertainty: Uncertainty
    initiation: pd.DataFrame
    initiation_fits: pd.DataFrame
    overlays: dict[str, Overlay]
    by_type: TypeComparison | None
    welds: dict[str, Weld]
    given: CaseMaterial
    settings: CcgSection
    report: ReportSection
    findings: list[Finding]
    provenance: Provenance
    workers: int | None = None

    @cached_property
    def rates(self) -> pd.DataFrame:
        rates, best = pd.concat([outcome.rates for outcome in self.outcomes]), self.best.rows
        for_k = {name: rates.pop(name) for name in ("valid_k", "reason_k")}
        rates = rates.assign(c_star_best_N_per_mm_h=best["c_star"], valid_best=best["valid"], **for_k)
        rates = rates.join(self.uncertainty.rows[[LOW, HIGH]])
        return rates.assign(
            eta_best=self.best.reduction.rates["eta"] if self.best.reduction else float("nan")
        )

    @cached_property
    def budget_rows(self) -> pd.DataFrame:
        return self.rates[["specimen", "time_h", "crack_length_mm", "valid_best"]].join(self.uncertainty.rows)

    @cached_property
    def specimens(self) -> pd.DataFrame:
        return pd.DataFrame([outcome.summary for outcome in self.outcomes])

    @property
    def warnings(self) -> list[str]:
        return texts(self.findings, "warning")

    @property
    def ductile(self) -> list[Outcome]:
        """The tests that C* describes."""
        return [outcome for outcome in self.outcomes if not outcome.is_brittle]

    @property
    def brittle(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.is_brittle]

    @property
    def units(self) -> Units:
        return Units(self.report.c_star_unit, self.report.rate_unit)

    @property
    def no_law(self) -> str:
        """Why there is none."""
        valid = pd.concat([outcome.valid for outcome in self.outcomes])
        if valid.sum() >= FEWEST_POINTS:
            return f"No growth law: {'C*' if self.ductile else 'K'} hardly varies over the valid rows."
        reasons = pd.concat([outcome.reasons for outcome in self.outcomes])[~valid].str.split("; ").explode()
        commonest = "".join(f" The commonest reason is: {name}." for name in reasons.value_counts().index[:1])
        return f"No growth law: {valid.sum()} row(s) are valid.{commonest}"
