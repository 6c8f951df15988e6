"""The slopes from finite elements at several crack lengths, which needs no Ramberg-Osgood fit.

Each crack is loaded afresh, so the plastic wake of a growing crack is left out, as in the handbook forms.
growing.py has it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.analyses.crack_series import FEWEST_CRACKS, Solving, crack_ratios, load_each
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, without_remedy
from crackfront.common.findings import Finding, warning
from crackfront.creep.mouth import USUAL_EXPONENT, at_gauge, on_knives
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.postprocess.results import FLAGS
from crackfront.specimens.specimen import State

# The plastic part grows like an exponential of the crack length, but can be zero. This share of the
# elastic part, added before the logarithm and taken off after, keeps the spline tame there.
_FLOOR = 1e-3


@dataclass(frozen=True)
class Solved:
    solving: Solving = field(default_factory=Solving)

    name = "FE"
    label = "finite elements"
    is_solved = True
    method = (
        "The elastic and plastic rates are da/dt times the slopes, over the crack length, of finite element "
        "displacements. The model is loaded from zero at each crack length."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        """The tests share the solves that they have in common. A specimen s times as strong is solved at P/s."""
        paths = [
            (t.setup.specimen, float(t.crack_lengths.min()), float(t.crack_lengths.max())) for t in tests
        ]
        cracked = [
            [specimen.with_crack(ratio * specimen.span) for ratio in ratios]
            for (specimen, *_), ratios in zip(paths, crack_ratios(paths, state), strict=True)
        ]
        loaded = [
            (each, t.setup.load / t.setup.strength)
            for t, own in zip(tests, cracked, strict=True)
            for each in own
        ]
        rows = iter(load_each(loaded, material, state, self.solving))
        solved = [_reached({specimen.crack_length: next(rows) for specimen in own}) for own in cracked]
        return [
            _slopes(test.setup, state, test.crack_lengths, *own)
            for test, own in zip(tests, solved, strict=True)
        ]


def _slopes(
    setup: Setup, state: State, crack_length: Floats, solved: pd.DataFrame, findings: list[Finding]
) -> Slopes:
    """Derivatives of cubic splines through the logarithms of the elastic and plastic displacements."""
    lengths = solved["crack_length"].to_numpy()
    solved = solved.filter(like="_mm") * setup.strength  # which leaves J short of one such factor
    known = np.where((crack_length > lengths[0] - 1e-9) & (crack_length < lengths[-1] + 1e-9), 1.0, np.nan)

    def through(values: pd.Series) -> Floats:
        """Two rows: the value and its slope."""
        spline = scipy.interpolate.CubicSpline(lengths, np.log(values))
        value = known * np.exp(spline(crack_length * known))
        return np.stack([value, value * spline(crack_length, 1)])

    def floored(plastic: pd.Series, elastic: pd.Series) -> Floats:
        return through(plastic.clip(lower=0) + _FLOOR * elastic) - through(_FLOOR * elastic)

    gauge = setup.measured.measure
    total, plastic = solved[f"{gauge}_mm"], solved[f"{gauge}_plastic_mm"]
    slopes = through(total - plastic)[1], floored(plastic, total - plastic)[1]
    recorded = total
    if setup.recorded.arm:
        recorded = at_gauge(setup, total, solved[f"{setup.recorded.measure}_mm"])
    elif setup.is_converted:
        shares = [on_knives(setup, state, lengths / setup.specimen.span, n) for n in (1.0, USUAL_EXPONENT)]
        recorded = shares[0] * (total - plastic) + shares[1] * plastic
    ratio, turning = through(recorded / total)
    return Slopes(
        *slopes,
        setup.strength * floored(solved["J_plastic_N_per_mm"], solved["J_elastic_N_per_mm"])[0],
        ratio * (slopes[0] + slopes[1]) + turning * through(total)[0],
        "no finite element solution at this crack length",
        tuple(findings),
    )


def _reached(results: dict[float, pd.Series | str]) -> tuple[pd.DataFrame, list[Finding]]:
    """The rows up to the first crack that did not carry the load."""
    rows, findings = list[dict[str, Any]](), []
    for length, result in results.items():
        if isinstance(result, str):
            cause = without_remedy(result)
            problem = f"the model with a crack of {length:.4g} mm did not reach the load: {cause}."
            if len(rows) < FEWEST_CRACKS - 1:
                raise AnalysisError(f"In the finite element partition, {problem}") from None
            findings.append(
                warning(
                    "rows-without-c-star", f"Longer cracks have no finite element result, since {problem}"
                )
            )
            break
        rows.append({**result, "crack_length": length})
    solved = pd.DataFrame(rows)
    for flag, meaning in FLAGS.items():
        # The pin's stretch does not change with the crack, so it has no slope; and no rate depends on J.
        flagged = solved["crack_length"][solved["flags"].str.contains(flag)]
        if len(flagged) and flag not in ("pin_yields", "domain_spread"):
            findings.append(
                warning(
                    "model-out-of-range",
                    f"In the finite element model with a crack of {flagged.min():.4g} mm, {meaning}.",
                )
            )
    return solved, findings
