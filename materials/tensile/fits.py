"""The Ramberg-Osgood fits A to E of Huh, Kim and Yoon (2006), with sigma_0 the 0.2 % proof stress."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive, suggest
from crackfront.common.findings import Finding, warning
from crackfront.common.regression import fit_linear
from crackfront.materials.constitutive.laws import PROOF_STRAIN, RambergOsgood
from crackfront.materials.tensile.checks import ROUGH_UNIFORM
from crackfront.materials.tensile.curve import TensileTest

Objective = Literal["log", "stress", "strain"]
OBJECTIVES = {
    "log": "least squares in log stress against log plastic strain",
    "stress": "least squares in stress at equal plastic strain",
    "strain": "least squares in plastic strain at equal stress",
}
DESCRIPTIONS = {
    "A": "true curve, to the tensile strength",
    "B": "true curve, to 5 % strain",
    "C": "true curve, from 0.1 % strain to 0.8 of the uniform strain",
    "D": "proof stress, tensile strength and uniform strain",
    "E": "proof stress and tensile strength",
}

_REMEDY = "Compare the fit with the curve in the report of `crackfront fit`, and choose another if it strays."
_SAMPLES = 1000
_B_END, _C_START, _C_SHARE = 0.05, 0.001, 0.8
_KNEE = 0.005  # plastic strain
_HIGHEST_N = 500.0
_USUAL_N = 50.0


@dataclass(frozen=True)
class Fit:
    """`strain_range` is in true strain for A to C and in engineering strain for D and E.

    `residual` is the rms difference in MPa from that curve at equal plastic strain, over that range.
    `findings` are the doubts about it, graded for a run that uses it.
    """

    law: RambergOsgood
    strain_range: tuple[float, float]
    residual: float
    description: str
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Fits:
    """The fits that the test allows, and the reason for each that it does not."""

    fits: dict[str, Fit]
    missing: dict[str, str]
    objective: Objective

    def findings(self, chosen: Collection[str] = (), *, others: bool = True) -> list[Finding]:
        """The doubts about the `chosen` fits as warnings, and those about the `others` as notes. Each is said once."""
        names: dict[tuple[Finding, bool], list[str]] = {}
        for name, fit in self.fits.items():
            for doubt in fit.findings if others or name in chosen else ():
                names.setdefault((doubt, name in chosen), []).append(name)
        return [
            (doubt.reworded(f"{doubt} {_REMEDY}") if used else doubt.as_note()).about(
                f"Fits {', '.join(first)} and {last}" if first else f"Fit {last}"
            )
            for (doubt, used), (*first, last) in names.items()
        ]


def fit_d(
    modulus: float, proof_stress: float, tensile_strength: float, uniform_strain: float
) -> RambergOsgood:
    """alpha = 0.002 E/s0, n = ln[(e_u - s_u/E)/0.002] / ln(s_u/s0), in engineering values (eqs. 9, 10)."""
    _require_hardening(modulus, proof_stress, tensile_strength)
    plastic = uniform_strain - tensile_strength / modulus
    if not plastic >= PROOF_STRAIN * tensile_strength / proof_stress:
        raise InputError(f"the uniform strain, {uniform_strain:.3g}, is too small to give n of 1 or more")
    n = math.log(plastic / PROOF_STRAIN) / math.log(tensile_strength / proof_stress)
    return RambergOsgood(proof_stress, PROOF_STRAIN * modulus / proof_stress, n)


def fit_e(modulus: float, proof_stress: float, tensile_strength: float) -> RambergOsgood:
    """alpha = 0.002 E/s0, 1/n = 0.324 - 0.666 r + 0.660 r^2 - 0.318 r^3 with r = s0/s_u (eqs. 9, 13)."""
    _require_hardening(modulus, proof_stress, tensile_strength)
    r = proof_stress / tensile_strength
    n = 1 / (0.324 - 0.666 * r + 0.660 * r**2 - 0.318 * r**3)
    return RambergOsgood(proof_stress, PROOF_STRAIN * modulus / proof_stress, n)


def _require_hardening(modulus: float, proof_stress: float, tensile_strength: float) -> None:
    require_positive(modulus=modulus, proof_stress=proof_stress, tensile_strength=tensile_strength)
    if tensile_strength <= 1.002 * proof_stress:
        raise InputError(
            f"the tensile strength, {tensile_strength:.4g} MPa, is not above the proof stress, {proof_stress:.4g} MPa"
        )


def make_fits(test: TensileTest, objective: Objective = "log") -> Fits:
    """A to C sample the true curve at equal steps of strain, so the machine's sampling has no weight."""
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise InputError(
            f"the objective {objective!r} is not known", remedy=suggest(str(objective), OBJECTIVES)
        )
    fits, missing = {}, {}
    for name in DESCRIPTIONS:
        try:
            fits[name] = _make(name, test, objective)
        except InputError as error:
            missing[name] = error.problem
    return Fits(fits, missing, objective)


def _make(name: str, test: TensileTest, objective: Objective) -> Fit:
    def needed(attribute: str) -> float:
        if (value := getattr(test, attribute)) is None:
            raise InputError(f"needs the {attribute.replace('_', ' ')}, but {test.missing[attribute]}")
        return float(value)

    proof, modulus = needed("proof_stress"), test.modulus
    strain, stress = test.true_strain, test.true_stress
    start, end = 0.0, float(strain[-1])
    if name in "ACD":
        needed("uniform_strain")
    if name == "B" and end < 0.98 * _B_END and test.uniform_strain is None:
        raise InputError(f"needs the curve to 5 % strain, but it ends at {end:.2%}")
    if name in "DE":
        strain, stress = np.expm1(strain), stress * np.exp(-strain)
        end = float(strain[-1])
    elif name == "B":
        end = min(end, _B_END)
    elif name == "C":
        start, end = _C_START, _C_SHARE * end
    plastic, stress = _sampled(strain, stress, modulus, start, end)
    if name == "D":
        law = fit_d(modulus, proof, needed("tensile_strength"), needed("uniform_strain"))
    elif name == "E":
        law = fit_e(modulus, proof, needed("tensile_strength"))
    else:
        law = _regress(plastic, stress / proof, objective, proof, modulus)
    fitted = proof * (plastic * modulus / (law.alpha * proof)) ** (1 / law.n)
    residual = float(np.sqrt(np.mean((fitted - stress) ** 2)))
    return Fit(law, (start, end), residual, DESCRIPTIONS[name], tuple(_doubts(name, law, test)))


def _doubts(name: str, law: RambergOsgood, test: TensileTest) -> Iterator[Finding]:
    end, spread = float(test.true_strain[-1]), test.uniform_strain_uncertainty or 0.0
    if name == "B" and end < 0.98 * _B_END:
        yield warning("fit-ends-at-necking", f"necking starts at {end:.1%} strain, so the range ends there.")
    if name in "ABC" and end < _KNEE + law.sigma_0 / test.modulus:
        yield warning(
            "fit-of-bend-only",
            "the range holds only the bend into yield, so the law overstates the stress at larger strains.",
        )
    if law.n > _USUAL_N:
        yield warning(
            "fit-barely-hardens", f"n is {law.n:.0f}: the curve barely hardens, and n is poorly determined."
        )
    if name in "ACD" and spread > ROUGH_UNIFORM:
        yield warning("fit-on-rough-uniform-strain", "n depends on the uniform strain, which is rough.")
    if test.plateau:
        yield warning(
            "fit-across-plateau",
            "no Ramberg-Osgood law can follow a Lueders plateau, so it is a poor model near yield.",
        )


def _sampled(
    strain: Floats, stress: Floats, modulus: float, start: float, end: float
) -> tuple[Floats, Floats]:
    """Plastic strain and stress at the middles of equal steps of strain, from first yield on."""
    start = max(start, float(strain[1]))
    grid = start + (end - start) * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    stress = np.interp(grid, strain, stress)
    plastic = grid - stress / modulus
    if end <= start or plastic[-1] < PROOF_STRAIN / 2:
        raise InputError("its range holds too little plastic strain")
    return plastic[plastic > 0], stress[plastic > 0]


def _regress(
    plastic: Floats, ratio: Floats, objective: Objective, proof: float, modulus: float
) -> RambergOsgood:
    """Fit plastic = c ratio^n, where ratio is stress over proof stress and c = alpha sigma_0/E."""
    if objective == "log":
        line = fit_linear(np.log(ratio), np.log(plastic))
        n = 1 / max(line.slope, 1 / _HIGHEST_N)
        log_c = -line.intercept * n
    elif objective == "stress":
        n, factor = _power_law(plastic, ratio, lambda n: 1 / n)
        log_c = -n * math.log(factor)
    else:
        n, factor = _power_law(ratio / ratio.max(), plastic, lambda n: n)
        log_c = math.log(factor) - n * math.log(ratio.max())
    if n > 0.99 * _HIGHEST_N:
        raise InputError("the curve does not harden in its range")
    if n < 1.001:
        raise InputError("the curve bends upwards in its range, which no Ramberg-Osgood law does")
    return RambergOsgood(proof, math.exp(log_c) * modulus / proof, n)


def _power_law(x: Floats, y: Floats, exponent: Callable[[Floats], Floats]) -> tuple[float, float]:
    """n and k that minimise sum (y - k x^exponent(n))^2.

    k is linear, which leaves a search along n. It is done here because scipy.optimize takes longer to import
    than the whole command runs.
    """
    low, high = 1.0, _HIGHEST_N
    for _ in range(7):
        trials = np.geomspace(low, high, 25)
        shapes = x ** exponent(trials)[:, None]
        factors = shapes @ y / (shapes**2).sum(axis=1)
        best = int(((y - factors[:, None] * shapes) ** 2).sum(axis=1).argmin())
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
    return float(trials[best]), float(factors[best])
