"""The budget against closed forms, against whole runs with an input changed, and against many noisy records."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crackfront
from crackfront.cases.creep_tests import UncertaintySection
from crackfront.creep.reduction.line_budget import Error, line_budget

LOW, BEST, HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))
EXACT = dict.fromkeys(UncertaintySection.model_fields, 0)
TIME = np.linspace(0, 300, 31)
SPEEDING = {"crack": 25 + 0.6 * np.expm1(TIME / 150), "displacement": 0.3 * np.expm1(TIME / 130)}


def test_with_creep_alone_it_is_the_sum_of_squares_of_the_formula(make_case):
    stated = {"load_pct": 1, "gauge_pct": 2, "eta_pct": 3, "size_mm": 0.1, "crack_length_mm": 0.2}
    case = make_case(
        {"displacement": 10 * TIME}, material={"ramberg_osgood": None}, uncertainty=EXACT | stated
    )
    rows = crackfront.ccg(case).uncertainty
    ligament = 50 - rows["crack_length_mm"].to_numpy()
    expected = np.sqrt(1 + 4 + 9 + (10 / 20) ** 2 + (10**2 + 20**2) / ligament**2)
    assert rows["combined_pct"].to_numpy() == pytest.approx(expected, rel=2e-3)
    assert (rows[HIGH] - rows[LOW]).to_numpy() == pytest.approx(rows[BEST] * 0.0392 * expected, rel=3e-3)


def test_exact_inputs_leave_no_interval(make_case):
    result = crackfront.ccg(make_case(SPEEDING, uncertainty=EXACT))
    assert result.rates[LOW].to_numpy() == pytest.approx(result.rates[HIGH].to_numpy())
    law = result.law.to_dict()
    assert law["phi_interval"] == pytest.approx(law["phi_bounds"])
    assert law["D_interval_mm_per_h"] == pytest.approx(law["D_bounds_mm_per_h"])


@pytest.mark.parametrize(
    "source", ["load", "width", "crack_length", "crack_growth", "gauge", "tensile_curve", "creep_exponent"]
)
def test_each_effect_is_that_of_a_run_with_the_input_changed(make_case, source):
    """At 1.15 P0, where a third of the rate is plastic."""

    def reduced(step):
        def by(name, size):
            return step * size * (name == source)

        start = 25 + by("crack_length", 0.058)
        crack = start + (SPEEDING["crack"] - 25) * (1 + by("crack_growth", 0.03))
        curve = {"sigma_0": 142 * (1 + by("tensile_curve", 0.025)), "alpha": 2.25, "n": 5}
        case = make_case(
            {"crack": crack, "displacement": SPEEDING["displacement"] * (1 + by("gauge", 0.0058))},
            specimen={"width": 50 + by("width", 0.029), "crack_length": start},
            material={"ramberg_osgood": curve, "norton": {"A": 1e-19, "n": 7 + by("creep_exponent", 0.7)}},
            test={"load": 19000 * (1 + by("load", 0.0058))},
            uncertainty={"crack_growth_pct": 3},
        )
        return crackfront.ccg(case).uncertainty

    rows = reduced(0)
    found = 50 * (reduced(1)[BEST] - reduced(-1)[BEST]) / rows[BEST]
    stated = rows[f"{source}_pct"]
    assert stated.to_numpy() == pytest.approx(found.to_numpy(), abs=0.2 * found.abs().max())


@pytest.mark.parametrize("method", ["secant", "seven_point"])
def test_the_noise_is_that_which_the_rows_show(make_case, method):
    time, random = np.linspace(0, 300, 6000), np.random.default_rng(1)
    columns = {"time": time, "crack": 25 + 0.01 * time + random.normal(0, 0.01, time.size)}
    columns["displacement"] = 0.0003 * time + random.normal(0, 1e-4, time.size)
    settings = {"rate_method": method, "crack_increment": 0.01}
    case = make_case(columns, material={"ramberg_osgood": None}, ccg=settings)
    rows = crackfront.ccg(case).uncertainty.dropna()
    smooth = np.polyval(np.polyfit(rows["time_h"], rows[BEST], 2), rows["time_h"])
    assert np.std((rows[BEST] - smooth) / (rows["noise_pct"] * rows[BEST] / 100)) == pytest.approx(
        1, abs=0.25
    )


def test_an_error_of_the_gauge_does_not_average_away_over_rows_or_tests(make_case):
    case = make_case(
        SPEEDING | {"displacement": 100 * SPEEDING["displacement"]},
        ccg={"max_displacement_ratio": 1},
        uncertainty=EXACT | {"gauge_pct": 10},
    )
    case["test"] = [case["test"] | {"name": name} for name in "abcd"]
    law = crackfront.ccg(case).law
    middle = np.sqrt(np.prod(law.c_star_range))
    assert np.log(law.interval(middle) / law.rate(middle)) == pytest.approx(
        0.196 * law.phi * np.array([-1, 1]), rel=0.03
    )


@pytest.mark.parametrize("count", [2, 3, 8])
def test_the_interval_of_a_line_holds_the_truth_where_specimens_scatter(count):
    random, tests = np.random.default_rng(count), np.repeat(np.arange(count), 20)
    x, ones, held = tests + np.tile(np.linspace(0, 2, 20), count), np.ones(tests.size), []
    errors = {"shared": Error(0.05 * ones, 0 * ones, True), "own": Error(0 * ones, 0.03 * ones, False)}
    for _ in range(400):
        y = 0.8 * x + random.normal(0, np.hypot(0.2, 0.03), count)[tests] + random.normal(0, 0.05, x.size)
        seen = x + random.normal(0, 0.05)
        budget, (slope, intercept) = line_budget(seen, y, tests, errors), np.polyfit(seen, y, 1)
        held.append(
            [abs(intercept) < budget.half_width([1, 0]), abs(slope - 0.8) < budget.half_width([0, 1])]
        )
    coverage = np.mean(held, axis=0)
    assert coverage.min() > 0.93 and (coverage.max() < 0.99 or count < 4)  # so few tests err on the wide side


def test_the_initiation_time_is_as_sure_as_the_growth_and_the_stress(make_case):
    """The crack grows at 0.01 mm/h, and the time goes with the load to the power -7."""
    for stated, ends in (
        ({"crack_signal_mm": 0.02}, [20 - 3.92, 20 + 3.92]),
        ({"crack_growth_pct": 10}, [20 - 3.92, 20 + 3.92]),
        ({"load_pct": 1}, 20 * np.exp([-0.1372, 0.1372])),
    ):
        row = crackfront.ccg(make_case(uncertainty=EXACT | stated)).initiation.iloc[0]
        assert list(row[["initiation_time_low_h", "initiation_time_high_h"]]) == pytest.approx(ends, rel=1e-3)


def test_the_law_of_initiation_holds_the_scatter_between_specimens(make_case):
    """With exact inputs, its interval is Student's for a line through the tests."""
    tests = []
    for number, (slower, opens) in enumerate([(1, 1), (2, 1.2), (4, 0.9), (8, 1.1)]):
        columns = {"time": slower * TIME, "crack": 25 + 0.01 * TIME, "displacement": 0.002 * opens * TIME}
        tests.append(make_case(columns, file=f"{number}.csv")["test"])
    case = make_case(uncertainty=EXACT | {"specimen_scatter_pct": None}) | {"test": tests}
    fit = crackfront.ccg(case).initiation_fits.iloc[0]
    assert [fit["k_low"], fit["k_high"]] == pytest.approx(
        [fit["k"] - fit["k_error"], fit["k"] + fit["k_error"]]
    )
    assert fit["B_low_h"] < fit["B_h"] < fit["B_high_h"] and fit["time_factor"] > 1.5


@pytest.mark.parametrize(("key", "value"), [("load_pct", -1), ("size_mm", 50), ("load", 1)])
def test_a_wrong_figure_is_refused_by_its_key(make_case, key, value):
    with pytest.raises(crackfront.InputError, match=f"uncertainty.{key}"):
        crackfront.ccg(make_case(uncertainty={key: value}))


def test_the_files_and_the_console_name_the_largest_source(make_case, tmp_path, monkeypatch, no_figures):
    monkeypatch.setattr("crackfront.reports.builder.Report.write_pdf", lambda _, path: path.touch() or [])
    result = crackfront.ccg(make_case(SPEEDING, uncertainty={"gauge_pct": 15}))
    folder, advice = result.write(tmp_path / "out"), "of the displacement gauge would narrow it most"
    assert advice in repr(result) and advice in (folder / "report.html").read_text("utf-8")
    budget = pd.DataFrame(json.loads((folder / "summary.json").read_text())["uncertainty"]["budget"])
    rows = pd.read_csv(folder / "uncertainty.csv").query("valid_best")
    assert budget.set_index("source")["c_star_median_pct"]["gauge"] == pytest.approx(
        rows["gauge_pct"].median()
    )
    sheet = openpyxl.load_workbook(folder / "results.xlsx")["Budget"]
    assert [cell.value for cell in sheet["A"]][1:] == list(budget["source"])
    bars = result.plot("uncertainty").axes[0].collections[0].get_segments()
    assert np.array(bars)[:, :, 0] == pytest.approx(rows[[LOW, HIGH]].to_numpy())
