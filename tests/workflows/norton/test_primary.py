import json
import tomllib
from importlib import resources

import numpy as np
import pytest

from crackfront.cases.material import MaterialSection
from crackfront.common.errors import InputError
from crackfront.workflows.norton.run import norton

SHARES = np.linspace(0, 1, 200) ** 2


def write(folder, stress, hours, strain):
    path, header = folder / f"{stress}.csv", f"Stress [MPa],{stress}\n\ntime [h],strain [mm/mm]"
    np.savetxt(path, np.column_stack([hours, strain]), delimiter=",", header=header, comments="")
    return path


def grade_91(stress, hours):
    """At 600 C, by the equations behind the curves of ASME III-5. Its stress terms are no power laws."""
    primary = 5.45e6 * stress * np.exp(0.023 * stress - 23260 / 873.15) * hours ** (1 / 3)
    return (primary + 2.25e22 * stress**5 * np.exp(0.038 * stress - 77280 / 873.15) * hours) / 100


@pytest.mark.parametrize("noise", [0, 1e-5])
def test_grade_91_gives_back_its_time_exponent_and_steady_rate(tmp_path, noise):
    random, times = np.random.default_rng(0), {s: 1000 * (150 / s) ** 10 * SHARES for s in (130, 150, 170)}
    result = norton(
        [write(tmp_path, s, t, grade_91(s, t) + random.normal(0, noise, t.size)) for s, t in times.items()]
    )
    own = result.curve_fits.iloc[1]
    assert (own.p, own.steady_rate_per_h) == pytest.approx((1 / 3, 1.862e-5), rel=0.02 if noise else 1e-3)
    assert result.primary.p == pytest.approx(1 / 3, rel=0.03)
    assert result.norton_with_primary.rate(150) == pytest.approx(1.862e-5, rel=0.03)
    assert result.law.rate(150) > 1.1 * 1.862e-5  # the minimum rates still hold primary creep

    pasted = tomllib.loads("\n".join(repr(result).splitlines()[-2:]))
    material = MaterialSection(modulus=160_000, **pasted).build().material
    strain = material.primary.strain(150, 1000) + 1000 * material.creep.rate(150)
    assert strain == pytest.approx(0.02556, rel=0.03)
    assert result.curve_fits["rupture_life_h"].isna().all()


@pytest.mark.parametrize("start", ["total strain", "unloaded", "late first row", "running clock"])
def test_how_a_record_starts_does_not_change_the_fit(tmp_path, start):
    hours = 1000 * SHARES
    strain = grade_91(150, hours) + 0.01
    if start == "unloaded":
        strain[0] = 0
    first = 20 if start == "late first row" else 0
    result = norton(write(tmp_path, 150, hours[first:] + 5000 * (start == "running clock"), strain[first:]))
    own = result.curve_fits.iloc[0]
    assert (own.p, own.steady_rate_per_h) == pytest.approx((1 / 3, 1.862e-5), rel=0.005)
    assert ("taken for" in repr(result)) == (start in ("unloaded", "running clock"))
    assert result.primary is None and "No primary law: it needs tests at two" in repr(result)


def test_one_stress_with_an_exponent_says_what_it_assumes(tmp_path):
    result = norton(write(tmp_path, 150, 1000 * SHARES, grade_91(150, 1000 * SHARES)), exponent=9)
    assert (result.primary.n, result.norton_with_primary.n) == pytest.approx((3, 9), rel=0.002)
    assert "cannot fix the primary n" in repr(result)


def test_a_term_that_the_curves_lack_is_not_given(tmp_path):
    hours = 100 * SHARES
    assert norton([write(tmp_path, s, hours, 1e-15 * s**5 * hours) for s in (100, 150)]).primary is None
    result = norton([write(tmp_path, s, hours, 1e-9 * s**3 * hours**0.4) for s in (100, 150)])
    assert (result.primary.A, result.primary.n, result.primary.p) == pytest.approx(
        (1e-9, 3, 0.4), rel=0.01, abs=0
    )
    assert result.norton_with_primary is None and "falls for ever" in repr(result)


def test_primary_creep_that_saturates_warns_of_a_slow_steady_term(tmp_path):
    files = sorted(resources.files("crackfront.examples").joinpath("norton").glob("*.csv"))
    folder = norton(files, modulus=160_000).write(tmp_path)
    (warning,) = json.loads((folder / "norton.json").read_text())["with_primary"]["warnings"]
    assert "too slowly beyond the times fitted" in warning
    assert all(text in (folder / "report.html").read_text() for text in (warning, "Isochronous curves"))
    with pytest.raises(InputError, match="in MPa"):
        norton(files, modulus=160)


@pytest.mark.parametrize(("share", "breaks"), [(0.9999, True), (0.9, False)])
def test_rupture_is_told_from_fast_tertiary_creep(tmp_path, share, breaks):
    hours = np.linspace(0, 500 * share, 1000)
    strain = -0.03 * np.log1p(-hours / 500)  # the Omega model: ten times the least rate at 90 % of the life
    row = norton(write(tmp_path, 100, hours, strain)).curve_fits.iloc[0]
    expected = (500, 0.2763, 0.2763 / 500) if breaks else (np.nan,) * 3
    assert (row.rupture_life_h, row.ductility, row.average_rate_per_h) == pytest.approx(
        expected, rel=1e-3, nan_ok=True
    )


def test_measured_cmsx_6_is_fitted_and_breaks_as_its_files_state(lab):
    result = norton(sorted(lab.glob("Vh5205_C-*-Creep.LIS")))
    fits = result.curve_fits.sort_values("stress_MPa")
    assert fits["misfit_pct"].max() < 2 and fits["law_misfit_pct"].max() < 4
    assert list(fits["rupture_life_h"]) == pytest.approx([np.nan, 484, 180, 72.4], rel=0.005, nan_ok=True)
    assert list(fits["ductility"]) == pytest.approx([np.nan, 0.26, 0.28, 0.27], abs=0.006, nan_ok=True)


def test_measured_nimonic_has_an_incubation_in_place_of_a_primary_term(lab):
    result = norton(lab / "KN7180-01.LIS", exponent=5)
    row = result.curve_fits.iloc[0]
    assert result.primary is None and row.misfit_pct < 1 and np.isnan(row.rupture_life_h)
    assert "incubation, which this law cannot follow" in repr(result)
