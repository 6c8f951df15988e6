"""The creep-fatigue models, on numbers whose powers come out even."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from crackfront import fatigue
from crackfront.common.errors import InputError
from crackfront.fatigue.creep import comparison, hong_nam, process_zone


def test_hong_nam():
    # Q/RT = 25, so the bracket is e^-25 x 32 and its power e^10/4; the strain's power is 0.01^-1.5.
    model = fatigue.HongNam(2e-4, 1.5, 25 * 8.314462618e-3 * 900)
    assert model.cycles(0.01, 32 * 900, 900) == pytest.approx(0.05 * 22026.4658)
    assert fatigue.hold_time_cycles(900, 2, 486) == pytest.approx(100)


def test_a_temperature_in_celsius_is_told_by_the_activation_energy():
    # 32 R is 0.26606 kJ/(mol K).
    cases = {(600, 160): True, (600, 159): False, (672, 0): True, (673, 0): False, (700, 300): False}
    assert {case: hong_nam.too_cold_to_creep(*case) for case in cases} == cases


def test_hold_exponent_of_each_level():
    rows = [(900, 0.01, 2, 800), (900, 0.011, 32, 200), (900, 0.02, 3, 300), (900, 0.02, 6, 150)]
    rows += [(950, 0.02, 5, 100), (950, 0.02, 9, 90), (900, 0.01, 0, 3000)]
    tests = pd.DataFrame(rows, columns=["temperature_K", "total_strain_range", "hold_min", "cycles"])
    expected = np.array([[900, 0.0105, 2, -0.5], [900, 0.02, 2, -1]])
    assert hong_nam.hold_exponents(tests).to_numpy() == pytest.approx(expected)


def test_hong_nam_fitted_at_one_temperature():
    """N = 3 dep^-1.5 (integral/T)^-0.4. The original model's power of -0.6 meets it at the geometric mean."""
    columns = {"temperature_K": 900.0, "plastic_strain_range": [0.01, 0.04], "cycles": [750, 375]}
    tests = pd.DataFrame(columns | {"stress_time_integral_MPa_s": [32 * 900, 900]})
    modified, original, _ = hong_nam.hong_nam_models(0)
    constants = modified.fit(tests)
    assert constants == pytest.approx({"C": 3, "m_prime": 1.5, "temperature_K": 900})
    assert original.fit(tests)["C"] == pytest.approx(3 * 0.02**-0.9)
    lives = modified.life(constants, tests.assign(temperature_K=[901.5, 897.5]))
    assert lives == pytest.approx([750, np.nan], rel=1e-3, nan_ok=True)


def test_process_zone():
    # The peak stress is 1500 x 0.0016^0.25 = 300 MPa, and ln(a_f/a_i) = 3.
    zone = fatigue.ProcessZone(1500, 0.25, 100, 600, initial_crack=0.1, final_crack=0.1 * math.e**3)
    assert zone.exponents == pytest.approx({"oh_nam": 4 / 7, "tomkins": 2 / 3, "morrow": 4 / 9})
    assert zone.cyclic_zone(0.0016, 3, 0.05) == pytest.approx(1.35)
    assert zone.process_zone(0.0016, 3, 0.05) == pytest.approx(1.35 / 32)
    assert zone.growth_rate(0.0016, 3, 0.05) == pytest.approx(5 * 0.0016 * 1.35 / 2)
    assert zone.cycles(0.0016, 0.05) == pytest.approx(3 / 0.0018)
    assert zone.tomkins_cycles(0.0016) == pytest.approx(3 * 12 * 4 / 0.0016 / 9.8696044)


def test_tables_of_the_process_zone():
    material = dict(zip(process_zone.CYCLIC_COLUMNS, (1500, 0.25, 100, 600), strict=True))
    tests = pd.DataFrame(
        material
        | {
            "temperature_K": [800, 800, 900],
            "plastic_strain_range": [0.0016, 0.0256, 0.0016],
            "cycles": [1600, 25, 800],
        }
    )
    constants = process_zone.process_zone_models(0.1, 0.1 * math.e**3)[0].fit(tests)
    first = process_zone.zone_table(constants, tests).iloc[0]
    alpha_f, final = 3 / (0.036 * 1600), 0.1 * math.e**3
    assert list(first) == pytest.approx(
        [alpha_f, 9 * alpha_f * final, 9 * alpha_f * final / 32, 3 * final / 1600]
    )
    measured = process_zone.exponent_table(constants, tests)["measured_exponent"]
    assert list(measured) == pytest.approx([2 / 3, np.nan], nan_ok=True)


def test_comparison_models():
    assert fatigue.linear_damage_cycles(1000, 3, 750, 0.6) == pytest.approx(120)
    assert comparison.partition_strain(9, 5, 2) == {"pp": 4, "cp": 3, "pc": 0, "cc": 2}
    assert comparison.partition_strain(9, 2, 9) == {"pp": 0, "cp": 0, "pc": 7, "cc": 2}
    assert comparison.partition_strain(9, 2) == {"pp": 7, "cp": 2, "pc": 0, "cc": 0}
    lines = {"pp": (0.1, 0.25), "pc": (0.2, 1 / 3)}
    assert fatigue.partitioning_cycles({"pp": 0.006, "pc": 0.004, "cc": 0}, lines) == pytest.approx(
        1 / 1.1e-4
    )
    assert fatigue.ostergren_frequency(3, 5) == 1 / 8
    assert fatigue.ostergren_frequency(3, 5, 7, waveform=True) == 1 / 3
    assert fatigue.ostergren_cycles(300, 0.01, 15, 0.25, frequency=0.1) == pytest.approx(625)
    assert fatigue.ostergren_cycles(300, 0.01, 15, 0.25, 0.5) == pytest.approx(625)
    assert fatigue.ostergren_cycles(300, 0.01, 15, 0.25, 0.75, 1 / 625) == pytest.approx(125)
    assert fatigue.saxena_growth_rate(16, 81, 1e-8, 3, 2e-6, 0.75) == pytest.approx(4.096e-5 + 2e-6 * 64 * 3)
    assert comparison.interactive_damage_cycles(1 / 400, 0.06) == pytest.approx(100)


@pytest.mark.parametrize("p", [-0.1, 0, 1, 1.1])
def test_saxena_needs_a_power_that_can_be_integrated(p):
    with pytest.raises(InputError, match="between 0 and 1"):
        fatigue.saxena_growth_rate(16, 81, 1e-8, 3, 2e-6, p)


@pytest.mark.parametrize(("rise", "fall"), [(90, 4), (4, 90)])
def test_majumdar_maiya_solves_its_own_rate_equations(rise, fall):
    """Slow-fast grows cavities, and fast-slow cannot shrink them. The cycle ends with a pause."""
    model = fatigue.MajumdarMaiya(
        tension=3, compression=1.2, cavity=0.7, alpha=1.5, m=0.8, k=0.7, k_cavity=0.4
    )
    swept = quad(lambda strain: abs(strain) ** 0.8, -0.003, 0.005, points=[0])[0]
    up, down = 0.008 / rise, 0.008 / fall
    crack = swept * (3 * up**-0.3 + 1.2 * down**-0.3)
    cavities = max(0.7 * swept * (up**-0.6 - down**-0.6), 0)
    cycles = model.cycles([0, rise, 94, 99], [-0.003, 0.005, -0.003, -0.003], [0.5, 0.3, -0.4, 0.5])
    assert crack * (cycles + 1.5 * cavities * cycles**2 / 2) == pytest.approx(1)
