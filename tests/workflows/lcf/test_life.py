"""Failure and the knee, from tables of peak stress."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackfront.common.errors import InputError
from crackfront.fatigue.cyclic.criterion import Criterion
from crackfront.fatigue.cyclic.life import find_life
from crackfront.validation.synthetic.fatigue import peak_stresses, record
from crackfront.workflows.lcf.run import lcf
from crackfront.workflows.lcf_series.run import lcf_series

SHAPES = st.sampled_from(["stable", "hardens", "softens", "both"])


def cycles_of(table, **criterion):
    life = find_life(table, Criterion(**criterion))
    return life.knee and life.knee.cycle, life.failure_cycle


@given(SHAPES, st.integers(200, 30_000), st.floats(0.7, 0.95), st.floats(1, 2), st.integers(0, 99))
def test_a_known_knee_is_found(shape, life, share, power, seed):
    knee, failure = cycles_of(
        peak_stresses(shape, share * life, life, power, 0.005, seed), reference="half-life"
    )
    assert knee == pytest.approx(share * life, rel=0.06)
    cycle, exact = peak_stresses(shape, share * life, life, power, 0).to_numpy().T
    dropped = cycle[exact <= 0.7 * np.interp(cycle / 2, cycle, exact)]
    slowest_fall = 0.3 * 0.9 / ((1 - share) * life)  # a cycle, against three standard deviations of scatter
    assert failure == pytest.approx(dropped[0], abs=1 + 3 * 0.005 / slowest_fall)


@given(SHAPES, st.integers(3, 790), st.sampled_from([0, 0.003, 0.01]), st.integers(0, 99))
def test_a_run_out_has_neither_cycle(shape, stop, noise, seed):
    assert cycles_of(peak_stresses(shape, 800, 1000, 2, noise, seed).iloc[:stop]) == (None, None)


@pytest.mark.parametrize("reference", ["half-life", "initial", "maximum"])
def test_a_first_cycle_spike_does_not_set_the_reference(reference):
    table = peak_stresses("stable", 800, 1000, 2, 0.001)
    table.loc[0, "max_stress_MPa"] *= 2
    assert cycles_of(table, reference=reference) == pytest.approx((800, 1000), abs=4)


def straight_stages(first, level, last=0.3):
    """From `first` to `level` MPa in 100 cycles, level to cycle 800, then down to the share `last` at 1000."""
    cycle = np.arange(1, 1001)
    stress = np.interp(cycle, [5, 100, 800, 1000], [first, level, level, last * level])
    return pd.DataFrame({"cycle": cycle, "max_stress_MPa": stress})


@pytest.mark.parametrize(
    ("first", "last", "failure", "remark"),
    [
        (300, 0.3, 936, None),  # hardens: 210 MPa
        (450, 0.3, 861, None),  # softens a little: 315 MPa
        (200, 0.2, 963, None),
        (550, 0.3, 811, None),
        (560, 0.65, 812, "with the peak stress down to 70 % of its half-life value, it is 972"),
        (200, 0.45, 910, "is never met, so this was used instead"),  # 280 MPa, as 140 is not reached
        (600, 0.3, 886, "is met in cycle 91, by softening before the knee"),
        (400, 0.75, None, "did not get to failure"),
    ],
)
def test_the_default_is_the_initial_stress_unless_that_misses_the_crack(first, last, failure, remark):
    life = find_life(straight_stages(first, 400, last), Criterion())
    assert (life.knee.cycle, life.failure_cycle) == (800, failure)
    assert [remark in text for text in life.findings] == [True] * bool(remark)
    assert all((found.level == "note") == ("used instead" in found) for found in life.findings)


def test_a_reference_that_is_asked_for_is_kept():
    life = find_life(straight_stages(600, 400), Criterion(reference="initial"))
    assert life.failure_cycle == 91
    assert "by softening and not by a crack" in life.findings[0]


def test_the_amplitude_is_the_default_signal():
    table = straight_stages(400, 400, last=0.1)
    table["stress_amplitude_MPa"] = (table["max_stress_MPa"] + 400) / 2
    assert (cycles_of(table), cycles_of(table, signal="peak")) == ((800, 934), (800, 867))


def test_a_knee_before_a_long_plateau():
    cycle = np.arange(1, 3001)
    stress = np.interp(cycle, [800, 880, 2900, 3000], [400, 320, 320, 50])
    stress += np.random.default_rng(0).normal(0, 1, len(cycle))
    table = pd.DataFrame({"cycle": cycle, "max_stress_MPa": stress})
    assert cycles_of(table) == pytest.approx((800, 2915), abs=3)


@pytest.mark.parametrize(
    ("names", "column"),
    [
        (["Total Cycles", "Peak (MPa)", "Valley (MPa)"], "stress_amplitude_MPa"),
        (["Number of cycles", "Max Load (N)", "Min Load (N)"], "force_amplitude_N"),
    ],
)
def test_peaks_as_machines_name_them(tmp_path, names, column):
    cycle, stress = straight_stages(400, 400)[9::10].to_numpy().T
    pd.DataFrame(np.c_[cycle, stress, -stress], columns=names).to_csv(tmp_path / "peaks.csv", index=False)
    result = lcf(tmp_path / "peaks.csv")
    assert (result.critical_cycle, result.failure_cycle, result.half_life[column]) == (800, 890, 400)
    assert ("MPa" in repr(result) + json.dumps(list(result.half_life))) == column.endswith("MPa")


def test_a_series_is_judged_by_one_reference(tmp_path):
    files = [tmp_path / f"{first}.csv" for first in (300, 600)]
    for file, scale in zip(files, (1, 2), strict=True):
        table = straight_stages(int(file.stem), 400).assign(strain_amplitude=0.01 / scale)
        table.assign(cycle=scale * table["cycle"]).to_csv(file, index=False)
    result = lcf_series(files)
    assert result.tests["cycles"].tolist() == [886, 1772]
    assert "all drop from the half-life one" in result.findings[0]["text"]


def test_a_pause_is_no_failure():
    table = peak_stresses("stable", 800, 1000, 2, 0.003)
    table.loc[500:503, "max_stress_MPa"] *= 0.4
    assert cycles_of(table) == pytest.approx((800, 1000), abs=5)


def test_cycles_after_the_break_change_nothing():
    table = peak_stresses("hardens", 800, 1000, 2, 0.003)
    tail = pd.DataFrame({"cycle": np.arange(1031, 9000), "max_stress_MPa": 2.0})
    longer = pd.concat([table, tail], ignore_index=True)
    assert cycles_of(longer, reference="half-life") == cycles_of(table, reference="half-life")


def test_a_test_stopped_past_the_knee_has_only_that():
    knee, failure = cycles_of(peak_stresses("stable", 800, 1000, 2, 0.003).iloc[:930])
    assert (knee, failure) == (pytest.approx(800, abs=20), None)


def test_the_drop_moves_failure_and_not_the_knee():
    table = peak_stresses("stable", 800, 1000, 1, 0)
    assert cycles_of(table, drop_to=90) == (800, 867)
    with pytest.raises(InputError, match="Give a percentage"):
        Criterion(drop_to=0.7)


def test_a_coarse_log_is_flagged():
    table = peak_stresses("stable", 900, 1000, 1, 0).query(
        "cycle in [1, 2, 5, 10, 20, 50, 100, 200, 500, 1020]"
    )
    life = find_life(table, Criterion())
    assert life.failure_cycle == 1020
    assert "The failure cycle is uncertain: no log from 500 to 1020. Export more cycles." in life.findings


def test_a_peak_table_with_points_for_blanks_and_other_columns(tmp_path):
    peaks = peak_stresses("stable", 80, 100, 1, 0)
    table = pd.DataFrame(
        {
            "Cycle": peaks["cycle"],
            "State": "checked",
            "Max Stress Mpa": peaks["max_stress_MPa"].astype(object).mask(peaks["cycle"] == 1, "."),
            "Min Stress Mpa": -300.0,
            "Stress Ratio": 0.9,
            "Time Max Stress Sec": 12.0 * peaks["cycle"],
            "Sample": "4-12",
        }
    )
    table.to_csv(tmp_path / "peaks.csv", index=False)
    result = lcf(tmp_path / "peaks.csv")
    assert (result.critical_cycle, result.failure_cycle) == (80, 100)
    assert result.half_life["stress_amplitude_MPa"] == 300
    assert lcf(tmp_path / "peaks.csv", signal="amplitude").failure_cycle is None
    with pytest.raises(InputError, match="cycle 50 has no loop"):
        result.loop()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "cycle,max_stress_MPa\n1,300\n2,300\n3,300\n1,200\n2,200\n",
            "line 5: the cycle goes back from 3 to 1",
        ),
        ("cycle,max_stress_MPa\n1,300\n2,3o0\n3,300\n4,300\n", "line 3"),
        (
            "cycles,strain_amplitude,stress_amplitude_MPa\n100,0.01,400\n900,0.005,300\n9000,0.003,250\n",
            "lcf-series",
        ),
    ],
)
def test_bad_peak_tables(tmp_path, text, message):
    (tmp_path / "peaks.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        lcf(tmp_path / "peaks.csv")


def test_the_command(cli, tmp_path):
    record(range(2, 210, 4), 160, 200, hold_minutes=5).to_csv(tmp_path / "<b>.csv", index=False)
    printed = json.loads(cli("lcf", "<b>.csv", "--json", "-o", "out", cwd=tmp_path).stdout)
    assert (printed["critical_cycle"], printed["failure_cycle"]) == (160, 202)
    assert len(pd.read_csv(tmp_path / "out" / "cycles.csv")) == 52
    assert pd.read_csv(tmp_path / "out" / "relaxation.csv")["time_s"].iloc[-1] == 300
    assert "&lt;b&gt;.csv" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "not GPa" in cli("lcf", "<b>.csv", "--modulus", "175", cwd=tmp_path, status=2).stderr
