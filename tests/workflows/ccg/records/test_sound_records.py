"""Flawless records that look odd. Each in data/ is synthetic, built from the test formulas with a known law."""

import numpy as np
import pandas as pd
import pytest

import crackfront

OF_THE_RECORD = {"signal-jumps", "early-signal-rise", "initiation-noisy", "start-unclear", "load-changes"}


def codes(result):
    return {each["code"] for each in result.findings if each["level"] == "warning"}


@pytest.mark.parametrize("noise", [0, 0.003])
def test_the_final_length_is_the_last_reading_of_a_test_that_runs_away(stored, noise):
    def noisy(record):
        record.iloc[:, 2] += np.random.default_rng(0).normal(0, noise, len(record))
        return record

    result = crackfront.ccg(stored("runaway", noisy))
    assert (result.law.D, result.law.phi) == pytest.approx((0.02, 0.85), rel=0.02 if noise else 1e-3)
    assert result.specimens.initiation_time_h[0] == pytest.approx(568, rel=0.02 if noise else 1e-3)


def test_the_first_potential_is_the_first_reading_of_a_crack_that_starts_fast(make_case):
    time = np.linspace(0, 300, 3001)
    crack = 25 + 3 * np.sqrt(time / 300)
    potential = np.arccosh(np.cosh(np.pi * 10 / 200) / np.cos(np.pi * crack / 100))
    columns = {"time": time, "crack": None, "PD [mV]": potential, "displacement": 0.6 * np.sqrt(time / 300)}
    result = crackfront.ccg(make_case(columns, test={"probe_spacing": 10}))
    assert result.specimens.initiation_time_h[0] == pytest.approx(300 * (0.2 / 3) ** 2, rel=0.01)


@pytest.mark.parametrize("every", [1, 2])
@pytest.mark.parametrize("name", ["runaway", "no_jump", "no_settling"])
def test_a_fast_end_and_primary_creep_are_no_faults_of_the_record(stored, name, every):
    result = crackfront.ccg(
        stored(name, lambda record: record.iloc[::-every].iloc[::-1].combine_first(record[:1]))
    )
    assert codes(result) & OF_THE_RECORD == set()


def test_a_gauge_that_slips_in_the_last_row_still_jumps(stored):
    def slipped(record):
        record = record[:100].copy()
        record.iloc[-1, 1] += 0.5
        return record

    assert "signal-jumps" in codes(crackfront.ccg(stored("no_jump", slipped)))


def test_the_bend_of_a_sparse_record_is_no_noise(stored):
    assert codes(crackfront.ccg(stored("headline"))) & OF_THE_RECORD == set()


@pytest.mark.parametrize("state", ["plane_strain", "plane_stress"])
def test_an_uncracked_plate_creeps_in_uniaxial_stress(stored, state):
    result = crackfront.ccg(stored("shank", analysis={"state": state}))
    assert result.rates.uncracked_rate_mm_per_h.to_numpy() == pytest.approx(100 * 1e-15 * 80**5)
    assert (result.law.D, result.law.phi) == pytest.approx((0.03, 0.85), rel=0.01)


def test_so_does_its_primary_creep(stored):
    def crept(record):
        record.iloc[:, 1] += 100 * 1e-10 * 80**3 * record.iloc[:, 0] ** 0.4
        return record

    result = crackfront.ccg(stored("shank", crept, material={"primary": {"A": 1e-10, "n": 3, "p": 0.4}}))
    assert (result.law.D, result.law.phi) == pytest.approx((0.03, 0.85), rel=2e-3)


@pytest.mark.parametrize(("every", "is_known"), [(1, True), (40, False)])
def test_c_star_at_an_initiation_before_the_first_rate_is_right_or_blank(stored, every, is_known):
    """Steps of 2 mm put the first rate long after 0.2 mm. C* is known from the law and the record's growth rate."""
    case = stored("runaway", lambda record: record[:281:every], ccg={"crack_increment": 1.0})
    del case["test"]["final_crack_length"]
    result = crackfront.ccg(case)
    assert result.rates.crack_extension_mm[0] > 0.1
    record = pd.read_csv(stored("runaway")["test"]["record"]).to_numpy()
    true = (np.interp(568, record[:, 0], np.gradient(record[:, 2], record[:, 0])) / 0.02) ** (1 / 0.85)
    if every > 1:
        case["ccg"] = {"rate_method": "seven_point"}
        result = crackfront.ccg(case)
    found = result.initiation.c_star_N_per_mm_h[0]
    assert found == pytest.approx(true, rel=0.02) if is_known else np.isnan(found)


@pytest.mark.parametrize("state", ["plane_strain", "3d"])
def test_a_fit_has_one_figure_and_is_not_judged_against_itself(stored, state):
    result = crackfront.ccg(stored("headline", analysis={"state": state}, ccg={"partition": "standard"}))
    summary, shifts = result.to_dict(), result.sensitivity.set_index("route").largest_shift_pct
    assert summary["sensitivity"]["reference"] == "real curve, table"
    assert (
        summary["best"]["fit_shift_pct"] == pytest.approx(shifts["fit D, standard"])
        and shifts.abs().max() > 50
    )
    assert "same valid rows" not in summary["sensitivity"]["statement"]
    assert f"fit D moves C* by up to {shifts['fit D, standard']:+.1f} %" in " ".join(result.warnings)


@pytest.mark.parametrize("state", ["plane_strain", "plane_stress", "3d"])
@pytest.mark.parametrize(
    "settings", [{"partition": "standard"}, {"partition": "table"}, {"partition": "direct", "eta": 2.2}]
)
@pytest.mark.parametrize("name", ["headline", "runaway"])
def test_the_steps_multiply_to_the_gap_in_every_row(stored, name, settings, state):
    result = crackfront.ccg(stored(name, test={"load": 9000}, analysis={"state": state}, ccg=settings))
    best, rates = result._content.best, result.rates[result.rates.valid]
    product = np.prod(
        [1 + best.rows[step.name][rates.index] / 100 for step in best.planned if step.is_taken], axis=0
    )
    assert len(rates) > 3
    assert product == pytest.approx((rates.c_star_N_per_mm_h / rates.c_star_best_N_per_mm_h).to_numpy())
