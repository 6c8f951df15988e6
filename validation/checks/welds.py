"""Specimens of several metals: against CalculiX, in their limiting cases, and their steady creep by two methods."""

from collections.abc import Iterator
from dataclasses import replace

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.steady_creep import steady_creep
from crackfront.materials.constitutive.laws import Layer, Material, Norton, RambergOsgood
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import (
    CCT,
    CLAMPED,
    CT,
    DENT,
    ELASTIC,
    PINNED,
    POWER_LAW,
    SENB,
    data_table,
    describe,
    respond,
    solve_one,
)

_CALCULIX = "CalculiX 2.20, both halves on a graded mesh of its own"
_COLUMNS = {"J_N_per_mm": "J", "opening_mm": "opening", "load_point_mm": "load point"}


def _metal(words: list[str]) -> Material:
    modulus, *law = map(float, words)
    return Material(modulus, 0.3, RambergOsgood(*law))


def _against_calculix() -> Iterator[Comparison]:
    for name, rows in data_table("calculix/weld.csv").dropna().groupby("case", sort=False):
        bands = [each.split() for each in rows["layers"].iloc[0].split(";")]
        layers = tuple(Layer(each[0], float(each[0]), float(each[1]), _metal(each[2:])) for each in bands)
        material = replace(_metal(rows["parent"].iloc[0].split()), layers=layers)
        table = respond(CT, material, "plane_strain", list(rows["load_N"])).table
        for theirs, ours in zip(rows.to_dict("records"), table.to_dict("records"), strict=True):
            case = f"C(T), {name}, {ours['load_N']:g} N"
            for column in ("J_N_per_mm", "opening_mm"):
                yield Comparison(
                    f"{case}: {_COLUMNS[column]}", _CALCULIX, theirs[column], ours[column], 0.015
                )
            inner, source = ours["J_domain_1_N_per_mm"], "the outermost domain"
            yield Comparison(
                f"{case}: inner J", source, ours["J_N_per_mm"], inner, 0.01, kind=Kind.CONSISTENCY
            )


def _one_metal() -> Iterator[Comparison]:
    """The layer differs in its last digits, so that it is meshed as a weld is. It cuts a C(T)'s pin hole."""
    alike = replace(POWER_LAW, modulus=POWER_LAW.modulus * (1 + 1e-9))
    for specimen in (CT, CCT, SENB, PINNED, CLAMPED, DENT):
        layer = Layer("alike", -0.02 * specimen.width, 0.2 * specimen.width, alike)
        load = specimen.reference_load(142.0, "plane_strain")
        plain, welded = (
            solve_one(specimen, each, "plane_strain", load)
            for each in (POWER_LAW, replace(POWER_LAW, layers=(layer,)))
        )
        for column, name in _COLUMNS.items():
            case = f"{describe(specimen, 'plane_strain')}, both halves: {name}"
            yield Comparison(case, "the plain specimen", plain[column], welded[column], 0.003)


def _steady_creep() -> Iterator[Comparison]:
    """A soft band that holds the whole hinge is the specimen. A thin one is held by its neighbours."""
    parent, load = replace(ELASTIC, creep=Norton(1e-20, 8.0)), 12000.0

    def welded(low: float, high: float, law: Norton) -> Material:
        return replace(parent, layers=(Layer("weld", low, high, replace(parent, creep=law)),))

    deep = CT.with_crack(35.0)
    plain, wide = (
        steady_creep([deep], each, "plane_strain", load / 3, Solving())["c_star"][0]
        for each in (parent, welded(-15.0, 15.0, Norton(5e-20, 8.0)))
    )
    case, source = (
        "C(T), a soft band as wide as two ligaments: C* over the parent's",
        "the ratio of the creep rates",
    )
    yield Comparison(case, source, 5.0, wide / plain, 0.02, kind=Kind.CLOSED_FORM)
    for name, material in (
        ("a thin soft band", welded(-0.5, 0.5, Norton(1e-18, 8.0))),
        ("a fusion line, exponents 8 and 5", welded(-2.5, 0.0, Norton(1e-13, 5.0))),
    ):
        held = respond(
            CT, material, "plane_strain", [load], plasticity="elastic", hold_times=[1.0], density="coarse"
        )
        solved = steady_creep([CT], material, "plane_strain", load, Solving()).iloc[0]
        c_star, rate = (held.steady_creep[key] for key in ("c_star_N_per_mm_h", "opening_rate_mm_per_h"))
        ours, source = solved["c_star"] / solved["opening"] * rate, "the domain integral of a hold"
        yield Comparison(f"C(T), {name}: C* by the weld's eta", source, c_star, ours, 0.03)


CHECKS = (
    Check("CalculiX", _against_calculix, Kind.ANOTHER_CODE, needs_fe=True),
    Check("layers of one metal", _one_metal, Kind.CONSISTENCY, needs_fe=True),
    Check("steady creep", _steady_creep, Kind.CONSISTENCY, needs_fe=True),
)
