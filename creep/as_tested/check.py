"""A measured loading curve against a model: its figures, its words and its warnings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note, warning
from crackfront.creep.as_tested.fit import Fit
from crackfront.creep.as_tested.model import Model
from crackfront.creep.record.ramp import Ramp, Rising

COMPLIANCE_GAP = 0.2  # the plane states differ by 0.09, and a front face from the load line by 0.3 to 0.5
COLUMNS = [
    *("specimen", "compliance_ratio", "strength_factor", "strength_factor_low", "strength_factor_high"),
    *("compliance_ratio_low", "compliance_ratio_high", "zero_mm", "from_load_N", "to_load_N"),
    *("plastic_mm", "creep_mm", "misfit_pct", "model", "reason"),
]
_ELASTIC = 0.04  # plastic over elastic opening. A precrack's own wake and closure bend a curve about as much
_SHARP = 0.05  # at 95 %. A tensile bar tells the specimen's strength that well
_FAR, _MISFIT = 0.15, 0.03
_NO_FACTOR = "The loading curve does not show the specimen's own strength, since"


@dataclass(frozen=True, eq=False)
class LoadingCheck:
    name: str
    ramp: Ramp
    points: Rising
    model: Model
    fit: Fit

    @cached_property
    def loads(self) -> Floats:
        """Those that were fitted."""
        return self.points.load[self.fit.rows]

    @cached_property
    def measured(self) -> Floats:
        """At `loads`, from the gauge's true zero and without creep."""
        return (self.points.displacement - self.points.creep)[self.fit.rows] - self.fit.zero

    def fitted(self, load: Any) -> Any:
        return self.on_measured_line(load, self.model.plastic(load, self.fit.strength.value))

    def on_measured_line(self, load: Any, plastic: Any) -> Any:
        """A model's plastic opening, with the measured compliance in place of its own."""
        ratio = self.fit.compliance.value
        return ratio * self.model.compliance * load + math.sqrt(ratio) * plastic

    @cached_property
    def plastic_share(self) -> float:
        """Measured plastic over elastic opening, at the highest load."""
        return float(self.fitted(self.loads[-1]) / self.on_measured_line(self.loads[-1], 0.0) - 1)

    @property
    def has_compliance(self) -> bool:
        return abs(self.fit.compliance.value - 1) <= COMPLIANCE_GAP

    @property
    def yields(self) -> bool:
        return self.model.yields and self.plastic_share >= _ELASTIC

    @cached_property
    def reason(self) -> str:
        """Why the curve fixes no strength factor; empty if it does."""
        if not self.has_compliance:
            return "its compliance is too far from the model's"
        if not self.model.yields:
            return "the model has no plastic opening"
        if not self.yields:
            return "it stays elastic"
        # A rough factor still tells, if it is far from 1.
        if self.fit.spread > max(_SHARP, abs(math.log(self.fit.strength.value)) / 2):
            return "it yields too little beside its noise, its creep or its misfit"
        return ""

    @property
    def factor(self) -> float | None:
        return None if self.reason else self.fit.strength.value

    @property
    def bounds(self) -> tuple[float, float]:
        """Of the strength factor; NaN where there is none. An elastic curve shows at most a least strength."""
        low, _, high = self.fit.strength
        if not (self.has_compliance and self.model.yields):
            return math.nan, math.nan
        return low or math.nan, high if self.yields and math.isfinite(high) else math.nan

    @property
    def row(self) -> list[Any]:
        """As `COLUMNS`."""
        fit, (low, ratio, high), top = self.fit, self.fit.compliance, self.loads[-1]
        plastic = self.fitted(top) - self.on_measured_line(top, 0.0)
        return [
            *(
                self.name,
                ratio,
                self.factor or math.nan,
                *self.bounds,
                low,
                high,
                fit.zero,
                self.loads[0],
                top,
            ),
            *(plastic, self.points.creep[fit.rows][-1], 100 * fit.misfit, self.model.label, self.reason),
        ]

    @property
    def statement(self) -> str:
        (low, ratio, high), (least, most) = self.fit.compliance, self.bounds
        text = f"The compliance on loading is {ratio:.3f} times the model's ({low:.3f} to {high:.3f}). "
        if self.factor:
            return text + (
                f"The specimen yields as if its tensile curve were {self.factor:.3f} times as strong "
                f"({least:.3f} to {most:.3f})."
            )
        text += f"{_NO_FACTOR} {self.reason}."
        return text + f" The specimen is at least {least:.2f} times as strong as its tensile curve." * (
            least > 0.5
        )

    @property
    def details(self) -> Iterator[str]:
        """What was left out, and what was taken off."""
        points, rows = self.points, self.fit.rows
        yield f"The model is by {self.model.label}. The gauge's zero is at {self.fit.zero:.4f} mm."
        if rows.start:
            yield f"A slack start was left out, below {self.loads[0]:.4g} N."
        if points.unloadings:
            yield f"The {points.unloadings} unloading(s) were left out."
        cause = points.tearing or "the load then comes to a peak" * points.has_peak
        if cause:
            yield f"All beyond {self.loads[-1]:.5g} N was left out as tearing: {cause}."
        if (creep := points.creep[rows][-1]) > 1e-3 * self.measured[-1]:
            yield f"{creep:.2g} mm of creep on the way up was taken off, as the start of the hold shows it."

    @property
    def findings(self) -> Iterator[Finding]:
        (least, most), factor, ratio = self.bounds, self.factor, self.fit.compliance.value
        is_plane = self.model.state != "3d"
        if not self.has_compliance:
            yield warning(
                "loading-mismatch",
                f"The compliance on loading is {ratio:.2f} times the model's. Check where the gauge sits "
                "(displacement), its unit, the load, the modulus and the crack length.",
            )
            return
        if not factor:
            yield note("no-strength-factor", f"{_NO_FACTOR} {self.reason}.")
        if (factor and abs(factor - 1) > _FAR) or least > 1 + _FAR or most < 1 - _FAR:
            size = f"{factor:.2f}" if factor else f"over {least:.2f}" if least > 1 else f"under {most:.2f}"
            causes = "creep on the way up, or a tunnelled front"
            if self.fit.strength.value > 1:
                causes = "faster straining than in the tensile test, cold work, or an earlier loading"
            yield warning(
                "strength-far-off",
                f"The specimen yields as if its tensile curve were {size} times as strong. The likely causes are "
                + 'the plane model (set state = "3d" in [analysis]); ' * is_plane
                + "a curve from another temperature, cast or direction; a wrong load, thickness or crack length; "
                f"{causes}. Check these.",
            )
        elif factor and is_plane:
            yield note("plane-strength", "The strength factor holds the error of the plane model too.")
        if self.fit.misfit > _MISFIT and self.model.yields:
            yield warning(
                "loading-misfit",
                f"No strength factor lays the model over the loading curve: it misses by up to "
                f"{100 * self.fit.misfit:.0f} % of the load. Look at the plot. The gauge may have slipped, the crack "
                "may have torn, or the metal may harden otherwise than its tensile curve.",
            )


def loading_table(checks: Sequence[LoadingCheck], unchecked: Sequence[tuple[str, str]] = ()) -> pd.DataFrame:
    """loading_check.csv. `unchecked` are the names of specimens with no curve, each with the reason."""
    blank = [[name, *[np.nan] * (len(COLUMNS) - 3), "", reason] for name, reason in unchecked]
    return pd.DataFrame([*(each.row for each in checks), *blank], columns=COLUMNS)
