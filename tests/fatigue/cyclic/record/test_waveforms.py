"""Dwells at constant stress, sparsely logged holds, reversals within a branch, and a last cycle cut short."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from crackfront import lcf, lcf_series
from crackfront.validation.synthetic.fatigue import record

DATA = Path(__file__).with_name("data")
MODULUS = 200_000
RATIO = {"signal": "ratio", "drop_to": 80}


def graded(result):
    return {found["code"]: found["level"] for found in result.findings}


def repeated(pieces, cycles=8, ratchet=0.0, noise=0.3):
    """A record of one cycle's (seconds, strain, stress) pieces, each without its first sample."""
    steps, strain, stress = (
        np.concatenate(parts)
        for parts in zip(
            *((np.full(len(e) - 1, t / (len(e) - 1)), e[1:], s[1:]) for t, e, s in pieces), strict=True
        )
    )
    cycle, random = np.repeat(np.arange(cycles), len(steps)), np.random.default_rng(0)
    columns = {
        "cycle": cycle + 1,
        "time_s": np.tile(steps, cycles).cumsum(),
        "strain": np.tile(strain, cycles) + ratchet * cycle + random.normal(0, noise / MODULUS, len(cycle)),
        "stress_MPa": np.tile(stress, cycles) + random.normal(0, noise, len(cycle)),
    }
    return pd.DataFrame(columns)


def stress_controlled(creep, seconds, rows, plastic=0.002, ratchets=False):
    """Ramps of 10 s between -300 and 300 MPa, and a dwell at the top with primary creep."""
    along = np.linspace(0, 1, 41)
    ramp, top = 600 * along / MODULUS + plastic * along**6, 600 / MODULUS + plastic
    dwell = top + creep * np.linspace(0, 1, rows) ** 0.6
    down = dwell[-1] - ramp - (not ratchets) * creep * along**6
    pieces = [
        (10, ramp, 600 * along - 300),
        (seconds, dwell, np.full(rows, 300)),
        (10, down, 300 - 600 * along),
    ]
    return repeated(pieces, ratchet=creep * ratchets)


def test_a_dwell_at_constant_stress():
    result = lcf(DATA / "stress_dwell.csv")
    row = result.half_life
    assert (row["hold_min"], row["creep_strain_range"]) == approx((5, 0.002), rel=0.01)
    assert (row["relaxed_stress_MPa"], row["stress_time_integral_MPa_s"]) == approx((300, 90_000), rel=0.005)
    assert (result.failure_cycle, result.warnings) == (22, [])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("ratchets", [False, True])
@pytest.mark.parametrize(
    ("creep", "seconds", "rows"),
    [(0.002, 300, 60), (0.002, 300, 2), (0.001, 20, 80), (1e-4, 600, 30), (0.008, 60, 60)],
)
def test_dwells_under_stress_control(run, creep, seconds, rows, ratchets, sign):
    table = stress_controlled(creep, seconds, rows, ratchets=ratchets)
    table[["strain", "stress_MPa"]] *= sign
    cycles = run(table).cycles
    own, other = ("", "compression_")[::sign]
    assert cycles[f"{own}hold_min"].median() == approx(seconds / 60, rel=0.03)
    assert cycles[f"{own}creep_strain_range"].median() == approx(creep, rel=0.08)
    assert f"{other}hold_min" not in cycles


def test_a_dwell_logged_by_its_ends_is_no_gap_in_the_log(run):
    table = pd.read_csv(DATA / "stress_dwell.csv").drop(columns="Cycle")
    result = run(table[~(table.index % 52).isin(range(16, 35))])
    assert (result.failure_cycle, result.half_life["creep_strain_range"]) == (22, approx(0.002, rel=0.01))


def test_a_dwell_that_overshoots_and_runs_on_into_relaxation(run):
    table = pd.read_csv(DATA / "stress_dwell.csv").query("Cycle == 1").to_numpy()[:, 1:].T * [
        [1],
        [0.01],
        [1],
    ]
    _, strain, stress = table
    stress[16] += 15
    relaxing = (120, np.full(31, 0.005), 300 - 40 * np.linspace(0, 1, 31) ** 0.5)
    rise, dwell = (
        (np.append(-0.005, strain[:16]), np.append(-300, stress[:16])),
        (strain[15:36], stress[15:36]),
    )
    row = run(
        repeated([(8, *rise), (300, *dwell), relaxing, (10, strain[35:], stress[35:])]), modulus=MODULUS
    ).half_life
    assert row["hold_min"] == approx(7, rel=0.04)
    assert row["creep_strain_range"] == approx(0.002 + 40 / MODULUS, rel=0.07)


@pytest.mark.parametrize("sine", [False, True])
@pytest.mark.parametrize("amplitude", [0.002, 0.004, 0.02])
@pytest.mark.parametrize("seconds", [10, 1000])
def test_a_flat_top_is_no_dwell(run, amplitude, sine, seconds):
    along = np.linspace(0, 1, 121)
    strain = amplitude * (-np.cos(np.pi * along) if sine else 2 * along - 1)
    stress = np.minimum(MODULUS * (strain + amplitude) - 300, 300)
    cycles = run(repeated([(seconds, strain, stress), (10, -strain, -stress)]), modulus=MODULUS).cycles
    assert cycles.filter(like="hold").empty


def test_a_hold_logged_by_its_ends_gets_its_bounds(cli, tmp_path):
    done = cli("lcf", DATA / "hold_two_rows.csv", "--json", "-o", "out", cwd=tmp_path)
    assert "between 61,230 and the 75,615 MPa s" in done.stderr  # the true one is 66,180
    assert [found["code"] for found in json.loads(done.stdout)["findings"]] == ["hold-logged-sparsely"]
    assert "[hold-logged-sparsely]" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("seconds", [4, 600])
@pytest.mark.parametrize("rows", [2, 3, 4, 6, 12, 40])
def test_an_integral_is_right_or_warned_of(run, rows, seconds):
    along = np.linspace(0, 1, 31)
    strain, stress = 0.01 * along - 0.005, 600 * np.tanh(3.3 * along) / np.tanh(3.3) - 300
    relaxed = 300 - 90 * np.log1p(50 * np.linspace(0, 1, rows)) / np.log(51)
    down = 210 - 510 * (stress + 300) / 600
    result = run(
        repeated([(10, strain, stress), (seconds, np.full(rows, 0.005), relaxed), (10, -strain, down)])
    )
    error = (
        result.half_life["stress_time_integral_MPa_s"] / seconds / (300 - 90 * (1.02 - 1 / np.log(51))) - 1
    )
    warned = graded(result).get("hold-logged-sparsely") == "warning"
    assert error > 0.015 if warned else abs(error) < 0.025


def test_small_reversals_are_no_cycles():
    result = lcf(DATA / "small_reversal.csv")
    assert (len(result.cycles), result.failure_cycle, result.findings) == (24, 22, [])


def turning_back(share, places, every=1):
    """Each branch of every so many cycles goes back by this share of the strain range, after these samples."""
    table, rows = record(range(1, 43), 32, 40, noise=0.5), []
    for _, cycle in table.groupby("cycle"):
        values = cycle.to_numpy()
        for place, row in enumerate(values):
            rows.append(row)
            if place % 30 in places and row[0] % every == 0:
                back = share * np.ptp(values[:, 2]) * (-1 if place < 30 else 1)
                rows += [
                    row + part * np.array([0, 0, back, np.sign(back) * 0.55 * np.ptp(values[:, 3])])
                    for part in (0.3, 0.6, 1, 0.6, 0.3, 0)
                ]
    return pd.DataFrame(rows, columns=table.columns).assign(time_s=lambda rows: 0.2 * rows.index)


@pytest.mark.parametrize("counter", ["cycles", "halves", None])
@pytest.mark.parametrize(
    ("share", "places", "every"),
    [(0.2, [18], 1), (0.2, [14, 20, 26], 1), (0.4, [22], 1), (0.6, [26], 1), (0.4, [22], 5)],
)
def test_reversals_of_any_size(run, share, places, every, counter):
    table = turning_back(share, places, every)
    if counter == "halves":
        table["cycle"] = 2 * table["cycle"] - (
            table.index <= table.groupby("cycle")["strain"].transform("idxmax")
        )
    result = run(table if counter else table.drop(columns="cycle"), signal="peak", reference="half-life")
    assert (len(result.cycles), result.failure_cycle) == (42, approx(40, abs=1))
    assert bool(result.warnings) == (share > 0.3 and not counter)


@pytest.mark.parametrize("counter", [True, False])
def test_a_block_of_smaller_cycles_still_counts(run, counter):
    table = record(range(1, 61), 160, 200)
    table.loc[table["cycle"].between(21, 35), ["strain", "stress_MPa"]] *= 0.5
    assert len(run(table if counter else table.drop(columns="cycle")).cycles) == 60


def test_a_last_cycle_that_stops_in_compression():
    result = lcf(DATA / "partial_last_cycle.csv", **RATIO)
    assert (result.failure_cycle, graded(result)) == (900, {"last-cycle-unfinished": "note"})


@pytest.mark.parametrize("last", [[-70], [0], [40], [-150, -90, -60, -30]])
@pytest.mark.parametrize("stop", [700, 904, 960])
def test_no_unfinished_cycle_makes_or_hides_a_failure(run, stop, last):
    whole = pd.read_csv(DATA / "partial_last_cycle.csv").head(stop + len(last) - 1).head(959)
    cut = whole.copy()
    cut.iloc[-len(last) :, 2] = last
    for rule in (RATIO, {}) if len(last) == 1 else (RATIO,):
        assert run(cut, **rule).failure_cycle == run(whole, **rule).failure_cycle


def test_the_strain_limits_tell_a_stop_on_the_way_up_from_a_crack(run):
    table = pd.read_csv(DATA / "partial_last_cycle.csv").head(600).assign(max_strain=0.005, min_strain=-0.005)
    table.iloc[-1, 1] = 120
    assert run(table, signal="peak").failure_cycle == 600
    table.loc[599, "max_strain"] = -0.002
    assert run(table, signal="peak").failure_cycle is None


def test_the_pull_that_parts_the_specimen_is_no_recovery(run):
    table = pd.read_csv(DATA / "partial_last_cycle.csv").iloc[:, :2]
    table.iloc[-1, 1] = 260
    assert run(table, drop_to=80).failure_cycle == 900


def test_a_series_meets_the_same_records(tmp_path):
    files = [tmp_path / "short.csv", tmp_path / "long.csv"]
    for file, scale in zip(files, (1, 3), strict=True):
        peaks = pd.read_csv(DATA / "partial_last_cycle.csv").eval("Cycle = Cycle * @scale")
        peaks.assign(strain_amplitude=0.006 / scale).to_csv(file, index=False)
    assert lcf_series(files, **RATIO).tests["cycles"].tolist() == [900, 2700]
    result = lcf_series([DATA / "small_reversal.csv", DATA / "hold_two_rows.csv", files[1]])
    assert result.tests["cycles"].tolist() == [22, 22, 2835]
    assert "hold_two_rows.csv: The hold of cycle" in str(result.findings)


@pytest.mark.parametrize(("power", "level"), [(3, "note"), (1, "warning")])
def test_a_half_life_past_the_knee_is_graded_by_its_fall(run, power, level):
    cycle = np.arange(1, 1001)
    stress = 400 - 125 * (np.maximum(cycle - 350, 0) / 650) ** power
    result = run(pd.DataFrame({"cycle": cycle, "max_stress_MPa": stress}))
    assert [grade for code, grade in graded(result).items() if code.startswith("half-life")] == [level]
