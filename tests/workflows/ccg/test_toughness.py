"""The creep toughness, and its fits over a series."""

import numpy as np
import pytest

import crackfront
from crackfront.specimens.ct import CompactTension
from crackfront.validation.synthetic import ccg as synthetic

ELASTIC = {"ramberg_osgood": None}
MODULUS = 160000 / 0.91
K = 10000 * 9.659 / (25 * 20 * 50) ** 0.5


def test_toughness_by_hand_with_the_plastic_area_from_the_ramp(make_case):
    ramp, held = np.linspace(0, 1, 21), np.linspace(0, 300, 301)[1:]
    columns = {
        "time": np.append(0.01 * ramp, 0.01 + held),
        "load [N]": np.append(10000 * ramp, np.full(held.size, 10000)),
        "displacement": np.append(
            0.088 * ramp + 0.05 * np.clip(ramp - 0.7, 0, 1) / 0.3, 0.138 + 0.004 * held
        ),
        "crack": np.append(np.full(ramp.size, 25), 25 + 0.01 * held),
    }
    result = crackfront.ccg(make_case(columns, material=ELASTIC, ccg={"eta": 2.2}))
    for row, hours in zip(result.initiation.itertuples(), (20, 50), strict=True):
        midway = CompactTension(50, 25 + row.extension_mm / 2, 25, 0.2).stress_intensity(10000)
        crept = 0.004 * hours - row.extension_mm * 2 * 20 * midway**2 / MODULUS / 10000
        j = 2.2 * 10000 / (20 * 25) * 7 / 8 * (0.05 + crept)
        assert row.toughness_MPa_sqrt_m == pytest.approx(((K**2 + MODULUS * j) / 1000) ** 0.5, rel=0.002)
        assert (row.initiation_time_h, row.plastic_from) == (pytest.approx(hours, abs=0.02), "ramp")


@pytest.mark.parametrize("name", ["ct", "cct_load_line", "cct_opening"])
def test_creep_j_is_the_time_integral_of_finite_element_c_star(make_case, name):
    """At the initial crack: the test's own C* has risen a little by initiation."""
    setup = synthetic.SETUPS[name]
    plate = {"type": "cct", "width": 100, "thickness": 10, "side_groove": 0}
    test = {
        "load": setup.load,
        "gauge_length": setup.gauge_length,
        "displacement": setup.gauge or "load_line",
    }
    case = make_case(
        specimen={} if name == "ct" else plate,
        material={
            "modulus": 140000,
            "ramberg_osgood": {"sigma_0": 105, "alpha": 2.67, "n": 5.02},
            "norton": {"A": 2e-14, "n": 5},
        },
        test=test | {"record": synthetic.synthetic_record(name, noise=0)},
        ccg={"eta": "computed"},
    )
    row = crackfront.ccg(case).initiation.iloc[0]
    assert row.j_creep_N_per_mm == pytest.approx(
        0.2 / 0.1 * synthetic.Truth(name)("c_star_N_per_mm_h", 25.1) ** 0.15, rel=0.03
    )
    assert row.plastic_from == "material"


def test_a_series_is_fitted_against_time_and_c_star(make_case):
    """The same record on slower clocks: one toughness, and a time that goes as 1/C*."""
    case, tests, time = make_case(), [], np.linspace(0, 300, 31)
    for slowness in (1, 3, 10):
        record = {
            "time [h]": slowness * time,
            "displacement [mm]": 0.002 * time,
            "crack length [mm]": 25 + time / 100,
        }
        tests.append({"record": record, "load": 10000, "name": str(slowness)})
    result = crackfront.ccg(case | {"test": tests})
    fits, first = result.initiation_fits, result.initiation[:2]
    assert fits[["j", "k"]].to_numpy() == pytest.approx(np.array([[0, 1], [0, 1]]), abs=1e-6)
    assert fits.H_MPa_sqrt_m.to_numpy() == pytest.approx(first.toughness_MPa_sqrt_m)
    assert fits.B_h.to_numpy() == pytest.approx(first.initiation_time_h * first.c_star_N_per_mm_h)
    transition = result.specimens.transition_time_h
    assert (transition / transition[0]).tolist() == pytest.approx([1, 3, 10])
    assert len(result.plot("initiation").axes[0].lines) == 4


def test_no_toughness_where_the_crack_stops_short_or_creep_is_negative(make_case):
    time = np.linspace(0, 300, 31)
    short = crackfront.ccg(make_case({"crack": 25 + 0.001 * time}))
    assert short.initiation.toughness_MPa_sqrt_m.isna().tolist() == [False, True]
    stiff = crackfront.ccg(make_case({"displacement": 1e-6 * time}))
    assert any("no creep toughness" in text for text in stiff.warnings)
