"""All that the creep crack growth report and plots draw on."""

from dataclasses import dataclass

import pandas as pd

from crackfront.cases.creep_tests import CcgSection
from crackfront.creep.judging.by_type import TypeComparison
from crackfront.creep.judging.sensitivity import Sensitivity
from crackfront.creep.judging.steps import BestEstimate
from crackfront.creep.partitions.overlay import Overlay
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import FEWEST_POINTS
from crackfront.creep.reduction.rates import Reduction, Rules
from crackfront.provenance import Provenance
from crackfront.specimens.specimen import state_in_words


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    title: str
    tests: list[Growth]
    specimens: pd.DataFrame
    initiation: pd.DataFrame
    initiation_fits: pd.DataFrame
    reported: Reduction
    best: BestEstimate
    sensitivity: Sensitivity
    overlays: dict[str, Overlay]
    by_type: TypeComparison | None
    rules: Rules
    settings: CcgSection
    notes: list[str]
    warnings: list[str]
    provenance: Provenance

    def rates_of(self, test: Growth) -> pd.DataFrame:
        return self.reported.rates[self.reported.rates["specimen"] == test.setup.name]

    @property
    def reason_counts(self) -> pd.Series:
        """Rows that fail each criterion, the commonest first."""
        rates = self.reported.rates
        return rates["reason"][~rates["valid"]].str.split("; ").explode().value_counts()

    @property
    def model(self) -> str:
        return state_in_words(self.reported.route.state)

    @property
    def best_verdict(self) -> str:
        return (
            f"Best estimate: {self.best.law}." if self.best.law else "The best estimate gives no growth law."
        )

    @property
    def verdict(self) -> str:
        law, route = self.reported.growth_law, f"Partition: {self.reported.route.name}, in {self.model}."
        if law is not None:
            return f"{law}. {route}"
        valid = int(self.reported.rates["valid"].sum())
        why = f"{valid} row(s) are valid" if valid < FEWEST_POINTS else "C* hardly varies over the valid rows"
        commonest = "".join(f" The commonest reason is: {name}." for name in self.reason_counts.index[:1])
        return f"No growth law: {why}.{commonest if valid < FEWEST_POINTS else ''} {route}"
