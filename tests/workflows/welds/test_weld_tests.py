"""[[layer]] in `ccg` and `predict`."""

import re

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.common.errors import InputError

SPECIMEN = {"type": "ct", "width": 50, "crack_length": 25.1, "thickness": 25}
PLASTIC = {"sigma_0": 200, "alpha": 1.5, "n": 6}
PARENT = {"modulus": 160000, "ramberg_osgood": PLASTIC, "norton": {"A": 1e-14, "n": 5}}
SOFT = {"ramberg_osgood": PLASTIC | {"sigma_0": 140}, "norton": {"A": 3e-11, "n": 4}}
BAND = {"name": "haz", "from": -1.5, "to": 1.5} | SOFT
OFF_CENTRE = BAND | {"from": 0}
SMALL = {"wedges": 8, "rings": 6, "tip_size": 0.08, "outer_rings": 3, "layers": 1}
LOAD, RATE = 9000, 0.002


def record(growth=0.6):
    time = np.linspace(0, 300, 16)
    crack = 25.1 + growth * (time / 300) ** 1.5
    return pd.DataFrame({"time [h]": time, "displacement [mm]": RATE * time, "crack length [mm]": crack})


def welded(*layers, **tables):
    test = {"record": record(), "load": LOAD, "name": "A"}
    return {
        "specimen": SPECIMEN,
        "material": PARENT,
        "layer": list(layers),
        "mesh": SMALL,
        "test": test,
    } | tables


def held(*layers, state="3d", load=LOAD, crack=25.1, mesh=SMALL):
    analysis = {"state": state, "loads": [load], "hold_times": [100], "plasticity": "elastic"}
    case = welded(*layers, analysis=analysis, specimen=SPECIMEN | {"crack_length": crack}, mesh=mesh)
    return crackfront.solve(case).steady_creep


def steps_multiply(result):
    best, rates = result._content.best, result.rates
    factors = [1 + best.rows[step.name] / 100 for step in best.planned if step.is_taken]
    ratio = rates["c_star_N_per_mm_h"] / rates["c_star_best_N_per_mm_h"]
    assert ratio.notna().all() and np.prod(factors, axis=0) == pytest.approx(ratio.to_numpy(), rel=1e-9)


@pytest.mark.fe
def test_a_symmetric_weld_is_replayed_with_its_own_eta_beside_the_parent(tmp_path, no_figures):
    tests = [{"record": record(), "load": LOAD, "name": name} for name in ("A", "B")]
    result = crackfront.ccg(welded(BAND, test=[tests[0], tests[1] | {"layer": []}]), workers=1)
    weld, parent = (result.rates.query("specimen == @name") for name in "AB")
    assert list(weld["c_star_N_per_mm_h"]) == list(parent["c_star_N_per_mm_h"])
    assert list(result.specimens["crack_in"]) == ["haz", "parent metal"]
    assert set(result.replay["specimen"]) == {"A", "B"}
    steps_multiply(result)

    # The hold's own eta goes with its own exponent, so C* over the rate is compared.
    steady, first = held(BAND), weld.iloc[0]
    per_rate = first["eta_best"] * 5 / 6 * LOAD / (25 * (50 - first["crack_length_mm"]))
    assert per_rate == pytest.approx(steady["c_star_N_per_mm_h"] / steady["opening_rate_mm_per_h"], rel=0.01)
    assert abs(first["eta_best"] / parent["eta_best"].iloc[0] - 1) > 0.02

    result.write(tmp_path)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "C(T) in haz" in report and "C(T) in parent metal" in report and "The layers of A" in report
    assert [each["text"][:2] for each in result.findings if each["code"] == "weld-in-best-only"] == ["A:"]

    # A prediction from that result takes only the tests of its own metal.
    plan = welded(BAND, test=[], growth={"result": tmp_path, "ductility": 0.2}, predict={"load": LOAD})
    predicted = crackfront.predict(plan)
    assert [each["text"][:13] for each in predicted.findings if each["code"] == "test-in-other-metal"] == [
        "B is left out"
    ]


@pytest.mark.fe
def test_an_unsymmetric_weld_is_loaded_afresh_and_rows_by_finite_elements_take_it():
    keys = {"ccg": {"partition": "fe", "eta": "computed"}}
    weld, plain = (crackfront.ccg(welded(*layers, **keys), workers=1) for layers in ([OFF_CENTRE], []))
    assert (weld.rates["plastic_rate_mm_per_h"] > 1.1 * plain.rates["plastic_rate_mm_per_h"]).all()
    assert weld.replay.empty and "loaded afresh at each crack length and not replayed" in repr(weld)
    assert weld.specimens["crack_in"][0] == "parent metal/haz"
    steps_multiply(weld)


@pytest.mark.fe
@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"ccg": {"partition": "table"}}, "ccg.partition: the tables are for one metal"),
        ({"ccg": {"partition": "growing"}}, "A cannot be replayed: its layers are not symmetric"),
        ({"ccg": {"creep_exponent": 5}, "material": {"modulus": 160000}}, "how fast each metal creeps"),
        (
            {"specimen": SPECIMEN | {"type": "cct", "width": 100}, "layer": [BAND | {"to": 500}]},
            "reach beyond its gauge",
        ),
    ],
)
def test_what_cannot_take_layers_refuses(tables, message):
    with pytest.raises(InputError, match=message):
        crackfront.ccg(welded(OFF_CENTRE) | tables)


def planned(*layers, material=PARENT, **predict):
    growth = {"D": 0.05, "phi": 0.8}
    return welded(
        *layers, material=material, test=[], growth=growth, predict={"final_crack_length": 30} | predict
    )


@pytest.mark.fe
def test_a_predicted_weld_has_the_c_star_of_its_hold_at_the_load_found():
    creeps_faster = {key: value for key, value in OFF_CENTRE.items() if key != "ramberg_osgood"}
    result = crackfront.predict(planned(creeps_faster, life=500, transient=False))
    assert result.life == pytest.approx(500, rel=1e-3)
    history = result.history
    for crack in (25.1, 29):
        steady = held(
            OFF_CENTRE, state="plane_strain", load=result.load, crack=crack, mesh={"density": "coarse"}
        )
        ours = np.exp(np.interp(crack, history["crack_length_mm"], np.log(history["c_star_N_per_mm_h"])))
        assert ours == pytest.approx(steady["c_star_N_per_mm_h"], rel=0.02)
    assert "weld-law-assumed" in [each["code"] for each in result.findings]


@pytest.mark.fe
def test_a_predicted_weld_collapses_at_its_own_limit_load():
    """Both metals are perfectly plastic, and the limit load is that of a solve under a rising opening."""

    def plastic(stress):
        return {"hardening": {"true stress [MPa]": [stress, stress], "plastic strain [-]": [0, 1]}}

    parent, band = (
        {"modulus": 160000, "norton": PARENT["norton"]} | plastic(300),
        {"name": "weld", "from": -2, "to": 2},
    )
    case = planned(band | plastic(150), material=parent, load=1e6)
    with pytest.raises(InputError, match="past collapse") as refusal:
        crackfront.predict(case)
    analysis = {"state": "plane_strain", "openings": [2.0]}
    solved = crackfront.solve(case | {"analysis": analysis, "mesh": {"density": "coarse"}}).table["load_N"][0]
    assert float(re.search(r"at ([\d.]+) N", str(refusal.value))[1]) == pytest.approx(solved, rel=0.05)


@pytest.mark.fe
def test_a_band_wider_than_the_specimen_is_predicted_as_its_material():
    own = SOFT | {"modulus": 120000}
    wide = crackfront.predict(planned(BAND | own | {"from": -50, "to": 50}, load=LOAD))
    alone = crackfront.predict(planned(material=own, load=LOAD))
    assert wide.life == pytest.approx(alone.life, rel=0.02)
    assert wide.history["displacement_mm"].iloc[-1] == pytest.approx(
        alone.history["displacement_mm"].iloc[-1], rel=0.02
    )
