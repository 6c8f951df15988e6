"""Each comparison model gets back the constants of a table that obeys it, and then ranks first."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from crackfront.common.errors import InputError
from crackfront.fatigue import MajumdarMaiya, partitioning_cycles
from crackfront.workflows.creep_fatigue.run import creep_fatigue

RANDOM = np.random.default_rng(3)
STRAIN, CREEP = RANDOM.uniform(0.004, 0.02, 9), RANDOM.uniform(0.0002, 0.002, 9)
HOLD, PUSH, STRESS = RANDOM.uniform(1, 60, 9), RANDOM.uniform(0, 20, 9), RANDOM.uniform(200, 400, 9)
TESTS = pd.DataFrame(
    {
        "plastic_strain_range": STRAIN,
        "creep_strain_range": CREEP,
        "hold_min": HOLD,
        "compression_hold_min": PUSH,
        "ramp_time_s": 30,
        "max_stress_MPa": STRESS,
        "continuous_cycles": 0.2 / STRAIN**2,
        "rupture_time_h": 1e12 / STRESS**4,
    }
)
CRACK, CAVITY = 5 * (STRAIN / 2) ** 1.8, 20 * (STRAIN / 2) ** 0.8 * (CREEP / HOLD) ** 0.6 * HOLD
CASES = {
    "linear_damage": (0.6 / (STRAIN**2 / 0.2 + HOLD / 60 * STRESS**4 / 1e12), [0.6]),
    "strain_range_partitioning": (
        STRAIN / ((STRAIN - CREEP) * (STRAIN / 0.5) ** (1 / 0.6) + CREEP * (STRAIN / 0.1) ** (1 / 0.6)),
        [0.6, 0.5, 0.1],
    ),
    "ostergren_frequency": ((300 / (STRESS * STRAIN)) ** 2 * (0.5 + HOLD + PUSH) ** -0.3, [300, 0.5, 0.7]),
    "ostergren_waveform": (
        (300 / (STRESS * STRAIN)) ** 2 * (0.5 + np.maximum(HOLD - PUSH, 0)) ** -0.3,
        [300, 0.5, 0.7],
    ),
    "ductility_exhaustion": (1 / ((STRAIN - CREEP) / 8 + CREEP / 0.3), [8, 0.3]),
    "majumdar_maiya": ((np.sqrt(1 + 2 * CAVITY / CRACK) - 1) / CAVITY, [5, 0.8, 20, 0.6]),
}


@pytest.mark.parametrize("model", CASES)
def test_constants_are_recovered(model):
    cycles, constants = CASES[model]
    result = creep_fatigue(TESTS.assign(cycles=cycles), model=model)
    assert list(result.to_dict()["sets"][0]["constants"][model].values()) == pytest.approx(
        constants, rel=1e-4
    )
    assert result.models.set_index("model").loc[model, "leave_one_out_worst_factor"] == pytest.approx(
        1, abs=1e-4
    )
    assert result.models["leave_one_out_worst_factor"][0] == pytest.approx(1, abs=1e-4)


def test_saxena_from_growth_rates(tmp_path):
    delta_k, hold = (grid.ravel() for grid in np.meshgrid([10.0, 20, 40], [0.0, 1, 10, 100]))
    rate = 1e-8 * delta_k**3 + 2e-6 * delta_k**1.2 * hold**0.4
    result = creep_fatigue(
        pd.DataFrame({"delta_k_MPa_sqrt_m": delta_k, "hold_min": hold, "da_dn_mm_per_cycle": rate})
    )
    predicted = result.predict(delta_k_MPa_sqrt_m=30, hold_min=50).table["predicted_da_dn_mm_per_cycle"][0]
    assert predicted == pytest.approx(1e-8 * 30**3 + 2e-6 * 30**1.2 * 50**0.4, rel=1e-5)
    assert (result.write(tmp_path) / "report.html").exists()


def test_a_constant_with_no_effect_is_flagged():
    result = creep_fatigue(TESTS.assign(cycles=0.2 / CREEP), model="ductility_exhaustion")
    assert any("do not fix fatigue_ductility" in text for text in result.warnings)


def test_damage_rates_against_their_differential_equations():
    model = MajumdarMaiya(tension=40, compression=10, cavity=3, alpha=0.5, m=1, k=0.8, k_cavity=0.6)
    life = model.cycles([0, 400, 404], [-0.02, 0.02, -0.02], [0, 300, -600])

    def rates(time, state):
        pulled = time % 404 < 400
        rate = 1e-4 if pulled else 1e-2
        strain = abs(np.interp(time % 404, [0, 400, 404], [-0.02, 0.02, -0.02]))
        crack = (40 if pulled else 10) * (1 + 0.5 * state[1]) * strain * rate**0.8
        return [crack, (3 if pulled else -3) * strain * rate**0.6]

    damage = solve_ivp(rates, (0, 404 * life), [0, 0], max_step=2, rtol=1e-5).y[0, -1]
    assert damage == pytest.approx(1, rel=0.02)


def test_partitioning_needs_a_line_for_each_kind():
    with pytest.raises(InputError, match="no cp line"):
        partitioning_cycles({"pp": 0.01, "cp": 0.001}, {"pp": (0.5, 0.6)})
