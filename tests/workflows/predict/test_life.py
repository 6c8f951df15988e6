"""The life, what ends it, the search for a load, and the way back through `ccg`."""

import tomllib
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import crackfront
from crackfront.materials.constitutive.laws import Primary, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.ct import CompactTension
from crackfront.validation.synthetic import ccg as synthetic

STEEL = {
    "modulus": 140000,
    "ramberg_osgood": None,
    "hardening": str(resources.files("crackfront.validation.data") / "ss316_700C_hardening.csv"),
    "norton": {"A": 2e-14, "n": 5},
}
SPECIMENS = {"ct": {"side_groove": 0.2}, "cct_load_line": {"type": "cct", "width": 100, "thickness": 10}}
DATA = Path(__file__).with_name("data")
CT = CompactTension(50.0, 25.0, 25.0)


@pytest.mark.parametrize("name", SPECIMENS)
def test_steady_life_is_the_quadrature_over_finite_element_c_star(planned, name):
    truth, load = synthetic.Truth(name), synthetic.SETUPS[name].load
    life = quad(lambda a: 1 / (0.1 * truth("c_star_N_per_mm_h", a) ** 0.85), 25, 31)[0]
    case = planned(specimen=SPECIMENS[name], material=STEEL, predict={"load": load, "transient": False})
    result = crackfront.predict(case)
    assert result.life == pytest.approx(life, rel=0.01)
    last = result.history.iloc[-1]
    assert (last.time_h, last.crack_length_mm) == pytest.approx((result.life, 31))
    assert result.end == "the crack reaches its final length"

    case["predict"] = {"life": life, "final_crack_length": 31, "transient": False}
    assert crackfront.predict(case).load == pytest.approx(load, rel=0.002)


def test_the_load_found_for_a_life_is_the_load_given(planned):
    tables = {"analysis": {"state": "3d"}, "material": {"primary": {"A": 1e-10, "n": 3, "p": 0.4}}}
    given = crackfront.predict(planned(**tables, predict={"final_crack_length": None}))
    search = {"final_crack_length": None, "load": None, "life": given.life}
    assert crackfront.predict(planned(**tables, predict=search)).load == pytest.approx(12000, rel=1e-5)


def test_steady_lives_over_the_loads_follow_the_power_of_the_two_laws(planned):
    loads = crackfront.predict(planned(predict={"load": 8000, "transient": False})).loads
    assert np.diff(np.log(loads.life_h)) / np.diff(np.log(loads.load_N)) == pytest.approx([-6 * 0.85] * 8)


def reduce_predicted(planned, state, noisy=False, partition="table", **changes):
    case = planned(analysis={"state": state}, predict={"load": 8000, "transient": False}, **changes)
    predicted = crackfront.predict(case)
    test = {"record": predicted.record() if noisy else predicted.history, "load": 8000}
    return predicted, crackfront.ccg(
        case | {"ccg": {"eta": "computed", "partition": partition}, "test": test}
    )


def law_of(reduced):
    return reduced.law.D, reduced.law.phi


@pytest.mark.parametrize("state", ["plane_stress", "3d"])
def test_ccg_recovers_the_law_from_a_noisy_record(planned, state):
    assert law_of(reduce_predicted(planned, state, noisy=True)[1]) == pytest.approx((0.1, 0.85), rel=0.03)


@pytest.mark.fe
def test_ccg_by_finite_elements_recovers_the_law(planned):
    """Its plastic rate shares nothing with the prediction's."""
    reduced = reduce_predicted(planned, "plane_stress", partition="fe")[1]
    assert law_of(reduced) == pytest.approx((0.1, 0.85), rel=0.01)


@pytest.mark.parametrize("state", ["plane_stress", "3d"])
def test_with_no_yielding_ccg_returns_the_law_and_the_valid_stretch(planned, state):
    """The two then share every formula."""
    predicted, reduced = reduce_predicted(planned, state, material={"ramberg_osgood": None})
    assert law_of(reduced) == pytest.approx((0.1, 0.85), rel=0.003)
    valid, facts = reduced.rates[reduced.rates.valid], predicted.to_dict()
    assert valid.crack_length_mm.agg(["min", "max"]).tolist() == pytest.approx(
        [facts["valid_from_mm"], facts["valid_to_mm"]], abs=0.03
    )
    assert np.ptp(np.log10(valid.c_star_N_per_mm_h)) == pytest.approx(facts["valid_decades"], abs=0.02)


def test_primary_creep_hardens_by_strain_as_the_crack_grows(planned):
    """Against an ODE in the crack length and the strain. It is slow enough for the transient to be over at once."""
    primary, delay = Primary(1e-8, 3, 0.5), 2.0
    material = {"modulus": 1.5e6, "ramberg_osgood": None, "norton": None, "primary": vars(primary)}
    result = crackfront.predict(planned(material=material, growth={"D": 0.004}))

    def rates(time, state):
        grown = (
            0.2 * (state[0] / 0.2 / delay) ** delay
            if state[0] < 0.2 * delay
            else state[0] - 0.2 * (delay - 1)
        )
        stress = 12000 / CT.reference_load(1.0, "plane_strain", 25 + grown)
        rate = primary.rate(stress, state[1])
        law = RambergOsgood(stress, rate / stress, 3)
        return 0.004 * epri.plastic_parts(CT, law, 1.0, "plane_strain", 12000, 25 + grown).j ** 0.85, rate

    def broken(time, state):
        return state[0] - 6 - 0.2 * (delay - 1)

    broken.terminal = True
    start = [0, primary.strain(12000 / CT.reference_load(1.0, "plane_strain"), 1e-6)]
    life = solve_ivp(rates, (1e-6, 1e7), start, events=broken, rtol=1e-6, atol=1e-12).t_events[0][0]
    assert result.life == pytest.approx(life, rel=0.005)


def test_incubation_delays_the_first_growth_and_can_be_prescribed(planned):
    constant = {"D": 0.01, "phi": 0}
    result = crackfront.predict(planned(growth=constant))
    assert (result.initiation_time, result.life) == pytest.approx((20 * 6**0.5, 580 + 20 * 6**0.5))
    assert result.to_dict()["initiation_bounds_h"] == pytest.approx([20, 120])
    shifts = result.sensitivity.set_index("input").loc["incubation", ["low_pct", "high_pct"]].to_numpy(float)
    assert result.life * (1 + shifts / 100) == pytest.approx([600, 700])
    longer = crackfront.predict(planned(growth=constant, predict={"incubation_length": 0.5}))
    assert longer.life == pytest.approx(550 + 50 * 6**0.5)
    assert crackfront.predict(
        planned(growth=constant, predict={"initiation_time": 300})
    ).life == pytest.approx(880)


@pytest.mark.parametrize("m", [3, 5, 10])
def test_the_incubation_bounds_are_those_of_the_damage_model(planned, m):
    """Strain builds up as r^-power, in a zone as long as the onset, and a point fails at a strain of 1."""
    power, zone = m / (m + 1), 0.2
    steady_rate = quad(lambda r: r**-power, 0, zone)[0]
    standing = zone**power
    # A tip that moves on as each point fails, in cells so small that it nears the continuous solution.
    edges = np.linspace(0, zone, 401)
    gained = -np.diff(np.maximum(edges[1:, None] - edges, 0) ** (1 - power)) / (1 - power) / edges[1]
    moving = np.linalg.solve(gained, np.ones(400)).sum()
    assert moving * steady_rate / zone == pytest.approx((m + 1) * np.sinc(power), rel=0.005)

    case = planned(growth={"D": 0.01, "phi": 0}, material={"norton": {"A": 7e-6 / 100**m, "n": m}})
    least, most = np.array(crackfront.predict(case).to_dict()["initiation_bounds_h"]) * 0.01 / steady_rate
    assert (least, most) == pytest.approx((zone / steady_rate, standing))
    assert least < moving < most


def test_collapse_ends_the_test_at_the_flow_stress(planned):
    result = crackfront.predict(planned(predict={"final_crack_length": 40}))
    proof, strength = (142 * (strain * 160000 / 142 / 2.25) ** 0.2 for strain in (0.002, 0.2))
    assert (result.end, result.history.reference_stress_MPa.iloc[-1]) == (
        "the ligament collapses",
        pytest.approx((proof + strength / np.e**0.2) / 2),
    )


def test_a_ligament_may_rupture_before_the_crack_stirs(planned):
    result = crackfront.predict(planned(growth={"D": 0.003, "ductility": 0.001}))
    stress = result.history.reference_stress_MPa[0]
    assert result.life == pytest.approx(0.001 / (7e-16 * stress**5), rel=1e-3)
    assert "ductility" in result.end and np.isnan(result.initiation_time)


def test_the_life_does_not_depend_on_the_extension_that_is_reported():
    early, late = (crackfront.predict(DATA / f"onset_{onset}.toml") for onset in (0.2, 0.5))
    assert (early.life, *early.life_bounds) == (late.life, *late.life_bounds)
    assert early.initiation_time < late.initiation_time
    case = tomllib.loads((DATA / "onset_0.5.toml").read_text())
    case["predict"] |= {"incubation_length": 0}
    assert crackfront.predict(case).life == pytest.approx(4232, rel=0.01)  # finished_11000N.csv


def test_the_ligament_ruptures_when_its_shares_of_the_life_sum_to_one():
    case, curves = tomllib.loads((DATA / "rupture.toml").read_text()), sorted(DATA.glob("rupture_*MPa.csv"))
    assert "rupture-rough" in [each["code"] for each in crackfront.predict(case).findings]
    printed = tomllib.loads(
        next(line for line in repr(crackfront.norton(curves)).splitlines() if "nu =" in line)
    )
    result = crackfront.predict(case | {"material": case["material"] | printed})
    rows = result.history
    lives = 1616 * (3640 / (2 * (20 - 2 * rows.crack_length_mm)) / 130) ** -5
    assert np.trapezoid(1 / lives, rows.time_h) == pytest.approx(1, rel=0.02)
    assert 1500 < result.life <= 1616 and result.end == "the ligament ruptures by creep"
    by_curves = crackfront.predict(case | {"material": {"modulus": 160000, "creep_curves": curves}})
    assert by_curves.life == pytest.approx(result.life, rel=0.002)


def test_the_end_of_the_table_is_not_passed_off_as_failure(planned):
    result = crackfront.predict(planned(predict={"load": 1000, "final_crack_length": None}))
    assert "table" in result.end and any("lasts longer" in text for text in result.warnings)


@pytest.mark.fe
def test_outside_the_3d_table_the_specimen_is_solved(planned):
    tiny = {"density": "coarse", "wedges": 8, "rings": 6, "outer_rings": 2, "layers": 1}
    tables = {
        "specimen": {"type": "cct", "width": 100, "thickness": 1},
        "predict": {"load": 4000, "final_crack_length": 26, "transient": False},
    }
    solid = crackfront.predict(planned(**tables, analysis={"state": "3d"}, mesh=tiny), workers=1)
    thin = crackfront.predict(planned(**tables, analysis={"state": "plane_stress"}))
    assert solid.life == pytest.approx(thin.life, rel=0.1)
