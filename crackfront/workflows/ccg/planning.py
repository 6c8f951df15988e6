"""From a case to the reductions that `crackfront ccg` makes. This alone chooses among the partitions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from crackfront.analyses.crack_series import Solving
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.as_tested.fronts import FrontEffect
from crackfront.creep.judging.plan import Plan, Step
from crackfront.creep.partitions.direct import Direct
from crackfront.creep.partitions.growing import Growing, Resolution
from crackfront.creep.partitions.partition import Partition
from crackfront.creep.partitions.solved import Solved
from crackfront.creep.partitions.stand_in import not_replayed
from crackfront.creep.partitions.standard import Standard
from crackfront.creep.partitions.table import Table
from crackfront.creep.reduction.rates import C_STAR, CREEP_RATE
from crackfront.creep.reduction.route import Route
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.specimen import state_in_words
from crackfront.workflows.ccg.case import CcgCase

# Huh et al. recommend D and B; E needs the least of a curve.
_PREFERRED = ("fit D", "fit B", "fit E")
_AFRESH, _GROWN = "a model loaded from zero at each crack length", "a crack that grows through yielded metal"


def make_plan(
    case: CcgCase,
    given: CaseMaterial,
    setups: Sequence[Setup],
    solving: Solving,
    findings: list[Finding],
    strengths: Mapping[str, float],
    fronts: Mapping[str, FrontEffect],
    is_welded: bool = False,
) -> Plan:
    """The best estimate takes the `strengths` and `fronts` of the specimens as they were tested.

    Every specimen is of parent metal here: `welds.py` adds the layers. A weld is solved in 3D in any case.
    """
    settings, state = case.ccg, case.analysis.state
    handbook: list[Partition] = [Direct()]
    if all(setup.measured.on_load_line for setup in setups):
        handbook.insert(0, Standard())
    handbook.sort(key=lambda partition: partition.name != settings.partition)
    fits, own = _fits(case, given, handbook[0], setups, findings)
    chosen = fits.get(own) if own else next((fits[name] for name in _PREFERRED if name in fits), None)

    real = real_material(given)
    tabled = Route(Table(), "real curve" if given.hardening else str(own), real, state, case.eta)
    solved = replace(tabled, partition=Solved(solving))
    growing = replace(
        tabled, partition=Growing(solving, Resolution(settings.growing_cell, settings.growing_steps))
    )
    asked = settings.partition or (None if state != "3d" else "fe" if has_fe_stack() else "table")
    standard = {"table": tabled, "fe": solved, "growing": growing}.get(str(asked), chosen)
    if standard is None and asked:
        raise InputError(
            f"the {asked} partition needs a Ramberg-Osgood n within the GE/EPRI table, and "
            + (
                f"n is {getattr(given.material.plastic, 'n', 0):.3g}"
                if own
                else "none of fits B, D and E gives one"
            ),
            place="ccg.partition",
            remedy='Set it to "fe", which needs no table',
        )
    if standard is None:
        standard = solved
        findings.append(
            note(
                "partition-by-solves", "For want of a usable power law, the partition is by finite elements."
            )
        )
    if given.fits:  # `fit` in [material] counts only if the standard rows use it
        by_key = given.fits.findings([str(case.material.fit)], others=False)
        findings[:] = [each for each in findings if each not in by_key]
        findings += given.fits.findings([standard.source.removeprefix("fit ")])

    # 3D solves take a minute, so a handbook partition in 3D is compared with them only on request.
    by_fe = (
        given.hardening
        and settings.compare_fe
        and (state != "3d" or "compare_fe" in settings.model_fields_set)
    )
    afresh = solved if standard is solved else replace(solved, fallbacks=(Table(),)) if by_fe else tabled
    grown = growing if standard is growing else None
    if settings.compare_growing and not grown:
        grown = replace(growing, fallbacks=(afresh.partition, *afresh.fallbacks))
    solid = replace(afresh if state == "3d" else tabled, state="3d", eta="computed")
    best = replace(solid, allows_for_wake=True)
    solves = is_welded or (
        state == "3d" and any(route.partition.is_solved for route in (standard, grown or afresh))
    )
    if settings.best_by == "replay" and not has_fe_stack():
        findings.append(
            not_replayed("The best estimate", "dolfinx is not installed. See docs/start/installing.md.")
        )
    elif settings.best_by == "replay" or (solves and not settings.best_by and has_fe_stack()):
        best = replace(growing, state="3d", eta="computed", stand_in=best)

    fit_free = afresh if given.hardening else None
    others = [replace(chosen, partition=other) for other in handbook[1:]] if chosen else []
    others += [route for route in (standard, fit_free, grown) if route]
    is_grown = standard is growing

    def as_tested(route: Route) -> Route:
        return replace(route.of_strengths(strengths), fronts=fronts)

    # Taken before the wake where it can be, so that no test is replayed twice.
    start = best if is_grown else solid
    wake = (solid, best) if is_grown else (as_tested(solid), as_tested(best))
    steps = [
        *_plastic_steps(standard, chosen if given.hardening else None, afresh, is_grown),
        *_solid_steps(standard, afresh, solid, best, is_grown),
        *_own_steps(start, as_tested(start)),
        Step("wake", _AFRESH, _GROWN, CREEP_RATE, *wake, not is_grown),
        _eta_step(standard, start, setups),
    ]
    return Plan(standard, as_tested(best), steps, list(fits.values()), others, grown or fit_free or standard)


def real_material(given: CaseMaterial) -> Material:
    """With the measured curve, if there is one, and no fit."""
    return replace(given.material, plastic=given.hardening or given.material.plastic)


def highest_exponent(case: CcgCase, given: CaseMaterial) -> float:
    """That for which the 3D h functions are needed: the creep exponent, or the plastic one of a tabled partition."""
    law, by_table = given.material.plastic, case.ccg.partition not in (None, "fe", "growing")
    return max(law.n if by_table and isinstance(law, RambergOsgood) else 1, case.rules(given).creep_exponent)


def _plastic_steps(standard: Route, fit: Route | None, afresh: Route, is_grown: bool) -> Iterator[Step]:
    """From the standard rows to the truest result that loads each length afresh, in their own state."""
    if fit:
        label = f"Ramberg-Osgood {fit.source}"
        yield Step("fit", label, "the measured tensile curve", CREEP_RATE, fit, afresh, standard is fit)
    if standard not in (fit, afresh) and not is_grown:
        label = f"elastic and plastic rates by {standard.partition.label}"
        yield Step("formula", label, "finite element results", CREEP_RATE, standard, afresh, True)


def _solid_steps(standard: Route, afresh: Route, solid: Route, best: Route, is_grown: bool) -> Iterator[Step]:
    """From there to `solid`, which is the same in 3D, and on to the best estimate. A growing crack has its wake."""
    is_plane = standard.state != "3d"
    start, end = (standard, best) if is_grown else (afresh, solid)
    if not is_plane:  # the step is only shown, which is worth no solves
        start, end = _in_plane_strain(solid), replace(solid, partition=Table(), fallbacks=())
    yield Step("plane", state_in_words(start.state), "the specimen in 3D", CREEP_RATE, start, end, is_plane)
    if is_grown and not is_plane and not best.stand_in:
        label = f"elastic and plastic rates by {standard.partition.label}"
        yield Step("formula", label, "an allowance for the wake", CREEP_RATE, standard, best, True)


def _own_steps(nominal: Route, tested: Route) -> Iterator[Step]:
    """From the specimen as drawn to the one that was tested. A front moves eta too, so its step is on C* itself."""
    straight = replace(tested, fronts={})
    if tested.strengths:
        label, own = "the tensile curve's strength", "the strength that loading shows"
        yield Step("strength", label, own, CREEP_RATE, nominal, straight, True)
    if tested.fronts:
        yield Step("front", "a straight crack front", "the measured fronts", C_STAR, straight, tested, True)


def _eta_step(standard: Route, best: Route, setups: Sequence[Setup]) -> Step:
    usual = _in_plane_strain(best) if standard.state == "3d" and standard.eta == "computed" else standard
    kinds = {
        "a plane model's η"
        if usual.computes_eta(setup.specimen)
        else "the given η"
        if usual.eta
        else "the standard's η"
        for setup in setups
    }
    return Step("eta", " or ".join(sorted(kinds)), "η computed in 3D", "eta", usual, best, usual is standard)


def _in_plane_strain(route: Route) -> Route:
    return Route(Table(), route.source, route.material, "plane_strain")


def _fits(
    case: CcgCase, given: CaseMaterial, partition: Partition, setups: Sequence[Setup], findings: list[Finding]
) -> tuple[dict[str, Route], str | None]:
    """A route for each power law that the GE/EPRI table reaches, and the name of the material's own law, if any."""
    material, state = given.material, case.analysis.state
    laws = _laws(given, findings)
    own = next((name for name, law in laws.items() if law == material.plastic), None)
    if given.hardening is None and own is None:
        if laws:
            raise InputError(
                "has named sets of constants and no law of its own",
                place="material",
                remedy="Add the one to report as ramberg_osgood",
            )
        findings.append(
            warning(
                "no-plastic-law",
                "The material has no plastic law, so the plastic rate was taken as zero. Add curve to [material].",
            )
        )
        return {
            "no plasticity": Route(partition, "no plasticity", material, state, case.eta)
        }, "no plasticity"
    routes, tables = {}, [setup.h_table(state) for setup in setups]
    for name, law in laws.items():
        if all(table.covers(table.ratios[0], law.n) for table in tables):
            routes[name] = Route(partition, name, replace(material, plastic=law), state, case.eta)
        else:
            findings.append(
                note("fit-left-out", f"The GE/EPRI table does not reach the n of {name}, {law.n:.3g}.")
            )
    return routes, own


def _laws(given: CaseMaterial, findings: list[Finding]) -> dict[str, RambergOsgood]:
    laws = {}
    if given.fits is not None:
        laws = {f"fit {name}": fit.law for name, fit in given.fits.fits.items()}
        findings += [
            note("fit-left-out", f"Fit {name} cannot be made: {why}.")
            for name, why in given.fits.missing.items()
        ]
    laws |= {
        "given constants" if name == "given" else f"set {name}": law for name, law in given.named_laws.items()
    }
    own = given.material.plastic
    if isinstance(own, RambergOsgood) and own not in laws.values():
        laws["fit from the strengths"] = own
    return laws
