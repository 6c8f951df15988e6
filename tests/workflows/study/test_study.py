import shutil
from importlib import resources

import pandas as pd
import pytest

import crackfront

pytestmark = pytest.mark.fe

CURVE = {"ramberg_osgood": None, "curve": "curve.csv"}
USUAL_LOADS = {"loads": None}
SMALL = {"wedges": 9, "rings": 6, "outer_rings": 3, "tip_size": 0.04, "layers": 2}
DATA = resources.files("crackfront.validation.data")


def levels(result, code):
    return [each["level"] for each in result.findings if each["code"] == code]


def test_example_ranks_b_d_e_ahead_of_a_and_c(cli, tmp_path):
    cli("example", cwd=tmp_path)
    done = cli("study", "study/case.toml", "-o", "out", cwd=tmp_path)
    errors = pd.read_csv(tmp_path / "out" / "errors.csv")
    assert errors.groupby(["fit", "method"]).size().to_dict() == {
        (f, m): 9 for f in "ABCDE" for m in ("fe", "epri")
    }
    for _, rows in errors.groupby("method"):
        for column in ("J_error_pct", "displacement_error_pct"):
            peak = rows[column].abs().groupby(rows["fit"]).max()
            assert peak[["B", "D", "E"]].max() < peak[["A", "C"]].min()
    # Fit D is Table 1's, so CalculiX's two runs at 0.8 P0 give its error.
    row = errors.query("fit == 'D' and method == 'fe' and load_ratio == 0.8").iloc[0]
    assert row.J_error_pct == pytest.approx(100 * (7.1255 / 5.6088 - 1), abs=0.5)
    assert row.displacement_error_pct == pytest.approx(100 * (0.19474 / 0.16023 - 1), abs=0.5)
    report = (tmp_path / "out" / "report.html").read_text()
    assert "Best first" in done.stdout and "Best first" in report
    assert (
        all(word in report for word in ("SHA-256", "dolfinx", "specimen.crack_length"))
        and "http" not in report[:3000]
    )


def test_700_c_curve_gives_the_same_ranking(case, no_pictures, tmp_path):
    shutil.copy(DATA / "ss316_700C_reconstructed.csv", tmp_path / "curve.csv")
    path = case(material=CURVE | {"modulus": 140_000}, analysis=USUAL_LOADS, mesh=SMALL)
    ranking = crackfront.study(path).ranking
    assert set(ranking["fit"][:3]) == {"B", "D", "E"}


def test_measured_304l_curve(case, no_pictures, lab):
    material = CURVE | {"curve": str(lab / "cleaned_R2S1-Large.dat"), "stress_unit": "ksi", "modulus": None}
    result = crackfront.study(case(material=material, analysis=USUAL_LOADS, mesh=SMALL))
    assert len(result.errors) == 90 and result.errors["J_error_pct"].notna().all()
    assert set(result.ranking["fit"][3:]) == {"A", "C"}


@pytest.mark.parametrize("specimen", [{}, {"type": "cct", "width": 120, "side_groove": 0.2}])
@pytest.mark.parametrize("state", ["plane_strain", "plane_stress"])
def test_a_law_judged_against_its_own_curve_has_next_to_no_error(
    case, no_pictures, tmp_path, specimen, state
):
    rows = [f"{s},{2.25 * 142 / 160_000 * (s / 142) ** 4.68 * (s > 10)}" for s in range(10, 900, 5)]
    (tmp_path / "table.csv").write_text("\n".join(["stress [MPa],plastic strain [mm/mm]", *rows]))
    analysis = USUAL_LOADS | {"state": state, "load_ratios": [0.4, 1.5]}
    path = case(specimen=specimen, material={"hardening": "table.csv"}, analysis=analysis, study={"fits": []})
    peak = crackfront.study(path).ranking.iloc[0]
    assert peak.fit == "given"
    assert max(abs(peak.fe_J_error_pct), abs(peak.fe_displacement_error_pct)) < 2
    assert max(abs(peak.epri_J_error_pct), abs(peak.epri_displacement_error_pct)) < 8


def test_named_sets_stay_text_and_one_outside_the_table_gets_its_own_h(case, no_pictures, tmp_path):
    name = "=<script>$x^$"
    sets = {name: {"sigma_0": 142, "alpha": 2.25, "n": 35}}
    result = crackfront.study(
        case(material=CURVE | {"ramberg_osgood_sets": sets}, study={"fits": []}), tmp_path / "out"
    )
    assert set(result.errors["method"]) == {"fe", "epri"}
    assert levels(result, "h-values-computed") == ["note"]
    assert "<script>" not in (tmp_path / "out" / "report.html").read_text()
    assert set(pd.read_csv(tmp_path / "out" / "errors.csv")["fit"]) == {f"'{name}"}


def test_a_handbook_table_replaces_ours(case, no_pictures, tmp_path):
    shutil.copy(DATA / "epri_cct_h1.csv", tmp_path / "h.csv")
    plate, loads = {"type": "cct", "width": 100}, USUAL_LOADS | {"load_ratios": [2.0]}
    ours, theirs = (
        crackfront.study(
            case(specimen=plate, material=CURVE, analysis=loads, study={"fits": ["E"], "h_table": table})
        )
        for table in (None, "h.csv")
    )
    assert theirs.errors["J_N_per_mm"][1] / ours.errors["J_N_per_mm"][1] == pytest.approx(
        1.87 / 1.94, abs=0.01
    )
    assert pd.isna(theirs.errors["displacement_error_pct"][1])
    assert levels(theirs, "no-handbook-opening") == ["note"]


def test_fits_are_judged_up_to_the_collapse_of_the_reference(case, no_pictures):
    material = {"hardening": "perfect.csv", "ramberg_osgood": {"sigma_0": 200, "alpha": 0.1, "n": 20}}
    result = crackfront.study(
        case(material=material, analysis=USUAL_LOADS | {"load_ratios": [0.6, 1.4]}, study={"fits": []})
    )
    assert set(result.errors["load_ratio"]) == {0.6}
    assert any("collapse" in warning for warning in result.warnings)
    assert levels(result, "reference-stopped") == ["warning"]


def test_variants_cover_2d_and_3d(case, no_pictures, tmp_path):
    variants = [{"state": "plane_stress", "crack_length": 35}, {"state": "3d", "side_groove": 0.2}]
    path = case(
        material=CURVE,
        analysis=USUAL_LOADS | {"load_ratios": [0.5, 1.0]},
        mesh=SMALL,
        study={"fits": ["A", "E"], "variants": variants},
    )
    result = crackfront.study(path, tmp_path / "out")
    assert list(result.ranking["variant"]) == ["a/W 0.7, plane stress"] * 2 + ["a/W 0.5, 3D, 20% grooves"] * 2
    assert list(result.ranking["fit"]) == ["E", "A"] * 2
    assert result.errors["load_N"].iloc[-1] == pytest.approx(0.8 * 6170 / 0.4, rel=2e-3)


def test_h_table_command_remakes_shipped_values(cli, tmp_path):
    options = ("--specimen", "cct", "--state", "plane_stress", "--ratio", 0.5, "--exponent", 3)
    cli("h-table", "-o", tmp_path / "h.csv", *options)
    shipped = pd.read_csv(resources.files("crackfront.specimens") / "h_functions.csv")
    row = shipped.query("specimen == 'cct' and state == 'plane_stress' and a_over_W == 0.5 and n == 3")
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "h.csv"),
        row.reset_index(drop=True).dropna(axis=1),
        rtol=1e-3,
        check_dtype=False,
    )


def test_doubts_that_leave_the_errors_as_they_are_make_no_warning(case, no_pictures, tmp_path):
    """A chosen fit crosses a yield plateau, and the specimen is far from plane strain."""
    rows = "300,0\n300.1,0.02\n360,0.04\n420,0.08\n470,0.14\n510,0.22\n530,0.3\n"
    (tmp_path / "plateau.csv").write_text("true stress [MPa],plastic strain [mm/mm]\n" + rows)
    material = {"ramberg_osgood": None, "hardening": "plateau.csv", "fit": "D"}
    analysis = USUAL_LOADS | {"state": "plane_strain", "load_ratios": [0.8]}
    result = crackfront.study(case(material=material, analysis=analysis, study={"fits": ["D"]}))
    assert levels(result, "fit-across-plateau") == levels(result, "far-from-plane") == ["note"]
