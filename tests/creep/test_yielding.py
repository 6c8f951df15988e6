"""The one formula for the plastic parts, against CalculiX, our own finite elements and exact relations."""

from dataclasses import replace

import numpy as np
import pytest

from crackfront.creep.partitions.table import plastic_rate_error, table_slopes
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.ct import CompactTension
from crackfront.validation.accuracy import yielding as yielding_accuracy
from crackfront.validation.checks.models import (
    CCT,
    CLAMPED,
    CT,
    DENT,
    POWER_LAW,
    SENB,
    data_table,
    stand_in_steel,
)

GROOVED = CompactTension(50, 27, 25, 0.2)


def power_law(n):
    return Material(160000, 0.3, RambergOsgood(200, 1.6, n))


def loaded(specimen, load, **keys):
    return Setup(name="", specimen=specimen, load=load, **keys)


def test_against_calculix_in_3d():
    for row in data_table("three_d.csv").itertuples():
        setup = loaded(replace(CT, side_groove=row.side_groove), row.load_N)
        ours = yielded(setup, POWER_LAW, "3d", row.crack_length_mm)
        elastic = epri.elastic_parts(
            setup.specimen, POWER_LAW, "3d", row.load_N, row.crack_length_mm, setup.computed_h_table("3d")
        )
        assert ours.measured == pytest.approx(row.opening_plastic_mm, rel=0.04)
        assert ours.j + elastic.j == pytest.approx(row.J_N_per_mm, rel=0.03)


@pytest.mark.fe
@pytest.mark.parametrize(
    ("specimen", "state"), [(CLAMPED, "plane_strain"), (DENT, "plane_strain"), (GROOVED, "3d")]
)
def test_against_solves_where_the_zone_is_most_of_the_plastic_part(specimen, state):
    material = power_law(10)
    loads = [float(ratio * specimen.reference_load(200, state)) for ratio in (0.75, 1.0)]
    pairs = yielding_accuracy.solved_pairs(specimen, state, material, loads)
    assert len(pairs) == 2
    for pair in pairs:
        found = yielding_accuracy.errors(specimen, state, material, pair)
        assert abs(found["opening"]) < 5 and abs(found["J"]) < 5 and abs(found["slope"]) < 8


@pytest.mark.parametrize("specimen", [CT, CCT, CLAMPED, SENB])
def test_j_is_the_work_that_a_longer_crack_releases(specimen):
    load, crack, step = specimen.reference_load(160, "plane_strain"), specimen.crack_length, 0.02
    shares, weights = np.polynomial.legendre.leggauss(12)

    def work(length):
        setups = [loaded(specimen, load * (share + 1) / 2) for share in shares]
        return (
            load
            / 2
            * weights
            @ [yielded(each, power_law(8), "plane_strain", length).measured for each in setups]
        )

    released = (work(crack + step) - work(crack - step)) / (2 * step * specimen.tips * specimen.net_thickness)
    assert yielded(loaded(specimen, load), power_law(8), "plane_strain", crack).j == pytest.approx(
        released, rel=0.02
    )


@pytest.mark.parametrize("material", [stand_in_steel(), Material(160000, 0.3, Hardening([142.0], [0.0]))])
def test_under_a_light_load_a_curves_zone_is_irwins(material):
    """The ligament is then elastic, so that its power law says nothing of the curve's strength."""
    for load in (1500, 3000):
        zone = (CT.stress_intensity(load) / 142) ** 2 / (2 * np.pi)
        opened = np.diff(epri.elastic_parts(CT, material, "plane_stress", load, [25, 25 + zone]).opening)[0]
        assert yielded(loaded(CT, load), material, "plane_stress", 25).measured == pytest.approx(
            opened, rel=0.3
        )


@pytest.mark.parametrize("n", [4, 10, 25])
def test_a_power_law_given_as_a_curve_yields_alike(n):
    material, stress = power_law(n), np.geomspace(5, 1000, 2000)
    strain = material.plastic.plastic_strain(stress, material.modulus)
    curve = replace(material, plastic=Hardening(stress, strain - strain[0]))
    for load in (8000, 20000):
        by_law, by_curve = (yielded(loaded(CT, load), each, "plane_strain", 25) for each in (material, curve))
        assert by_curve[:3] == pytest.approx(by_law[:3], rel=0.02)


def test_a_linear_solid_has_no_zone():
    general = epri.plastic_parts(CT, power_law(1).plastic, 160000, "plane_stress", 9000)
    assert yielded(loaded(CT, 9000), power_law(1), "plane_stress", 25)[:2] == pytest.approx(
        (general.j, general.opening)
    )


@pytest.mark.parametrize(("first", "last"), [(25, 25), (25, 25.01), (25, 36), (20, 20.1), (39.9, 40)])
def test_the_partitions_slope_is_that_of_the_displacement_for_any_growth(first, last):
    """The last two lie at the ends of the 3D table."""
    setup, cracks = loaded(GROOVED, 5000 if first > 30 else 12000, gauge="mouth"), np.linspace(first, last, 7)
    found = table_slopes(setup, POWER_LAW, "3d", cracks)
    elastic = table_slopes(setup, replace(POWER_LAW, plastic=None), "3d", cracks)
    lengths = np.clip([cracks - 0.005, cracks + 0.005], 20, 40)
    below, above = (np.array([yielded(setup, POWER_LAW, "3d", a)[:3] for a in side]).T for side in lengths)
    slopes = (above - below) / (lengths[1] - lengths[0])
    assert found.plastic_j == pytest.approx((above[0] + below[0]) / 2, rel=0.005)
    assert found.plastic == pytest.approx(slopes[1], rel=0.01)
    assert found.at_gauge - elastic.at_gauge == pytest.approx(slopes[2], rel=0.01)


def test_rows_past_collapse_or_the_table_have_no_slope():
    cracks = np.arange(19.0, 42)
    known = np.isfinite(table_slopes(loaded(GROOVED, 25000), stand_in_steel(), "3d", cracks).plastic)
    assert not known[0] and known[1:12].all() and not known[-3:].any()
    assert np.isnan(table_slopes(loaded(GROOVED, 1e6), stand_in_steel(), "3d", cracks).plastic).all()


@pytest.mark.parametrize(("at_one_percent", "share"), [(225, 0.15), (201, 0.30)])
def test_the_stated_error_of_a_plastic_rate_doubles_on_a_yield_plateau(at_one_percent, share):
    curve = Hardening([200, at_one_percent, 235, 266, 334], [0, 0.012, 0.025, 0.06, 0.2])
    error = plastic_rate_error(np.array([1.0]), np.array([3.0]), Material(160000, 0.3, curve))
    assert error == pytest.approx([4 * share])
