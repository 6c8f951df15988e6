"""The shipped table of transients: python -m crackfront.validation.tables.transient_table > specimens/transients.csv

It takes about 25 minutes on two cores. The holds are stored, so it resumes.
"""

import math
import sys
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.machine.processes import usable_cores
from crackfront.materials.constitutive.laws import Material, Norton, RambergOsgood
from crackfront.meshing.density import PRESETS
from crackfront.specimens import epri
from crackfront.specimens.h_solid import TABLE_POISSON
from crackfront.specimens.specimen import Specimen, State, effective_modulus
from crackfront.specimens.transients import COLUMNS, EXPONENTS, THETAS, rise
from crackfront.validation.tables.h_table import STATES, shipped_shapes

_MODULUS, _STRESS, _RATE = 1e5, 1.0, 1e-5  # so slight a load that no displacement is large
_SMALL_ZONE_BELOW = 4  # the exponent under which the young creep zone needs yet more rings


def hold_of(specimen: Specimen, state: State, exponent: float, threads: int | None = None) -> dict[str, Any]:
    """An elastic solid with Norton's law, at each of `THETAS`."""
    from crackfront.analyses.response import solve_response

    material = Material(_MODULUS, TABLE_POISSON, None, Norton(_RATE, exponent))
    load = float(specimen.reference_load(_STRESS, state))
    elastic = epri.elastic_parts(specimen, material, state, load)
    c_star = epri.plastic_parts(specimen, RambergOsgood(_STRESS, _RATE, exponent), 1.0, state, load).j
    hours = np.array(THETAS) * elastic.j / ((exponent + 1) * c_star)
    density = PRESETS["coarse"].for_creep()
    if exponent < _SMALL_ZONE_BELOW:
        density = density.for_creep()
    solved = solve_response(
        specimen, material, state, [load], "elastic", hold_times=hours.tolist(), density=density
    )
    return {"creep": solved.creep.to_dict("list"), "steady": solved.steady_creep, "load": load}


def row_of(specimen: Specimen, state: State, exponent: float, hold: dict[str, Any]) -> Floats:
    """In the order of `COLUMNS`. Where the creep zone is too young for the mesh, `tip` keeps its first sound value."""
    rows, steady, load = pd.DataFrame(hold["creep"]), hold["steady"], hold["load"]
    hours = rows["time_h"].to_numpy()
    theta = hours / steady["transition_time_h"]
    tip = rows["c_t_N_per_mm_h"] / (steady["c_star_N_per_mm_h"] * (1 + 1 / theta))
    functions = [tip.mask(rows["flags"].str.contains("tip_spread|rates_unresolved")).bfill().ffill()]
    modulus = effective_modulus(_MODULUS, TABLE_POISSON, state)
    for gauge in (specimen.gauges["opening"], specimen.gauges["load_line"]):
        crept = rows[f"{gauge.measure}_creep_mm"]
        elastic = rows[f"{gauge.measure}_mm"] - crept
        excess = crept - steady[f"{gauge.measure}_rate_mm_per_h"] * hours
        if gauge.spans_plate:
            stretch = partial(specimen.uncracked_stretch, state="plane_stress", load=load)
            elastic -= stretch(lambda stress: stress / modulus)
            if state == "plane_strain":
                excess -= stretch(partial(_uncracked_excess, exponent, hours))
        functions.append(excess / (elastic * rise(theta, exponent)))
    return np.concatenate(functions)


def _uncracked_excess(exponent: float, hours: Floats, stress: float) -> Floats:
    """The strain of a plate in plane strain beyond steady creep, as its stress through the thickness rises to half."""

    def rates(_: float, state: Floats) -> list[float]:
        across = state[0]
        fluidity = (1 - across + across**2) ** ((exponent - 1) / 2)
        rising = fluidity * (0.5 - across)
        steady = (math.sqrt(3) / 2) ** (exponent + 1)
        return [rising, fluidity * (1 - across / 2) - TABLE_POISSON * rising - steady]

    # Stresses are shares of `stress` and strains of the elastic one, and the clock is the uniaxial creep strain.
    clock = _RATE * stress ** (exponent - 1) * _MODULUS * hours
    solved = solve_ivp(rates, (0, clock[-1]), [TABLE_POISSON, 0.0], t_eval=clock, rtol=1e-8, atol=1e-12)
    return solved.y[1] * stress / _MODULUS


def compute_table(workers: int) -> pd.DataFrame:
    """At every other crack ratio of each h table."""
    grid = [
        (shape.with_crack(ratio), state, exponent)
        for shape in shipped_shapes().values()
        for ratio in sorted({*shape.table_ratios[::2], shape.table_ratios[-1]})
        for state in STATES
        for exponent in EXPONENTS
    ]
    holds = stored_results([partial(hold_of, *point) for point in grid], workers)
    rows = [
        (specimen.table_name, state, specimen.crack_ratio, exponent, *row_of(specimen, state, exponent, hold))
        for (specimen, state, exponent), hold in zip(grid, holds, strict=True)
    ]
    return pd.DataFrame(rows, columns=["specimen", "state", "a_over_W", "n", *COLUMNS])


if __name__ == "__main__":
    table = compute_table(usable_cores())
    table[COLUMNS] = table[COLUMNS].map(lambda value: float(f"{value:.3g}"))
    table.to_csv(sys.stdout, index=False)
