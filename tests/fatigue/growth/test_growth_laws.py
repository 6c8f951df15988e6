import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from crackfront.common.errors import InputError
from crackfront.fatigue import (
    CyclicLoad,
    Elber,
    Forman,
    Paris,
    fit_forman,
    fit_paris,
    growth_rates,
    predict_life,
)
from crackfront.specimens.cct import CentreCracked

SI = {"rate_unit": "m/cycle", "k_unit": "MPa sqrt(m)"}
PARIS, FORMAN, ELBER = Paris(1e-11, 3, **SI), Forman(1e-9, 2.7, 80, **SI), Elber(1e-11, 3, (0.5, 0.4), **SI)
PLATE = CyclicLoad(CentreCracked(1e6, 1, 1), 1e8, 0)


def test_rates_follow_the_formulas():
    assert PARIS.rate([20, 20], [0.5, -1]) == approx([8e-5, 1e-5])
    assert FORMAN.rate(20, 0.5) == approx(1e-6 * 20**2.7 / 20)
    assert FORMAN.rate(41, 0.5) == np.inf
    assert ELBER.rate([20, 20], [0.5, -1]) == approx([1e-8 * 14**3, 1e-8 * 5**3])


@pytest.mark.parametrize("law", [PARIS, FORMAN, ELBER])
@pytest.mark.parametrize("units", [("mm/cycle", "MPa sqrt(mm)"), ("in/cycle", "ksi sqrt(in)")])
def test_a_law_is_the_same_in_other_units(law, units):
    assert_allclose(law.to(*units).rate([8, 30], 0.2), law.rate([8, 30], 0.2))
    assert units[1] in str(law.to(*units))


def test_conversions_match_known_factors():
    assert approx(3.1623e-13, rel=1e-4, abs=0) == PARIS.to("mm/cycle", "MPa sqrt(mm)").C
    assert FORMAN.to("in/cycle", "ksi sqrt(in)").K_c == approx(80 / 1.0988, rel=1e-4)
    with pytest.raises(InputError, match="Did you mean 'mm/cycle'"):
        Paris(1, 3, rate_unit="mm/cycles", k_unit="MPa sqrt(m)")


@pytest.mark.parametrize("toughness", [None, 80])
def test_forman_is_recovered_across_stress_ratios(toughness):
    ratio = np.repeat([0, 0.5], 20)
    k_range = np.tile(np.linspace(15, 70, 20), 2) * (1 - ratio)
    law = fit_forman(k_range, FORMAN.rate(k_range, ratio), ratio, toughness=toughness).law
    assert_allclose([law.C, law.m, law.K_c], [1e-9, 2.7, 80], rtol=1e-5)


def test_forman_is_refused_without_an_upturn_or_below_a_survived_k():
    k = np.linspace(10, 30, 20)
    with pytest.raises(InputError, match="no upturn"):
        fit_forman(k, PARIS.rate(k), 0)
    with pytest.raises(InputError, match="not above the largest K_max, 30"):
        fit_forman(k, PARIS.rate(k), 0, toughness=25)


def test_bounds_cover_the_truth_when_specimens_differ():
    random, k, owner = np.random.default_rng(3), np.tile(np.geomspace(10, 40, 30), 8), np.arange(240) // 30
    hits = 0
    for _ in range(200):
        rate = PARIS.rate(k) * (k / 20) ** random.normal(0, 0.1, 8)[owner] * random.lognormal(0, 0.05, 240)
        low, high = fit_paris(k, rate, specimens=owner).bounds["m"]
        hits += low < 3 < high
    assert 180 <= hits <= 198


def test_bounds_cover_the_truth_when_rates_overlap():
    random, k = np.random.default_rng(4), np.geomspace(10, 40, 60)
    hits = {"m": 0, "K_c": 0}
    for _ in range(100):
        scatter = np.exp(np.convolve(random.normal(0, 0.02, 66), np.ones(7) / 7, "valid"))
        bounds = fit_paris(k, PARIS.rate(k) * scatter).bounds
        bounds["K_c"] = fit_forman(k, FORMAN.rate(k, 0.3) * scatter, 0.3).bounds["K_c"]
        for name, truth in (("m", 3), ("K_c", 80)):
            hits[name] += bounds[name][0] < truth < bounds[name][1]
    assert min(hits.values()) >= 88


@pytest.mark.parametrize("law", [PARIS, FORMAN, ELBER])
def test_compression_arrests_the_crack_where_k_is_cancelled(law):
    life = predict_life(law, PLATE, final_crack_length=10, k_res=lambda a: -PLATE.k_max(a) * a / 4)
    assert (life.end, life.cycles, life.crack_length) == ("arrest", np.inf, approx(4))
    assert np.isfinite(life.curve).all(axis=None)


def test_a_crack_may_be_shut_or_unstable_from_the_start():
    shut = predict_life(FORMAN, PLATE, k_res=lambda a: -50)
    assert (shut.end, shut.crack_length, shut.curve["da_dn_mm_per_cycle"].tolist()) == ("arrest", 1, [0])
    unstable = predict_life(PARIS, PLATE, toughness=2)
    assert (unstable.end, unstable.cycles) == ("instability", 0)


def test_a_stress_at_the_tip_acts_as_a_higher_mean_load():
    raised = predict_life(FORMAN, CyclicLoad(PLATE.specimen, 2e8, 0.5))
    welded = predict_life(FORMAN, PLATE, tip_stress=lambda a: 100)
    assert (welded.cycles, welded.crack_length) == approx((raised.cycles, raised.crack_length))


def test_compression_at_the_tip_does_not_put_off_instability():
    life = predict_life(FORMAN, PLATE, tip_stress=lambda a: -50)
    assert (life.end, life.crack_length) == ("instability", approx(640 / np.pi))


def test_a_long_noisy_record_is_averaged_and_a_jump_in_it_is_flagged(paris_record):
    cycles = np.linspace(0, paris_record[0][-1], 50_000)
    exact = 1000 * (5e-3**-0.5 - cycles * 1e-5 * np.pi**1.5 / 2) ** -2
    length = np.round(exact + np.random.default_rng(5).normal(0, 0.02, cycles.size), 2)
    assert len(growth_rates(cycles[::100], exact[::100], PLATE)) == 494
    rates = growth_rates(cycles, length, PLATE)
    assert rates["valid"].all()
    assert_allclose(rates["da_dn_mm_per_cycle"], PARIS.rate(rates["delta_k_MPa_sqrt_m"]), rtol=0.02)
    length[30_000:] -= 0.5
    assert set(growth_rates(cycles, length, PLATE)["reason"]) == {"", "the crack shrinks"}
