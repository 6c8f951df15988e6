"""A virtual test as a laboratory would hand it in: a noisy record with its ramp, and inputs that are all a little off.

Each error is normal, with the default standard uncertainty of its source. None is drawn for eta or for the model:
theirs are the real ones, against the truth.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

import crackfront
from crackfront.common.arrays import Floats
from crackfront.creep.judging.sources import Uncertainties
from crackfront.materials.constitutive.laws import Hardening, RambergOsgood
from crackfront.validation.calibration.specimens import drawn

_ROWS, _RAMP_HOURS = 600, 0.02
_CRACK_NOISE = (0.001, 0.006)  # mm
_GAUGE_NOISE = (0.0002, 0.0015)  # of the gauge's travel under load
_USUAL = Uncertainties()
_PARTS = ["elastic_mm", "plastic_mm", "creep_mm"]


@dataclass(frozen=True)
class VirtualTest:
    """`truth` is one seed's rows of truths.csv. Each `draw` has other errors, which are all times `errors`.

    `strength_pct` alone is not. It is the standard deviation of the tensile curve's error, which the case does
    not state.
    """

    truth: pd.DataFrame
    draw: int = 0
    errors: float = 1.0
    strength_pct: float = _USUAL.tensile_curve_pct

    def case(self, **ccg: Any) -> dict[str, Any]:
        seed, load = int(self.truth["seed"].iloc[0]), self.truth["load_N"].max()
        test, random = drawn(seed), np.random.default_rng([29, seed, self.draw])

        def off(size: float) -> float:
            return self.errors * random.normal(0, size)

        def factor(percent: float) -> float:
            return float(np.exp(off(percent / 100)))

        sizes = test.sizes | {key: test.sizes[key] + off(_USUAL.size_mm) for key in ("width", "thickness")}
        sizes["crack_length"] += off(_USUAL.crack_length_mm)
        stated_load, gain = load * factor(_USUAL.load_pct), factor(_USUAL.gauge_pct)
        hours, share, crack, opening = self._history()
        grown = (crack - crack[0]) * (1 + off(_USUAL.crack_length_mm) / test.growth)
        noises = random.uniform(*_CRACK_NOISE), random.uniform(*_GAUGE_NOISE) * np.ptp(opening[share == 1])
        noise = self.errors * random.normal(0, noises, (hours.size, 2)).T
        record = {
            "Time [h]": hours,
            "Load [N]": share * stated_load,
            "Displacement [mm]": gain * opening + noise[1],
        }
        record["Crack length [mm]"] = sizes["crack_length"] + grown + noise[0]

        stiffer, stronger, law = (
            factor(_USUAL.modulus_pct),
            float(np.exp(random.normal(0, self.strength_pct / 100))),
            test.material.plastic,
        )
        material: dict[str, Any] = {"modulus": stiffer * test.material.modulus}
        if isinstance(law, RambergOsgood):
            material["ramberg_osgood"] = {
                "sigma_0": stronger * law.sigma_0,
                "alpha": stiffer * law.alpha,
                "n": law.n,
            }
        elif isinstance(law, Hardening):
            curve = {"true stress [MPa]": law.stress, "plastic strain [mm/mm]": law.plastic_strain}
            material["hardening"] = stronger * pd.DataFrame(curve)
        # Creep curves are run near the test's own stress, so their exponent is off about that.
        exponent, stress = (
            test.norton.n * factor(_USUAL.creep_exponent_pct),
            test.load_ratio * test.proof_stress,
        )
        rate = test.norton.rate(stress) * factor(_USUAL.creep_rate_pct)
        material["norton"] = {"A": rate / stress**exponent, "n": exponent}
        return {
            "specimen": sizes,
            "material": material,
            "test": {"record": pd.DataFrame(record), "load": float(stated_load), "displacement": test.gauge},
            "ccg": {"compare_fe": False} | ccg,
        }

    def reduced(self, best_by: str, **ccg: Any) -> pd.DataFrame:
        """The rows that are valid by the best estimate, with their `true` C* and creep share.

        `strength` is the true strength factor, and the test's row of loading_check.csv stands beside it.
        """
        case = self.case(best_by=best_by, **ccg)
        result = crackfront.ccg(case, workers=1)
        rows = result.uncertainty.query("valid_best")
        lengths = self._grown["crack_length_mm"]
        fine = np.linspace(lengths.min(), lengths.max(), 2001)
        crack = np.interp(rows["time_h"] - _RAMP_HOURS, self._along("time_h")(fine), fine)
        slopes = self._along(_PARTS)(crack, 1)
        true = (
            slopes[:, 2] / self._along("time_h")(crack, 1) * self._along("c_star_per_rate_N_per_mm2")(crack)
        )
        stated, law = case["material"], drawn(int(self.truth["seed"].iloc[0])).material.plastic
        if isinstance(law, Hardening):
            strength = law.stress[0] / stated["hardening"].iloc[0, 0]
        else:
            strength = getattr(law, "sigma_0", np.nan) / stated["ramberg_osgood"]["sigma_0"]
        rows = rows.merge(result.loading_check, on="specimen").assign(strength=strength)
        return rows.assign(
            true=true, creep_share=slopes[:, 2] / slopes.sum(axis=1), by=result.to_dict()["best"]["by"]
        )

    @cached_property
    def _grown(self) -> pd.DataFrame:
        return self.truth.drop_duplicates("crack_length_mm", keep="last")

    def _along(self, columns: Any) -> CubicSpline:
        return CubicSpline(self._grown["crack_length_mm"], self._grown[columns])

    def _history(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The logged hours, with the true share of the load, crack length and opening at each."""
        truth, lengths = self.truth, self._grown["crack_length_mm"]
        resting, fine = (
            truth[truth["crack_length_mm"] == lengths.min()],
            np.linspace(lengths.min(), lengths.max(), 2001)[1:],
        )
        shares = resting["load_N"].to_numpy() / truth["load_N"].max()
        hours = [
            0.0,
            *(resting["time_h"] + _RAMP_HOURS * shares),
            *(self._along("time_h")(fine) + _RAMP_HOURS),
        ]
        opening = [0.0, *resting[_PARTS].sum(axis=1), *self._along(_PARTS)(fine).sum(axis=1)]
        crack = [*[lengths.min()] * (1 + len(resting)), *fine]
        logged = np.append(
            _RAMP_HOURS * np.append(0.0, np.unique(shares)[:-1]), np.linspace(_RAMP_HOURS, hours[-1], _ROWS)
        )
        share = np.minimum(logged / _RAMP_HOURS, 1.0)
        return logged, share, np.interp(logged, hours, crack), np.interp(logged, hours, opening)
