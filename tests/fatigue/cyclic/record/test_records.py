"""Raw records in the forms that machines write them."""

import numpy as np
import pandas as pd
import pytest

from crackfront.common.errors import InputError
from crackfront.validation.synthetic.fatigue import MASTER_EXPONENT, MODULUS, ideal_loop, record
from crackfront.workflows.lcf.run import lcf

SOME = [1, 2, 5, 10, 20, *range(30, 170, 10), *range(170, 210, 2)]


def from_zero(table):
    """The same record begun at zero strain, with a counter that steps there."""
    rising = (table["strain"] >= 0) & (table["strain"].shift() < 0)
    return table.assign(cycle=rising.cumsum())[rising.cumsum() > 0]


def test_energies_sum_to_the_work_between_the_first_and_last_peak(lab):
    strain, stress = pd.read_csv(lab / "example_1.csv").to_numpy().T
    first = strain[:60].argmax()
    work = np.trapezoid(stress[first:], strain[first:])
    chord = (stress[first] + stress[-1]) / 2 * (strain[first] - strain[-1])
    result = lcf(lab / "example_1.csv")
    assert len(result.cycles) == 11
    assert result.cycles["loop_energy_MJ_per_m3"].sum() == pytest.approx(work + chord, rel=2e-4)
    assert result.cycles["loop_energy_MJ_per_m3"].sum() == pytest.approx(work, rel=1e-3)
    assert (result.critical_cycle, result.failure_cycle, result.warnings) == (None, None, [])


def test_an_ideal_loop_is_measured(run):
    strain, stress = ideal_loop(0.006, samples=400)
    table = pd.DataFrame({"strain": np.tile(strain, 6) + 0.02, "stress_MPa": np.tile(stress, 6) + 25})
    result = run(table)
    row = result.cycles.iloc[3]
    assert result.to_dict()["modulus_MPa"] == pytest.approx(MODULUS, rel=1e-3)
    assert row["plastic_strain_range"] == pytest.approx(0.006, rel=1e-3)
    assert (row["mean_stress_MPa"], row["mean_strain"]) == pytest.approx((25, 0.02))
    shape = (1 - MASTER_EXPONENT) / (1 + MASTER_EXPONENT)
    assert row["loop_energy_MJ_per_m3"] == pytest.approx(shape * np.ptp(stress) * 0.006, rel=1e-4)
    assert row["accumulated_strain"] == pytest.approx(4 * 4 * strain.max())


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t.drop(columns="cycle"),
        lambda t: t.drop(columns=["cycle", "time_s"]),
        lambda t: t.assign(cycle=t["cycle"] - 1),
        lambda t: t.assign(cycle="Cycle " + t["cycle"].astype(str)),
        lambda t: t.assign(cycle=(t["cycle"] - 1) % 120 + 1),
        lambda t: t.assign(cycle=2 * t["cycle"] - (t.index % 61 < 30)),
        lambda t: t.assign(time_s=t["time_s"] % 10.01),
        lambda t: t.assign(strain=100 * t["strain"]).rename(columns={"strain": "Strain (%)"}),
        lambda t: t.drop(columns="strain"),
        lambda t: t[(t.index % 61 == 30) | (t.index % 61 == 60)],
        lambda t: t.assign(stress_MPa=t["stress_MPa"].mask(t.index == 3000, 5000)),
        lambda t: t.assign(strain=t["strain"].mask(t.index == 3000, 0.5)),
        from_zero,
    ],
    ids=[
        *(
            "plain",
            "no cycle",
            "no cycle or time",
            "from 0",
            "text",
            "restart",
            "half cycles",
            "clock resets",
        ),
        *("percent", "no strain", "peaks and valleys", "stress spike", "strain spike", "counter at zero"),
    ],
)
def test_life_does_not_depend_on_the_form(run, change):
    result = run(change(record(range(1, 210), 160, 200, noise=1.0)))
    assert result.failure_cycle == pytest.approx(200, abs=1)
    assert result.critical_cycle == pytest.approx(160, abs=3)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t.drop(columns="cycle"),
        lambda t: t.assign(cycle=[f"{n // 2}% Nf: Cycle {n}-{n + 1}" for n in t["cycle"]]),
        lambda t: t.sort_values("cycle", key=lambda cycle: cycle.astype(str), kind="stable"),
        lambda t: from_zero(record(range(1, 212), 160, 200, noise=1.0)).query("cycle in @SOME"),
    ],
    ids=["numbers", "time alone", "text", "out of order", "from zero strain"],
)
def test_only_some_cycles_logged(run, change):
    result = run(change(record(SOME, 160, 200, noise=1.0)))
    assert result.cycles["cycle"].tolist() == SOME
    assert result.failure_cycle == pytest.approx(200, abs=2)
    assert result.critical_cycle == pytest.approx(160, abs=6)
    assert result.half_life["loop_energy_MJ_per_m3"] == pytest.approx(3.835, rel=0.01)


def test_a_gap_at_the_tip_is_not_a_hold(run):
    table = record(range(1, 210), 160, 200, noise=1.0)
    tip = table.index % 61 == 30
    loop = pd.Series(tip).cumsum()
    logged = [1, 2, 3, 10, 50, 100, 150, 170, 190, 204]
    result = run(table[loop.isin(logged) | (tip & (loop - 1).isin(logged))].drop(columns="cycle"))
    assert result.cycles["cycle"].tolist() == logged
    assert "hold_min" not in result.cycles
    assert result.failure_cycle == 204


def test_a_hold_logged_by_its_ends_is_not_a_gap(run):
    table = record(range(1, 9), 160, 200, hold_minutes=60).drop(columns="cycle")
    cycles = run(table[~(table.index % 91).isin(range(31, 60))]).cycles
    assert cycles["cycle"].tolist() == list(range(1, 9))
    assert cycles["hold_min"].tolist() == pytest.approx([60] * 8)


def test_labels_without_numbers_are_counted_with_a_warning(run):
    table = record([1, 50, 100], 160, 200)
    result = run(table.assign(cycle=table["cycle"].map({1: "first", 50: "early", 100: "half"})))
    assert result.cycles["cycle"].tolist() == [1, 2, 3]
    assert any("hold no cycle numbers" in text for text in result.warnings)


def test_serrations_are_neither_cycles_nor_a_cusp(run):
    table = record(range(1, 40), 160, 200, samples=300, noise=1.0).drop(columns=["cycle"])
    random = np.random.default_rng(1)
    drops = np.convolve(random.random(len(table)) < 0.03, [20, 45, 60, 45, 30, 15], "same")
    drops = np.sign(table["stress_MPa"]) * drops * (table["stress_MPa"].abs() > 250)
    result = run(
        table.assign(stress_MPa=table["stress_MPa"] - drops, strain=table["strain"] - drops / MODULUS)
    )
    assert len(result.cycles) == 39
    assert set(result.to_dict()["critical_cycle_by"].values()) == {None}


def test_compression_first(run):
    table = from_zero(record(range(1, 12), 160, 200)).drop(columns="cycle")
    pulled, pushed = run(table), run(table.assign(strain=-table["strain"], stress_MPa=-table["stress_MPa"]))
    assert pushed.cycles["min_stress_MPa"].tolist() == (-pulled.cycles["max_stress_MPa"]).tolist()
    assert pushed.cycles["loop_energy_MJ_per_m3"].tolist() == pulled.cycles["loop_energy_MJ_per_m3"].tolist()


def test_every_sign_finds_the_knee(run):
    table = record(range(1, 210), 160, 200, noise=0.5)
    table["crack_length_mm"] = 0.001 * table["cycle"] + 0.002 * np.maximum(table["cycle"] - 160, 0) ** 2
    signs = run(table).to_dict()["critical_cycle_by"]
    assert [signs[name] for name in ("peak_stress", "loop_energy", "crack_length")] == pytest.approx(
        [160] * 3, abs=2
    )
    assert 160 < signs["cusp"] < 185


def test_a_sudden_break_is_failure_but_unloading_is_not(run):
    table = record(range(1, 61), 160, 200, noise=0.5).drop(columns=["cycle", "time_s"]).iloc[: 59 * 61 + 25]
    last = table["strain"].iloc[-1]
    broken = run(pd.concat([table, pd.DataFrame({"strain": [0.02, 0.09, 0.09], "stress_MPa": [30, 1, 0]})]))
    assert (broken.critical_cycle, broken.failure_cycle) == (59, 60)
    stopped = run(pd.concat([table, pd.DataFrame({"strain": [last - 0.002] * 2, "stress_MPa": [1, 0]})]))
    assert (stopped.critical_cycle, stopped.failure_cycle) == (None, None)


@pytest.mark.parametrize("noise", [0, 1.0])
@pytest.mark.parametrize("minutes", [0.05, 10])
def test_a_hold_gives_its_relaxation_integral(run, minutes, noise):
    result = run(
        record(range(95, 105), 160, 200, hold_minutes=minutes, samples=200, noise=noise).drop(columns="cycle")
    )
    peak, row = ideal_loop(0.006)[1].max(), result.half_life
    integral = peak * 60 * minutes * (0.7 + 0.3 * (1 - np.exp(-5)) / 5)
    assert len(result.cycles) == 10
    assert row["hold_min"] == pytest.approx(minutes, rel=0.01)
    assert row["stress_time_integral_MPa_s"] == pytest.approx(integral, rel=0.01)
    assert row["plastic_strain_range"] == pytest.approx(0.006 + 0.298 * peak / MODULUS, rel=0.02)
    assert result.relaxation()["stress_MPa"].iloc[-1] == pytest.approx(0.702 * peak, abs=4)


def test_a_compressive_hold_is_told_apart(run):
    table = record(range(1, 6), 160, 200, hold_minutes=2)
    cycles = run(table.assign(strain=-table["strain"], stress_MPa=-table["stress_MPa"])).cycles
    assert cycles["compression_hold_min"].tolist() == pytest.approx([2] * 5)
    assert "hold_min" not in cycles


@pytest.mark.parametrize("samples", [20, 50, 1000])
def test_a_sine_has_no_hold(run, samples):
    time = np.arange(8 * samples) / samples + 0.013
    table = {
        "time_s": time,
        "strain": 0.004 * np.sin(2 * np.pi * time),
        "stress_MPa": 400 * np.sin(2 * np.pi * time + 0.2),
    }
    cycles = run(pd.DataFrame(table), modulus=120_000).cycles
    assert "hold_min" not in cycles
    assert cycles["loop_energy_MJ_per_m3"][3] == pytest.approx(np.pi * 1.6 * np.sin(0.2), rel=0.02)


def test_force_and_extension_give_only_peaks_without_the_sizes(run):
    table = record(range(1, 5), 160, 200)
    machine = pd.DataFrame(
        {"Force (kN)": table["stress_MPa"] * 0.05, "Extensometer (mm)": table["strain"] * 12}
    )
    unscaled = run(machine)
    assert "give --area MM2" in repr(unscaled) and "--gauge-length MM" in repr(unscaled)
    assert list(unscaled.cycles) == [
        "cycle",
        "max_force_N",
        "min_force_N",
        "force_amplitude_N",
        "mean_force_N",
    ]
    assert unscaled.cycles["max_force_N"].tolist() == pytest.approx(50 * run(table).cycles["max_stress_MPa"])
    pd.testing.assert_frame_equal(run(machine, area=50, gauge_length=12).cycles, run(table).cycles)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(strain=100 * t["strain"]), r"test.csv: the strain range is 1.06.*strain=%"),
        (lambda t: t.assign(strain=20 * t["strain"], stress_MPa=t["stress_MPa"] / 5), "no metal's modulus"),
        (lambda t: t.rename(columns={"strain": "strain_pct"}), "no metal's modulus"),
        (lambda t: t.iloc[:25], "no complete strain cycle"),
        (lambda t: t.assign(strain=0.0), "no complete strain cycle"),
        (lambda t: t.assign(stress_MPa=0.0), "not tensile"),
        (lambda t: t.drop(columns="stress_MPa"), "has no stress column"),
        (lambda t: t.assign(specimen=t["cycle"].map(lambda n: "AB"[n > 2])), "holds 2 specimens"),
    ],
)
def test_bad_records(run, change, message):
    with pytest.raises(InputError, match=message):
        run(change(record(range(1, 5), 160, 200)))
