"""Tests that stop early, change speed, bend early or yield briefly: a synthetic file of each kind, and drawn ones.

`python tests/workflows/fit/test_kinds_of_test.py 200` counts the failures among that many of each.
"""

import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from crackfront import fit
from crackfront.common.errors import InputError

DATA = Path(__file__).parent / "data"


def codes(result, level=None):
    return [each["code"] for each in result.findings if level in (None, each["level"])]


def properties(result):
    return result.modulus, result.proof_stress, result.tensile_strength, result.uniform_strain


def test_a_test_that_stops_relaxes_and_is_unloaded():
    result = fit(DATA / "stopped_early.csv")
    assert properties(result) == (approx(2e5, rel=0.005), approx(300, rel=0.005), None, None)
    assert "unloaded at 10.2" in result.to_dict()["reasons"]["tensile_strength_MPa"]


@pytest.mark.parametrize("modulus", [None, 2e5])
def test_a_round_knee_before_long_straight_hardening(modulus):
    assert properties(fit(DATA / "rounded_knee.csv", modulus=modulus))[:2] == approx((2e5, 260), rel=0.01)


def test_a_late_fall_of_the_rate_is_not_necking():
    result = fit(DATA / "rate_step_late.csv")
    assert (result.tensile_strength, result.uniform_strain) == (approx(547, rel=0.002), approx(0.4, rel=0.02))
    assert codes(result, "warning") == ["maximum-at-rate-step"]
    assert "24.9% strain, where the strain rate falls 100-fold" in result.warnings[0]


def test_an_early_fall_of_the_rate_is_no_plateau():
    result = fit(DATA / "rate_step_early.csv")
    assert properties(result) == approx((2e5, 300, 547, 0.4), rel=0.01)
    assert codes(result) == ["rate-step"] and "falls 100-fold" in repr(result) and not result.warnings


def test_a_clip_gauge():
    result = fit(DATA / "clip_gauge.csv", area=20, gauge_length=25)
    assert properties(result)[:3] == approx((2e5, 300, 600), rel=0.003) and not result.findings


def test_a_short_plateau_after_a_toe_that_fades_slowly():
    result = fit(DATA / "short_plateau.csv")
    assert result.modulus == approx(210_000, rel=0.015)
    assert "plateau at 461 MPa up to 0.5%" in repr(result) and not result.warnings


class Metal:
    """Elastic to the proof stress, then a parabola to the maximum load and beyond, at 700 to 3,000 readings."""

    def __init__(self, random, plateau=0.0):
        self.random, self.modulus = random, random.uniform(70e3, 210e3)
        self.proof = self.modulus * random.uniform(0.0012, 0.003)
        self.strength, self.peak = self.proof * random.uniform(1.4, 2.2), random.uniform(0.15, 0.45)
        early = np.linspace(0, 0.015, random.integers(60, 300), endpoint=False)
        plastic = np.append(early, np.linspace(0.015, 1.3 * self.peak, random.integers(600, 2600)))
        x = np.maximum(plastic - plateau, 0) / (self.peak - plateau)
        # Past a plateau the hardening starts steeply.
        rise = np.where(x < 1, 1 - abs(1 - x) ** (6 if plateau else 2), 1 - (x - 1) ** 2)
        elastic = np.linspace(0, self.proof, random.integers(40, 120), endpoint=False)
        self.stress = np.append(elastic, self.proof + (self.strength - self.proof) * rise)
        self.plastic = np.append(0 * elastic, plastic)
        self.softness = random.uniform(0.5, 8) / self.modulus  # of the machine

    def fit(self, plastic, stress, time=None, stroke=False, strain_until=np.inf):
        strain = plastic + stress / self.modulus
        columns = {
            "Strain (-)": np.where(strain > strain_until, np.nan, self.random.normal(strain, 2e-6)),
            "Stress (MPa)": self.random.normal(stress, 0.001 * self.proof),
        }
        columns |= {} if time is None else {"Time (s)": time}
        columns |= {"Stroke (mm)": 50 * (strain + self.softness * stress)} if stroke else {}
        return fit(columns)


def stopped(random):
    metal = Metal(random)
    keep = metal.plastic < metal.peak * np.exp(random.uniform(np.log(0.05), np.log(0.75)))
    plastic, stress = metal.plastic[keep], metal.stress[keep]
    # With the crosshead held, the machine's stretch and the specimen's elastic strain turn into plastic strain.
    lost = (
        stress[-1] * random.uniform(0.02, 0.15) * np.log1p(np.linspace(1, 99, random.integers(5, 400))) / 4.6
    )
    plastic = np.append(plastic, plastic[-1] + lost * (metal.softness + 1 / metal.modulus))
    stress = np.append(stress, stress[-1] - lost)
    down = np.linspace(stress[-1], 0, random.choice([0, 3, 40]))
    plastic, stress = np.append(plastic, 0 * down + plastic[-1]), np.append(stress, down)
    removed = random.choice([np.inf, np.inf, 0.6 * plastic[-1]])
    result = metal.fit(plastic, stress, stroke=random.random() < 0.5, strain_until=removed)
    assert result.proof_stress == approx(metal.proof, rel=0.03)
    assert result.tensile_strength is result.uniform_strain is None


def stopped_in_the_neck(random):
    metal = Metal(random)
    down = np.linspace(metal.stress[-1], 0, 40)
    plastic, stress = np.append(metal.plastic, 0 * down + metal.plastic[-1]), np.append(metal.stress, down)
    removed = random.choice([np.inf, 0.03])
    result = metal.fit(plastic, stress, stroke=random.random() < 0.5, strain_until=removed)
    if removed > 1 or stress[-41] < 0.97 * metal.strength:
        assert result.tensile_strength == approx(metal.strength, rel=0.005) and not result.warnings


def rate_step(random):
    metal = Metal(random)
    at = random.choice([random.uniform(0.004, 0.03), metal.peak * random.uniform(0.3, 0.75)])
    factor = 10 ** (random.choice([-1, 1]) * random.uniform(1, 2))
    ratio = factor ** random.uniform(0.01, 0.02)
    transient = -np.expm1(-np.maximum(metal.plastic - at, 0) / random.uniform(2e-5, 2e-4))
    stress = metal.stress * (1 + (ratio - 1) * transient)
    moved = np.diff(metal.plastic + metal.stress * (metal.softness + 1 / metal.modulus), prepend=0)
    time = np.cumsum(abs(moved) / np.where(metal.plastic > at, factor, 1)) * 1e3
    timed = random.random() < 0.7
    result = metal.fit(metal.plastic, stress, time if timed else None, stroke=random.random() < 0.5)
    assert result.tensile_strength == approx(ratio * metal.strength, rel=0.005)
    assert result.uniform_strain == approx(metal.peak, rel=0.15)
    assert "rate-step" in codes(result) or not timed
    # Without times, a step up after a little hardening is just like the end of a plateau.
    assert "lueders-plateau" not in codes(result) or (ratio > 1 and not timed)


def rate_change_without_a_step(random):
    metal = Metal(random, random.choice([0, 0.01]))
    time = np.cumsum(
        np.diff(metal.plastic, prepend=0) * np.where(metal.plastic > random.uniform(0.003, 0.03), 1e2, 1e4)
    )
    assert "rate-step" not in codes(metal.fit(metal.plastic, metal.stress, time))


def round_knee(random):
    modulus, proof, n = random.uniform(70e3, 210e3), random.uniform(0.001, 0.002), random.uniform(5, 12)
    stress = np.linspace(0, 1.35, 3000) * proof * modulus
    strain = stress / modulus + 0.002 * (stress / (proof * modulus)) ** n
    top = stress[-1] * random.uniform(1.5, 3.5)
    strain, stress = np.append(strain, [0.5, 0.53]), np.append(stress, [top, 0.7 * top])
    logged = np.arange(0, 0.53, proof / random.uniform(2.5, 12))
    stress = random.normal(np.interp(logged, strain, stress), 0.3)
    result = fit({"Strain (-)": logged, "Stress (MPa)": stress})
    assert result.proof_stress == approx(proof * modulus, rel=0.02)
    assert result.modulus == approx(modulus, rel=0.05) or "modulus-rough" in codes(result)


def plateau(random):
    length = random.choice([0, random.uniform(0.004, 0.008), random.uniform(0.008, 0.03)])
    metal = Metal(random, length)
    result = metal.fit(metal.plastic, metal.stress)
    assert ("lueders-plateau" in codes(result, "note")) == (length > 0) and not result.warnings


KINDS = (stopped, stopped_in_the_neck, rate_step, rate_change_without_a_step, round_knee, plateau)


@pytest.mark.parametrize("kind", KINDS)
def test_drawn(kind):
    for seed in range(12):
        kind(np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("heading", "scale", "doubted"),
    [("Clip-on gage (mm)", 25, False), ("Clip gauge (%)", 100, False), ("MFA 25 (mm)", 25, True)],
)
def test_other_names_of_a_gauge(heading, scale, doubted):
    metal = Metal(np.random.default_rng(1))
    columns = {heading: scale * (metal.plastic + metal.stress / metal.modulus), "Stress (MPa)": metal.stress}
    result = fit(columns, gauge_length=25 if scale == 25 else None)
    assert result.modulus == approx(metal.modulus, rel=0.002)
    assert ("strain-may-be-crosshead" in codes(result)) == doubted


def test_a_rise_of_the_rate_in_the_neck_keeps_the_highest_load_as_the_strength():
    metal = Metal(np.random.default_rng(2))
    faster = metal.plastic > 1.1 * metal.peak
    stress = metal.stress * np.where(faster, 1.06, 1)
    time = np.cumsum(np.diff(metal.plastic, prepend=0) * np.where(faster, 1e2, 1e4))
    result = metal.fit(metal.plastic, stress, time)
    assert result.tensile_strength == approx(stress.max(), rel=0.003)
    assert codes(result, "warning") == ["maximum-at-rate-step"] and "rises 100-fold" in result.warnings[0]


@pytest.mark.parametrize(("status", "has_strength"), [("stopped", False), ("fractured", True)])
def test_the_header_tells_a_stop_from_a_break(status, has_strength, tmp_path):
    rows = (DATA / "stopped_early.csv").read_text().splitlines()[:-40]
    (tmp_path / "test.csv").write_text("\n".join([f"Status: {status}", *rows, "10.215,0"]))
    result = fit(tmp_path / "test.csv")
    assert (result.tensile_strength is not None) == has_strength == ("drop-before-necking" in codes(result))


def test_no_gauge_is_guessed_among_two():
    rising = np.linspace(0, 1, 50)
    with pytest.raises(InputError, match="no strain or extension column"):
        fit({"AI0 (mm)": rising, "AI1 (mm)": rising, "Stress (MPa)": 300 * rising}, gauge_length=25)


if __name__ == "__main__":
    for kind in KINDS:
        failed = []
        for seed in range(1000, 1000 + int(sys.argv[1])):
            try:
                kind(np.random.default_rng(seed))
            except (AssertionError, InputError) as error:
                failed.append((seed, error.__traceback__.tb_next.tb_lineno))
        print(f"{kind.__name__}: {len(failed)} failed; the first seeds and lines are {failed[:8]}")
