"""The handbook formulas against other fits, equilibrium, energy, and arithmetic written out."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from crackfront.common.errors import InputError
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.h_solid import SolidFunctions
from crackfront.specimens.specimen import effective_modulus

COMPACT = CompactTension(50, 30, 25, side_groove=0.2)
PLATE = CentreCracked(120, 20, 10, side_groove=0.1)
LAW = RambergOsgood(150, 2, 4)
MATERIAL = Material(150_000, 0.3, LAW)
CONSTANT_H = HFunctions(
    {"a_over_W": [0.1, 0.9], "n": [4, 4], "h1": [2.5] * 2, "h2": [3] * 2, "h3": [1.5] * 2}, ""
)


def test_effective_modulus():
    found = [effective_modulus(91, 0.3, state) for state in ("plane_stress", "plane_strain", "3d")]
    assert found == pytest.approx([91, 100, 100])


@pytest.mark.parametrize(("ratio", "isida"), [(0.1, 1.0060), (0.3, 1.0577), (0.5, 1.1867), (0.7, 1.4882)])
def test_k_of_a_plate_meets_isida(ratio, isida):
    k = CentreCracked(100, 50 * ratio, 4).stress_intensity(400 * 70)
    assert k == pytest.approx(isida * 70 * math.sqrt(math.pi * 50 * ratio), rel=0.003)


def test_k_of_a_deep_compact_crack_is_that_of_a_bent_ligament():
    # Wilson: K = 3.975 M/(B b^1.5).
    assert CompactTension(50, 49.95, 2).stress_intensity(3) == pytest.approx(
        3.975 * 150 / 2 / 0.05**1.5, rel=0.003
    )


@pytest.mark.parametrize("ratio", [0.3, 0.45, 0.6, 0.75])
def test_compact_compliance_is_inverted_by_the_fit_for_crack_length(ratio):
    """Saxena and Hudak's other polynomial, with the effective thickness 25 - 5^2/25."""
    u = 1 / (math.sqrt(24 * 2e5 * COMPACT.opening_compliance(2e5, 50 * ratio)) + 1)
    inverse = np.polyval([-650.677, 464.335, -106.043, 11.242, -4.06319, 1.000196], u)
    assert inverse == pytest.approx(ratio, abs=6e-4)


@pytest.mark.parametrize("crack", [6, 25, 40])
def test_stretch_of_a_plate_is_the_energy_that_its_crack_released(crack):
    """To the 1 % of `handbook_range`: K and the stretch are two separate fits."""
    plate = CentreCracked(100, crack, 4)
    released = quad(lambda a: 2 * 4 * plate.stress_intensity(1, a) ** 2 / 7e4, 0, crack)[0]
    assert plate.crack_compliance(7e4) == pytest.approx(2 * released, rel=0.01)


def test_stretch_of_a_plate_at_half_the_width():
    # 4 s a/E times -1.0228125 + 2.142 ln 2.
    assert CentreCracked(100, 25, 4).crack_compliance(7e4) * 400 * 7e4 == pytest.approx(46.1909, rel=1e-5)


def test_opening_of_a_plate():
    # 4 s a/E for a short crack, and that times -0.30625 + 2.142 ln 2 = 1.17847 at half the width.
    found = CentreCracked(100, 1, 4).opening_compliance(7e4, np.array([0.01, 25])) * 400 * 70
    assert found == pytest.approx([4e-5, 0.117847], rel=1e-5)


@pytest.mark.parametrize("crack", [15, 30, 42])
def test_compact_reference_load_balances_a_yielded_ligament(crack):
    """A section under force and moment is fully plastic when (N/N0)^2 + M/M0 = 1."""
    ligament = 50 - crack
    for state, constraint in (("plane_strain", 1.455), ("plane_stress", 1.071), ("3d", 1.071)):
        force = COMPACT.reference_load(150, state, crack) / (constraint * 150 * 20 * ligament)
        assert force**2 + force * (crack + ligament / 2) / (ligament / 4) == pytest.approx(1)


def test_reference_load_of_a_plate_yields_its_net_section():
    assert PLATE.reference_load(150, "plane_stress") == pytest.approx(80 * 9 * 150)
    assert PLATE.reference_load(150, "plane_strain") == pytest.approx(80 * 9 * 150 * 1.1547005)


def test_uncracked_stretch():
    def strain_at(stress):
        return 1e-9 * stress**3

    # 60 MPa gross. In plane strain the Mises stress and the flow along the load each take sqrt(3)/2.
    assert PLATE.uncracked_stretch(strain_at, "plane_stress", 72_000) == pytest.approx(360 * 2.16e-4)
    assert PLATE.uncracked_stretch(strain_at, "plane_strain", 72_000, 50) == pytest.approx(
        50 * 2.16e-4 * 9 / 16
    )
    assert COMPACT.uncracked_stretch(strain_at, "plane_stress", 72_000) == 0
    assert CentreCracked(120, 20, 10, height=100).half_height == 50


def test_least_elastic_ligament():
    assert COMPACT.elastic_ligament(8000, 30, 300) == pytest.approx(6.75206, rel=1e-5)  # 4/pi (690.851/300)^2
    assert PLATE.elastic_ligament(72_000, 20, 250) == pytest.approx(
        20
    )  # 1.25 x 72000/(9 x 250), over two tips


def test_the_pin_presses_on_the_upper_half_of_its_hole():
    angles = np.radians([0, 30, 60, 90, 135, 180])
    traction = COMPACT.traction(0.125 * np.sin(angles), 0.275 + 0.125 * np.cos(angles))
    assert traction / traction[0] == pytest.approx([1, 0.75, 0.25, 0, 0, 0])


def test_a_potential_below_that_of_no_crack_has_no_length():
    found = PLATE.crack_from_potential(np.array([1, 0.2, 0, -1]), 20)
    assert found == pytest.approx([20, np.nan, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("key", "allowed", "refused"),
    [
        ("crack_length", [49.9], [50, 51]),
        ("side_groove", [0, 0.5], [-0.01, 0.51]),
        ("groove_angle", [30, 150], [29.9, 150.1]),
        ("height", [50, 2000], [49.9, 2001]),
    ],
)
def test_limits_of_the_sizes(key, allowed, refused):
    sizes = {"width": 100, "crack_length": 10, "thickness": 5}
    assert [getattr(CentreCracked(**sizes | {key: value}), key) for value in allowed] == allowed
    for value in refused:
        with pytest.raises(InputError, match=key):
            CentreCracked(**sizes | {key: value})


@pytest.mark.parametrize("specimen", [COMPACT, PLATE])
def test_the_shipped_table_has_the_specimens_crack_ratios(specimen):
    assert epri.shipped_table(specimen, "plane_strain").ratios == pytest.approx(specimen.table_ratios)


def test_fully_plastic_parts():
    # P/P0 = 2/3 for the plate, and 0.744386 for the C(T); alpha eps0 = 0.002.
    plate = epri.plastic_parts(PLATE, LAW, 150_000, "plane_stress", 72_000, table=CONSTANT_H)
    assert (plate.j, plate.opening, plate.crack_displacement) == pytest.approx(
        (320 / 243, 1.92 / 81, 0.96 / 81)
    )
    compact = epri.plastic_parts(COMPACT, LAW, 150_000, "plane_strain", 8000, table=CONSTANT_H)
    assert (compact.j, compact.opening) == pytest.approx((15 * 0.228554, 0.09 * 0.307038), rel=1e-5)


def test_effective_crack():
    # 3/5 K^2/(150^2 beta pi)/(1 + (P/P0)^2), with K^2 of 290208 and 477275.
    assert epri.effective_crack(PLATE, LAW, "plane_stress", 72_000) == pytest.approx(20 + 1.231681 * 9 / 13)
    assert epri.effective_crack(COMPACT, LAW, "plane_strain", 8000) == pytest.approx(30 + 0.675206 / 1.554110)


def test_estimate_adds_the_elastic_parts_of_the_effective_crack():
    found, longer = (
        epri.estimate(PLATE, MATERIAL, "plane_stress", 72_000, CONSTANT_H),
        PLATE.with_crack(20.852702),
    )
    assert found.j == pytest.approx(320 / 243 + longer.stress_intensity(72_000) ** 2 / 150_000)
    assert found.opening == pytest.approx(1.92 / 81 + 72_000 * longer.opening_compliance(150_000))
    assert found.crack_displacement == pytest.approx(0.96 / 81 + 72_000 * longer.crack_compliance(150_000))


def solid_table(place):
    """A 3D table that lies at one place between plane strain (0) and plane stress (1)."""
    return SolidFunctions(COMPACT, [0.5, 0.7], [0, 1, 6], np.full((2, 3, 3), place), "")


@pytest.mark.parametrize(("place", "constraint"), [(1, 1.071), (0, 1.455), (0.25, 1.455**0.75 * 1.071**0.25)])
def test_plastic_zone_in_3d(place, constraint):
    # beta = 2 x 3^(25/45) = 3.68212, against 6 in plane strain.
    found = epri.plastic_zone(COMPACT, LAW, "3d", 8000, solid_table(place))
    assert found == pytest.approx((0.675206 * 6 / 3.68212, 0.744386 * 1.455 / constraint), rel=1e-5)


def test_elastic_parts_of_a_3d_table_at_plane_stress_are_those_of_a_sheet():
    plain, table = CompactTension(50, 30, 25), solid_table(1.0)
    for crack in (28, 37):  # within the table and past its end
        found = epri.elastic_parts(plain, MATERIAL, "3d", 8000, crack, table)
        assert found.j == pytest.approx(plain.stress_intensity(8000, crack) ** 2 / 150_000, rel=0.01)
        assert found.opening == pytest.approx(8000 * plain.opening_compliance(150_000, crack), rel=0.01)


def test_elastic_parts_in_3d_follow_the_crack_that_is_asked_for():
    """This table runs from plane strain at a/W 0.5, which is incompressible (E' = 4E/3), to plane stress at 0.7."""
    plain, cracks = CompactTension(50, 30, 25), np.array([25, 35.0])
    table = SolidFunctions(plain, [0.5, 0.7], [0, 1, 6], np.arange(2.0).repeat(9).reshape(2, 3, 3), "")
    found = epri.elastic_parts(plain, MATERIAL, "3d", 8000, cracks, table).j
    assert found == pytest.approx(plain.stress_intensity(8000, cracks) ** 2 / [200_000, 150_000], rel=0.01)


@pytest.mark.parametrize(
    ("specimen", "expected"),
    [
        (CentreCracked(100, 39.9, 5), []),
        (CentreCracked(100, 40.1, 5), ["longer than the handbook"]),
        (CompactTension(50, 47.4, 5), []),
        (CompactTension(50, 47.6, 5), ["longer than the handbook"]),
        (CompactTension(50, 22.6, 5), []),
        (CompactTension(50, 22.4, 5), ["pin hole"]),
    ],
)
def test_doubts_begin_where_the_ranges_end(specimen, expected):
    found = epri.doubts(specimen, LAW, "plane_stress", 0.01, CONSTANT_H)
    assert len(found) == len(expected) and all(
        words in text for words, text in zip(expected, found, strict=True)
    )
