"""The two ways to the best estimate, and the fall from the one to the other."""

import numpy as np
import pytest

import crackfront
from crackfront.analyses import crack_series
from crackfront.common.errors import AnalysisError, InputError
from crackfront.creep.partitions.growing import Growing
from crackfront.creep.partitions.wake import tip_slope

LOW, BEST, HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))
# wake.toml, by the 3D growing crack of release 82681d2, whose plastic slopes are a few percent low.
ROWS, REPLAYED = [3, 10, 15], np.array([0.0272, 0.0375, 0.0489])
TINY = {"wedges": 9, "outer_rings": 2, "layers": 1}
COARSE = {"growing_cell": 1.5, "growing_steps": 1, "compare_fe": False}


def fallbacks(result):
    return [each["text"] for each in result.findings if each["code"] == "best-not-replayed"]


def product_of_steps(result):
    best = result._content.best
    return np.prod([1 + best.rows[step.name] / 100 for step in best.planned if step.is_taken], axis=0)


def test_the_table_allows_for_the_wake(stored):
    """Without it, these rows were 13, 11 and 6 % low."""
    result = crackfront.ccg(stored("wake", ccg={"compare_fe": False}))
    rows, best = result.rates.iloc[ROWS], result.to_dict()["best"]
    assert (rows[LOW] < REPLAYED).all() and (rows[HIGH] > REPLAYED).all()
    assert rows[BEST].to_numpy()[:2] == pytest.approx(REPLAYED[:2], rel=0.05)
    assert (rows[HIGH] / rows[LOW]).max() < 1.6
    assert best["by"] == "table" and best["wake_shift_pct"] < -10


def test_the_zone_that_is_left_behind_gives_back_its_own_displacement():
    growth, elastic, zone = np.linspace(0, 40, 4001), np.full(4001, 0.02), np.full(4001, 0.03)
    tip = tip_slope(growth, elastic, zone, 0 * zone)
    assert tip[0] == pytest.approx(0.02) and np.trapezoid(tip, growth) == pytest.approx(0.03, rel=1e-4)


@pytest.mark.fe
def test_a_plane_run_keeps_its_rows_beside_a_replay_in_3d(stored):
    by_table, result = (
        crackfront.ccg(stored("wake", ccg={"compare_fe": False, "best_by": by}), workers=1)
        for by in ("table", "replay")
    )
    rates, standard = result.rates, "c_star_N_per_mm_h"
    assert rates[BEST].to_numpy()[ROWS] == pytest.approx(REPLAYED, rel=0.03)
    assert list(rates[standard]) == list(by_table.rates[standard])
    assert (rates[HIGH] / rates[LOW])[rates["valid_best"]].max() < 1.35
    assert product_of_steps(result) == pytest.approx((rates[standard] / rates[BEST]).to_numpy())
    assert result.to_dict()["best"]["by"] == "replay" and len(result.replay) and not fallbacks(result)


@pytest.mark.fe
@pytest.mark.parametrize(
    ("state", "settings", "by"),
    [
        ("3d", {"partition": "growing"}, "replay"),
        ("3d", {"partition": "growing", "best_by": "table"}, "table"),
        ("3d", {"partition": "table", "compare_growing": True}, "replay"),
        ("3d", {"partition": "standard", "best_by": "replay"}, "replay"),
        ("plane_strain", {"partition": "growing"}, "table"),
    ],
)
def test_the_steps_multiply_and_nothing_is_loaded_afresh_for_them(stored, monkeypatch, state, settings, by):
    monkeypatch.setattr(crack_series, "stored_results", lambda *_: pytest.fail("a needless solve"))
    result = crackfront.ccg(
        stored("wake", analysis={"state": state}, mesh=TINY, ccg=COARSE | settings), workers=1
    )
    assert result.to_dict()["best"]["by"] == by
    gap = result.rates["c_star_N_per_mm_h"] / result.rates[BEST]
    assert product_of_steps(result) == pytest.approx(gap.to_numpy())


def test_without_the_stack_the_table_serves_and_says_so(stored, monkeypatch):
    by_table = crackfront.ccg(stored("wake", ccg=COARSE))
    monkeypatch.setattr("crackfront.workflows.ccg.planning.has_fe_stack", lambda: False)
    result = crackfront.ccg(stored("wake", ccg=COARSE | {"best_by": "replay"}))
    assert result.rates.equals(by_table.rates) and result.to_dict()["best"]["by"] == "table"
    assert "dolfinx is not installed" in fallbacks(result)[0] and fallbacks(result)[0] in result.warnings


@pytest.mark.fe
@pytest.mark.parametrize("error", [AnalysisError("It diverged."), InputError("needs 90 GB of memory")])
@pytest.mark.parametrize("failing", [{"second"}, {"first", "second"}])
def test_only_the_test_whose_replay_fails_falls_back(stored, monkeypatch, error, failing):
    case, slopes = stored("wake", mesh=TINY, ccg=COARSE), Growing.slopes
    case["test"] = [case["test"] | {"name": name} for name in ("first", "second")]
    by_table = crackfront.ccg(case).rates

    def fail(self, tests, *more):
        if failing & {test.setup.name for test in tests}:
            raise error
        return slopes(self, tests, *more)

    monkeypatch.setattr(Growing, "slopes", fail)
    result = crackfront.ccg(case | {"ccg": COARSE | {"best_by": "replay"}}, workers=1)
    is_tabled = (result.rates[[LOW, BEST, HIGH]] == by_table[[LOW, BEST, HIGH]]).all(axis=1)
    assert list(is_tabled) == list(result.rates["specimen"].isin(failing))
    (said,) = fallbacks(result)
    assert said.startswith(", ".join(sorted(failing))) and str(error) in said
    assert result.to_dict()["best"]["by"] == ("table" if len(failing) == 2 else "replay")


@pytest.mark.fe
def test_a_crack_too_short_to_replay_takes_the_table(make_case):
    result = crackfront.ccg(make_case({"crack": 25 + np.linspace(0, 0.02, 31)}, ccg={"best_by": "replay"}))
    assert result.rates[BEST].notna().all() and "too little growth to replay" in fallbacks(result)[0]
