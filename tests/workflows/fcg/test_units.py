"""Cycle counts under other names, and slips of unit by a factor 1000."""

import numpy as np
import pandas as pd
import pytest

from crackfront import InputError, fcg


def reduce(folder, heading, per_mm, load=9000):
    length = np.linspace(20, 30, 11)
    pd.DataFrame({heading: per_mm * (length - 20), "a_mm": length}).to_csv(folder / "a.csv", index=False)
    specimen = {"type": "ct", "width": 76.2, "thickness": 9, "crack_length": 20}
    test = {"record": str(folder / "a.csv"), "load": load, "stress_ratio": 0.1}
    return fcg({"specimen": specimen, "test": test})


@pytest.mark.parametrize(
    ("heading", "per_mm"),
    [("kilocycles", 8), ("N (kcycles)", 8), ("Total Cycles", 8000), ("Number of cycles", 8000)],
)
def test_headings_of_the_cycle_count(tmp_path, heading, per_mm):
    result = reduce(tmp_path, heading, per_mm)
    assert result.rates["da_dn_mm_per_cycle"].to_numpy() == pytest.approx(1 / 8000)
    assert "very fast" not in repr(result)


def test_thousands_of_cycles_and_kilonewtons_are_remarked_on(tmp_path):
    assert "0.125 mm a cycle, which is very fast" in repr(reduce(tmp_path, "N", 8))
    assert "Check that the load is in N" in repr(reduce(tmp_path, "N", 8000, load=9))


def test_a_load_in_newtons_is_no_cycle_count(tmp_path):
    with pytest.raises(InputError, match="has no cycles column"):
        reduce(tmp_path, "Load (N)", 8000)
