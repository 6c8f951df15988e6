from dataclasses import astuple
from importlib import resources

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from crackfront.common.errors import InputError
from crackfront.fatigue import MeasuredProfile, Terada, fit_terada, residual_k
from crackfront.workflows.fcg.run import fcg

LAW = {"C": 1e-9, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa sqrt(m)"}
FORMAN = {"toughness_MPa_sqrt_m": 100, "life": {"law": "forman", "final_crack_length": 30} | LAW}
WELD = {"peak_stress": 200, "half_width": 8, "redistribution": "none"}


@pytest.mark.parametrize("truth", [Terada(250, 9), Terada(180, 6, 44), Terada(180, 12, 50)])
def test_terada_is_recovered_from_noisy_points(truth):
    position = np.arange(0, 50, 2.5)
    stress = truth(position) + np.random.default_rng(8).normal(0, 3, position.size)
    found = fit_terada(position, stress, welds=1 if truth.weld_spacing is None else 2)
    assert_allclose(np.array(astuple(found), float), np.array(astuple(truth), float), rtol=0.03)


def test_measured_points_are_folded_and_replace_the_profile():
    assert MeasuredProfile([10, -10, 0, 20], [30, 10, 100, -5])([0, -10, 15, 99]) == approx(
        [100, 20, 7.5, -5]
    )
    position, weld = np.linspace(-50, 50, 801), Terada(200, 8, 40)
    measured = MeasuredProfile(position, weld(position))
    assert_allclose(residual_k(measured, [5, 21, 40], 100), residual_k(weld, [5, 21, 40], 100), atol=0.005)


def test_a_uniform_stress_makes_the_treatments_agree_with_a_higher_mean_load(table, run):
    points = table("x (mm),stress (MPa)", [0, 40], [50, 50])
    later = table("a (mm),x (mm),stress (MPa)", [30, 30], [31, 40], [50, 50], name="cut.csv")
    weld = {"profile": "measured", "points": points, "redistributed_points": later}
    result = run(fcg=FORMAN, residual_stress=weld)
    raised = run(test={"load": 1.5e6, "stress_ratio": 1 / 3}, fcg=FORMAN).lives["life_cycles"][0]
    assert result.lives["treatment"].tolist() == ["none", "k_res", "initial_stress", "redistributed_stress"]
    assert_allclose(result.lives["life_cycles"][1:], raised, rtol=1e-5)
    assert_allclose(result.residual_stress.filter(like="effective_ratio"), 1 / 3, rtol=1e-5)
    assert any("misjudges growth where tensile residual stress relaxes" in text for text in result.warnings)


def test_compression_between_two_welds_holds_the_crack_shut(run, tmp_path):
    result = run({"width": 100}, fcg=FORMAN, residual_stress=WELD | {"weld_spacing": 28, "peak_stress": 300})
    assert result.lives["end"].tolist() == ["final_length", "arrest", "arrest"]
    assert result.residual_stress["k_res_shut"][0]
    assert "no failure: the crack is held shut at 5 mm" in repr(result)
    assert "held shut" in (result.write(tmp_path) / "report.html").read_text()


def test_an_arrest_that_k_does_not_bear_out_is_doubted(run):
    result = run({"width": 100}, fcg=FORMAN, residual_stress=WELD | {"peak_stress": 250})
    assert result.lives["end"].tolist() == ["final_length", "final_length", "arrest"]
    assert any("do not rely on an arrest" in text and "initial_stress" in text for text in result.warnings)


def test_a_life_past_the_method_says_so(run):
    fcg = {"toughness_MPa_sqrt_m": 500, "yield_strength": 250, "life": {"law": "paris"} | LAW}
    result = run({"width": 100}, fcg=fcg)
    to_yield = run({"width": 100}, fcg={"life": {"law": "paris", "final_crack_length": 25} | LAW})
    assert result.lives["ligament_yield_cycles"][0] == approx(to_yield.lives["life_cycles"][0], rel=1e-4)
    for words in ("ligament yields", "never reaches the toughness", "leaves the range of the K formula"):
        assert words in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "nothing to do"),
        ({"fcg": {"life": {"law": "paris", "C": 1e-11, "m": 3}}}, "lacks rate_unit and k_unit"),
        ({"fcg": {"life": {"law": "paris"}}}, "fcg.life: .* there is no record"),
        ({"fcg": {"life": {"law": "paris"} | LAW}}, "the life has no end"),
        ({"fcg": {"life": {"law": "forman"} | LAW}}, "needs K_c"),
        ({"fcg": {"life": {"law": "paris", "final_crack_length": 4} | LAW}}, "cannot grow from 5 to 4 mm"),
        ({"fcg": {"u": [0.5, -2]}}, "fcg.u: .* does not keep U above zero"),
        ({"residual_stress": {"peak_stress": 200}}, "needs one source"),
        ({"residual_stress": WELD | {"welds": 2}}, "need a weld_spacing"),
        ({"residual_stress": WELD, "specimen": {"type": "ct"}}, "those of a centre crack"),
    ],
)
def test_incomplete_cases_are_explained(tables, message, run):
    with pytest.raises(InputError, match=message):
        run(**tables)


@pytest.mark.fe
def test_the_example_redistributes_as_the_saw_cuts_did(tmp_path):
    result = fcg(resources.files("crackfront.examples") / "fcg-weld/case.toml")
    lives = result.lives.set_index("treatment")["life_cycles"]
    assert max(lives["redistributed_stress"], lives["k_res"]) < lives["none"] < lives["initial_stress"]
    # Lee et al.: the tip stays in tension after it has left the zone that was tensile at first.
    tip = result.residual_stress.query("12.5 < crack_length_mm < 16")
    assert (tip["initial_stress_MPa"] < 0).all() and (tip["redistributed_stress_MPa"] > 0).all()
    assert (result.write(tmp_path) / "redistribution.csv").exists()


@pytest.mark.fe
def test_a_profile_out_of_equilibrium_is_balanced_with_a_warning(run):
    fcg = FORMAN | {"life": FORMAN["life"] | {"final_crack_length": 20}}
    result = run({"width": 60}, fcg=fcg, residual_stress={"peak_stress": 200, "half_width": 20})
    mean = 200 * np.exp(-((30 / 20) ** 2) / 2)
    assert any(f"its mean is {mean:.3g} MPa" in text for text in result.warnings)
    for model in result.to_dict()["fe_models"]:
        assert model["mean_ligament_stress_MPa"] == approx(0, abs=1e-3)
        assert model["fe_k_res_MPa_sqrt_m"] == approx(model["weight_function_k_res_MPa_sqrt_m"], rel=0.02)
