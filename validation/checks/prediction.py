"""A prediction with no growth law, against the one steel for which all the constants were found measured.

It is 316 at 600 C, from Table 2 of icfweb.org/Proceedings/ICF13B/1381 (13th Int. Conf. on Fracture, 2013). The paper
gives no unit for da/dt, and mm/h is inferred. It gives a law and no lives, so the lives here are by that law.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackfront.creep.prediction import bounds
from crackfront.creep.prediction.calibration import Calibration
from crackfront.creep.prediction.law import CrackLaw, nsw_law
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.specimens.ct import CompactTension
from crackfront.validation.check import Check, Comparison, Kind

_SOURCE = "316 at 600 C, ICF13 (2013)"
_CREEP, _DUCTILITY = Norton(1.47e-29, 10.147), 0.27
_MEASURED = CrackLaw(0.02774, 0.958, _SOURCE)
_SCATTER = 0.5  # half of the factor of 2 by which measured rates usually scatter


def measured_steel() -> Iterator[Comparison]:
    """A ductile steel in short tests follows the plane stress line, which is the slow one."""
    nsw = nsw_law(_CREEP, _DUCTILITY)
    for c_star in (0.01, 0.3, 10.0):
        case = f"da/dt by NSW in plane stress, at C* {c_star:g} N/(mm h)"
        yield Comparison(case, _SOURCE, _MEASURED.rate(c_star), nsw.rate(c_star) / nsw.scatter, _SCATTER)
    for load in (22000.0, 28000.0):
        plan = Plan(
            setup=Setup(name="316", specimen=CompactTension(50.0, 25.0, 25.0, side_groove=0.2), load=load),
            material=Material(148000.0, creep=_CREEP),
            state="plane_strain",
            law=nsw,
            final_crack_length=30.0,
            ductility=_DUCTILITY,
        )
        shares = bounds.shares(bounds.sensitivity(plan, Calibration()), plan, Calibration())
        (low, high), life = grow(plan).life * np.array(shares), grow(replace(plan, law=_MEASURED)).life
        case = f"1T C(T) at {load / 1000:g} kN: the nearest life in the range, {low:.3g} to {high:.0f} h"
        yield Comparison(case, _SOURCE, life, float(np.clip(life, low, high)), 0.0)


CHECKS = (Check("NSW against a measured steel", measured_steel, Kind.PUBLISHED),)
