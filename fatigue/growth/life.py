"""Life as the integral of da/(da/dN), to a final length, to instability, or to arrest."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError, require_positive
from crackfront.fatigue.growth.laws import GrowthLaw, tensile_range
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.specimens.specimen import Specimen

OfLength = Callable[[Floats], ArrayLike]
End = Literal["final_length", "instability", "arrest", "end_of_ligament"]

_LONGEST_CRACK = 0.95  # the share of the span at which a crack that is still stable is given up
_STEPS = 200
_SEARCH_POINTS = 4001


@dataclass(frozen=True, eq=False)
class Life:
    """Where and why the growth ends, and the way there. The cycles to an arrest are infinite."""

    cycles: float
    crack_length: float
    end: End
    curve: pd.DataFrame = field(repr=False)


def predict_life(
    law: GrowthLaw,
    loading: CyclicLoad,
    *,
    final_crack_length: float | None = None,
    toughness: float | None = None,
    k_res: OfLength | None = None,
    tip_stress: OfLength | None = None,
    u: OfLength | None = None,
) -> Life:
    """Grow the specimen's crack. Lengths are in mm; `toughness` and `k_res(a)` in MPa sqrt(m).

    K_res shifts both ends of the cycle, and so the stress ratio. The crack is unstable once K_max + K_res
    reaches the toughness, or the law's own, and arrested once it falls to zero. Two other things may set the
    rate instead. A CCT's residual `tip_stress(a)`, in MPa, shifts the cycle of gross stress. A measured
    `u(a)` already holds the effect of residual stress and of R: the law is applied to U dK at R = 0.
    """
    specimen = loading.specimen
    if toughness is not None:
        require_positive(toughness=toughness)
    critical = min(toughness or math.inf, law.toughness)
    if final_crack_length is None and math.isinf(critical):
        raise InputError("the life has no end", remedy="Give a final crack length or a toughness")
    last = last_length(specimen, final_crack_length)

    def residual(length: Floats) -> Floats:
        return np.zeros_like(length) + (0 if k_res is None else np.asarray(k_res(length)))

    def ratio(length: Floats) -> Floats:
        if tip_stress is None:
            return loading.effective_ratio(length, residual(length))
        return loading.effective_ratio(length, loading.k_from_tip_stress(length, tip_stress(length)))

    def rate(length: Floats) -> Floats:
        if u is not None:
            return law.rate(np.asarray(u(length)) * loading.k_range(length))
        return law.rate(loading.k_range(length), ratio(length))

    def stopped(length: Floats) -> Mask:
        return (loading.k_max(length) + residual(length) >= critical) | np.isin(rate(length), [0, np.inf])

    end: End = "end_of_ligament" if final_crack_length is None else "final_length"
    if (stop := _first(stopped, specimen.crack_length, last)) is not None:
        last, end = stop, "arrest" if rate(np.array([stop]))[0] == 0 else "instability"
    lengths = np.geomspace(specimen.crack_length, last, _STEPS + 1 if last > specimen.crack_length else 1)
    # The rate falls to zero as the arrest nears, and the crack never quite gets there.
    cycles = _cycles(rate, lengths[:-1] if end == "arrest" and lengths.size > 1 else lengths)
    lengths = lengths[: cycles.size]
    ratios, rates = ratio(lengths), rate(lengths)
    curve = pd.DataFrame(
        {
            "cycles": cycles,
            "crack_length_mm": lengths,
            "da_dn_mm_per_cycle": np.where(np.isfinite(rates), rates, np.nan),
            "delta_k_MPa_sqrt_m": tensile_range(loading.k_range(lengths), loading.stress_ratio),
            "effective_stress_ratio": np.where(np.isfinite(ratios), ratios, np.nan),
        }
    )
    return Life(math.inf if end == "arrest" else float(cycles[-1]), last, end, curve)


def last_length(specimen: Specimen, final_crack_length: float | None) -> float:
    """The length in mm to which a crack is followed."""
    last = _LONGEST_CRACK * specimen.span if final_crack_length is None else final_crack_length
    if not specimen.crack_length < last < specimen.span:
        raise InputError(
            f"the crack cannot grow from {specimen.crack_length:g} to {last:g} mm",
            remedy=f"Give a final_crack_length above crack_length and below {specimen.span:g} mm",
        )
    return last


def _first(condition: Callable[[Floats], Mask], start: float, end: float) -> float | None:
    """The least length at which the condition holds, by narrowing a fine grid down to rounding."""
    for _ in range(3):
        lengths = np.geomspace(start, end, _SEARCH_POINTS)
        holds = condition(lengths)
        if not holds.any():
            return None
        if holds[0]:
            return start
        start, end = lengths[holds.argmax() - 1 :][:2].tolist()
    return end


def _cycles(rate: Callable[[Floats], Floats], lengths: Floats) -> Floats:
    from scipy.integrate import quad_vec  # kept out of start-up

    if lengths.size == 1:
        return np.zeros(1)
    steps = np.diff(lengths)
    spent = quad_vec(lambda share: steps / rate(lengths[:-1] + share * steps), 0, 1, epsrel=1e-7, limit=60)[0]
    return np.concatenate([[0], np.cumsum(spent)])
