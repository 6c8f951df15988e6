import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crackfront.common.errors import InputError
from crackfront.materials.constitutive.creep_strain import Isochronous, creep_rate, creep_strain
from crackfront.materials.constitutive.laws import Hardening, Material, Norton, Primary, RambergOsgood

E = 160_000.0
PRIMARY, NORTON = Primary(2e-10, 3, 1 / 3), Norton(1e-16, 5)
PLATEAU = Hardening([150, 150, 220, 300], [0, 0.01, 0.04, 0.2])


def test_strain_at_constant_stress_is_the_sum_of_both_terms():
    material = Material(E, creep=NORTON, primary=PRIMARY)
    assert creep_strain(material, 100.0, 1000.0) == pytest.approx(2e-3 + 1e-3)
    assert creep_rate(material, 100.0, 2e-3) == pytest.approx(2e-3 / 3000 + 1e-6)
    assert creep_rate(material, np.array([0.0, 100.0]), 0.0).tolist() == [0, np.inf]


def test_a_step_in_stress_hardens_by_strain():
    reached = PRIMARY.strain(100.0, 1000.0)
    path = solve_ivp(lambda _, strain: PRIMARY.rate(200.0, strain), (0, 50), [reached], rtol=1e-9, atol=0)
    # At twice the stress, that strain takes 1/2^9 of the time.
    expected = PRIMARY.strain(200.0, 1000 / 512 + 50)
    assert (path.y[0, -1], PRIMARY.strain_after(reached, 200.0, 50.0)) == pytest.approx((expected,) * 2)


@pytest.mark.parametrize("plastic", [None, RambergOsgood(150, 2, 6), PLATEAU, Hardening([150], [0])])
@pytest.mark.parametrize("hours", [1e-3, 1000.0])
def test_isochronous_table_and_proof_stress_lie_on_the_curve(plastic, hours):
    curve = Isochronous(Material(E, 0.3, plastic, NORTON, primary=PRIMARY), hours)
    table, stress = curve.tabulated(), np.array([60.0, 110.0, 149.0, 200.0, 290.0])
    inelastic = np.interp(stress, table.stress, table.plastic_strain, right=np.inf)
    assert inelastic + stress / E == pytest.approx(curve.strain(stress), rel=2e-3)
    assert table.proof_stress == pytest.approx(curve.proof_stress, rel=1e-3)


def test_isochronous_proof_stress_in_closed_form():
    assert Isochronous(Material(E, primary=PRIMARY), 1000.0).proof_stress == pytest.approx(100)
    assert Isochronous(Material(E, 0.3, PLATEAU, primary=PRIMARY), 0.0).proof_stress == pytest.approx(150)
    assert Isochronous(Material(E), 1.0).proof_stress == np.inf


@pytest.mark.parametrize(("n", "p", "said"), [(3, 3, "1/3"), (3, 0, "p"), (0.3, 0.3, "1 or more")])
def test_impossible_constants_are_refused(n, p, said):
    with pytest.raises(InputError, match=said):
        Primary(1e-10, n, p)
