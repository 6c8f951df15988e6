"""What a prediction learns from tests already run, and its bounds. data/cast_out is as release 82681d2 wrote it."""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.validation.benchmarks.virtual_campaigns import campaign

DATA = Path(__file__).with_name("data")
CAMPAIGN = Path(__file__).parents[4] / "shared" / "data" / "campaign"
# The first and last crack, the load, and the true initiation time and life.
TESTS = {
    "CT-1": (25.3, 30.3, 12000, 459.4, 2117),
    "CT-2": (26.1, 30.6, 12500, 207.9, 926),
    "CT-3": (24.8, 30.3, 11500, 846.0, 3988),
}
needs_campaign = pytest.mark.skipif(not CAMPAIGN.is_dir(), reason="the synthetic campaign is not here")


@pytest.fixture
def cast(monkeypatch):
    """Two finished tests, and their result. Norton's A is five times theirs; 11 kN lasted 4,232 h, in steady creep."""
    monkeypatch.chdir(DATA)
    case = tomllib.loads((DATA / "cast.toml").read_text())
    return case | {"predict": {"load": 11000, "final_crack_length": 30, "transient": False}}


def without(case, *tables):
    return {name: table for name, table in case.items() if name not in tables}


def warned(result):
    return [each["code"] for each in result.findings if each["level"] == "warning"]


@pytest.mark.parametrize("name", ["cast.toml", "cast_result_only.toml"])
def test_the_load_for_a_life_follows_the_cast(name):
    result = crackfront.predict(DATA / name)
    tests = result.calibration
    assert result.load == pytest.approx(11770, rel=0.002)
    assert tests.creep_factor.tolist() == pytest.approx([0.2, 0.2], rel=0.02)
    assert tests.predicted_life_h.to_numpy() == pytest.approx(tests.measured_life_h.to_numpy(), rel=0.015)
    assert result.life_bounds[0] < 2000 and result.life_bounds[1] > 4500
    assert warned(result) == ["collapse-not-foreseen"]


def test_without_calibration_the_constants_stand_as_given(cast):
    result = crackfront.predict(
        cast | {"predict": {"load": 9254, "final_crack_length": 30, "calibrate": False}}
    )
    assert result.life == pytest.approx(3000, rel=1e-3) and result.to_dict()["calibration"] is None
    assert "off-pace" in warned(result)


def test_the_loads_for_the_bounds_give_those_bounds_and_the_plot_shows_the_evidence(cast, tmp_path):
    case = without(cast, "test")
    found = crackfront.predict(case | {"predict": without(case["predict"], "load") | {"life": 3000}})
    for side, load in enumerate(found.load_bounds):
        again = crackfront.predict(case | {"predict": case["predict"] | {"load": load}})
        assert again.life_bounds[side] == pytest.approx(3000, rel=0.01)
    summary = json.loads((found.write(tmp_path, report=False) / "summary.json").read_text())
    assert summary["load_bounds_N"] == list(found.load_bounds) and len(summary["calibration"]["tests"]) == 2
    assert f"The creep rate is {summary['calibration']['creep_factor']:.3g} times" in repr(found)
    drawn = found.plot("calibration").axes[0].lines[1].get_xydata()
    assert drawn.tolist() == found.calibration[["measured_life_h", "predicted_life_h"]].to_numpy().tolist()


def test_the_table_of_what_moves_the_life_is_ranked_and_right(cast):
    """In steady creep the life goes with D^-1, A^-phi and P^-(m + 1) phi."""
    case = without(cast, "test") | {"growth": {"D": 0.03, "phi": 0.85}}
    result = crackfront.predict(case)
    table = result.sensitivity.set_index("input")
    high = 1 + table.high_pct / 100
    assert high[["growth law", "creep rate", "load"]].tolist() == pytest.approx([2, 3**0.85, 0.99**-5.1])
    shorter = crackfront.predict(case | {"specimen": cast["specimen"] | {"crack_length": 24.75}})
    assert high["initial crack"] == pytest.approx(shorter.life / result.life)
    assert (high / (1 + table.low_pct / 100)).is_monotonic_decreasing
    assert result.life_bounds[1] > 3**0.85 * result.life


def test_one_test_with_no_law_gives_its_own_life_back_with_wider_bounds(cast):
    both, one = (crackfront.predict(without(cast, "growth") | {"test": cast["test"][:n]}) for n in (2, 1))
    assert (both.life, one.life) == pytest.approx((4232, 4232), rel=0.01)
    reduced = crackfront.ccg(cast | {"ccg": {"eta": "computed", "compare_fe": False}})
    assert both.to_dict()["law"]["phi"] == pytest.approx(reduced.law.phi, abs=0.005)
    assert one.life_bounds[1] > 1.15 * both.life_bounds[1] and one.calibration.predicted_life_h.isna().all()


def test_a_test_that_has_not_initiated_gives_the_creep_rate_alone(cast):
    young = {"record": pd.read_csv("finished_11000N.csv")[:5], "load": 11000}
    result = crackfront.predict(cast | {"test": young, "growth": {"D": 0.03, "phi": 0.85}})
    facts = result.to_dict()["calibration"]
    assert facts["creep_factor"] == pytest.approx(0.2, rel=0.03)
    assert facts["growth_factor"] is facts["incubation_factor"] is None
    with pytest.raises(crackfront.InputError, match="no test's crack has grown enough"):
        crackfront.predict(without(cast, "growth") | {"test": young})


def test_the_result_of_a_test_too_young_for_a_law_still_gives_the_creep_rate(cast):
    young = {"record": pd.read_csv("finished_11000N.csv")[:7], "load": 11000}
    reduced = crackfront.ccg(cast | {"test": young, "ccg": {"compare_fe": False, "crack_increment": 0}})
    result = crackfront.predict(
        without(cast, "test") | {"growth": {"result": reduced.rates, "ductility": 0.2}}
    )
    assert reduced.law is None and np.isnan(result.life)
    assert result.calibration.creep_factor[0] == pytest.approx(0.2, rel=0.05)


def test_the_calibrated_life_does_not_depend_on_the_extension_that_is_reported(cast):
    early, late = (crackfront.predict(cast | {"ccg": {"initiation_extension": each}}) for each in (0.2, 0.5))
    assert early.life == late.life
    assert (early.initiation_time, late.initiation_time) == pytest.approx((407.6, 956.9), rel=0.03)


def test_bounds_widen_away_from_what_was_tested(cast):
    def span(**changes):
        low, high = crackfront.predict(without(cast, "test") | changes).life_bounds
        return high / low

    near = span()
    assert span(predict=cast["predict"] | {"load": 6000}) > 1.5 * near
    assert (
        span(specimen=cast["specimen"] | {"thickness": 12.5}, predict=cast["predict"] | {"load": 5500})
        > 1.5 * near
    )
    half = cast["specimen"] | {"width": 25, "thickness": 12.5, "crack_length": 12.5}
    assert (
        span(specimen=half, predict={"load": 3000, "final_crack_length": 15, "transient": False})
        > 1.05 * near
    )


def test_a_result_is_used_only_with_sizes_that_give_its_rows(cast, tmp_path):
    shutil.copytree("cast_out", tmp_path, dirs_exist_ok=True)
    (tmp_path / "run.json").unlink()
    case = without(cast, "test") | {"growth": {"result": tmp_path}}
    plain = {"specimen": cast["specimen"] | {"side_groove": 0.0}}
    for source in (tmp_path, pd.read_csv(tmp_path / "rates.csv")):
        case["growth"] = {"result": source}
        assert crackfront.predict(case).life == pytest.approx(4232, rel=0.01)
        assert warned(crackfront.predict(case | plain)).count("test-unused") == 2


def test_no_ligament_ruptures_under_less_than_the_tests_have_borne(cast):
    case = without(cast, "test")
    case["material"] |= {"rupture": {"B": 1e12, "nu": 5}}  # 150 h at the first reference stress
    result = crackfront.predict(case)
    assert result.life == pytest.approx(4232, rel=0.02) and "calibration-large" in warned(result)


def test_tests_that_do_not_belong_together_are_warned_of(cast):
    slow = pd.read_csv("finished_14000N.csv")
    slow["Time [h]"] *= 8
    tests = [cast["test"][0] | {"exclude": [[1000, 1200]]}, {"record": slow, "load": 14000}]
    result = crackfront.predict(cast | {"test": tests, "growth": {"D": 0.03, "phi": 0.85}})
    assert {"tests-disagree", "calibration-large", "calibration-disturbed"} <= set(warned(result))
    assert result.life_bounds[0] < 4232 < result.life_bounds[1]


def test_growth_with_no_creep_to_show_for_it_is_warned_of(cast):
    still = pd.read_csv("finished_11000N.csv").assign(**{"LLD [mm]": lambda rows: 0.1 + rows.index / 1e4})
    result = crackfront.predict(
        cast | {"test": {"record": still, "load": 11000}, "growth": {"D": 0.03, "phi": 0.85}}
    )
    assert "calibration-without-creep" in warned(result) and result.life == pytest.approx(4232, rel=0.02)


def with_header(folder, load, **lines):
    """The finished test at that load, under the header that a rig would write."""
    lines = {
        "Type": "C(T)",
        "W": "50 mm",
        "B": "25 mm",
        "Bn": "20 mm",
        "a0": "25 mm",
        "P": f"{load} N",
    } | lines
    path = folder / f"finished_{load}N.csv"
    header = "".join(f"{key},{value}\n" for key, value in lines.items())
    path.write_text(f"{header}\n{(DATA / path.name).read_text()}", encoding="utf-8")
    return {"record": path}


@pytest.mark.parametrize(
    ("planned", "load", "final"),
    [
        ({"crack_length": 27}, 9000, 30),
        ({"type": "ct", "width": 25, "thickness": 12.5, "crack_length": 12.5}, 4000, 15),
        ({"type": "ct", "width": 100, "thickness": 50, "net_thickness": 45, "crack_length": 55}, 30000, 60),
        ({"type": "cct", "width": 100, "thickness": 5, "crack_length": 20}, 40000, 24),
    ],
)
def test_earlier_tests_keep_their_own_sizes_whatever_specimen_is_planned(
    cast, tmp_path, planned, load, final
):
    """As records, and as a result: either way only their headers state the sizes."""
    earlier = {"material": cast["material"], "test": [with_header(tmp_path, load) for load in (11000, 14000)]}
    case = earlier | {
        "specimen": planned,
        "predict": cast["predict"] | {"load": load, "final_crack_length": final},
    }
    results = [crackfront.predict(case)]
    if "type" in planned:
        reduced = crackfront.ccg(earlier | {"ccg": {"compare_fe": False}})
        reduced.rates.to_csv(tmp_path / "rates.csv", index=False)
        (tmp_path / "summary.json").write_text(json.dumps({"specimens": reduced.to_dict()["specimens"]}))
        results.append(crackfront.predict(without(case, "test") | {"growth": {"result": tmp_path}}))
    for result in results:
        assert result.calibration.creep_factor.tolist() == pytest.approx([0.2, 0.2], rel=0.03)
        assert result.history.crack_length_mm.iloc[[0, -1]].tolist() == [planned["crack_length"], final]
        assert not {"header-disagrees", "test-unused"} & set(warned(result))


def test_a_size_given_in_a_test_or_for_the_running_test_itself_wins_over_its_header(cast, tmp_path):
    test = with_header(tmp_path, 11000, a0="23 mm")
    own = cast | {"test": test | {"specimen": {"crack_length": 25}}}
    for case in (own, cast | {"test": test, "predict": without(cast["predict"], "load")}):
        result = crackfront.predict(case)
        assert result.life == pytest.approx(4232, rel=0.01) and "header-disagrees" in warned(result)


def test_the_temperature_is_stated_and_two_are_warned_of(cast, tmp_path):
    def at(*temperatures):
        pairs = zip((11000, 14000), temperatures, strict=True)
        return crackfront.predict(cast | {"test": [with_header(tmp_path, P, T=f"{T} °C") for P, T in pairs]})

    assert "holds for 600 °C" in repr(at(600, 600)) and "mixed-temperatures" in warned(at(600, 625))


def test_primary_creep_that_the_material_lacks_does_not_tilt_the_law(planned):
    """Fitted to the model's C* in place of the measured one, phi comes out near 0.7."""
    truth = planned(material={"primary": {"A": 1e-8, "n": 2.5, "p": 0.5}}, predict={"incubation_length": 0})
    tests = [
        {
            "record": crackfront.predict(truth | {"predict": truth["predict"] | {"load": load}}).record(),
            "load": load,
        }
        | {"name": f"{load} N"}
        for load in (9000, 12000)
    ]
    law = crackfront.predict(without(planned(), "growth") | {"test": tests}).to_dict()["law"]
    assert law["phi"] == pytest.approx(0.85, abs=0.03)


def test_a_law_is_not_called_extrapolated_for_a_repeat_of_its_own_test(cast):
    assert "law-extrapolated" not in warned(crackfront.predict(without(cast, "growth")))


def from_the_others(name, **material):
    first, last, load, _, _ = TESTS[name]
    return {
        "specimen": {"type": "ct", "width": 50, "thickness": 25, "net_thickness": 20, "crack_length": first},
        "material": {"curve": CAMPAIGN / "tensile.csv", **material},
        "analysis": {"state": "plane_strain"},
        "test": [{"record": CAMPAIGN / f"{other}.csv"} for other in sorted(TESTS.keys() - {name})],
        "predict": {"load": load, "final_crack_length": last},
    }


@needs_campaign
@pytest.mark.parametrize(("name", "wrong"), [("CT-1", 3), ("CT-2", 1 / 3), ("CT-3", 3)])
def test_two_tests_of_the_campaign_predict_the_third(name, wrong):
    result = crackfront.predict(from_the_others(name, norton={"A": 4e-22 * wrong, "n": 8}))
    (low, high), life = result.life_bounds, TESTS[name][-1]
    assert (result.initiation_time, result.life) == pytest.approx(TESTS[name][-2:], rel=0.05)
    assert low < life < high < 4 * low


@needs_campaign
@pytest.mark.parametrize(("law", "levels"), [(0.03, []), (0.003, ["warning"])])
def test_slow_steady_creep_is_warned_of_only_if_the_ligament_creeps_that_far(law, levels):
    case = without(from_the_others("CT-1", creep_curves=sorted(CAMPAIGN.glob("creep_*.csv"))), "test")
    findings = crackfront.predict(case | {"growth": {"D": law, "phi": 0.8}}).findings
    assert [each["level"] for each in findings if each["code"] == "steady-creep-too-slow"] == levels


def test_the_bounds_hold_the_lives_of_virtual_campaigns():
    """The first of the benchmark's 200."""
    campaigns = [campaign(seed) for seed in range(12)]
    assert np.mean([each["held"] for each in campaigns]) >= 0.88
    assert np.median([each["span"] for each in campaigns]) < 4
