"""The partition, eta and the gauge's ratio on h tables simple enough for calculus; the law against SciPy."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from crackfront.creep import mouth
from crackfront.creep.partitions.direct import direct_slopes
from crackfront.creep.partitions.standard import standard_slopes
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.growth_law import fit_growth_law
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import HFunctions

MATERIAL = Material(150_000, 0.3, RambergOsgood(150, 2, 4))
PLATE = CentreCracked(120, 20, 10, side_groove=0.1)
COMPACT = CompactTension(50, 30, 25)


def table(h2):
    """For a/W of 0.25 and 0.75, each at n of 1 and 4. Between them ln h is linear in ln(a/b) and in ln n."""
    grid = {"a_over_W": [0.25, 0.25, 0.75, 0.75], "n": [1, 4, 1, 4]}
    return HFunctions(grid | {"h1": [2.5] * 4, "h2": h2, "h3": [1.5] * 4}, "")


CONSTANT_H = table([3] * 4)
# h2/h3 = 4 n b/a, and the knife edges double the front face's distance from the load line.
MOUTH = Setup(
    name="",
    specimen=COMPACT,
    load=8000,
    gauge="mouth",
    gauge_offset=12.5,
    solid_functions=table([18, 72, 2, 8]),
)


@pytest.mark.parametrize(("gauge", "h"), [("load_line", 1.5), ("opening", 3)])
def test_direct_plastic_slope_within_the_table_at_its_ends_and_outside(gauge, h):
    setup = Setup(name="", specimen=PLATE, load=72_000, gauge=gauge, own_h_table=CONSTANT_H)
    crack = np.array([15, 20, 45, 46.0])
    found = direct_slopes(setup, MATERIAL, "plane_stress", crack)
    ligament = np.where(crack <= 45, 60 - crack, np.nan)
    load_ratio = 72_000 / (2 * 9 * 150 * ligament)
    assert found.plastic == pytest.approx(
        0.002 * h * load_ratio**4 * (1 + 4 * crack / ligament), rel=3e-4, nan_ok=True
    )
    assert found.plastic_j == pytest.approx(0.75 * ligament * crack / 60 * load_ratio**5, nan_ok=True)
    assert found.at_gauge == pytest.approx(found.elastic + found.plastic, nan_ok=True)


def test_an_elastic_solid_has_no_plastic_slope_even_outside_the_table():
    setup = Setup(name="", specimen=PLATE, load=72_000, own_h_table=CONSTANT_H)
    found = standard_slopes(setup, Material(150_000), "plane_stress", np.array([20, 46.0]))
    assert list(found.plastic) == list(found.plastic_j) == [0, 0]
    assert found.elastic[0] == pytest.approx(2 * 9 / 72_000 * 2 * 1.93472, rel=1e-5)


def test_in_3d_even_an_elastic_solid_needs_the_table():
    found = standard_slopes(replace(MOUTH, gauge=None), Material(150_000), "3d", np.array([30, 40.0]))
    assert found.plastic == pytest.approx([0, np.nan], nan_ok=True)


def test_computed_eta_of_a_plate():
    """eta = (m + 1)/(m - offset) (b/w) h1/h, since P0 is the net section's."""
    for gauge, expected in (("load_line", 5 / 3 * 2 / 3 * 2.5 / 1.5), ("opening", 5 / 4 * 2 / 3 * 2.5 / 3)):
        found = parameters.computed_eta(
            PLATE, np.array([20, 50.0]), 4, PLATE.gauges[gauge], "plane_stress", CONSTANT_H
        )
        assert found == pytest.approx([expected, np.nan], nan_ok=True)


def test_ratio_at_knife_edges():
    assert mouth.at_gauge(replace(MOUTH, gauge_offset=5), 2.0, 3.0) == pytest.approx(3.4)
    assert mouth.at_gauge(replace(MOUTH, gauge_offset=None), 2.0, 3.0) == pytest.approx(3)
    found = mouth.gauge_ratio(MOUTH, "3d", np.array([20, 30, 40.0]), 2)
    assert found == pytest.approx([23, 29 / 3, np.nan], nan_ok=True)  # 8 n b/a - 1
    assert mouth.initial_ratio(MOUTH, "3d") == pytest.approx(13 / 3)
    assert mouth.initial_ratio(replace(MOUTH, specimen=COMPACT.with_crack(45)), "3d") == pytest.approx(5 / 3)
    assert mouth.initial_ratio(replace(MOUTH, gauge=None), "3d") == 1


def test_slope_at_the_gauge_follows_the_product_rule():
    crack = np.array([12.5, 30, 37.5])
    found = mouth.gauge_slope(MOUTH, "3d", crack, 2, np.full(3, 0.7), np.full(3, 0.3))
    assert found == pytest.approx((16 * (50 - crack) / crack - 1) * 0.3 - 800 / crack**2 * 0.7, rel=3e-4)


def test_slope_at_the_gauge_is_that_of_the_whole_opening_there():
    def opening(crack):
        specimen, arm = COMPACT.with_crack(crack), 8 * (50 - crack) / crack
        plastic = 0.002 * crack * 1.5 * (8000 / specimen.reference_load(150, "3d")) ** 4
        return (arm - 1) * 8000 * specimen.opening_compliance(150_000 / 0.91) + (4 * arm - 1) * plastic

    found = direct_slopes(MOUTH, MATERIAL, "3d", np.array([30.0])).at_gauge[0]
    assert found == pytest.approx((opening(30.001) - opening(29.999)) / 0.002, rel=1e-5)


def test_load_line_displacement_from_the_gauge():
    rows = pd.DataFrame({"displacement_mm": [1, 1.6, 2.8], "crack_length_mm": [25, 27, 30]})
    slopes = np.full(3, 0.05), np.full(3, 0.09)
    # Each step: 0.05 da, and what 0.09 da leaves of the gauge's step times the mean of 1/ratio.
    found = mouth.load_line_displacement(rows, 0.4, *slopes, np.array([np.nan, 2, 4]))
    assert found == pytest.approx([0.4, 0.5 + 0.42 / 2, 0.71 + 0.15 + 0.93 * 3 / 8])


def rates(c_star, speed, valid=True):
    return pd.DataFrame({"c_star_N_per_mm_h": c_star, "da_dt_mm_per_h": speed, "valid": valid})


def test_growth_law_and_its_bounds():
    c_star, speed = np.array([0.1, 0.3, 1, 2, 9]), np.array([0.004, 0.007, 0.03, 0.04, 0.2])
    law = fit_growth_law(rates([*c_star, 50], [*speed, 1e-3], [True] * 5 + [False]))
    x, y, student = np.log10(c_star), np.log10(speed), 3.182446
    line, found = stats.linregress(x, y), law.to_dict()
    reach = student * np.array([-1, 1])
    assert (law.D, law.phi, law.r_squared) == pytest.approx((10**line.intercept, line.slope, line.rvalue**2))
    assert found["phi_bounds"] == pytest.approx(line.slope + reach * line.stderr)
    assert found["D_bounds_mm_per_h"] == pytest.approx(10 ** (line.intercept + reach * line.intercept_stderr))
    assert (found["points"], found["c_star_range_N_per_mm_h"]) == (5, [0.1, 9])
    scatter = line.stderr * math.sqrt(5 * x.var())
    spread = scatter * math.sqrt(1.2 + (2 - x.mean()) ** 2 / (5 * x.var()))
    assert np.ravel(law.band(100)) == pytest.approx(
        10 ** (line.intercept + 2 * line.slope + reach * spread), rel=1e-5
    )


@pytest.mark.parametrize(
    ("c_star", "fitted"), [([2, 4], False), ([2, 2.1, 2.19], False), ([2, 2.1, 2.21], True)]
)
def test_a_law_needs_three_rows_and_a_span(c_star, fitted):
    assert (fit_growth_law(rates(c_star, np.sqrt(c_star))) is not None) == fitted
