"""The predicted transient against finite element holds: python -m crackfront.validation.transient_accuracy

The first eight holds are those that the constants of creep/prediction/transient.py were fitted to.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from crackfront.creep.prediction.curves import curves_at
from crackfront.creep.prediction.law import CrackLaw
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import creep_along, displacements_along
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Material, Norton, Primary
from crackfront.meshing.density import PRESETS
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import stand_in_steel

THETAS = (0.1, 0.3, 1, 3, 10, 30)  # t/t_T
_CT, _CCT = CompactTension(50.0, 25.0, 25.0), CentreCracked(100.0, 25.0, 10.0)


def held(
    specimen: Specimen,
    state: State,
    exponent: float | None,
    primary: Primary | None = None,
    yielding_at: float | None = None,
) -> Plan:
    """Elastic, at a reference stress of 100 MPa; or on the stand-in steel, at the stress `yielding_at`."""
    stress = yielding_at or 100.0
    norton = Norton(1e-5 / stress**exponent, exponent) if exponent else None
    material = Material(
        160000.0, 0.3, stand_in_steel().plastic if yielding_at else None, norton, primary=primary
    )
    load = float(specimen.reference_load(stress, state))
    setup = Setup(name="hold", specimen=specimen, load=load, gauge="opening")
    return Plan(setup=setup, material=material, state=state, law=CrackLaw(0.0, 1.0, "of a stationary crack"))


def holds() -> dict[str, Plan]:
    return {
        **{f"C(T), plane strain, m {m}": held(_CT, "plane_strain", m) for m in (3, 5, 10)},
        **{f"C(T), plane stress, m {m}": held(_CT, "plane_stress", m) for m in (5, 10)},
        "C(T) 0.65, plane strain, m 7": held(_CT.with_crack(32.5), "plane_strain", 7),
        "CCT, plane strain, m 5": held(_CCT, "plane_strain", 5),
        "CCT, plane stress, m 8": held(_CCT, "plane_stress", 8),
        "C(T) 0.6, plane stress, m 6": held(_CT.with_crack(30.0), "plane_stress", 6),
        "CCT 0.35, plane strain, m 7": held(_CCT.with_crack(17.5), "plane_strain", 7),
        "3D, grooved, m 5": held(replace(_CT, side_groove=0.2), "3d", 5),
        "3D, thin, m 7": held(CompactTension(50.0, 27.5, 12.5), "3d", 7),
        "primary alone": held(_CT, "plane_strain", None, Primary(1e-14, 5, 1 / 3)),
        "primary n 3 and m 7": held(_CT, "plane_strain", 7, Primary(1e-10, 3, 1 / 3)),
        "primary n 4 and m 5, plane stress": held(_CT, "plane_stress", 5, Primary(1e-12, 4, 0.5)),
        "yielded, plane strain, m 5": held(_CT, "plane_strain", 5, yielding_at=120.0),
        "yielded, plane stress, m 8": held(_CT, "plane_stress", 8, yielding_at=90.0),
    }


def errors(plan: Plan) -> pd.DataFrame:
    """In percent at each of `THETAS`: of the opening, of its creep part, and of C(t)."""
    from crackfront.analyses.response import solve_response

    specimen, time = plan.setup.specimen, np.append(0, np.geomspace(1e-6, 1e7, 400))
    theta = creep_along(plan, curves_at(plan, np.full(time.size, specimen.crack_length)), time).theta
    time = np.append(0, np.interp(THETAS, theta, time))
    curves = curves_at(plan, np.full(time.size, specimen.crack_length))
    ours = displacements_along(plan, curves, time).assign(c_t=creep_along(plan, curves, time).c_t)[1:]
    coarse = PRESETS["coarse"]
    solved = solve_response(
        specimen,
        plan.material,
        plan.state,
        [plan.setup.load],
        "incremental" if plan.material.plastic else "elastic",
        hold_times=time[1:].tolist(),
        density=replace(coarse, layers=3) if plan.state == "3d" else coarse.for_creep(),
    ).creep[["opening_mm", "opening_creep_mm", "c_t_N_per_mm_h"]]
    ratios = ours[["displacement_mm", "creep_mm", "c_t"]].to_numpy() / solved.to_numpy()
    return pd.DataFrame(100 * (ratios - 1), THETAS, ["opening", "creep", "C(t)"])


def main() -> None:
    print(f"The worst error in percent, from {THETAS[0]:g} t_T on (and from t_T on)")
    for name, plan in holds().items():
        found = errors(plan)
        worst = [
            f"{part} {max(found[part], key=abs):+.0f} ({max(found[part].loc[1:], key=abs):+.0f})"
            for part in found
        ]
        print(f"{name:36}{', '.join(worst)}", flush=True)


if __name__ == "__main__":
    main()
