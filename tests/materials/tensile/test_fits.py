"""The fits, their independence of how a curve was recorded, and the command."""

import json
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from crackfront.cases.material import MaterialSection
from crackfront.common.errors import InputError
from crackfront.materials.constitutive.laws import Hardening
from crackfront.materials.tensile.curve import read_tensile, tensile_from_hardening
from crackfront.materials.tensile.fits import fit_d, fit_e, make_fits
from crackfront.materials.tensile.hardening import read_hardening
from crackfront.workflows.fit.run import fit


def constants(path, objective="log"):
    return np.array(
        [(fit.law.alpha, fit.law.n) for fit in make_fits(read_tensile(path), objective).fits.values()]
    )


OBJECTIVES = st.sampled_from(["log", "stress", "strain"])


@pytest.fixture(scope="module")
def plainly(steel, table):
    """The constants of the steel's curve as it stands, with so many points."""
    return cache(lambda points, objective: constants(table(*steel.curve(points)), objective))


@given(st.integers(0, 10**6), st.floats(0.05, 0.6), OBJECTIVES)
def test_sampling_density_does_not_matter(steel, table, plainly, seed, share, objective):
    strain, stress = steel.curve(3000)
    random = np.random.default_rng(seed)
    # Dense on one side of a random strain, sparse on the other.
    dense = (strain > random.uniform(0.002, 0.1)) == bool(seed % 2)
    keep = dense | (random.random(len(strain)) < share)
    expected = plainly(3000, objective)
    np.testing.assert_allclose(constants(table(strain[keep], stress[keep]), objective), expected, rtol=0.01)


@given(st.integers(0, 10**6))
def test_repeated_rows_do_not_matter(steel, table, seed):
    random = np.random.default_rng(seed)
    strain, stress = steel.curve()
    stress = random.normal(stress, 0.5)
    repeats = random.integers(1, 5, len(strain))
    repeated = table(strain.repeat(repeats), stress.repeat(repeats))
    np.testing.assert_array_equal(constants(repeated), constants(table(strain, stress)))


@given(
    st.sampled_from([("%", 0.01), ("in/in", 1), ("µm/m", 1e-6)]),
    st.sampled_from([("ksi", 6.894757293), ("Pa", 1e-6), ("kgf/mm²", 9.80665), ("GPa", 1e3)]),
)
def test_units_do_not_matter(steel, table, plainly, along, up):
    strain, stress = steel.curve()
    other = table(strain / along[1], stress / up[1], names=f"strain [{along[0]}],stress [{up[0]}]")
    np.testing.assert_allclose(constants(other), plainly(600, "log"), rtol=1e-4)


@pytest.mark.parametrize("objective", ["stress", "strain"])
def test_the_search_finds_the_minimum_that_scipy_finds(objective, steel, table):
    test = read_tensile(table(*steel.curve()))
    strain = np.linspace(test.true_strain[1], test.true_strain[-1], 20001)
    stress = np.interp(strain, test.true_strain, test.true_stress)
    ratio, plastic = stress / test.proof_stress, abs(strain * test.modulus - stress) / test.proof_stress
    if objective == "stress":
        expected, _ = curve_fit(lambda x, alpha, n: (x / alpha) ** (1 / n), plastic, ratio, (5, 5))
    else:
        expected, _ = curve_fit(lambda x, alpha, n: alpha * x**n, ratio, plastic, (5, 5))
    law = make_fits(test, objective).fits["A"].law
    assert (law.alpha, law.n) == pytest.approx(tuple(expected), rel=0.005)


def test_fit_d_passes_through_both_strengths():
    law = fit_d(2e5, 300, 500, 0.2)
    assert (law.plastic_strain(300, 2e5), law.strain(500, 2e5)) == pytest.approx((0.002, 0.2))


def test_without_hardening_there_is_no_fit():
    with pytest.raises(InputError, match="not above the proof stress"):
        fit_e(2e5, 300, 300)
    with pytest.raises(InputError, match="too small"):
        fit_d(2e5, 300, 500, 0.004)
    assert not make_fits(tensile_from_hardening(Hardening([300], [0]), 2e5)).fits


def test_a_doubt_about_a_fit_is_a_warning_only_where_that_fit_is_chosen(steel, table):
    strain, stress = steel.curve()
    path = table(strain, np.where(stress > 300, 300 + (stress - 300) / 20, stress))  # barely hardens

    def warned(**keys):
        findings = MaterialSection(curve=path, **keys).build().findings
        return [(each.code, each[:5]) for each in findings if each.level == "warning"]

    assert warned(fit="D") == [("fit-barely-hardens", "Fit D")] and not warned() and not warned(fit="A")
    result = fit(path)
    assert not result.warnings and result.to_dict()["findings"] == result.findings
    assert {each["code"] for each in result.findings} == {"fit-barely-hardens"}


def test_json_gives_null_with_the_reason(steel, table, cli):
    printed = json.loads(cli("fit", table(*steel.curve(end=0.07)), "--json", "--modulus", 200000).stdout)
    assert printed["modulus_MPa"] == 2e5 and printed["fits"]["B"]["n"] > 1
    assert printed["tensile_strength_MPa"] is printed["uniform_strain"] is printed["fits"]["D"] is None
    assert set(printed["reasons"]) == {"tensile_strength_MPa", "uniform_strain", "A", "C", "D", "E"}


def test_reader_flags(steel, table, cli):
    strain, stress = steel.curve()
    path = table(100 * strain, stress, names="x,y")
    assert "--column stress=NAME" in cli("fit", path, status=2).stderr
    flags = ("--column", "strain=x", "--column", "stress=2", "--unit", "strain=%", "--stress-unit", "MPa")
    assert "Strain: column 1 'x', in %." in cli("fit", path, *flags).stdout
    assert "QUANTITY=UNIT" in cli("fit", path, "--unit", "MPa", status=2).stderr


def test_the_command_loads_no_slow_library(steel, table):
    command = [sys.executable, "-X", "importtime", "-m", "crackfront", "fit", table(*steel.curve())]
    loaded = {
        line.split("|")[-1].strip()
        for line in subprocess.check_output(command, text=True, stderr=subprocess.STDOUT).splitlines()
    }
    assert "numpy" in loaded and not loaded & {"scipy", "pandas", "matplotlib", "dolfinx", "openpyxl"}


def test_written_results_read_back_and_keep_names_as_text(steel, table, tmp_path):
    result = fit(table(*steel.curve(), names="strain [-],stress <script> [MPa]"))
    result.write(tmp_path)
    np.testing.assert_allclose(
        read_hardening(tmp_path / "hardening.csv").stress, result.hardening["true_stress_MPa"]
    )
    assert "stress &lt;script&gt;" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="--overwrite"):
        fit(table(*steel.curve())).write(tmp_path)
