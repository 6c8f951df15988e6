"""A series of several specimen types, or parts of a weld: the growth law of each, beside its constraint."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.constraint_solves import constraint_of
from crackfront.creep.reduction.growth_law import GrowthLaw, fit_growth_law
from crackfront.creep.reduction.rates import Reduction
from crackfront.creep.setup import Setup
from crackfront.creep.welds.weld import crack_place
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import State


@dataclass(frozen=True, eq=False)
class TypeComparison:
    tests: pd.DataFrame
    """Each test's constraint, loaded afresh at the mean crack length of its valid rows."""
    laws: dict[str, GrowthLaw | None]
    state: State

    @property
    def c_star(self) -> float:
        """Where the laws are compared: the logarithmic middle of the range that they share, or of the gap."""
        ranges = [law.c_star_range for law in self.laws.values() if law]
        return (
            math.sqrt(max(low for low, _ in ranges) * min(high for _, high in ranges)) if ranges else math.nan
        )

    @property
    def types(self) -> pd.DataFrame:
        """Constraint is the mean over a type's tests, and blank if one of them has none."""
        rows = []
        for name, law in self.laws.items():
            tests = self.tests[self.tests["type"] == name]
            rows.append(
                {
                    "type": name,
                    "tests": len(tests),
                    "valid_rows": int(tests["valid_rows"].sum()),
                    "D_mm_per_h": law.D if law else math.nan,
                    "phi": law.phi if law else math.nan,
                    "da_dt_mm_per_h": float(law.rate(self.c_star)) if law else math.nan,
                    **tests[["T_stress_MPa", "biaxiality", "Q"]].mean(skipna=False),
                }
            )
        return pd.DataFrame(rows)

    @property
    def statement(self) -> str:
        return self.statement_at(f"C* = {self.c_star:.3g} N/(mm h)")

    def statement_at(self, where: str) -> str:
        """`where` gives `c_star` in words, in any unit."""
        laws = {name: law for name, law in self.laws.items() if law}
        if len(laws) < 2:
            lacking = " or ".join(name for name in self.laws if name not in laws)
            return (
                f"The specimen types cannot be compared: the valid rows give no growth law for the {lacking}."
            )
        slowest, *_, fastest = sorted(laws, key=lambda name: float(laws[name].rate(self.c_star)))
        ratio = laws[fastest].rate(self.c_star) / laws[slowest].rate(self.c_star)
        shared = all(law.c_star_range[0] <= self.c_star <= law.c_star_range[1] for law in laws.values())
        return (
            f"At {where}, the crack grows {ratio:.3g} times as fast in the {fastest} as in "
            f"the {slowest}." + " The types share no range of C*, so this is extrapolated." * (not shared)
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "statement": self.statement,
            "c_star_N_per_mm_h": self.c_star,
            "types": self.types.to_dict("records"),
            "tests": self.tests.to_dict("records"),
        }


def compare_types(
    setups: Sequence[Setup], reduction: Reduction, materials: Mapping[str, Material]
) -> TypeComparison | None:
    """None for a series of one type. `materials` are by test. A 3D reduction gets the constraint of plane strain."""
    places = {setup.name: f" in {crack_place(materials[setup.name])}" for setup in setups}
    differ = len(set(places.values())) > 1
    types = {setup.name: setup.specimen.name + places[setup.name] * differ for setup in setups}
    if len(set(types.values())) < 2:
        return None
    rates, rows = reduction.rates, []
    state: State = "plane_strain" if reduction.route.state == "3d" else reduction.route.state
    for setup in setups:
        cracks = rates["crack_length_mm"][rates["valid"] & (rates["specimen"] == setup.name)]
        crack = float(np.mean(cracks)) if len(cracks) else setup.specimen.crack_length
        rows.append(
            {
                "specimen": setup.name,
                "type": types[setup.name],
                "valid_rows": len(cracks),
                "crack_length_mm": crack,
                **constraint_of(setup.specimen.with_crack(crack), setup.load, materials[setup.name], state),
            }
        )
    tests = pd.DataFrame(rows)
    of_row = rates["specimen"].map(types)
    laws = {name: fit_growth_law(rates[of_row == name]) for name in dict.fromkeys(types.values())}
    return TypeComparison(tests, laws, state)
