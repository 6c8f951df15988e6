"""Which way of taking rates suits a record, and how far its readings' spacing biases the law.

Each method is tried on a crack that follows Paris' law exactly and is read at the record's own lengths.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note, warning
from crackfront.common.rates import WINDOW, Method, differentiate
from crackfront.fatigue.growth.loading import CyclicLoad

# The bias that passes: of Paris' exponent, and of the rates, as shares.
_ALLOWED = np.array([0.05, 0.1])
_FEWEST_READINGS = 9  # for the three seven-point rates that a law needs
_SHORT = 25  # with fewer readings, seven-point rates lose over a quarter of them, at the ends of the range
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True, eq=False)
class Readings:
    """One specimen's cycles and crack lengths in mm, after any averaging."""

    cycles: Floats
    length: Floats
    loading: CyclicLoad

    def bias(self, method: Method) -> Floats:
        """The errors of the exponent and of the mean rate, as shares; zero where too few rates fit a law."""
        length = np.unique(self.length)
        if length.size < WINDOW[method] + 1:
            return np.zeros(2)
        m, steps = np.clip(_line([self], "secant")[0], 2, 6), np.diff(length)
        within = length[:-1, None] + steps[:, None] * (_NODES + 1) / 2
        spent = steps / 2 * (self.loading.k_range(within) ** -m @ _WEIGHTS)
        rates = differentiate(np.concatenate([[0], np.cumsum(spent)]), length, method)
        log_k = np.log(self.loading.k_range(np.clip(rates.y, length[0], length[-1])))
        if (rates.rate <= 0).any() or not np.ptp(log_k):
            return np.ones(2)
        errors = np.log(rates.rate) - m * log_k
        return np.abs([np.polyfit(log_k - log_k.mean(), errors, 1)[0] / m, np.expm1(errors.mean())])

    def noise_bias(self) -> float:
        """What scatter adds to secant rates: a variance s^2 of their logarithm lowers its mean by s^2/2."""
        if self.length.size < 4:
            return 0.0
        growth = np.diff(self.length)
        log_rate = np.log(np.maximum(growth, 1e-3 * np.abs(growth).mean()) / np.diff(self.cycles))
        # The upper decile of |second difference| is 4 standard deviations.
        return float(np.quantile(np.abs(np.diff(log_rate, 2)), 0.9) / 4) ** 2 / 2


def choose_method(specimens: list[Readings]) -> tuple[Method, list[Finding]]:
    """Seven-point rates, unless secant rates are clearly the truer. All specimens share the method."""
    if why := _against_seven_point(specimens):
        return "secant", [
            note(
                "secant-chosen",
                f"Secant rates were taken: {why}. Give method in [fcg] to choose for yourself.",
            )
        ]
    return "seven_point", []


def _against_seven_point(specimens: list[Readings]) -> str:
    counts = [readings.length.size for readings in specimens]
    if min(counts) < WINDOW["seven_point"] or max(counts) < _FEWEST_READINGS:
        return f"{min(counts)} readings are too few for seven-point rates"
    seven = _typical(specimens, "seven_point")
    secant = _typical(specimens, "secant") + np.median([readings.noise_bias() for readings in specimens])
    if (seven / _ALLOWED).max() > max((secant / _ALLOWED).max(), 1):
        return f"the readings are so far apart that seven-point rates would be biased ({_sizes(seven)})"
    if np.median(counts) < _SHORT and (secant <= _ALLOWED).all():
        # A real crack leaves Paris' line at both ends, which no trial on an exact one shows.
        whole, middle = (_line(specimens, method) for method in ("secant", "seven_point"))
        if (np.abs(middle - whole) / [max(whole[0], 2), 1] > _ALLOWED / 2).any():
            return (
                f"seven-point rates lose 6 of a specimen's {np.median(counts):.0f} readings, "
                f"and give another law, with an exponent of {middle[0]:.3g}"
            )
    return ""


def _line(specimens: list[Readings], method: Method) -> Floats:
    """Paris' exponent, and ln(da/dN) at the readings' mean ln(dK); zeros if the rates fix no line."""
    points, centres = [], []
    for own in specimens:
        rates = differentiate(own.cycles, own.length, method)
        grows = rates.rate > 0
        length = np.clip(rates.y[grows], own.length.min(), own.length.max())
        points.append(np.log([own.loading.k_range(length), rates.rate[grows]]))
        centres.append(np.log(own.loading.k_range(own.length)).mean())
    log_k, log_rate = np.hstack(points)
    return np.polyfit(log_k - np.mean(centres), log_rate, 1) if np.unique(log_k).size > 1 else np.zeros(2)


def spacing_doubts(specimens: list[Readings], method: Method) -> list[Finding]:
    """Over long steps the crack speeds up too much for a chord or a quadratic to give its rate."""
    bias = _typical(specimens, method)
    if (bias <= _ALLOWED).all():
        return []
    better = method != "secant" and _against_seven_point(specimens)
    remedy = 'Take method = "secant"' if better else "Give more readings of the fast growth"
    text = f"The readings are so far apart that the rates are biased ({_sizes(bias)}). {remedy}."
    return [warning("readings-far-apart", text)]


def _typical(specimens: list[Readings], method: Method) -> Floats:
    return np.asarray(np.mean([readings.bias(method) for readings in specimens], axis=0))


def _sizes(bias: Floats) -> str:
    return f"Paris' exponent by about {100 * bias[0]:.0f} %, and da/dN by {100 * bias[1]:.0f} %"
