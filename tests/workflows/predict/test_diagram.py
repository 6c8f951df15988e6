"""The time-dependent failure assessment diagram."""

from importlib import resources

import numpy as np
import pytest
from scipy.optimize import brentq

import crackfront
from crackfront.creep.reduction import toughness
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.ct import CompactTension

TOUGHNESS = {"toughness": {"H": 60, "j": 0.1}}
CURVE = {
    "ramberg_osgood": None,
    "hardening": str(resources.files("crackfront.validation.data") / "ss316_500C_hardening.csv"),
}


def test_initiation_time_by_hand(planned):
    """Plasticity and creep share n = 5, so the isochronous curve is one power law, whose h1 is 0.896 by another mesh.

    The limit load is von Mises's, 0.1289 B W times the yield stress, and GE/EPRI's P0 has 0.1181.
    """
    stress, nominal = 12000 / (np.array([0.1289, 0.1181]) * 25 * 50)
    k = 12000 * 9.659 / (25 * 50**0.5)

    def excess(hours):
        size = 2.25 / 160000 / 142**4 + 7e-16 * hours + 1e-14 * hours**0.5
        softening = 1 + size * nominal**6 * 25 * 0.896 / (k**2 * 0.91 / 160000)
        ratio = stress / (0.002 / size) ** 0.2
        return k / 1000**0.5 / (60 * hours**-0.1) - (softening + ratio**2 / (2 * softening)) ** -0.5

    result = crackfront.predict(
        planned(growth=TOUGHNESS, material={"primary": {"A": 1e-14, "n": 5, "p": 0.5}})
    )
    assert result.to_dict()["diagram"]["initiation_time_h"] == pytest.approx(brentq(excess, 1, 1e5), rel=0.03)


@pytest.mark.parametrize("coefficient", [0.03, 1.0])
def test_the_toughness_that_ccg_measures_gives_the_initiation_back_and_is_the_implied_one(
    planned, coefficient
):
    """The fast crack initiates within the transient, where the creep zone makes much of J."""
    strong = {"ramberg_osgood": {"sigma_0": 300, "alpha": 1, "n": 10}}
    case = planned(material=strong, growth={"D": coefficient}, ccg={"compare_fe": False})
    truth = crackfront.predict(case)
    hours, implied = truth.initiation_time, truth.to_dict()["diagram"]["toughness"]
    reduced = crackfront.ccg(case | {"test": {"record": truth.record(noise=0), "load": 12000}})
    measured, j = reduced.initiation[toughness.TOUGHNESS][0], implied["j"]
    assert implied["H_MPa_sqrt_m"] * hours**-j == pytest.approx(measured, rel=0.04)
    case["growth"] |= {"toughness": {"H": measured * hours**j, "j": j}}
    assert crackfront.predict(case).to_dict()["diagram"]["initiation_time_h"] == pytest.approx(
        hours, rel=0.25
    )


def test_a_specimen_outside_from_the_start_is_warned_of(planned):
    result = crackfront.predict(planned(growth={"toughness": {"H": 5, "j": 0}}))
    assert result.initiation.initiation_time_h[0] == 0
    assert any("as soon as it is loaded" in text for text in result.warnings)


def test_the_fits_of_the_whole_curve_move_the_time_most(planned):
    table = crackfront.predict(planned(growth=TOUGHNESS, material=CURVE)).initiation
    shifts = table.set_index("law").shift_pct.abs()
    assert shifts.index.tolist() == ["real curve", *(f"fit {name}" for name in "ABCDE")]
    assert shifts[["fit A", "fit C"]].min() > 2 * shifts[["fit B", "fit D", "fit E"]].max() > 0


@pytest.mark.fe
def test_the_diagram_by_finite_elements_is_that_of_the_isochronous_power_law(planned):
    result = crackfront.predict(planned(predict={"compare_fe": True}))
    diagram = result.to_dict()["diagram"]
    size = 2.25 / 160000 / 142**4 + 7e-16 * diagram["initiation_time_h"]
    proof, specimen, last = (0.002 / size) ** 0.2, CompactTension(50, 25, 25), diagram["finite_elements"][-1]
    material = Material(160000, 0.3, RambergOsgood(proof, 0.002 * 160000 / proof, 5))
    given = (specimen, material, "plane_strain", last["Lr"] * proof * 0.1289 * 25 * 50)
    assert last["Kr_fe"] == pytest.approx(
        (epri.elastic_parts(*given).j / epri.estimate(*given).j) ** 0.5, rel=0.03
    )
    assert max(abs(row["gap_pct"]) for row in diagram["finite_elements"]) < 5
    assert "from that of finite elements" in repr(result)


@pytest.mark.fe
@pytest.mark.parametrize("state", ["plane_stress", "plane_strain"])
def test_on_a_real_curve_with_steep_creep_kr_is_within_a_tenth_of_finite_elements(planned, state):
    material = CURVE | {"norton": {"A": 1e-27, "n": 10}}
    case = planned(
        material=material, growth=TOUGHNESS, analysis={"state": state}, predict={"compare_fe": True}
    )
    rows = crackfront.predict(case).to_dict()["diagram"]["finite_elements"]
    assert rows[-1]["Lr"] >= 1.2 and max(abs(row["gap_pct"]) for row in rows) < 10


@pytest.mark.parametrize(
    ("specimen", "state", "per_MPa"),
    [
        ({}, "plane_stress", 0.0890 * 25 * 50),
        ({}, "plane_strain", 0.1289 * 25 * 50),
        ({"type": "cct", "width": 100}, "plane_stress", 50 * 25),
        ({"type": "cct", "width": 100}, "plane_strain", 50 * 25 * 2 / 3**0.5),
    ],
)
def test_the_reference_stress_is_by_the_limit_load_of_von_mises(planned, specimen, state, per_MPa):
    history = crackfront.predict(planned(specimen=specimen, analysis={"state": state})).history
    assert history.reference_stress_MPa[0] == pytest.approx(12000 / per_MPa, rel=0.006)
