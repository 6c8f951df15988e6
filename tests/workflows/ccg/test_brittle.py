"""brittle.csv is synthetic: da/dt = 1e-11 K^6, in mm/h and MPa sqrt(m)."""

import numpy as np
import pytest
from scipy.integrate import quad

import crackfront


def k_at(crack):
    """Srawley's K of that C(T), written out."""
    x = crack / 50
    shape = (2 + x) * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4) / (1 - x) ** 1.5
    return 12000 * shape / np.sqrt(25 * 20 * 50 * 1000)


def test_a_creep_brittle_test_gets_its_law_in_k(stored):
    result = crackfront.ccg(stored("brittle"))
    law = result.to_dict()["k_law"]
    assert law["m"] == pytest.approx(6, abs=0.01) and law["A"] * 25 ** law["m"] == pytest.approx(
        1e-11 * 25**6, rel=2e-3
    )
    assert result.law is None and not result.rates.valid.any()
    assert list(result.rates.valid_k) == list(result.rates.crack_extension_mm >= 0.2)
    test = result.specimens.iloc[0]
    assert test.creep_brittle and test.valid
    assert test.initiation_time_h == pytest.approx(quad(lambda a: 1e11 / k_at(a) ** 6, 25, 25.2)[0], rel=1e-3)
    assert [each["code"] for each in result.findings] == ["no-plastic-law"]
    assert result.plot("k").axes[0].get_xlabel() == "K (MPa √m)"


def test_noise_that_makes_the_creep_rate_negative_costs_no_rows(stored):
    def noisy(record):
        record.iloc[:, 1] += np.random.default_rng(0).normal(0, 4e-5, len(record))
        return record

    result = crackfront.ccg(stored("brittle", noisy))
    assert (result.rates.valid_k & (result.rates.creep_rate_mm_per_h < 0)).any()
    assert result.k_law.m == pytest.approx(6, abs=0.01)


def test_neither_a_ductile_test_nor_a_gauge_in_the_wrong_unit_gives_a_law_in_k(stored):
    assert crackfront.ccg(stored("runaway")).to_dict()["k_law"] is None

    def in_inches(record):
        record.iloc[:, 1] /= 25.4 * 4
        return record

    result = crackfront.ccg(stored("runaway", in_inches))
    assert result.k_law is None and any("negative creep rate" in text for text in result.warnings)


def test_a_series_of_both_kinds_gets_both_laws(stored):
    case = stored("runaway")
    result = crackfront.ccg(case | {"test": [case["test"], stored("brittle")["test"]]})
    assert (result.law.phi, result.k_law.m) == pytest.approx((0.85, 6), rel=2e-3)
    assert set(result.rates.specimen[result.rates.valid_k]) == {"brittle"}
