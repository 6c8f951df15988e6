"""How often the bounds of `predict` hold a life: python -m crackfront.validation.benchmarks.virtual_campaigns [COUNT]

Each synthetic campaign is a new cast. One to four of its C(T) tests are logged with noise, and one more is predicted.
The tests share no creep formula with the prediction. Their C* is by the reference stress and their displacement by the
standard's eta, they have no transient, and their cracks stand still until they initiate.
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from crackfront.common.arrays import Floats
from crackfront.creep.prediction import bounds
from crackfront.creep.prediction.calibration import calibrate
from crackfront.creep.prediction.law import CrackLaw, nsw_law
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.measured import Measured
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.record.synthetic import logged_record
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.records.options import ReadOptions
from crackfront.records.sources import as_source
from crackfront.specimens.ct import CompactTension

_MODULUS, _STRESS, _RATE = 160000.0, 100.0, 1e-5  # MPa, and the handbook's creep rate per hour at that stress
_PLANE_MODULUS = _MODULUS / (1 - 0.3**2)
_HANDBOOK = CrackLaw(0.03, 0.85, "of the handbook")
_GROWTH = 5.0  # mm


@dataclass(frozen=True)
class Cast:
    """`rate` is at 100 MPa. `waiting` is the growth that the incubation costs, and `scatter` that of its specimens."""

    rate: float
    n: float
    D: float
    phi: float
    waiting: float
    scatter: float

    def run(self, setup: Setup, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Hours, the crack length as it is read, and the displacement. The true crack is 0.05 mm or so from that."""
        creep, growth, waiting = random.lognormal(0, [self.scatter, self.scatter, 0.3])
        specimen, read = setup.specimen, setup.specimen.crack_length + np.linspace(0, _GROWTH, 200)
        crack = read + random.normal(0, 0.05)
        stress = setup.load / _limit_load(crack)
        k = specimen.stress_intensity(setup.load, crack)
        c_star = creep * self.rate * (stress / _STRESS) ** self.n * k**2 / stress
        hours_per_mm = 1 / (growth * self.D * c_star**self.phi)
        time = waiting * self.waiting * hours_per_mm[0] + cumulative_trapezoid(hours_per_mm, crack, initial=0)
        ligament = specimen.width - crack
        eta = 2 + 0.522 * ligament / specimen.width
        opening_rate = c_star * specimen.net_thickness * ligament * (self.n + 1) / (setup.load * eta * self.n)
        time, read, crack, opening_rate = (
            np.r_[0, time],
            *(np.r_[v[0], v] for v in (read, crack, opening_rate)),
        )
        elastic = setup.load * specimen.opening_compliance(_PLANE_MODULUS, crack)
        return time, read, elastic + cumulative_trapezoid(opening_rate, time, initial=0)


def campaign(seed: int) -> dict[str, float]:
    """Every other one has no growth law but its tests'. The rest start from the handbook's."""
    random = np.random.default_rng(seed)
    handbook_n, count = random.uniform(5, 10), 1 + seed // 2 % 4
    cast = Cast(
        rate=_RATE * random.lognormal(0, 0.56),
        n=handbook_n + random.normal(0, 0.7),
        D=_HANDBOOK.D * random.lognormal(0, 0.35),
        phi=random.uniform(0.7, 0.95),
        waiting=random.uniform(0.05, 0.5),
        scatter=random.uniform(0.05, 0.25),
    )
    norton = Norton(_RATE / _STRESS**handbook_n, handbook_n)
    material, law = Material(_MODULUS, creep=norton), _HANDBOOK if seed % 2 else nsw_law(norton, 1.0)

    def planned(decades: float) -> Plan:
        """Within about that many decades of life of the middle load."""
        first = random.uniform(24, 27)
        stress = _STRESS * 10 ** (random.uniform(-decades, decades) / (0.85 * (handbook_n + 1)))
        specimen = CompactTension(50.0, first, 25.0, side_groove=0.2)
        setup = Setup(name="test", specimen=specimen, load=float(stress * _limit_load(first)))
        return Plan(
            setup=setup, material=material, state="plane_strain", law=law, final_crack_length=first + _GROWTH
        )

    def logged(plan: Plan) -> tuple[Plan, Measured]:
        table = logged_record(*cast.run(plan.setup, random), rows=400, seed=seed)
        record = read_held_record(as_source(table), ReadOptions(), plan.setup, _PLANE_MODULUS)
        return plan, Measured.of(plan.setup, record)

    calibration = calibrate(logged(planned(0.5)) for _ in range(count))
    plan = calibration.applied(planned(0.8))
    life, true_life = grow(plan).life, cast.run(plan.setup, random)[0][-1]
    low, high = bounds.shares(bounds.sensitivity(plan, calibration), plan, calibration)
    return {
        "tests": count,
        "held": low < true_life / life < high,
        "span": high / low,
        "error_pct": 100 * abs(life / true_life - 1),
    }


def _limit_load(crack: Floats | float) -> Floats:
    """Per MPa of yield stress, by von Mises in plane strain, for a width of 50 mm and a net thickness of 20."""
    x = np.asarray(crack) / 50
    return 1000 * 2 / np.sqrt(3) * (np.sqrt(2.702 + 4.599 * x**2) - (1 + 1.702 * x))


def main(count: int = 200) -> None:
    table = pd.DataFrame(map(campaign, range(count)))
    by_tests = table.groupby("tests").agg({"held": "mean", "span": "median", "error_pct": "median"})
    print("The share of lives within the bounds, and the median span of the bounds and error of the life:")
    print(by_tests.round(2).to_string())
    print(f"In all, {table['held'].sum()} of {count} lives lie within their 95 % bounds.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
