"""Which partition and plastic law `crackfront ccg` reports, and which it sets beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import InputError
from crackfront.creep.partition import Partition
from crackfront.creep.reduction import Route
from crackfront.creep.setup import Setup
from crackfront.materials.laws import RambergOsgood
from crackfront.specimens.specimen import State
from crackfront.workflows.ccg.case import CcgSection

# Huh et al. recommend D and B; E needs the least of a curve.
_PREFERRED = ("fit D", "fit B", "fit E")


@dataclass(frozen=True)
class Routes:
    """`rivals` differ in the fit alone. `compared` holds every route but `fit_free`, which may fail."""

    reported: Route
    rivals: list[Route]
    compared: list[Route]
    fit_free: Route | None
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
    fit_free = None
    if given.hardening is not None:
        fit_free = Route("fe", "real curve", replace(material, plastic=given.hardening))
    elif own is None:
        if laws:
            raise InputError(
                "has named sets of constants and no law of its own",
                place="material",
                remedy="Add the one to report as ramberg_osgood",
            )
        warnings.append("The material has no plastic law, so the plastic rate was taken as zero.")
        own = "no plasticity"
        routes[own] = Route(partition, own, material)

    usable = {name: route for name, route in routes.items() if _is_tabulated(route, setups, state)}
    warnings += [
        f"The GE/EPRI table does not reach the n of {name}, {laws[name].n:.3g}."
        for name in routes
        if name not in usable
    ]
    chosen = usable.get(own) if own else next((usable[name] for name in _PREFERRED if name in usable), None)
    if settings.partition == "fe" or (settings.partition is None and chosen is None):
        reported = fit_free or replace(routes[str(own)], partition="fe")
        if settings.partition is None:
            warnings.append("For want of a usable power law, the partition is by finite elements.")
    elif chosen is None:
        raise InputError(
            f"the {settings.partition} partition needs a Ramberg-Osgood n within the GE/EPRI table, and "
            + (f"n is {laws[own].n:.3g}" if own else "none of fits B, D and E gives one"),
            place="ccg.partition",
            remedy='Set it to "fe", which needs no table',
        )
    else:
        reported = chosen
    rivals = list(usable.values())
    others = [replace(chosen, partition=other) for other in handbook if other != partition] if chosen else []
    if reported is not fit_free and reported is not chosen:
        others.append(reported)
    wanted = settings.compare_fe or reported is fit_free
    return Routes(reported, rivals, rivals + others, fit_free if wanted else None, warnings)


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
