"""A small sample of `benchmarks.calibration`, whose truths are finer replays."""

import pandas as pd
import pytest

from crackfront.validation.calibration.truths import JUDGED, stored_truths
from crackfront.validation.calibration.virtual_tests import VirtualTest

LOW, BEST, HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))


def reduced(seed, best_by, **drawing):
    truths = stored_truths()
    return VirtualTest(truths[truths["seed"] == seed], **drawing).reduced(best_by, strength_from="tensile")


@pytest.fixture
def no_solves(monkeypatch):
    monkeypatch.setattr("crackfront.creep.as_tested.ramps.has_fe_stack", lambda: False)


def test_the_interval_by_the_table_holds_the_truth_and_is_no_wider_than_it_needs(no_solves):
    """Ten tests, two of each specimen. Their rows share errors, so the share held is rough."""
    rows = pd.concat(reduced(seed, "table") for seed in JUDGED[:10])
    assert rows["true"].between(rows[LOW], rows[HIGH]).mean() > 0.85
    assert (rows[HIGH] / rows[LOW]).median() < 1.6
    is_near = abs(rows[BEST] - rows["true"]) < (rows[HIGH] - rows[LOW]) / 8
    assert is_near.mean() < 0.7  # a quarter of a normal interval holds 38 %


@pytest.mark.fe
def test_with_true_inputs_the_replay_meets_the_finer_one(no_solves):
    rows = reduced(JUDGED[0], "replay", errors=0.0, strength_pct=0.0)
    assert set(rows["by"]) == {"replay"} and len(rows) > 10
    assert rows[BEST].to_numpy() == pytest.approx(rows["true"].to_numpy(), rel=0.04)
