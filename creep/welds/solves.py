"""The `Mismatch` of a plan, from stored solves of its welded specimen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, lattice, load_each
from crackfront.analyses.steady_creep import due_to_crack, steady_creep
from crackfront.common.errors import InputError
from crackfront.creep.prediction.ligament import flow_stress
from crackfront.creep.prediction.plan import LIMIT_EXPONENT, Plan
from crackfront.creep.welds.mismatch import Factors, Mismatch
from crackfront.materials.constitutive.laws import Material, Norton, RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens import epri
from crackfront.specimens.specimen import Specimen

_STEP, _FEWEST, _REACH = 0.1, 3, 0.25  # of the span: by that reach nearly all of the life is spent
_USUAL_TEST = 1000.0  # hours, at which primary terms of different p are compared


def with_mismatch(plan: Plan, solving: Solving) -> Plan:
    """At about the plan's load. Laws that all its metals share need no solve."""
    specimen, load, whole = plan.setup.specimen, plan.setup.load, plan.whole
    last = min(specimen.crack_ratio + _REACH, (plan.final_crack_length or np.inf) / specimen.span)
    ratios = lattice(plan.table.ratios[[0, -1]].tolist(), specimen.crack_ratio, last, _STEP, _FEWEST)
    cracked = [specimen.with_crack(ratio * specimen.span) for ratio in ratios]
    laws: dict[str, Callable[[Material], Any]] = {"steady": lambda metal: metal.creep}
    if plan.transient:
        laws["primary"] = _primary_law
    factors = {
        name: _creeping(plan, cracked, law, solving)
        for name, law in laws.items()
        if len({law(metal) for metal in whole.metals}) > 1
    }
    if len({flow_stress(metal) for metal in whole.metals}) > 1:
        factors["limit"] = _limit(plan, cracked, solving)
    elastic = whole.changed(lambda metal: Material(metal.modulus, metal.poisson))
    if len(set(elastic.metals)) > 1:
        factors["elastic"] = _elastic(plan, cracked, elastic, solving)
    return replace(plan, mismatch=Mismatch(np.multiply(ratios, specimen.span), load, factors))


def _primary_law(metal: Material) -> Norton | None:
    return Norton(law.strain(1.0, _USUAL_TEST), law.n) if (law := metal.primary) else None


def _creeping(
    plan: Plan, cracked: list[Specimen], law: Callable[[Material], Any], solving: Solving
) -> Factors:
    if not all(map(law, plan.whole.metals)):
        raise InputError(
            "some of the metals have a creep term that others lack, and a prediction needs each term in all",
            place="layer",
            remedy="Give norton and primary to all or to none, or set transient = false in [predict]",
        )
    specimen, load, own = plan.setup.specimen, plan.setup.load, law(plan.material)
    material = plan.whole.changed(lambda metal: Material(1.0, creep=law(metal)))
    rows = steady_creep(cracked, material, plan.state, load, solving)
    rate = partial(due_to_crack, rows, specimen=specimen, parent=law(plan.whole), state=plan.state, load=load)
    welded = [rows["c_star"], rate("opening"), rate(specimen.gauges["load_line"].measure)]
    if (np.array(welded) <= 0).any():
        raise InputError(
            "the layers make this plate stretch less than one of parent metal with no crack",
            place="layer",
            remedy="Give the metal that fills most of the plate as [material], and the others as layers",
        )
    stress, lengths = load / specimen.reference_load(1.0, plan.state), [each.crack_length for each in cracked]
    power = RambergOsgood(stress, own.rate(stress) / stress, own.n)
    plain = epri.plastic_parts(specimen, power, 1.0, plan.state, load, lengths, plan.table)
    return Factors(
        np.log(np.divide(welded, list(vars(plain).values()))).T, rows["exponent"].to_numpy() - own.n
    )


def _elastic(plan: Plan, cracked: list[Specimen], material: Material, solving: Solving) -> Factors:
    """Over the same solves of the one metal. The part of a plate's stretch that is due to the crack goes with J."""
    specimen, own = plan.setup.specimen, Material(plan.material.modulus, plan.material.poisson)
    welded, plain = (
        pd.DataFrame(load_each([(each, 1.0) for each in cracked], metals, plan.state, solving))
        for metals in (material, own)
    )
    ratios = [welded[name] / plain[name] for name in ("J_N_per_mm", "opening_mm")]
    line = f"{specimen.gauges['load_line'].measure}_mm"
    ratios.append(ratios[0] if specimen.gauges["load_line"].spans_plate else welded[line] / plain[line])
    return Factors(np.log(ratios).T, np.zeros(len(cracked)))


def _limit(plan: Plan, cracked: list[Specimen], solving: Solving) -> Factors:
    """A steep power law stands for perfect plasticity at the flow stress."""

    def steep(metal: Material) -> Material:
        return Material(1.0, creep=Norton(flow_stress(metal) ** -LIMIT_EXPONENT, LIMIT_EXPONENT))

    welded, plain = (
        steady_creep(cracked, metals.changed(steep), plan.state, plan.setup.load, solving, FOR_SLOPES)[
            "load_point"
        ]
        for metals in (plan.whole, plan.material)
    )
    return Factors(np.log([welded / plain] * 3).T, np.zeros(len(cracked)))
