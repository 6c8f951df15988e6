"""The finite element creep hold against CalculiX and its limits in time, and the test formula for C*."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from statistics import geometric_mean

from crackfront.creep.reduction.parameters import c_star
from crackfront.materials.constitutive.laws import Material, Norton, RambergOsgood
from crackfront.meshing.density import PRESETS
from crackfront.postprocess.results import Response
from crackfront.specimens import epri
from crackfront.specimens.specimen import Specimen, State, specimen_types
from crackfront.validation.check import Check, Comparison, Kind, Known
from crackfront.validation.checks.models import (
    CCT,
    CT,
    ELASTIC,
    PLANE_STATES,
    data_table,
    describe,
    respond,
    stand_in_steel,
)

_NORTON = Norton(1e-16, 5)
# C* is J of the power-law solid with strain rates for strains: unit stress and modulus make alpha Norton's A.
_AS_PLASTIC = RambergOsgood(1.0, _NORTON.A, _NORTON.n)


def _load(specimen: Specimen, state: State) -> float:
    return float(specimen.reference_load(80.0, state))


def _transition_time(specimen: Specimen, state: State) -> float:
    load = _load(specimen, state)
    steady = epri.plastic_parts(specimen, _AS_PLASTIC, 1.0, state, load).j
    return float(epri.elastic_parts(specimen, ELASTIC, state, load).j / ((_NORTON.n + 1) * steady))


def _hold(
    specimen: Specimen, state: State, times: Sequence[float], yields: bool = False, **options: object
) -> Response:
    material = replace(stand_in_steel() if yields else ELASTIC, creep=_NORTON)
    options = {"density": "coarse"} | options
    return respond(specimen, material, state, [_load(specimen, state)], hold_times=times, **options)


def _short_times() -> Iterator[Comparison]:
    """Riedel and Rice's C(t) = K^2/(E' (m + 1) t) is exact in its power of t, and not in its size."""
    reason = "Their estimate takes J to be path independent inside the creep zone"
    source, exponent = "Riedel and Rice", _NORTON.n + 1
    for state, percent in zip(PLANE_STATES, (-23, -14), strict=True):
        times = [share * _transition_time(CT, state) for share in (1e-3, 3e-3)]
        early, later = _hold(CT, state, times, density=PRESETS["normal"].for_creep()).creep["c_t_N_per_mm_h"]
        estimate = epri.elastic_parts(CT, ELASTIC, state, _load(CT, state)).j / (exponent * times[0])
        yield Comparison(
            f"{describe(CT, state)}, fall of C(t) as t trebles", source, 3.0, early / later, 0.03
        )
        name = f"{describe(CT, state)}, C(t) at 0.001 t_T"
        yield Comparison(name, source, estimate, early, 0.02, known=Known(percent, reason))


def _long_times() -> Iterator[Comparison]:
    source = "the fully plastic solution, from the h table"
    for specimen in (CT, CCT):
        for state in PLANE_STATES:
            response = _hold(specimen, state, [200 * _transition_time(specimen, state)], yields=True)
            expected = epri.plastic_parts(specimen, _AS_PLASTIC, 1.0, state, _load(specimen, state))
            name, row = describe(specimen, state), response.creep.iloc[0]
            yield Comparison(f"{name}, C(t) at 200 t_T", source, expected.j, row.c_t_N_per_mm_h, 0.02)
            yield Comparison(
                f"{name}, steady C*", source, expected.j, response.steady_creep["c_star_N_per_mm_h"], 0.02
            )
            yield Comparison(
                f"{name}, opening rate", source, expected.opening, row.opening_rate_mm_per_h, 0.02
            )


def _in_3d() -> Iterator[Comparison]:
    from crackfront.analyses.fully_plastic import influence_functions

    grooved, density = (
        replace(CT, side_groove=0.2),
        replace(PRESETS["coarse"], wedges=9, outer_rings=4, layers=2),
    )
    h1 = next(influence_functions(grooved, "3d", [_NORTON.n], density))[0]
    expected = h1 * epri.plastic_scales(grooved, _AS_PLASTIC, 1.0, "3d", _load(grooved, "3d"))[0]
    steady = _hold(grooved, "3d", [100.0], yields=True, density=density).steady_creep["c_star_N_per_mm_h"]
    yield Comparison(
        f"{describe(grooved, '3d')}, steady C*",
        "a fully plastic solve of the same mesh",
        expected,
        steady,
        0.02,
    )


def _steady(specimen: Specimen, state: State, load: float) -> tuple[float, float, float]:
    """C*, the load-line rate that a test measures (for a CCT, due to the crack), and the load-point rate."""
    material = replace(stand_in_steel(), creep=_NORTON)
    steady = respond(specimen, material, state, [load], hold_times=[1.0], density="coarse").steady_creep
    measured = steady[f"{specimen.gauges['load_line'].measure}_rate_mm_per_h"]
    measured -= specimen.uncracked_stretch(_NORTON.rate, state, load)
    return steady["c_star_N_per_mm_h"], measured, steady["load_point_rate_mm_per_h"]


def _test_formula() -> Iterator[Comparison]:
    """The recalled eta, over the crack lengths in use."""
    reason = "The default eta assumes that only the ligament creeps"
    # In plane strain and in plane stress; None where it is within 5 %.
    percents: dict[Specimen, tuple[float | None, float | None]] = {
        CT.with_crack(22.5): (15.0, 8.7),
        **{CT.with_crack(crack): (None, None) for crack in (25.0, 30.0, 35.0)},
        CCT.with_crack(15.0): (-41, -40),
        CCT: (-12.9, -12.5),
        CCT.with_crack(35.0): (None, None),
    }
    for specimen, state in product(percents, PLANE_STATES):
        percent = percents[specimen][PLANE_STATES.index(state)]
        load = _load(specimen, state)
        integral, rate, _ = _steady(specimen, state, load)
        formula = c_star(specimen, load, specimen.crack_length, rate, _NORTON.n)
        yield Comparison(
            f"{describe(specimen, state)}, C* by the test formula",
            "the domain integral",
            integral,
            formula,
            0.02 if percent else 0.05,
            known=Known(percent, reason) if percent else None,
        )


def _where_the_formula_fails() -> Iterator[Comparison]:
    """Here the recalled eta misses the domain integral by over 10 %. The definition of C* as a release of
    power, P (d rate/da)/((m + 1) tips B), needs neither of them, and sides with the integral."""
    source = "the power difference between two crack lengths"
    cases = [(CT.with_crack(22.5), PLANE_STATES[0]), *((CCT, state) for state in PLANE_STATES)]
    for specimen, state in cases:
        load, step = _load(specimen, state), 0.005 * specimen.span
        shorter, here, longer = (
            _steady(specimen.with_crack(specimen.crack_length + change), state, load)
            for change in (-step, 0, step)
        )
        release = (
            load
            * (longer[2] - shorter[2])
            / (2 * step * (_NORTON.n + 1) * specimen.tips * specimen.thickness)
        )
        yield Comparison(
            f"{describe(specimen, state)}, C* by the domain integral", source, release, here[0], 0.01
        )


def _calculix() -> Iterator[Comparison]:
    """CalculiX held two cracks, a little shorter and longer than ours, and their geometric mean stands for it.

    Its C* is the release of power between the two, P (d rate/da)/((m + 1) tips B), with no domain integral.
    """
    source = "CalculiX 2.20 on another mesh"
    for (kind, state), rows in data_table("calculix/creep.csv").groupby(["specimen", "state"], sort=False):
        first, cracks, times = rows.iloc[0], rows["crack_length_mm"].unique(), rows["time_h"].unique()
        specimen = specimen_types()[kind](first.width_mm, cracks.mean(), first.thickness_mm)
        material = Material(first.E_MPa, first.nu, creep=Norton(first.norton_A, first.norton_n))
        ours = respond(
            specimen, material, state, [first.load_N], hold_times=list(times[1:3]), density="coarse"
        )
        name, rates = describe(specimen, state), {}
        for gauge in ("opening", "load_point"):
            theirs = rows.pivot(index="time_h", columns="crack_length_mm", values=f"{gauge}_mm").to_numpy()
            label = gauge.replace("_", " ")
            for hours, gained, found in zip(
                times[1:3], theirs[1:3] - theirs[0], ours.creep[f"{gauge}_creep_mm"], strict=True
            ):
                yield Comparison(
                    f"{name}, {label} gained in {hours:g} h", source, geometric_mean(gained), found, 0.02
                )
            rates[gauge] = (theirs[3] - theirs[2]) / (times[3] - times[2])
            steady = ours.steady_creep[f"{gauge}_rate_mm_per_h"]
            yield Comparison(
                f"{name}, steady {label} rate", source, geometric_mean(rates[gauge]), steady, 0.02
            )
        shorter, longer = rates["load_point"]
        slope = math.sqrt(shorter * longer) * math.log(longer / shorter) / (cracks[1] - cracks[0])
        release = first.load_N * slope / ((first.norton_n + 1) * specimen.tips * specimen.thickness)
        yield Comparison(f"{name}, steady C*", source, release, ours.steady_creep["c_star_N_per_mm_h"], 0.02)


CHECKS = (
    Check("CalculiX, creep", _calculix, Kind.ANOTHER_CODE, needs_fe=True),
    Check("C(t) at short times", _short_times, Kind.CLOSED_FORM, needs_fe=True),
    Check("C(t) at long times", _long_times, Kind.CONSISTENCY, needs_fe=True),
    Check("steady creep in 3D", _in_3d, Kind.CONSISTENCY, needs_fe=True),
    Check("test formula for C*", _test_formula, Kind.CONSISTENCY, needs_fe=True),
    Check("C* where the test formula fails", _where_the_formula_fails, Kind.CONSISTENCY, needs_fe=True),
)
