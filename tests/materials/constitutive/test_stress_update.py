import numpy as np
import pytest

from crackfront.materials.constitutive.laws import Hardening, Material, Norton, Primary, RambergOsgood
from crackfront.materials.constitutive.points import MaterialPoints

pytestmark = pytest.mark.fe  # for its C compiler

E = 200_000.0
PLATEAU = Hardening([300, 300, 420, 500], [0, 0.01, 0.04, 0.2])
LAWS = {
    "elastic": (None, True),
    "linear": (RambergOsgood(300, 1.5, 1), False),
    "n 5": (RambergOsgood(300, 1.5, 5), False),
    "n 50": (RambergOsgood(300, 1.5, 50), False),
    "plateau": (PLATEAU, True),
    "perfect": (Hardening([300], [0]), True),
}
STATES = ("plane_strain", "plane_stress", "3d")


def uniaxial(points, strain):
    """Plane stress with the lateral strain found by bisection, so that only s_xx remains."""
    low, high = -strain, 0.0
    for _ in range(60):
        lateral = (low + high) / 2
        stress = points.try_strain(np.array([[strain, lateral, 0.0]]))[0]
        low, high = (low, lateral) if stress[1] > 0 else (lateral, high)
    points.commit()
    return stress[0]


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize(
    ("name", "creeps"), [*((name, False) for name in LAWS), ("elastic", True), ("plateau", True)]
)
def test_tangent_equals_finite_differences(name, creeps, state):
    law, incremental = LAWS[name]
    points = MaterialPoints(Material(E, 0.3, law, Norton(1e-16, 5)), 200, state, incremental=incremental)
    random, shape = np.random.default_rng(1), points.update.stress.shape
    size = np.geomspace(1e-5, 0.3, 200)[:, None]
    points.try_strain(size * random.normal(size=shape))
    points.commit()
    if creeps:
        points.allow_creep(5.0)
    assert_tangent(points, size * random.normal(size=shape), size)


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("law", [None, PLATEAU])
@pytest.mark.parametrize("norton", [None, Norton(1e-16, 5)])
@pytest.mark.parametrize("primary", [Primary(1e-10, 3, 1 / 3), Primary(1e-6, 1, 0.1), Primary(1e-21, 8, 1)])
def test_primary_creep_meets_its_rate_law_with_a_consistent_tangent(primary, norton, law, state):
    points = MaterialPoints(Material(E, 0.3, law, norton, primary=primary), 200, state, incremental=True)
    random, shape = np.random.default_rng(1), points.update.stress.shape
    size = np.geomspace(1e-5, 0.3, 200)[:, None]
    points.crept = random.permutation(np.append(np.zeros(20), np.geomspace(1e-9, 0.1, 180)))
    points.allow_creep(5.0)
    strain = size * random.normal(size=shape)
    assert_tangent(points, strain, size)
    points.try_strain(strain)
    points.commit()
    assert points.update.primary_flow == pytest.approx(5 * points.primary_rate(), rel=1e-7, abs=0)
    flow = points.update.table_flow + points.update.primary_flow + 5 * points.norton_rate()
    assert points.inelastic == pytest.approx(points.along_flow(flow), rel=1e-6, abs=1e-12)


def assert_tangent(points, strain, size):
    points.try_strain(strain)
    tangent = points.tangent()
    for column, unit in enumerate(np.eye(strain.shape[1])):
        ahead = points.try_strain(strain + 1e-6 * size * unit).copy()
        behind = points.try_strain(strain - 1e-6 * size * unit)
        assert (ahead - behind) / (2e-6 * size) == pytest.approx(tangent[:, :, column], abs=1e-6 * E)


@pytest.mark.parametrize("n", [1, 1.5, 5, 20, 50])
@pytest.mark.parametrize("plastic_strain", [1e-8, 1e-3, 10.0])
def test_ramberg_osgood_curve_is_met_in_tension(n, plastic_strain):
    law = RambergOsgood(300, 1.5, n)
    stress = 300 * (plastic_strain * E / (1.5 * 300)) ** (1 / n)
    points = MaterialPoints(Material(E, 0.3, law), 1, "plane_stress", incremental=False)
    assert uniaxial(points, stress / E + plastic_strain) == pytest.approx(stress, rel=1e-8)
    assert points.plastic_work()[0] == pytest.approx(n / (n + 1) * stress * plastic_strain, rel=1e-6)


@pytest.mark.parametrize("state", STATES)
def test_tangent_at_zero_strain_is_elastic(state):
    tangents = []
    for law in (None, RambergOsgood(300, 1.5, 1.5)):
        points = MaterialPoints(Material(E, 0.3, law), 1, state, incremental=False)
        points.try_strain(np.zeros_like(points.update.stress))
        tangents.append(points.tangent())
    assert tangents[1] == pytest.approx(tangents[0])


def test_table_is_followed_through_plateau_unloading_and_past_its_end():
    points = MaterialPoints(Material(E, 0.3, PLATEAU), 1, "plane_stress", incremental=True)
    assert uniaxial(points, 0.005 + 300 / E) == pytest.approx(300)
    assert uniaxial(points, 0.025 + 360 / E) == pytest.approx(360)
    assert points.plastic_work()[0] == pytest.approx(300 * 0.01 + 330 * 0.015)
    assert uniaxial(points, 0.025 + 100 / E) == pytest.approx(100)
    assert uniaxial(points, 0.5) == pytest.approx(500)


def test_relaxation_follows_the_closed_form():
    norton, strain = Norton(1e-16, 5), np.array([[0.0, 0.0, 2e-3]])
    points = MaterialPoints(Material(E, 0.3, None, norton), 1, "plane_strain", incremental=True)
    points.try_strain(strain)
    start = points.mises[0]
    points.allow_creep(0.01)
    for _ in range(2000):
        points.try_strain(strain)
        points.commit()
    assert points.mises[0] == pytest.approx((start**-4 + 4 * 3 * E / 2.6 * norton.A * 20) ** -0.25, rel=1e-3)
