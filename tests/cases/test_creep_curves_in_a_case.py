import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.cases.problem import SolveCase
from crackfront.common.errors import InputError
from crackfront.materials.creep_curves.plot import plot_minimum_rates

SPECIMEN = {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25}
HOURS = np.linspace(0, 1, 100) ** 2


@pytest.fixture
def files(tmp_path):
    return sorted(crackfront.example("norton", tmp_path / "curves").glob("*.csv"))


def load(curves, analysis=None, **more):
    material = {"modulus": 160_000, "creep_curves": curves, **more}
    analysis = {"state": "plane_strain", "loads": [1e4], **(analysis or {})}
    return SolveCase.load({"specimen": SPECIMEN, "material": material, "analysis": analysis})


def steady(stress):
    return {"time [h]": 100 * HOURS, "strain [mm/mm]": 1e-15 * stress**5 * 100 * HOURS}


def test_curves_give_the_lines_that_norton_says_to_paste(files):
    case, alone = load(files), crackfront.norton(files)
    given = case.problem().described
    assert (given.material.primary, given.material.creep) == (alone.primary, alone.norton_with_primary)
    assert given.creep_fit.law == given.steady_material.creep == alone.law
    assert given.creep_fit.law.n == pytest.approx(5, abs=0.05)
    pd.testing.assert_frame_equal(given.creep_fit.table, alone.curves)
    assert case.provenance("solve").files == tuple(files)
    assert len(plot_minimum_rates(given.creep_fit).axes[0].get_legend().get_texts()) == len(files) + 1


def test_doubts_of_the_primary_fit_reach_only_a_hold(files):
    assert not load(files).problem().described.findings
    for analysis, warned in ((None, False), ({"hold_times": [1]}, True)):
        assert ("too slowly" in " ".join(load(files, analysis).problem().findings)) == warned


def test_a_steady_prediction_takes_the_law_of_the_minimum_rates(files, tmp_path):
    def predicted(**creep):
        tables = {"specimen": SPECIMEN, "material": {"modulus": 160_000, **creep}}
        tables |= {"growth": {"D": 0.1, "phi": 0.85}, "predict": {"load": 2e4, "transient": False}}
        return crackfront.predict(tables)

    law = crackfront.norton(files).law
    by_curves, by_constants = predicted(creep_curves=files), predicted(norton={"A": law.A, "n": law.n})
    assert json.dumps(by_curves.to_dict()) == json.dumps(by_constants.to_dict())


def test_every_form_of_entry(tmp_path):
    extension = pd.DataFrame({"t": 6000 * HOURS, "extension [mm]": 50 * steady(100)["strain [mm/mm]"]})
    extension.to_csv(tmp_path / "a.csv", index=False)
    read = {"columns": {"time": "t"}, "units": {"time": "min"}}
    stated = {stress: steady(stress) | {"stress [MPa]": np.full(100, stress)} for stress in (140, 160, 180)}
    case = load(
        [
            {"file": tmp_path / "a.csv", "stress": 100, "gauge_length": 50, "read": read},
            {"file": steady(120), "stress": 120},
            stated[140],
            pd.DataFrame(stated[160]),
            io.StringIO(pd.DataFrame(stated[180]).to_csv(index=False)),
        ]
    )
    material = case.material.build().material
    assert (material.creep.A, material.creep.n) == pytest.approx((1e-15, 5), rel=1e-6, abs=0)
    assert material.primary is None and len(case.provenance("solve").digests) == 5


def test_a_bad_curve_is_named_and_left_out(files):
    bad = {"file": {"time [h]": HOURS, "strain [%]": -HOURS}, "stress": 100}
    given = load([*files, bad]).material.build()
    assert given.creep_fit.law == crackfront.norton(files).law
    assert [each.code for each in given.findings] == ["curve-left-out"]
    assert "creep_curves[5]" in given.findings[0]
    with pytest.raises(InputError, match=r"one stress only.*left out.*strain does not rise"):
        load([files[0], bad]).problem()


def test_a_steady_term_well_below_the_steady_rate_is_warned_of():
    shares = np.linspace(0, 1, 150) ** 1.3
    strain = (
        0.003 * -np.expm1(-shares / 0.02) + 0.045 * shares + 0.12 * shares**12
    )  # the primary stage dies out
    curves = [
        {"file": {"time [h]": 0.045 * shares / (4e-22 * s**8), "creep strain [-]": strain}, "stress": s}
        for s in (110, 125, 140, 160)
    ]
    given = load(curves).material.build()
    assert 0.5 < given.material.creep.rate(125) / (4e-22 * 125**8) < 0.8
    assert [each.code for each in given.primary_findings] == ["steady-creep-too-slow"]


def test_the_remedy_for_one_stress_works():
    with pytest.raises(InputError, match=r"material\.creep_curves: has tests at one stress") as refusal:
        load([{"file": steady(120), "stress": 120}]).problem()
    rate, stress = map(float, re.search(r"A = (\S+) / (\S+)\^n", str(refusal.value)).groups())
    assert rate / stress**5 == pytest.approx(1e-15, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("curves", "more", "message"),
    [
        ([steady(100)], {}, "states no stress. Give stress = MPA in its entry of creep_curves"),
        ([{"time [h]": HOURS, "extension [mm]": HOURS}], {}, "Give gauge_length = MM in its entry"),
        ([steady(100) | {"stress [MPa]": 100 + 50 * HOURS}], {}, "stress varies.*its entry of creep_curves"),
        ([steady(100)], {"norton": {"A": 1e-15, "n": 5}}, "creep_curves beside norton or primary"),
        ([steady(100)], {"primary": {"A": 1e-9, "n": 3, "p": 0.4}}, "creep_curves beside norton or primary"),
        ([{"file": steady(s), "stress": 300 - s} for s in (100, 200)], {}, "creep_curves: .* exponent of -5"),
        ([], {}, "material.creep_curves: is no list of files"),
        ("a.csv", {}, "is no list of files"),
        ([3], {}, r"creep_curves\[1\].file: 3 is not a file name"),
        (["gone.csv"], {}, "there is no file"),
        ([{"stress": 100}], {}, r"creep_curves\[1\].file: is missing"),
        ([{"file": steady(100), "stres": 100}], {}, "Did you mean 'stress'"),
    ],
)
def test_refusals_name_only_what_a_case_has(curves, more, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(curves, **more).problem()
    assert "--" not in str(refusal.value)


def test_files_are_found_beside_the_case(files, case):
    names = [f"curves/{file.name}" for file in files]
    path = case(material={"modulus": 160_000, "creep_curves": [names[0], {"file": names[1]}]})
    assert SolveCase.load(path).material.build().creep_fit.law.n == pytest.approx(5, abs=0.1)
