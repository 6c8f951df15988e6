"""Failure and the knee by the tensile peak over the compressive one."""

import json

import numpy as np
import pandas as pd
import pytest

from crackfront import InputError, lcf, lcf_series

RULE = {"signal": "ratio", "drop_to": 80, "reference": "half-life"}


def peaks(file, change=-0.4, scale=1, both=False):
    """Both peaks change steadily. From cycle 800 a crack takes 0.1 % of the tensile one in each cycle."""
    cycle = np.arange(1, 1400)
    level, intact = 400 * (1 + change * cycle / 1400), 1 - np.maximum(cycle - 800, 0) / 999.9
    columns = {"max_stress_MPa": 0.95 * level * intact, "min_stress_MPa": -level * (intact if both else 1)}
    table = pd.DataFrame({"cycle": scale * cycle, "strain_amplitude": 0.01 / scale} | columns)
    table.to_csv(file, index=False)
    return table


@pytest.mark.parametrize("change", [-0.5, 0, 0.5])
@pytest.mark.parametrize("reference", [None, "initial", "half-life", "maximum"])
def test_hardening_and_softening_cancel(tmp_path, change, reference):
    peaks(tmp_path / "a.csv", change)
    found = lcf(tmp_path / "a.csv", **RULE | {"reference": reference}).to_dict()
    assert (found["critical_cycle_by"]["peak_ratio"], found["failure_cycle"]) == (800, 1000)
    assert (found["reference_ratio"], found["reference_stress_MPa"]) == (pytest.approx(0.95), None)
    assert found["warnings"] == []


def test_noise_after_the_break_does_not_heal_the_crack(tmp_path):
    table = peaks(tmp_path / "a.csv")
    table.loc[1050:, ["max_stress_MPa", "min_stress_MPa"]] = [2.0, -2.0]
    table.to_csv(tmp_path / "a.csv", index=False)
    assert lcf(tmp_path / "a.csv", **RULE).failure_cycle == 1000


def test_a_crack_that_lowers_both_peaks_is_pointed_out(tmp_path):
    peaks(tmp_path / "a.csv", 0, both=True)
    assert "the compressive peak falls too" in repr(lcf(tmp_path / "a.csv", **RULE))


@pytest.mark.parametrize(
    "change", [lambda t: t.drop(columns="min_stress_MPa"), lambda t: t.assign(min_stress_MPa=40)]
)
def test_the_ratio_needs_a_compressive_peak(tmp_path, change):
    change(peaks(tmp_path / "a.csv")).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match=r"a\.csv: the ratio needs a tensile and a compressive peak"):
        lcf(tmp_path / "a.csv", **RULE)


def test_a_series_and_the_command(cli, tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    peaks(files[0])
    peaks(files[1], 0.3, scale=3)
    assert lcf_series(files, **RULE).tests["cycles"].tolist() == [1000, 3000]
    done = cli("lcf", "a.csv", "--signal", "ratio", "--drop-to", 80, "--json", "-o", "out", cwd=tmp_path)
    assert json.loads(done.stdout)["criterion"] == "peak ratio down to 80 % of its initial value"
    assert pd.read_csv(tmp_path / "out" / "cycles.csv")["peak_ratio"][0] == pytest.approx(0.95)
