"""Strain-life and loop energy, on numbers whose powers come out even."""

import math

import numpy as np
import pytest

from crackfront import fatigue
from crackfront.common.errors import InputError
from crackfront.fatigue.cyclic.masing import fit_master_curve, rising_branch
from crackfront.fatigue.cyclic.record.loops import Loop

STRAIN_LIFE = fatigue.StrainLife(200_000, 1000, -0.1, 0.32, -0.5)


def test_cyclic_curve():
    curve = fatigue.CyclicCurve(200_000, 1200, 0.2)
    assert curve.strain_amplitude(300) == pytest.approx(0.0015 + 1 / 1024)
    assert curve.stress_amplitude([0.0015 + 1 / 1024, 1e-6]) == pytest.approx([300, 0.2])


def test_strain_life_with_a_mean_stress():
    # At 512 cycles (2N)^b is 1/2 and (2N)^c is 1/32.
    assert STRAIN_LIFE.strain_amplitude(512) == pytest.approx(0.0125)
    assert STRAIN_LIFE.cycles([0.0125, 0.012, 0.0135], [0, 200, -400]) == pytest.approx([512] * 3)
    assert STRAIN_LIFE.swt_cycles(0.01, 625) == pytest.approx(512)  # 625 x 0.01 = 500 x 0.0125


def test_strain_life_ends_at_one_reversal_and_at_1e15_cycles():
    law = fatigue.StrainLife(200_000, 1000, -0.1, 0.05, -0.5)
    amplitudes = [0.054, 0.056, 0.005 * 1.9e15**-0.1 + 0.05 * 1.9e15**-0.5, 0.005 * 2.1e15**-0.1]
    assert list(np.isnan(law.cycles(amplitudes))) == [False, True, False, True]
    assert list(np.isnan(law.swt_cycles(0.05, [1080, 1120]))) == [False, True]


@pytest.mark.parametrize("change", [{"b": 0}, {"b": 0.1}, {"c": 0}, {"c": 0.5}, {"modulus": 4999}])
def test_impossible_constants_are_refused(change):
    with pytest.raises(InputError):
        fatigue.StrainLife(**vars(STRAIN_LIFE) | change)


def test_loop_energy():
    assert fatigue.masing_energy(600, 0.01, 0.2) == pytest.approx(4)
    # The master loop's 2/3 x 510 x 0.01, and a strip of 90 x 0.01.
    assert fatigue.non_masing_energy(600, 0.01, 0.2, 90) == pytest.approx(4.3)


def bilinear_loop(plastic_range, knee):
    """Elastic up to `knee`, then hardening by 5,000 MPa a unit of plastic strain; E is 200 GPa."""
    stress = np.array([0, knee, knee + 5000 * plastic_range])
    strain = stress / 2e5 + [0, 0, plastic_range]
    return Loop(*(np.append(x, x[-1] - x[1:]) - x[-1] / 2 for x in (strain, stress)))


@pytest.mark.parametrize(("rise", "masing"), [(0, True), (10, True), (40, False)])
def test_mismatch_of_loops_whose_knee_has_risen(rise, masing):
    """Past both knees, at one total strain, the branches are rise x 40/41 apart. That is 80 % of the small loop."""
    master = fit_master_curve([bilinear_loop(0.02, 400 + rise), bilinear_loop(0.008, 400)], 2e5)
    assert master.mismatch == pytest.approx([rise * 40 / 41 * math.sqrt(0.8) / 440, 0], rel=0.02, abs=1e-12)
    assert master.masing == masing


def test_a_branch_starts_after_the_relaxation_in_a_compressive_hold():
    loop = Loop(np.array([-5, -5, -5, -3, 5, 3]) * 1e-3, np.array([-300, -280, -250, 150, 300, -100.0]))
    assert np.array(rising_branch(loop)) == pytest.approx(np.array([[0, 0.002, 0.01], [0, 400, 550]]))


def test_the_smallest_loop_is_not_shifted_and_must_be_plastic():
    assert fit_master_curve([bilinear_loop(0.02, 440), bilinear_loop(0.008, 400)], 2e5).shifts[1] == 0
    with pytest.raises(InputError, match="all but elastic"):
        fit_master_curve([bilinear_loop(0.02, 440), bilinear_loop(1e-5, 400)], 2e5)
