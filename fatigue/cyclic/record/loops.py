"""What one hysteresis loop shows: its area, its elastic slope and the cusp of a crack."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from crackfront.common.arrays import Floats

FEWEST_SAMPLES = 12  # a loop with fewer has no usable shape
_CUSP_BINS = 32


@dataclass(frozen=True)
class Loop:
    """One closed loop in the order logged: strain as a fraction, stress in MPa."""

    strain: Floats
    stress: Floats

    @property
    def energy(self) -> float:
        """The closed integral of stress over strain in MJ/m3 (= MPa), by the trapezoidal rule.

        A chord closes any gap between the ends, so the result holds no stored elastic energy.
        """
        if len(self.strain) < FEWEST_SAMPLES:
            return np.nan
        return float(
            np.trapezoid(np.append(self.stress, self.stress[0]), np.append(self.strain, self.strain[0]))
        )

    def branch(self, rising: bool) -> tuple[Floats, Floats]:
        """Strain and stress from one tip to the other."""
        order = np.roll(np.arange(len(self.strain)), -int((self.strain if rising else -self.strain).argmin()))
        strain, stress = self.strain[order], self.stress[order]
        stop = int((strain if rising else -strain).argmax()) + 1
        return strain[:stop], stress[:stop]

    def unloading_modulus(self) -> float:
        """The mean slope in MPa after the tips, from 3 to 30 % of the stress range; NaN if unlogged."""
        slopes = []
        for rising in (True, False) if np.ptp(self.stress) else ():
            strain, stress = self.branch(rising)
            strain, stress = (strain, stress) if rising else (-strain, -stress)
            # Relaxation in a hold moves the stress while the strain stays at the tip.
            leaving = np.flatnonzero(strain - strain[0] <= 0.004 * np.ptp(strain))[-1]
            strain, stress = strain[leaving:], stress[leaving:]
            risen = (stress - stress[0]) / np.ptp(self.stress)
            beyond = int(np.argmax(risen > 0.3))
            used = np.flatnonzero(risen[:beyond] >= 0.03)
            if len(used) < 3:
                used = np.flatnonzero(risen[: max(beyond, 2)] <= 0.5)
            if len(used) >= 2 and np.ptp(stress[used]) > 0:
                # Strain on stress: the extensometer is the noisier channel over so short a stretch.
                offsets = stress[used] - stress[used].mean()
                if (compliance := offsets @ strain[used] / (offsets @ offsets)) > 0:
                    slopes.append(1 / compliance)
        return float(np.mean(slopes)) if slopes else np.nan

    def cusp_depth(self) -> float:
        """How far the branch into compression lies above its convex hull, as a share of the stress range.

        A sound specimen gives a convex branch. A crack closes on the way down and stiffens it again, which
        is the cusp of Rie and Stuewe. Means over bins of strain keep serrations out.
        """
        strain, stress = self.branch(rising=False)
        if len(self.strain) < FEWEST_SAMPLES or not np.ptp(strain) or not np.ptp(stress):
            return np.nan
        bins = np.rint((strain - strain.min()) / np.ptp(strain) * _CUSP_BINS).astype(int)
        counts = np.bincount(bins)
        used = np.flatnonzero(counts[1:-1]) + 1  # the end bins hold the tips, and any relaxation
        if len(used) < 4:
            return np.nan
        x, y = (np.bincount(bins, values)[used] / counts[used] for values in (strain, stress))
        widths = np.diff(x)
        hull = y[0] + np.cumsum(isotonic_regression(np.diff(y) / widths, weights=widths).x * widths)
        return float(max((y[1:] - hull).max(), 0) / np.ptp(self.stress))
