"""The machine's counter may turn anywhere in a cycle; and what is said of a record that is not sound."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackfront.validation.synthetic.fatigue import record
from crackfront.workflows.lcf.run import lcf

LOGGED = [40, 60, 80, 100, 120]


def test_a_cycle_that_starts_after_its_tip():
    result = lcf(Path(__file__).with_name("data") / "cycle_starts_after_tip.csv")
    assert (result.half_life["max_stress_MPa"], result.half_life["mean_stress_MPa"]) == pytest.approx(
        (298, 0), abs=1.5
    )
    assert np.ptp(result.cycles["plastic_strain_range"]) < 3e-5
    assert [(found["code"], found["level"]) for found in result.findings] == [("run-out", "note")]


@pytest.mark.parametrize(("minutes", "together"), [(0, 1), (10, 1), (10, 2)])
def test_every_phase_of_the_counter_gives_the_same_cycles(run, minutes, together):
    table = record(range(38, 125), 160, 200, hold_minutes=minutes, samples=16).drop_duplicates("time_s")
    each = 48 if minutes else 32
    logged = np.add.outer(LOGGED, range(together)).ravel().tolist()
    whole = run(table).cycles.set_index("cycle").loc[logged].filter(regex="^(?!accumulated|cusp|mean)")
    for turn in range(each):
        counted = table.assign(cycle=38 + (np.arange(len(table)) - turn) // each)
        cycles = run(counted[counted["cycle"].isin(logged)]).cycles.set_index("cycle")
        # A step of the hold may fall between two logged cycles.
        pd.testing.assert_frame_equal(cycles[whole.columns], whole, rtol=0.02, obj=f"turn {turn}")


def test_a_counter_that_turns_at_the_first_tip_starts_with_cycle_one(run):
    table = record(range(1, 12), 160, 200)
    table = table.assign(cycle=1 + (table.index % 61 == 31).cumsum()).iloc[7:]
    table.loc[7, "stress_MPa"] = 0
    assert run(table).cycles["cycle"].tolist() == list(range(1, 12))


def test_a_half_life_loop_unlike_its_neighbours(run):
    table = record(range(10, 210, 10), 160, 200)
    rule = {"signal": "peak", "drop_to": 71}
    assert run(table, **rule).warnings == []
    table.loc[(table["cycle"] == 100) & (table["stress_MPa"] > 0), "stress_MPa"] *= 0.9
    assert (
        "cycle 100 is unlike its neighbours: its peak stress is 361 against 401"
        in run(table, **rule).warnings[0]
    )


def test_no_cycle_near_half_life(run):
    assert "those of cycle 20" in repr(run(record([1, 2, 5, 10, 20, 190, 195, 200, 205], 160, 200)))


def test_a_loop_that_runs_backwards(run):
    angle = np.linspace(0, 16 * np.pi, 400)
    table = pd.DataFrame({"strain": 0.003 * np.sin(angle), "stress_MPa": 400 * np.sin(angle - 0.1)})
    assert "gives off energy" in repr(run(table))


def test_a_counter_of_logged_cycles_only(run):
    table = record(range(10, 210, 10), 160, 200)
    assert "about 190 cycles while the counter gains 19" in repr(
        run(table.assign(cycle=table["cycle"] // 10))
    )


def test_what_is_left_out_is_counted(run):
    table = record([*LOGGED, 80], 160, 200).drop(index=range(20, 61))
    text = str(run(table).findings)
    assert "1 logged stretch(es), of 20 rows in all" in text
    assert "1 cycle(s) have the number of an earlier one" in text
    peaks = pd.DataFrame({"cycle": range(9), "max_stress_MPa": [5, 300, None, *[300] * 6]})
    assert "2 row(s) with no stress, or no cycle above zero" in str(run(peaks).findings)
