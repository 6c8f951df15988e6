"""Growth laws, the cycle at the tip, the weight function and lives, against closed forms and arithmetic."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from crackfront.common.errors import InputError
from crackfront.fatigue import (
    CentreCracked,
    CyclicLoad,
    Elber,
    Forman,
    MeasuredProfile,
    Paris,
    predict_life,
    residual_k,
)
from crackfront.fatigue.growth.loading import closure_plastic_zone, plastic_zone

SI = {"rate_unit": "m/cycle", "k_unit": "MPa sqrt(m)"}
PARIS = Paris(1e-11, 3, **SI)
# 100 MPa on so wide a plate that K = 100 sqrt(pi a).
WIDE = CyclicLoad(CentreCracked(1e6, 1, 1), 1e8, 0)
LIFE = 776_634.4  # 2 (0.001^-0.5 - 0.01^-0.5)/(1e-11 100^3 pi^1.5)
PLATE = CyclicLoad(CentreCracked(120, 20, 10), 72_000, 0.25)
K_MAX = 16.16128  # 60 sqrt(0.02 pi/cos 30)


def test_rates():
    assert PARIS.rate([20, 20, 30], [0, 0.6, -0.5]) == pytest.approx([8e-5] * 3)
    assert Forman(1e-9, 3, 50, **SI).rate(20, [0.2, -1, 0.6, 0.7]) == pytest.approx(
        [4e-4, 1e-4, np.inf, np.inf]
    )
    # U is 0.7, then held at 1, then 0.5 of the tensile half.
    assert Elber(1e-11, 3, (0.5, 0.8), **SI).rate(20, [0.25, 0.9, -1]) == pytest.approx(
        [2.744e-5, 8e-5, 1.25e-6]
    )
    assert Elber(1e-11, 3, **SI).rate([20, 0]) == pytest.approx([8e-5, 0])


def test_a_crack_must_open_at_every_stress_ratio():
    with pytest.raises(InputError, match="above zero"):
        Elber(1e-11, 3, (0.5, -0.6), **SI)


def test_constants_in_inches():
    """1 ksi sqrt(in) is 1.098843 MPa sqrt(m)."""
    law = Forman(1e-9, 3.5, 50, **SI).to("in/cycle", "ksi sqrt(in)")
    assert (1e9 * law.C, law.K_c, law.toughness) == pytest.approx(
        (1.098843**2.5 / 0.0254, 50 / 1.098843, 50), rel=1e-5
    )
    coefficient = PARIS.to("mm/cycle", "MPa sqrt(mm)").C
    assert coefficient == pytest.approx(3.162278e-13, rel=1e-6, abs=0)


def test_the_cycle_at_the_tip():
    assert (PLATE.load_range, PLATE.max_stress) == pytest.approx((54_000, 60))
    assert (PLATE.k_max(20), PLATE.k_range(20)) == pytest.approx((K_MAX, 0.75 * K_MAX))
    residual = PLATE.k_from_tip_stress(20, [40, -35, -59, -61])
    assert PLATE.effective_ratio(20, residual) == pytest.approx([55 / 100, -20 / 25, -44, -np.inf])
    assert PLATE.acting_residual_stress(0.8) == pytest.approx(1.7724539 * 0.8 * 45 - 60)
    assert list(PLATE.ligament_yields([41.9, 42.1], 250)) == [False, True]  # 1.25 x 7200/250 = 2 x 18 mm


def test_plastic_zones():
    # (30/400)^2 m is 5.625 mm.
    assert plastic_zone(30, 400, "plane_stress") == pytest.approx(1.790493)
    assert plastic_zone(30, 400, "plane_strain") == pytest.approx(0.596831)
    assert closure_plastic_zone(60, 400) == pytest.approx(5.625)


@pytest.mark.parametrize("crack", [10, 30, 42])
def test_strip_weight_function_against_tadas_own_form(crack):
    """His pair of point forces, integrated in x by adaptive quadrature."""
    tip = math.pi * crack / 100

    def opened(x):
        factor = 1 + 0.297 * math.sqrt(1 - (x / crack) ** 2) * (1 - math.cos(tip))
        weight = factor * math.sqrt(math.tan(tip) / (1 - (math.cos(tip) / math.cos(math.pi * x / 100)) ** 2))
        return (100 - 3 * x) * 2 / math.sqrt(100) * weight

    expected = quad(opened, 0, crack)[0] / math.sqrt(1000)
    assert residual_k(MeasuredProfile([0, 50], [100, -50]), crack, 100) == pytest.approx(expected)


def test_weight_function_of_a_band_of_stress():
    band = MeasuredProfile([0, 3, 3 + 1e-9], [100, 100, 0])
    assert residual_k(band, 0.1) == pytest.approx(math.sqrt(math.pi))
    assert residual_k(band, 10) == pytest.approx(200 * math.sqrt(0.01 / math.pi) * math.asin(0.3))


@pytest.mark.parametrize("crack", [0, -1, 50, 60])
def test_a_crack_outside_the_strip_is_refused(crack):
    with pytest.raises(InputError, match="within the plate"):
        residual_k(MeasuredProfile([0], [100]), crack, 100)


@pytest.mark.parametrize(
    ("acting", "factor"),
    [
        ({}, 1),
        ({"u": lambda a: 0.5}, 8),
        ({"tip_stress": lambda a: -50}, 8),
        ({"k_res": lambda a: -0.75 * WIDE.k_max(a)}, 64),
    ],
)
def test_life_goes_as_the_open_range_cubed(acting, factor):
    life = predict_life(PARIS, WIDE, final_crack_length=10, **acting)
    assert (life.cycles, life.crack_length, life.end) == (pytest.approx(factor * LIFE), 10, "final_length")
    share = (1 - life.curve["crack_length_mm"] ** -0.5) / (1 - 10**-0.5)
    assert life.curve["cycles"].to_numpy() == pytest.approx(factor * LIFE * share.to_numpy())


def test_residual_k_counts_towards_instability():
    life = predict_life(PARIS, WIDE, toughness=30, k_res=lambda a: 10)
    assert (life.end, life.crack_length) == ("instability", pytest.approx(40 / math.pi, rel=1e-8))
    assert life.curve["effective_stress_ratio"].iloc[-1] == pytest.approx(1 / 3)
    at_once = predict_life(PARIS, WIDE, toughness=5)
    assert (at_once.end, at_once.cycles, at_once.crack_length, len(at_once.curve)) == ("instability", 0, 1, 1)


def test_a_crack_arrests_where_it_is_held_shut():
    life = predict_life(PARIS, WIDE, final_crack_length=10, tip_stress=lambda a: -25 * a)
    assert (life.end, life.cycles, life.crack_length) == ("arrest", math.inf, pytest.approx(4))
    assert 3.95 < life.curve["crack_length_mm"].iloc[-1] < 3.99
    shut = predict_life(PARIS, WIDE, final_crack_length=10, tip_stress=lambda a: -200)
    assert (shut.end, shut.crack_length, len(shut.curve)) == ("arrest", 1, 1)


def test_a_stable_crack_is_given_up_near_the_edge():
    life = predict_life(PARIS, PLATE, toughness=1e4)
    assert (life.end, life.crack_length) == ("end_of_ligament", pytest.approx(57))
    for final in (19, 20, 60, 61):
        with pytest.raises(InputError, match="cannot grow"):
            predict_life(PARIS, PLATE, final_crack_length=final)


@pytest.mark.parametrize("cycle", [(-0.1, 0), (10, 1), (10, 1.5)])
def test_an_impossible_cycle_has_no_rate(cycle):
    with pytest.raises(InputError, match="negative range"):
        PARIS.rate(*cycle)
