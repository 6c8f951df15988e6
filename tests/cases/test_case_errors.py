"""Bad cases are refused before the finite element stack is loaded, so these run anywhere."""

import pytest

import crackfront
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.h_functions import shipped_h_functions

NO_LAW = {"ramberg_osgood": None}
BAD_CASES = [
    ({"specimen": {"width": None, "widht": 50}}, "specimen.widht", "Did you mean 'width'?"),
    ({"analyses": {"state": "3d"}}, "analyses", "Did you mean 'analysis'?"),
    ({"specimen": {"modulus": 1e5}}, "specimen.modulus", "Move it to [material]"),
    ({"specimen": {"thickness": None}}, "specimen.thickness", "Add thickness"),
    ({"specimen": {"thickness": -1}}, "specimen.thickness", "greater than 0"),
    ({"specimen": {"thickness": "25 mm"}}, "specimen.thickness", "number"),
    ({"specimen": {"crack_length": 50}}, "crack_length", "below 50 mm"),
    ({"specimen": {"type": "cct"}}, "crack_length", "half length"),
    ({"specimen": {"crack_length": 5}}, "specimen.crack_length", "Give 10 to 47.5 mm"),
    ({"specimen": {"side_groove": 20}}, "side_groove", "0.2 for 20 %"),
    (
        {"specimen": {"width": 0.05, "crack_length": 0.025, "thickness": 0.025}},
        "analysis.loads",
        "sizes in mm",
    ),
    ({"material": {"modulus": 160}}, "material.modulus", "write 160000"),
    ({"material": {"modulus": 1.6e11}}, "material.modulus", "write 160000"),
    ({"material": {"modulus": None}}, "modulus", "Add modulus"),
    ({"material": {"poisson": 0.5}}, "material.poisson", "below 0.5"),
    (
        {"material": {"ramberg_osgood": {"sigma_0": 142, "alpha": 1, "n": 0.2}}},
        "material.ramberg_osgood",
        "not 1/n",
    ),
    ({"material": {"ramberg_osgood": {"sigma_0": 142e6, "alpha": 1, "n": 5}}}, "sigma_0", "in MPa"),
    ({"material": NO_LAW | {"curve": "curves.csv"}}, "material.curve", "Did you mean 'curve.csv'?"),
    ({"material": {"hardening": "table.csv"}}, "both a curve and ramberg_osgood", "Keep"),
    ({"material": NO_LAW | {"fit": "A"}}, "fit A", "Give a curve"),
    ({"material": NO_LAW, "analysis": {"plasticity": "incremental"}}, "analysis.plasticity", "Add curve"),
    ({"analysis": {"state": "plain_strain"}}, "analysis.state", "Did you mean 'plane_strain'?"),
    ({"analysis": {"state": None}}, "analysis.state", "Add state"),
    ({"analysis": {"loads": None}}, "analysis", "Add one of: loads"),
    ({"analysis": {"loads": [100, -5]}}, "analysis.loads[2]", "greater than or equal to 0"),
    ({"analysis": {"load_ratios": [1]}}, "both loads and load_ratios", "Keep one"),
    ({"analysis": {"loads": [200, 100], "plasticity": "incremental"}}, "analysis.loads", "rising order"),
    ({"analysis": {"hold_times": [1]}}, "analysis.hold_times", "Add norton"),
    ({"analysis": {"state": "3d"}, "mesh": {"wedges": 900, "layers": 900}}, "GB of memory", "coarser mesh"),
]


@pytest.mark.parametrize(("changes", "place", "remedy"), BAD_CASES)
def test_error_names_the_file_the_key_and_a_remedy(case, tmp_path, changes, place, remedy):
    with pytest.raises(crackfront.InputError) as caught:
        crackfront.solve(case(**changes), tmp_path / "out")
    assert all(text in str(caught.value) for text in ("case.toml", place, remedy)), caught.value
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "no real curve"),
        ({"study": {"variants": [{"material": "steel"}]}}, "study.materials.steel: is missing"),
        ({"material": {"curve": "curve.csv"}, "study": {"variants": [{}, {}]}}, "own name"),
        ({"material": NO_LAW | {"curve": "curve.csv"}, "study": {"fits": []}}, "no law to judge"),
    ],
)
def test_study_errors(case, changes, message):
    with pytest.raises(crackfront.InputError, match=message):
        crackfront.study(case(**changes))


@pytest.mark.parametrize("command", ["mesh", "solve", "study"])
def test_bad_and_missing_cases_exit_with_status_2(cli, case, tmp_path, command):
    assert "widht" in cli(command, case(specimen={"widht": 1}), "-o", tmp_path / "o.vtu", status=2).stderr
    assert "none.toml" in cli(command, tmp_path / "none.toml", "-o", tmp_path / "o.vtu", status=2).stderr


@pytest.mark.parametrize(("ratio", "n"), [(0.2, 5), (0.95, 5), (0.5, 31)])
def test_h_is_never_extrapolated(ratio, n):
    with pytest.raises(crackfront.InputError, match="outside the shipped h table"):
        shipped_h_functions("ct", "plane_strain")(ratio, n)


def test_a_handbook_table_with_a_hole_is_refused(tmp_path):
    (tmp_path / "h.csv").write_text("a/W,n,h1\n0.5,1,2\n0.5,3,1.2\n0.6,1,1.8\n")
    with pytest.raises(crackfront.InputError, match=r"h.csv.*0 rows for a_over_W 0.6 and n 3"):
        read_h_table(tmp_path / "h.csv", "ct", "plane_strain")


def test_keys_and_choices_may_be_in_any_letter_case(case):
    from crackfront.cases.problem import SolveCase

    typed = case(
        "typed.toml", specimen={"type": "CT", "width": None, "Width": 50}, analysis={"state": "Plane strain"}
    )
    typed.write_text(typed.read_text().replace("analysis =", "ANALYSIS ="))
    assert SolveCase.load(typed).model_dump() == SolveCase.load(case()).model_dump()
    with pytest.raises(crackfront.InputError, match="Width: unknown key"):
        SolveCase.load(case(specimen={"Width": 60}))


@pytest.mark.parametrize("key", ["loads", "load_ratios", "openings", "load_points", "hold_times"])
def test_a_list_has_a_limit(case, key):
    from crackfront.cases.problem import SolveCase

    assert SolveCase.load(case(analysis={"loads": None, key: [1] * 10_000}))
    with pytest.raises(
        crackfront.InputError, match=rf"analysis.{key}: has 10,001 values, and the limit is 10,000"
    ):
        SolveCase.load(case(analysis={"loads": None, key: [1] * 10_001}))
