"""Each quirk of a measured curve, added to a synthetic one whose properties are known."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crackfront.common.errors import InputError
from crackfront.materials.tensile.curve import read_tensile
from crackfront.materials.tensile.fits import make_fits


def toe(strain, stress):
    return strain + 0.001 * (1 - np.maximum(1 - stress / 60, 0) ** 2), stress


def slack(strain, stress):
    return np.append(np.linspace(0, 0.004, 80), strain + 0.004), np.append(np.zeros(80), stress)


def sticking(strain, stress):
    return np.maximum(strain - 0.0002, 0), stress


def unload(strain, stress, at=0.03):
    row = np.searchsorted(strain, at)
    loop = stress[row] * (0.05 + 0.95 * abs(np.linspace(-1, 1, 200)))
    return np.insert(strain, row + 1, strain[row] - (stress[row] - loop) / 180e3), np.insert(
        stress, row + 1, loop
    )


def spikes(strain, stress):
    strain[300], stress[500] = 9.99, 900
    return strain, stress


def fracture(strain, stress):
    return np.append(strain, [0.35, 0.6, 0.6, -0.1]), np.append(stress, [100, -20, 3, 0])


QUIRKS = {
    "none": lambda strain, stress: (strain, stress),
    "preload and offset": lambda strain, stress: (strain[stress > 50] + 0.01, stress[stress > 50]),
    "negative offset": lambda strain, stress: (strain - 0.02, stress),
    "toe": toe,
    "slack": slack,
    "sticking extensometer": sticking,
    "backward toe": lambda strain, stress: (strain + 0.0008 * np.exp(-stress / 20), stress),
    "slip": lambda strain, stress: (strain - 0.004 * (strain > 0.1), stress),
    "slip below yield": lambda strain, stress: (strain - 0.0003 * (stress > 170), stress),
    "slip over several rows": lambda strain, stress: (strain - np.clip(3 * (strain - 0.1), 0, 0.02), stress),
    "extensometer reset to zero": lambda strain, stress: (strain - 0.05 * (strain > 0.05), stress),
    "unload": unload,
    "unload near yield": lambda strain, stress: unload(strain, stress, 0.003),
    "unload before yield": lambda strain, stress: unload(strain, stress, 0.001),
    "spikes": spikes,
    "fracture": fracture,
    "strain in every other row": lambda strain, stress: (
        np.where(np.arange(720) % 2, np.nan, strain),
        stress,
    ),
    "rounded": lambda strain, stress: (strain.round(5), stress.round(1)),
    "ends at the maximum": lambda strain, stress: (
        strain[: stress.argmax() + 1],
        stress[: stress.argmax() + 1],
    ),
    "extensometer off after the maximum": lambda strain, stress: (np.where(strain > 0.28, 0, strain), stress),
}


def assert_matches(test, steel, modulus=0.01, strengths=0.002, uniform=0.02):
    assert test.modulus == pytest.approx(steel.modulus, rel=modulus)
    assert test.proof_stress == pytest.approx(steel.proof_stress, rel=strengths)
    assert test.tensile_strength == pytest.approx(steel.tensile_strength, rel=strengths)
    assert test.uniform_strain == pytest.approx(steel.uniform_strain, rel=uniform)
    assert test.plateau is None


@pytest.mark.parametrize("quirk", QUIRKS)
def test_quirk(quirk, steel, table):
    test = read_tensile(table(*QUIRKS[quirk](*steel.curve())))
    assert_matches(test, steel)
    strain, stress = (values[125:540] for values in steel.curve())
    found = np.interp(np.log1p(strain), test.true_strain, test.true_stress)
    np.testing.assert_allclose(found, stress * (1 + strain), rtol=0.005)


@given(st.integers(0, 10**6), st.sampled_from([1000, 4000]))
def test_noise(steel, table, seed, points):
    strain, stress = steel.curve(points)
    random = np.random.default_rng(seed)
    test = read_tensile(table(random.normal(strain, 2e-5), random.normal(stress, 2)))
    assert_matches(test, steel, modulus=0.03, strengths=0.01, uniform=0.12)


def test_serrations(steel, table):
    strain, stress = steel.curve(4000)
    teeth = np.where(strain > 0.02, 15 * (-strain / 0.004 % 1), 0)
    test = read_tensile(table(strain, stress - teeth))
    assert_matches(test, steel, uniform=0.05)
    stopped = strain < 0.1001
    assert read_tensile(table(strain[stopped], (stress - teeth)[stopped])).tensile_strength is None


@pytest.mark.parametrize("upper_yield", [360, 540])
def test_upper_yield_point_and_plateau(upper_yield, steel, table):
    strain, stress = steel.curve()
    elastic = np.linspace(0, upper_yield, 60)
    plateau = np.linspace(0.003, 0.02, 150)
    after = stress > 302
    test = read_tensile(
        table(
            np.concatenate([elastic / 2e5, plateau, strain[after] + 0.0185]),
            np.concatenate([elastic, 300 + np.sin(2000 * plateau), stress[after]]),
        )
    )
    assert test.proof_stress == pytest.approx(300, rel=0.005)
    assert test.tensile_strength == pytest.approx(steel.tensile_strength, rel=1e-4)
    assert (test.findings[-1].code, test.findings[-1].level) == ("lueders-plateau", "note")
    flat = np.interp([0, 0.005, 0.017], test.hardening.plastic_strain, test.hardening.stress)
    assert np.ptp(flat) == 0 and flat[0] == pytest.approx(301, rel=0.003)


@pytest.mark.parametrize("then", ["blank", "frozen", "zero", "leaps"])
@pytest.mark.parametrize("scatter", [0, 1e-5])
def test_extensometer_removed_before_the_maximum(then, scatter, steel, table):
    strain, stress = steel.curve()
    off = strain > 0.08
    strain[off] = {"blank": np.nan, "frozen": strain[~off][-1], "zero": 0, "leaps": 0.5}[then]
    test = read_tensile(table(np.random.default_rng(1).normal(strain, scatter), stress))
    assert test.tensile_strength == pytest.approx(steel.tensile_strength, rel=1e-4)
    assert test.uniform_strain is None and "ends at 7.9" in test.missing["uniform_strain"]
    assert list(make_fits(test).fits) == ["B", "E"]


@pytest.mark.parametrize(("ending", "reason"), [("stop", "the record ends"), ("unload", "was unloaded")])
def test_a_test_stopped_early_has_no_tensile_strength(ending, reason, steel, table):
    strain, stress = steel.curve(end=0.07)
    if ending == "unload":
        down = np.linspace(stress[-1], 0, 30)
        strain, stress = np.append(strain, strain[-1] - (stress[-1] - down) / 2e5), np.append(stress, down)
    test = read_tensile(table(strain, stress))
    assert test.tensile_strength is None and reason in test.missing["tensile_strength"]
    assert list(make_fits(test).fits) == ["B"]


def test_a_brittle_break_gives_a_strength_and_a_warning(steel, table):
    strain, stress = steel.curve(end=0.02)
    test = read_tensile(table(np.append(strain, strain[-1] + 1e-4), np.append(stress, 0)))
    assert test.tensile_strength == pytest.approx(stress[-1])
    assert "before necking" in test.findings[0]
    assert "necking starts at 2.2%" in make_fits(test).fits["B"].findings[0]


@pytest.mark.parametrize("points", [40, 2000])
def test_a_curve_that_bends_from_the_start(points, table):
    stress = np.linspace(0, 330, points)
    test = read_tensile(table(stress / 2e5 + 0.002 * (stress / 250) ** 3.5, stress))
    assert (test.modulus, test.proof_stress) == pytest.approx((2e5, 250), rel=0.01)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda e, s: (e + 0.02 * (e > 0.1), s), "strain leaps by 1.99"),
        (lambda e, s: (e + 0.001 * (s > 200), s), "strain leaps by 0.100%"),
        (
            lambda e, s: (e - 3e-4 * np.exp(-(((s - 250) / 30) ** 2)), s),
            "does not leave its elastic line steadily",
        ),
        (
            lambda e, s: (
                e - 0.002 * np.exp(-s / 60) + 0.001 * (s / 300) ** 6 * (s < 300) + 0.001 * (s >= 300),
                s,
            ),
            "no straight part",
        ),
        (lambda e, s: (5 * e, 7 * s), "tensile strength of 3623 MPa is unusual"),
        (lambda e, s: (e + 5 * (e - s / 2e5), s), "uniform strain of 142% is unusual"),
        (lambda e, s: (e[::45], s[::45]), "uniform strain is rough"),
    ],
)
def test_a_doubtful_result_says_so(change, warning, steel, table):
    assert warning in " ".join(read_tensile(table(*change(*steel.curve()))).findings)


def test_a_break_before_yield_gives_no_proof_stress(table):
    stress = np.linspace(0, 300, 50)
    test = read_tensile(table(np.append(stress / 2e5, [0.01, 0.02]), np.append(stress, [40, 0])))
    assert test.proof_stress is None and test.tensile_strength == pytest.approx(300)


def test_a_second_peak_below_the_proof_stress_is_not_the_strength(table):
    plastic = np.linspace(0, 0.3, 1500)
    stress = np.interp(plastic, [0, 0.003, 0.012, 0.1, 0.3], [170, 200, 170, 185, 120])
    test = read_tensile(table(np.append(0, plastic + stress / 1e5), np.append(0, stress)))
    assert (test.proof_stress, test.tensile_strength) == pytest.approx((190, 200), rel=0.002)


def test_rows_that_were_left_out_are_counted(steel, table):
    strain, stress = unload(*steel.curve())
    strain[-50:] = np.nan
    notes = " ".join(read_tensile(table(np.append([0, 0, 0], strain), np.append([0, 0, 0], stress))).notes)
    assert "5 row(s) that repeat" in notes  # the unload has one at its start, and one where it turns
    assert "last 50 row(s) have no sound strain" in notes
    assert "193 row(s) of unloading" in notes  # of 200: one repeats, and three at each end lie near the curve


def test_no_uniform_strain_from_a_gap_over_the_maximum(steel, table):
    strain, stress = steel.curve()
    test = read_tensile(table(np.where((strain > 0.1) & (strain < 0.3), np.nan, strain), stress))
    assert test.uniform_strain is None and test.tensile_strength == pytest.approx(stress.max())


def test_an_elastic_record_gives_the_modulus_alone(table):
    stress = np.linspace(0, 150, 30)
    test = read_tensile(table(stress / 2e5, stress))
    assert test.modulus == pytest.approx(2e5) and test.proof_stress is None and not make_fits(test).fits
    with pytest.raises(InputError, match=r"does not reach 0\.2 % plastic strain"):
        _ = test.hardening


def test_a_curve_of_a_few_typed_points(table):
    test = read_tensile(table([0, 0.0015, 0.01, 0.05, 0.1, 0.2, 0.3], [0, 300, 334, 430, 480, 500, 450]))
    assert (test.modulus, test.tensile_strength, test.uniform_strain) == pytest.approx((2e5, 500, 0.2))
    assert test.hardening.stress[0] == pytest.approx(300.45)


def test_a_given_modulus_does_not_turn_machine_stretch_into_plastic_strain(steel, table):
    strain, stress = steel.curve()
    test = read_tensile(table(strain + stress / 2e4, stress), modulus=2e5)
    assert_matches(test, steel)
    assert "18 GPa, is not the given modulus" in test.findings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda e, s: (-e, -s), "not tensile"),
        (lambda e, s: (-e, s), "strain never rises"),
        (lambda e, s: (e[::-1], s[::-1]), "strain never rises"),
        (lambda e, s: (np.tile(e, 2), np.tile(s, 2)), "more than one test"),
        (lambda e, s: (np.append(e, e[::-1]), np.append(s, -s)), "cyclic"),
        (lambda e, s: (100 * e, s), "2 GPa, which no metal has"),
        (lambda e, s: (e / 100, s), r"20000 GPa, which no metal has"),
        (lambda e, s: (e[s > 301], s[s > 301]), "no elastic part.*modulus=MPA"),
    ],
)
def test_what_is_no_tension_test_is_refused(change, message, steel, table):
    with pytest.raises(InputError, match=message):
        read_tensile(table(*change(*steel.curve())))


STEPS = st.tuples(
    st.sampled_from([0, 1e-4, 5e-4, 0.002, 0.02, 0.1, -1e-4, -0.002]),
    st.sampled_from([0, 1, 20, 100, 300, -1, -100]),
)


@settings(max_examples=300)
@given(st.lists(STEPS, max_size=40), st.sampled_from([None, 2e5]))
def test_any_curve_gives_finite_results_or_an_input_error(table, steps, modulus):
    strain, stress = np.cumsum([(0, 0), (5e-4, 100), *steps], axis=0).T
    with contextlib.suppress(InputError), np.errstate(all="raise", under="ignore"):
        test = read_tensile(table(strain, stress), modulus=modulus)
        assert all(np.isfinite(fit.residual) for fit in make_fits(test).fits.values())
