"""Each criterion of validity, just inside and just outside its limit."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from crackfront.creep.reduction.validity import Limits, failed_criteria, reasons
from crackfront.creep.setup import Setup
from crackfront.specimens.cct import CentreCracked

VALID = {
    "creep_rate_mm_per_h": 1e-3,
    "creep_share": 0.9,
    "plastic_rate_mm_per_h": 1e-5,
    "transition_time_h": 10.0,
    "hold_time_h": 50.0,
    "eta": 1.0,
    "crack_extension_mm": 1.0,
    "displacement_mm": 0.5,
    "da_dt_mm_per_h": 0.01,
    "jump": False,
    "since_change": np.inf,
}
BRITTLE = "creep-brittle: creep share of 0.25 or less (correlate with K)"
NO_CREEP = {"creep_rate_mm_per_h": np.nan, "creep_share": np.nan, "hold_time_h": 1}


def judged(*changes):
    rates = pd.DataFrame([VALID | change for change in changes])
    setup = Setup(name="", specimen=CentreCracked(80, 20, 5), load=1)
    test = SimpleNamespace(
        setup=setup, disturbed=rates[["jump"]], since_change=rates["since_change"].to_numpy()
    )
    return reasons(failed_criteria(rates, test, Limits(), "unsplit"))


def test_each_limit():
    cases = [
        ({}, ""),
        ({"creep_share": 0.5}, ""),
        ({"creep_share": 0.49}, "creep share below 0.5"),
        ({"creep_share": 0.26, "transition_time_h": 1e6}, "creep share below 0.5"),
        ({"creep_share": 0.25}, BRITTLE),
        ({"creep_share": 0, "creep_rate_mm_per_h": 0}, BRITTLE),
        ({"creep_share": -0.1, "creep_rate_mm_per_h": -1e-4, "hold_time_h": 1}, "negative creep rate"),
        ({"hold_time_h": 10.1}, ""),
        ({"hold_time_h": 10, "transition_time_h": 2}, "before the transition time"),
        ({"hold_time_h": 3}, "before the transition time"),
        ({"since_change": 10}, ""),
        ({"since_change": 9.9}, "within the transition time after a change of load"),
        ({"since_change": 1, "jump": True, "transition_time_h": 1e6}, "jump"),
        ({"crack_extension_mm": 25.2 - 25}, ""),
        ({"crack_extension_mm": 0.199}, "crack extension below 0.2 mm"),
        ({"displacement_mm": 2}, ""),
        ({"displacement_mm": 2.01}, "displacement above 0.05 W"),
        ({"da_dt_mm_per_h": 0}, "no crack growth"),
        ({"da_dt_mm_per_h": -0.01, "jump": True}, "no crack growth; jump"),
        ({"eta": np.nan, "hold_time_h": 1}, "no computed eta: outside the GE/EPRI table"),
        (NO_CREEP, "no ratio of mouth to load line: outside the GE/EPRI table"),
        (NO_CREEP | {"plastic_rate_mm_per_h": np.nan}, "unsplit"),
    ]
    changes, expected = zip(*cases, strict=True)
    assert judged(*changes) == list(expected)


@pytest.mark.parametrize(("share", "early"), [(0.5, True), (0.49, False)])
def test_only_rows_with_enough_creep_set_the_transition_time(share, early):
    assert bool(judged({}, {"creep_share": share, "transition_time_h": 60})[0]) == early


def test_without_such_a_row_each_is_told_its_own():
    found = judged({"creep_share": 0.4}, {"creep_share": 0.4, "transition_time_h": 60})
    assert found == ["creep share below 0.5", "creep share below 0.5; before the transition time"]
