import json
from importlib import resources

import numpy as np
import pytest

from crackfront.common.errors import InputError
from crackfront.materials.creep_curves.minimum_rate import minimum_rate
from crackfront.validation.synthetic.creep_curves import LAW, creep_curve
from crackfront.workflows.norton.run import norton

EXAMPLE = sorted(resources.files("crackfront.examples").joinpath("norton").glob("*.csv"))


def write_curve(path, rate, header="", rows=20):
    lines = [f"{time},{rate * time}" for time in np.linspace(0, 100, rows)]
    path.write_text(f"{header}time [h],strain [mm/mm]\n" + "\n".join(lines))
    return path


def test_example_returns_the_law_it_was_made_from(cli, tmp_path):
    found = json.loads(cli("norton", *EXAMPLE, "--json", "-o", tmp_path).stdout)
    assert found["n"] == pytest.approx(LAW.n, abs=0.05)
    assert found["A_per_h"] * 180 ** found["n"] == pytest.approx(LAW.rate(180), rel=0.02)
    assert found["warnings"] == []
    assert "Minimum creep rates" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("rows", [20, 200, 50_000])
def test_minimum_rate_does_not_depend_on_the_sampling(rows):
    found = minimum_rate(*creep_curve(200, rows, seed=1))
    assert found.rate == pytest.approx(LAW.rate(200), rel=0.03)
    assert not found.still_falling and not found.slow_start


def test_unloading_at_the_end_is_no_minimum():
    time, strain = creep_curve(200, 1000, seed=2)
    strain[-30:] = strain[-31] - 0.002
    assert minimum_rate(time, strain).rate == pytest.approx(LAW.rate(200), rel=0.03)


def test_a_test_stopped_in_primary_creep_says_so():
    time = np.linspace(0, 100, 300)
    assert minimum_rate(time, 1e-3 * time ** (1 / 3)).still_falling


def test_measured_curve_skips_its_incubation(lab):
    file = lab / "KN7180-01.LIS"
    lines = file.read_text("latin-1").split("h\t%")[1].replace(",", ".").split()
    time, percent = np.array(lines, dtype=float).reshape(-1, 2).T
    steady = (time > 350) & (time < 600)
    result = norton(file)
    curve = result.curves.iloc[0]
    assert curve.minimum_rate_per_h == pytest.approx(
        np.polyfit(time[steady], percent[steady] / 100, 1)[0], rel=0.04
    )
    assert (curve.stress_MPa, curve.temperature_K) == pytest.approx((160, 873.15))
    assert result.law is None and "two or more stresses" in repr(result)
    assert result.findings[0]["code"] == "incubation" and result.warnings == []


def test_given_stresses_and_exponent(tmp_path):
    files = [write_curve(tmp_path / f"{stress}.csv", 2e-12 * stress**4) for stress in (50, 80)]
    law = norton(files, stresses=[50, 80]).law
    assert (law.A, law.n) == pytest.approx((2e-12, 4), rel=1e-6, abs=0)
    alone = norton(files[0], stresses=[50], exponent=4)
    assert alone.law.rate(50) == pytest.approx(2e-12 * 50**4)


def test_tests_one_below_another_in_one_file(tmp_path):
    rows = [f"{stress},{time},{1e-12 * stress**3 * time}" for stress in (100, 150, 220) for time in range(10)]
    (tmp_path / "all.csv").write_text("stress [MPa],time [h],strain [-]\n" + "\n".join(rows))
    assert norton(tmp_path / "all.csv").law.n == pytest.approx(3)


@pytest.mark.parametrize(
    ("curves", "options", "message"),
    [
        ([{"rate": 1e-5}], {}, "0.csv: states no stress. Give stresses"),
        ([{"rate": 1e-5}], {"stresses": [1, 2]}, r"1 file\(s\) were given with 2"),
        ([{"rate": 1e-5}], {"stresses": [-5]}, "stress is -5"),
        ([{"rate": -1e-5}], {"stresses": [100]}, "strain does not rise"),
        ([{"rate": 1e-5, "rows": 4}], {"stresses": [100]}, "only 4 separate times"),
        ([{"rate": 1e-5}, {"rate": 1e-4}], {"stresses": [200, 100]}, "creep exponent of -3.32"),
        (
            [{"rate": 1e-5, "header": f"Temperature [°C],{celsius}\n\n"} for celsius in (550, 600)],
            {"stresses": [100, 150]},
            "0.csv ran at 550 °C and 1.csv ran at 600 °C",
        ),
    ],
)
def test_errors(tmp_path, curves, options, message):
    files = [write_curve(tmp_path / f"{index}.csv", **curve) for index, curve in enumerate(curves)]
    with pytest.raises(InputError, match=message):
        norton(files, **options)


def test_the_command_names_its_flag_for_a_missing_stress(cli, tmp_path):
    path = tmp_path / "bare.csv"
    path.write_text("time [h],strain [%]\n" + "".join(f"{hours},{hours / 10}\n" for hours in range(20)))
    assert "--stress" in cli("norton", path, status=2).stderr
