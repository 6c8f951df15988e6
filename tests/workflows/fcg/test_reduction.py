import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from crackfront.common.errors import InputError

CASE = """title = "<b>A</b>"
[specimen]
type = "ct"
width = 50
crack_length = 20
thickness = 12.5
[test]
record = "record.csv"
load = 10000
stress_ratio = 0.1
"""


def test_virkler_records(lab, run):
    sizes = {"width": 152.4, "crack_length": 9, "thickness": 2.54}
    result = run(sizes, {"record": lab / "virkler.csv", "load": 23_350, "stress_ratio": 0.2})
    law, specimens = result.fits["paris"].law, result.specimens
    assert (law.m, law.C * 1e10) == approx((2.82, 1.04), abs=0.005)
    assert specimens["specimen"].tolist() == [str(number) for number in range(1, 69)]
    assert result.warnings == []
    assert_allclose(specimens["predicted_cycles"], 245_100, rtol=1e-3)
    assert result.to_dict()["scatter"]["measured_cycles"]["mean"] == approx(257_164, abs=1)


def test_the_command_reduces_a_bare_case(cli, table, tmp_path):
    table("specimen,N,a (mm)", ["=1+1"] * 11, range(0, 11_000, 1000), np.linspace(20, 30, 11))
    (tmp_path / "case.toml").write_text(CASE)
    done = cli("fcg", "case.toml", "-o", "out", "--json", cwd=tmp_path)
    row = pd.read_csv(tmp_path / "out/rates.csv").set_index("crack_length_mm").loc[25]
    assert row["da_dn_mm_per_cycle"] == approx(1e-3)
    assert row["delta_k_MPa_sqrt_m"] == approx(9.659 * 9000 / 12.5 / np.sqrt(50_000), rel=1e-4)
    assert row["specimen"] == "'=1+1"
    assert "ligament was not checked" in done.stdout
    assert "U is not known" in json.loads(done.stdout)["not_fitted"]["elber"]
    assert "<b>A" not in (tmp_path / "out/report.html").read_text()


def test_the_command_refuses_a_ratio_of_one(cli, table, tmp_path):
    table("N,a", [0, 1], [20, 21])
    (tmp_path / "case.toml").write_text(CASE.replace("0.1", "1"))
    done = cli("fcg", "case.toml", "-o", "out", cwd=tmp_path, status=2)
    assert "case.toml, test.stress_ratio: stress_ratio is 1" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("header", "columns", "names"),
    [
        ("cycles,crack_length_mm", lambda n, a: (n, a), ["1"]),
        ("N (kcycles),a (in)", lambda n, a: (n / 1000, a / 25.4), ["1"]),
        ("N,2a (mm)", lambda n, a: (n, 2 * a), ["1"]),
        ("N,a (mm),2a (mm)", lambda n, a: (n, a, 2 * a), ["1"]),
        ("N,a1 (mm),a2 (mm)", lambda n, a: (n, a + 1, a - 1), ["1"]),
        ("cycles,a_left_mm,a_right_mm,a_mean_mm", lambda n, a: (n, a + 1, a - 1, a), ["1"]),
        ("cycles,cycles in block,a", lambda n, a: (n, n % 1000, a), ["1"]),
        ("a,cycles A,cycles B", lambda n, a: (a, n, n + 50), ["A", "B"]),
        ("a (mm),S1,S2,S3", lambda n, a: (a, n, n, n), ["1", "2", "3"]),
        ("N,crack specimen 7,crack specimen 9", lambda n, a: (n, a, a), ["7", "9"]),
        ("N1,a1,N2,a2", lambda n, a: (n, a, [*n[:20], *[""] * 11], [*a[:20], *[""] * 11]), ["1", "2"]),
        ("specimen,N,a", lambda n, a: (["x", *[""] * 30, "y", *[""] * 30], [*n, *n], [*a, *a]), ["x", "y"]),
    ],
)
def test_layouts_give_the_same_law(header, columns, names, paris_record, table, run):
    record = table(header, *columns(*paris_record))
    result = run(test={"record": record}, fcg={"method": "secant"})
    assert result.specimens["specimen"].tolist() == names
    assert_allclose(
        result.rates["da_dn_mm_per_cycle"], 1e-8 * result.rates["delta_k_MPa_sqrt_m"] ** 3, rtol=2e-3
    )
    assert_allclose(result.specimens["predicted_cycles"], result.specimens["measured_cycles"], rtol=2e-3)


@pytest.mark.parametrize(
    ("cycles", "length", "message"),
    [
        ([0, 1, 2], [5, 6, 7], 'record.csv: seven_point rates need 7 points, and there are 3.*"secant"'),
        ([0, 1, 1, 2], [5, 6, 7, 8], "line 4: the cycle count of specimen 1 repeats at 1"),
        ([0, 5, 1, 7], [5, 6, 7, 8], "line 4: .* falls from 5 to 1"),
        (range(8), range(12, 4, -1), "does not grow: it goes from 12 to 5 mm"),
        (range(8), range(8), "a crack length of 0 mm does not fit"),
        (range(8), range(4995, 5003), "5000 mm does not fit a CCT .* half length"),
    ],
)
def test_unusable_records_are_explained(cycles, length, message, table, run):
    with pytest.raises(InputError, match=message):
        run(test={"record": table("N,a (mm)", cycles, length)}, fcg={"method": "seven_point"})


def test_a_shrinking_crack_is_flagged_and_left_out_of_the_fit(paris_record, table, run):
    cycles, length = paris_record
    length[15] -= 2
    result = run(test={"record": table("N,a (mm)", cycles, length)})
    assert result.rates["reason"].str.contains("the crack shrinks").sum() == 6
    assert "6 of 25 rates are not valid" in str(result.findings)
    assert np.isfinite(result.rates["delta_k_MPa_sqrt_m"]).all()


@pytest.mark.parametrize("source", ["fcg", "material"])
def test_ligament_check_and_plastic_zones(source, paris_record, table, run):
    law = {"modulus": 2e5, "ramberg_osgood": {"sigma_0": 250, "alpha": 1, "n": 5}}
    tables = {"fcg": {"yield_strength": 250}} if source == "fcg" else {"material": law}
    record = table("N,a (mm)", *paris_record)
    rates = run({"width": 60}, {"record": record}, analysis={"state": "plane_strain"}, **tables).rates
    assert (rates["valid"] == (rates["crack_length_mm"] <= 15)).all()
    zone = 1000 * (rates["k_max_MPa_sqrt_m"] / 250) ** 2 / (3 * np.pi)
    assert_allclose(rates[["plastic_zone_mm", "cyclic_plastic_zone_mm"]].T, [zone, zone / 4])


def test_compact_tension_ligament_check(table, run):
    record = table("N,a (mm)", range(21), np.linspace(20, 40, 21))
    sizes = {"type": "ct", "width": 50, "crack_length": 20, "thickness": 10}
    rates = run(sizes, {"record": record, "load": 10_000}, fcg={"yield_strength": 400}).rates
    needed = 4000 / np.pi * (rates["k_max_MPa_sqrt_m"] / 400) ** 2
    assert (rates["valid"] == (50 - rates["crack_length_mm"] >= needed)).all()
    assert 0 < rates["valid"].sum() < len(rates)


def test_a_negative_ratio_counts_the_tensile_range(paris_record, table, run):
    result = run(test={"record": table("N,a (mm)", *paris_record), "stress_ratio": -1})
    assert_allclose(result.rates["delta_k_MPa_sqrt_m"], result.rates["k_max_MPa_sqrt_m"])
    assert "tensile part" in str(result.findings)


def test_a_record_that_contradicts_the_case_is_reported(paris_record, table, run):
    cycles, length = paris_record
    record = table("N,a (mm),Pmax (kN)", cycles, 2 * length, [900] * 31)
    warnings = " ".join(run(test={"record": record}).warnings)
    assert "starts at 10 mm, but crack_length is 5 mm" in warnings
    assert "own load column differs" in warnings
    with pytest.raises(InputError, match=r"test\.specimens: the record has no specimen 'B'"):
        run(test={"record": record, "specimens": {"B": {"load": 5}}})


def test_a_record_with_no_valid_rate_still_gets_its_report(paris_record, table, run, tmp_path):
    result = run(test={"record": table("N,a (mm)", *paris_record)}, fcg={"yield_strength": 50})
    assert not result.fits
    assert "needs 3 valid rates" in (result.write(tmp_path / "out") / "report.html").read_text()


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({}, []),
        ({"final_crack_length": 40}, ["growth-extrapolated"]),
        ({"stress_ratio": 0.02}, ["paris-ignores-ratio"]),
    ],
)
def test_a_life_by_the_fitted_law_warns_beyond_the_test(run, table, paris_record, change, codes):
    life = {"law": "paris", "final_crack_length": 18} | change
    test = {"record": table("N,a (mm)", *paris_record)}
    result = run({"crack_length": 6}, test, fcg={"yield_strength": 500, "life": life})
    stress_range = 100 * (1 - life.get("stress_ratio", 0))
    exact = (
        2
        * (6e-3**-0.5 - (life["final_crack_length"] / 1000) ** -0.5)
        / (1e-11 * stress_range**3 * np.pi**1.5)
    )
    assert result.lives["life_cycles"].item() == approx(exact, rel=0.03)
    assert [found["code"] for found in result.findings if found["level"] == "warning"] == codes
