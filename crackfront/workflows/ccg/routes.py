"""Which partition and plastic law `crackfront ccg` reports, and which it sets beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crackfront.cases.creep_tests import CcgSection
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import InputError
from crackfront.common.processes import has_fe_stack
from crackfront.creep.partitions.partition import Partition
from crackfront.creep.reduction.rates import Route
from crackfront.creep.setup import Setup
from crackfront.materials.laws import RambergOsgood
from crackfront.specimens.specimen import State

# Huh et al. recommend D and B; E needs the least of a curve.
_PREFERRED = ("fit D", "fit B", "fit E")


@dataclass(frozen=True)
class Routes:
    """`rivals` differ in the fit alone. `compared` holds every route but `fit_free` and `growing`,
    which may fail.

    The first rival is the fit in use. `truest` is the material as well as it is known, by the table.
    """

    reported: Route
    rivals: list[Route]
    compared: list[Route]
    fit_free: Route | None
    growing: Route | None
    truest: Route
    warnings: list[str]


def choose_routes(given: CaseMaterial, settings: CcgSection, setups: Sequence[Setup], state: State) -> Routes:
    material, warnings = given.material, list[str]()
    handbook: list[Partition] = (
        ["standard", "direct"] if all(s.measured.on_load_line for s in setups) else ["direct"]
    )
    partition = settings.partition if settings.partition in handbook else handbook[0]
    laws = _laws(given, warnings)
    routes = {name: Route(partition, name, replace(material, plastic=law)) for name, law in laws.items()}
    own = next((name for name, law in laws.items() if law == material.plastic), None)
    if given.hardening is None and own is None:
        if laws:
            raise InputError(
                "has named sets of constants and no law of its own",
                place="material",
                remedy="Add the one to report as ramberg_osgood",
            )
        warnings.append("The material has no plastic law, so the plastic rate was taken as zero.")
        own = "no plasticity"
        routes[own] = Route(partition, own, material)

    if given.hardening is not None:
        truest = Route("table", "real curve", replace(material, plastic=given.hardening))
    else:
        truest = replace(routes[str(own)], partition="table")
    asked = settings.partition or (None if state != "3d" else "fe" if has_fe_stack() else "table")
    usable = {name: route for name, route in routes.items() if _is_tabulated(route, setups, state)}
    warnings += [
        f"The GE/EPRI table does not reach the n of {name}, {laws[name].n:.3g}."
        for name in routes
        if name not in usable
    ]
    chosen = usable.get(own) if own else next((usable[name] for name in _PREFERRED if name in usable), None)
    if asked == "fe" or (asked is None and chosen is None):
        reported = replace(truest, partition="fe")
        if asked is None:
            warnings.append("For want of a usable power law, the partition is by finite elements.")
    elif asked in ("table", "growing"):
        reported = replace(truest, partition=asked)
    elif chosen is None:
        raise InputError(
            f"the {settings.partition} partition needs a Ramberg-Osgood n within the GE/EPRI table, and "
            + (f"n is {laws[own].n:.3g}" if own else "none of fits B, D and E gives one"),
            place="ccg.partition",
            remedy='Set it to "fe", which needs no table',
        )
    else:
        reported = chosen
    rivals = sorted(usable.values(), key=lambda route: route is not chosen)
    others = [replace(chosen, partition=other) for other in handbook if other != partition] if chosen else []
    # 3D solves take a minute, so a handbook partition in 3D is compared with them only on request.
    by_fe = settings.compare_fe and (state != "3d" or "compare_fe" in settings.model_fields_set)
    fit_free = None
    if given.hardening is not None and (by_fe or reported.partition == "fe"):
        fit_free = replace(truest, partition="fe")
    elif given.hardening is not None and (state == "3d" or reported.partition == "table"):
        fit_free = truest
    growing = replace(truest, partition="growing") if settings.compare_growing or asked == "growing" else None
    if reported is not chosen and reported.name not in (route.name for route in (fit_free, growing) if route):
        others.append(reported)
    return Routes(reported, rivals, [*usable.values(), *others], fit_free, growing, truest, warnings)


def _laws(given: CaseMaterial, warnings: list[str]) -> dict[str, RambergOsgood]:
    laws = {}
    if given.fits is not None:
        laws = {f"fit {name}": fit.law for name, fit in given.fits.fits.items()}
        warnings += [f"Fit {name} cannot be made: {why}." for name, why in given.fits.missing.items()]
        warnings += given.fits.warnings
    laws |= {
        "given constants" if name == "given" else f"set {name}": law for name, law in given.named_laws.items()
    }
    own = given.material.plastic
    if isinstance(own, RambergOsgood) and own not in laws.values():
        laws["fit from the strengths"] = own
    return laws


def _is_tabulated(route: Route, setups: Sequence[Setup], state: State) -> bool:
    if route.law is None:
        return True
    tables = [setup.h_table(state) for setup in setups]
    return all(table.covers(table.ratios[0], route.law.n) for table in tables)
