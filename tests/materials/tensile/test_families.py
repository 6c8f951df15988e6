"""Synthetic tests drawn from wide families: each result is right, or the output casts doubt on it.

`python tests/materials/tensile/test_families.py 1000` prints the share of each outcome over that many curves.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from crackfront.common.errors import InputError
from crackfront.materials.tensile.curve import read_tensile

TOLERANCES = {"modulus": 0.05, "proof_stress": 0.02, "tensile_strength": 0.01, "uniform_strain": 0.15}
# A warning excuses only what it speaks of.
_STRAIN_DOUBTS = {
    *("modulus-rough", "modulus-unusual", "no-straight-part", "yield-unsteady"),
    *("strain-leaps", "extensometer-slipped"),
}
DOUBTS = {
    "modulus": _STRAIN_DOUBTS,
    "proof_stress": {*_STRAIN_DOUBTS, "proof-between-readings"},
    "tensile_strength": {"strength-rough"},
    "uniform_strain": {*_STRAIN_DOUBTS, "ends-as-load-levels"},
}
FLAWS = ("noise", "serration", "drift", "soft toe", "stiff toe", "slip", "sparse", "rounding")

# From first yield (0) to the strength (1), over the share x of the uniform plastic strain.
RISES = {
    "saturating": lambda x, k: (
        (1 - np.exp(-6 * k * x) - 6 * k * x * np.exp(-6 * k)) / (1 - (1 + 6 * k) * np.exp(-6 * k))
    ),
    "ellipse": lambda x, k: np.sqrt(x * (2 - x)),
    "sine": lambda x, k: np.sin(np.pi / 2 * x ** (0.3 + 0.4 * k)),
    "cusp": lambda x, k: x ** (0.2 + 0.3 * k),
}


def material(random):
    """A finely tabulated engineering curve, and its properties."""
    modulus = random.uniform(50e3, 220e3)
    first_yield = modulus * random.uniform(0.0008, 0.005)
    peak = np.exp(random.uniform(np.log(0.001), np.log(0.4)))
    strength = first_yield * (1 + random.uniform(0.05, 0.25) + random.uniform(0, 3) * peak)
    end = peak + random.uniform(0.06, 0.25)
    plastic = np.union1d(np.geomspace(1e-12, end, 6000), [peak, 0.002])
    shape, k = random.choice([*RISES, "power", "plateau"]), random.uniform(0.3, 1)
    x = np.minimum(plastic / peak, 1)
    if shape == "power":  # no elastic limit at all
        stress = strength * (x * np.exp(1 - x)) ** (0.18 * k)
    elif shape == "plateau" and peak > 0.08:
        x = np.maximum(x - 0.15 * k, 0) / (1 - 0.15 * k)
        upper = 0.08 * k * first_yield * np.exp(-plastic / 3e-4)
        stress = first_yield + upper + (strength - first_yield) * RISES["saturating"](x, k)
    else:
        stress = first_yield + (strength - first_yield) * RISES.get(shape, RISES["sine"])(x, k)
    necking = np.maximum(plastic - peak, 0) / (end - peak)
    stress *= 1 - random.uniform(0.15, 0.5) * necking ** random.uniform(1, 3)
    proof = np.interp(0.002, plastic, stress)
    truth = dict(zip(TOLERANCES, (modulus, proof, strength, peak + strength / modulus), strict=True))
    return np.append(0, plastic + stress / modulus), np.append(0, stress), truth


def logged(random, strain, stress, truth, flaws):
    """What a machine of finite stiffness logs at equal steps of time, slowly until past yield."""
    proof, modulus, exact = truth["proof_stress"], truth["modulus"], (strain, stress)
    travel = np.maximum.accumulate(strain + random.uniform(0, 3) * stress / modulus)
    change = np.interp(proof / modulus + 0.008, strain, travel)
    slow, fast = random.integers(*((12, 60) if "sparse" in flaws else (200, 900)), 2)
    steps = np.append(np.linspace(0, change, slow, endpoint=False), np.linspace(change, travel[-1], fast))
    strain, stress = np.interp(steps, travel, strain), np.interp(steps, travel, stress)
    load = np.maximum.accumulate(stress) / proof
    for flaw, sign in (("soft toe", 1), ("stiff toe", -1)):
        if flaw in flaws:
            reach, size = random.uniform(0.1, 0.45), random.uniform(0.3, 4)
            x = load / reach
            fading = (np.exp(-3 * x) / 3, np.maximum(1 - x, 0) ** 2 / 2, (1 - np.tanh(2 * x)) / 2)
            strain = strain - sign * size * reach * proof / modulus * fading[random.integers(3)]
    if "serration" in flaws:
        teeth = (np.maximum(strain - 0.01, 0) / random.uniform(0.001, 0.004)) % 1
        stress = stress * (1 - random.uniform(0.005, 0.04) * (-teeth % 1))
    if "drift" in flaws:
        time, creeping = np.linspace(0, 1, len(strain)), random.normal(0, 0.002) * proof
        strain, stress = strain + random.normal(0, 1e-4) * time, stress + creeping * time
        # No record can tell a drifting load from hardening, and on a flat top it moves the maximum.
        truth["uniform_strain"] = exact[0][(exact[1] + creeping * np.interp(travel, steps, time)).argmax()]
    if "slip" in flaws:
        size = random.choice([-1, -1, 1]) * np.exp(random.uniform(np.log(2e-4), np.log(0.01)))
        since = np.arange(len(strain)) - random.integers(len(strain))
        strain = strain + size * np.clip(since / random.integers(1, 4), 0, 1)
    if "noise" in flaws:
        strain = random.normal(strain, random.uniform(1e-6, 2e-5))
        stress = random.normal(stress, random.uniform(0.0005, 0.005) * proof)
    if "rounding" in flaws:
        strain, stress = strain.round(5), stress.round(1)
    return strain, stress


def outcome(seed, flawed, path):
    """Whether the results are right, whether they are doubted, and the particulars."""
    random = np.random.default_rng(seed)
    strain, stress, truth = material(random)
    flaws = random.choice(FLAWS, random.integers(1, 4), replace=False).tolist() if flawed else []
    rows = np.column_stack(logged(random, strain, stress, truth, flaws))
    np.savetxt(path, rows, "%.9g", ",", header="strain [mm/mm],stress [MPa]", comments="")
    try:
        test = read_tensile(path)
    except InputError as error:
        return "wrong", "warned", (seed, flaws, {"refused": error.problem}, {}, [])
    errors = {name: getattr(test, name) / truth[name] - 1 for name in truth if name not in test.missing}
    wrong = {name: round(float(error), 3) for name, error in errors.items() if abs(error) > TOLERANCES[name]}
    doubts = {each.code for each in test.findings if each.level == "warning"}
    # The output prints these two with their uncertainty.
    stated = {"modulus": test.modulus_uncertainty, "uniform_strain": test.uniform_strain_uncertainty}
    unwarned = [name for name in wrong if not DOUBTS[name] & doubts]
    beyond = [name for name in unwarned if abs(1 / (1 + errors[name]) - 1) > (stated.get(name) or 0)]
    warned = not beyond if wrong or test.missing else doubts
    if (test.proof_stress or 0) > (test.tensile_strength or np.inf):
        wrong["order"], warned = "the strength is below the proof stress", False
    particulars = seed, flaws, wrong, test.missing, doubts
    told = "silent" if not warned else "within its stated error" if unwarned else "warned"
    return "wrong" if wrong or test.missing else "right", told, particulars


def has_right_stresses(found):
    _, _, wrong, missing, _ = found[2]
    return {*wrong, *missing} <= {"uniform_strain"}


def test_clean_curves_are_right_and_get_no_warning(tmp_path):
    outcomes = [outcome(seed, False, tmp_path / "test.csv") for seed in range(40)]
    assert not [found for found in outcomes if found[:2] != ("right", "silent")]


def test_flawed_curves_are_right_or_warned_of(tmp_path):
    outcomes = [outcome(seed, True, tmp_path / "test.csv") for seed in range(100)]
    assert not [found for found in outcomes if found[:2] == ("wrong", "silent")]
    # Warning of everything would pass that. Only the place of a flat top is often beyond any method.
    assert sum(map(has_right_stresses, outcomes)) > 0.85 * len(outcomes)


if __name__ == "__main__":
    count = int(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        for flawed, seeds in ((False, range(10**6, 10**6 + count // 4)), (True, range(10**6, 10**6 + count))):
            outcomes = [outcome(seed, flawed, Path(folder) / "test.csv") for seed in seeds]
            tally = Counter(found[:2] for found in outcomes)
            shares = (f"{' and '.join(kind)} {n / len(seeds):.1%}" for kind, n in sorted(tally.items()))
            print(f"{len(seeds)} {'flawed' if flawed else 'clean'}: {', '.join(shares)}")
            print(
                f"  right but for the uniform strain: {np.mean(list(map(has_right_stresses, outcomes))):.1%}"
            )
            print(
                "  wrong and silent:",
                Counter(name for x in outcomes if x[:2] == ("wrong", "silent") for name in x[2][2]),
            )
