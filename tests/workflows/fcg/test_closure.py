from importlib import resources

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from crackfront.common.errors import InputError
from crackfront.fatigue import opening_load
from crackfront.validation.synthetic.fcg import ELBER_C, ELBER_M, loop, true_u
from crackfront.workflows.fcg.run import fcg

ELBER = {"law": "elber", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa sqrt(m)"}


@pytest.mark.parametrize("share", [0.2, 0.5, 0.7])
@pytest.mark.parametrize("gain", [1e-5, -3])
def test_the_knee_is_found_whatever_the_gauge(share, gain):
    load, signal = loop(
        -2000, 8000, -2000 + 1e4 * share, noise=0.003, gradual=False, random=np.random.default_rng(6)
    )
    assert opening_load(load, 7 + gain * signal).knee_load == approx(-2000 + 1e4 * share, abs=150)


def test_a_loop_that_is_only_plastic_shows_no_closure():
    up = np.linspace(0, 1, 200)
    signal = np.concatenate([up + 0.02 * up**2, up[::-1] + 0.02 - 0.02 * (1 - up[::-1]) ** 2])
    found = opening_load(np.concatenate([up, up[::-1]]), signal)
    assert (found.knee_load, found.offset_load) == (0, 0)


@pytest.mark.parametrize(
    ("load", "signal", "message"),
    [
        (np.ones(50), np.arange(50), "load does not change"),
        (np.arange(9), np.arange(9), "9 points under rising load"),
        (np.arange(50), np.arange(50) % 2, "does not follow the load"),
    ],
)
def test_unusable_loops_are_explained(load, signal, message):
    with pytest.raises(InputError, match=message):
        opening_load(load, signal)


def test_the_example_gives_back_its_u_and_its_law(tmp_path):
    result = fcg(resources.files("crackfront.examples") / "fcg/case.toml")
    assert_allclose(result.closure["u"], np.repeat([true_u(0), true_u(0.3)], 3), atol=0.01)
    assert_allclose(
        result.fits["elber"].law.rate([12, 18]), 1000 * ELBER_C * np.array([12, 18]) ** ELBER_M, rtol=0.03
    )
    assert result.fits["paris"].law.m == approx(ELBER_M, abs=0.03)
    assert "fitted at R = 0 alone" in str(result.findings)
    assert "as printed" in (result.write(tmp_path) / "report.html").read_text()


def test_measured_opening_loads_set_u_the_acting_stress_and_a_life(table, run):
    file = table("a (mm),P op (kN)", [1, 10], [500, 500])
    life = ELBER | {"final_crack_length": 10}
    fcg = {"closure": {"opening_loads": file}, "life": life, "yield_strength": 300, "u": [0.25]}
    result = run({"crack_length": 1}, fcg=fcg)
    assert_allclose(result.closure["acting_residual_stress_MPa"], 100 * np.sqrt(np.pi) * 0.5 - 100)
    assert result.closure["mcclung_plastic_zone_mm"][0] == approx(np.pi * (50 / 600) ** 2)
    lives = result.lives.set_index("treatment")["life_cycles"]
    assert lives.to_dict() == approx({"none": 64 * 776_634, "measured_closure": 8 * 776_634}, rel=1e-5)


def test_loops_are_placed_by_their_cycle_and_must_match_the_test(paris_record, table, run):
    record = table("N,a (mm)", *paris_record)
    load, signal = loop(0, 1e6, 3e5, noise=0.001, gradual=False, random=np.random.default_rng(7))
    loops = table("cycle,load (N),CMOD", [paris_record[0][10]] * load.size, load, signal, name="loops.csv")
    row = run(test={"record": record}, fcg={"closure": {"loops": loops}}).closure.iloc[0]
    assert (row["crack_length_mm"], row["u"]) == approx((10, 0.7), abs=0.01)
    with pytest.raises(
        InputError, match=r"loops\.csv, line 2: the loop runs from .* but the test from 500000"
    ):
        run(test={"record": record, "stress_ratio": 0.5}, fcg={"closure": {"loops": loops}})
