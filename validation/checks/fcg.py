"""Fatigue crack growth against closed forms."""

import math
from collections.abc import Iterator

import numpy as np

from crackfront.common.rates import differentiate
from crackfront.fatigue import (
    CyclicLoad,
    Forman,
    MeasuredProfile,
    Paris,
    Terada,
    opening_load,
    predict_life,
    residual_k,
)
from crackfront.specimens.cct import CentreCracked
from crackfront.validation.check import Check, Comparison, Kind, Known
from crackfront.validation.synthetic.fcg import loop

_WELD = Terada(200.0, 8.0)


def _terada_k(length: float) -> float:
    """s0 sqrt(pi a) e^-z (I0 - 2z (I0 - I1)), z = (a/2b)^2: the weight function's integral in closed form."""
    from scipy.special import ive

    z = (length / (2 * _WELD.half_width)) ** 2
    shape = ive(0, z) - 2 * z * (ive(0, z) - ive(1, z))
    return float(_WELD.peak_stress * math.sqrt(math.pi * length / 1000) * shape)


def _lives() -> Iterator[Comparison]:
    plate = CyclicLoad(CentreCracked(width=1e6, crack_length=1, thickness=1), load=1e8, stress_ratio=0)
    for law in (
        Paris(1e-11, 3, rate_unit="m/cycle", k_unit="MPa sqrt(m)"),
        Paris(1e-11 / math.sqrt(1000), 3, rate_unit="mm/cycle", k_unit="MPa sqrt(mm)"),
    ):
        cycles = predict_life(law, plate, final_crack_length=10).cycles
        yield Comparison(f"Paris, 1 to 10 mm, in {law.rate_unit}", "closed form", 776_634, cycles, 1e-6)
    # With K^2 = s^2 pi a and m = 3, dN = 2 (K_c - K) dK/(C pi s^2 K^2).
    life = predict_life(Forman(1e-9, 3, 50, rate_unit="m/cycle", k_unit="MPa sqrt(m)"), plate)
    spread = 50 / (100 * math.sqrt(math.pi / 1000))
    exact = 2 * (spread - 1 - math.log(spread)) / (1e-9 * math.pi * 100**2)
    yield Comparison("Forman, cycles to instability", "closed form", exact, life.cycles, 1e-6)
    yield Comparison("Forman, unstable length", "closed form", 250 / math.pi, life.crack_length, 1e-6)


def _rates() -> Iterator[Comparison]:
    offsets = np.array([0, 130, 9_000, 9_500, 31_000, 31_007, 80_000], dtype=float)
    rate = differentiate(1e9 + offsets, 10 + 1e-5 * offsets + 1e-10 * offsets**2).rate[0]
    yield Comparison("Seven points on a quadratic, after 1e9 cycles", "derivative", 1.19e-5, rate, 1e-10)


def _weight_function() -> Iterator[Comparison]:
    uniform, strip = MeasuredProfile([0], [100]), CyclicLoad(CentreCracked(100, 1, 1), 1e4, 0)
    exact = 100 * math.sqrt(math.pi * 0.01)
    yield Comparison("K_res, uniform stress", "s sqrt(pi a)", exact, float(residual_k(uniform, 10)), 1e-12)
    ours = float(residual_k(MeasuredProfile([0, 10], [0, 100]), 10))
    yield Comparison("K_res, stress rising to the tip", "2 s sqrt(a/pi)", exact * 2 / math.pi, ours, 1e-12)
    for length in (4, 10, 25, 200):
        ours = float(residual_k(_WELD, length))
        yield Comparison(f"K_res, Terada, a = {length} mm", "Bessel functions", _terada_k(length), ours, 1e-8)
    for length in (20, 40):
        reference, ours = float(strip.k_max(length)), float(residual_k(uniform, length, 100))
        yield Comparison(
            f"K_res, uniform, 2a/W = {length / 50}",
            "our secant formula",
            reference,
            ours,
            0.01,
            kind=Kind.CONSISTENCY,
        )


def _opening_loads() -> Iterator[Comparison]:
    """Noise of 0.2 % of the range. The offset reads segments of 10 %, and can err by half of one."""
    random = np.random.default_rng(1)
    for shape, gradual in (("sharp", False), ("gradual", True)):
        found = opening_load(*loop(1000, 11_000, 4500, noise=0.002, gradual=gradual, random=random))
        yield Comparison(f"Opening load, {shape} knee", "synthetic loop", 4500, found.knee_load, 300, True)
        late = None if gradual else Known(11, "The offset reads a sharp knee half a segment high")
        yield Comparison(
            f"Opening load, {shape}, by offset",
            "synthetic loop",
            4500,
            found.offset_load,
            100 if late else 500,
            True,
            known=late,
        )


def _redistribution() -> Iterator[Comparison]:
    from scipy.integrate import quad

    from crackfront.analyses.redistribution import redistribute

    for length in (6, 10, 25):
        found = redistribute(CentreCracked(600, length, 5), _WELD)
        case = f"Wide plate, a = {length} mm"
        yield Comparison(f"{case}: K_res", "infinite plate", _terada_k(length), found.k_res, 0.02)
        x = length + 1
        released = quad(
            lambda t, a, x: _WELD(t) * math.sqrt(a * a - t * t) / (x * x - t * t), 0, length, (length, x)
        )
        exact = float(_WELD(x)) + 2 * x * released[0] / (math.pi * math.sqrt(x * x - length**2))
        ours = float(np.interp(x, found.position, found.stress))
        yield Comparison(f"{case}: stress 1 mm ahead", "Westergaard's solution", exact, ours, 0.02)
    found = redistribute(CentreCracked(100, 25, 5), MeasuredProfile([0], [100]))
    isida = 1.1867 * 100 * math.sqrt(math.pi * 0.025)
    yield Comparison(
        "Uniform stress, 2a/W = 0.5: K_res",
        "Isida's factor, not checked against his paper",
        isida,
        found.k_res,
        0.005,
        kind=Kind.PUBLISHED,
    )
    found = redistribute(CentreCracked(100, 10, 5), _WELD)
    # From the stresses that are reported, not from the model's own sum: 0.1 % of the peak.
    mean = float(np.trapezoid(found.stress, found.position)) / 40
    yield Comparison(
        "Mean redistributed stress on the ligament", "equilibrium", 0, mean, 0.2, True, kind=Kind.CONSISTENCY
    )


CHECKS = (
    Check("Fatigue life", _lives, Kind.CLOSED_FORM),
    Check("Growth rates", _rates, Kind.CLOSED_FORM),
    Check("Residual K by the weight function", _weight_function, Kind.CLOSED_FORM),
    Check("Crack opening load", _opening_loads, Kind.CONSISTENCY),
    Check("Residual stress redistribution", _redistribution, Kind.CLOSED_FORM, needs_fe=True),
)
