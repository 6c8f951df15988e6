"""`creep/yielding.py` against elastic-plastic finite elements: python -m crackfront.validation.accuracy.yielding

The specimens are drawn at random, and the formula's constant was fitted to others.
The solves take five minutes, and are stored.
"""

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.laws import PROOF_STRAIN, Hardening, Material, RambergOsgood
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import MODULUS, PLANE_STATES, POISSON, stand_in_steel
from crackfront.validation.tables.transient_holds import drawn_plane, drawn_solid, log_uniform

KINDS = ("power law", "500 C curve", "power law", "700 C curve", "yield plateau")
_PLANES, _SOLIDS = 75, 15
_LOAD_RATIOS = np.array([0.35, 0.55, 0.75, 0.9, 1.05, 1.2, 1.35])  # P/P0 at the proof stress
_HALF_STEP = 0.008  # of the span
_PROOF = 200.0
PLATEAU = Hardening(
    _PROOF * np.array([1, 1.003, 1.13, 1.33, 1.5, 1.67, 2]), np.array([0, 0.012, 0.025, 0.06, 0.11, 0.2, 0.5])
)


def drawn(index: int) -> tuple[Specimen, State, Material, list[float]]:
    """With its loads. The first are plane, of every type, and the rest are C(T)s in 3D. The `KINDS` take turns."""
    random, kind = np.random.default_rng([2, index]), KINDS[index % len(KINDS)]
    specimen = drawn_plane(random) if index < _PLANES else drawn_solid(random)
    state: State = PLANE_STATES[random.integers(2)] if index < _PLANES else "3d"
    law = RambergOsgood(_PROOF, PROOF_STRAIN * MODULUS / _PROOF, log_uniform(random, 3, 20))
    curve: Hardening | RambergOsgood | None = PLATEAU if kind == "yield plateau" else None
    if kind.endswith("curve"):
        curve = stand_in_steel(f"ss316_{kind[:3]}C_hardening.csv").plastic
    limit = specimen.reference_load(curve.proof_stress if isinstance(curve, Hardening) else _PROOF, state)
    loads = limit * (_LOAD_RATIOS + random.uniform(-0.07, 0.07))
    return specimen, state, Material(MODULUS, POISSON, curve or law), loads.round(1).tolist()


def solved_pairs(
    specimen: Specimen, state: State, material: Material, loads: list[float]
) -> list[pd.DataFrame]:
    """For each load that is reached, the rows just either side of the crack length."""
    cracks = specimen.crack_length + _HALF_STEP * specimen.span * np.array([-1, 1])
    wanted = [(specimen.with_crack(float(crack)), load) for load in loads for crack in cracks]
    rows = load_each(wanted, material, state, Solving(workers=None))
    return [
        pd.DataFrame(pair).assign(crack=cracks)
        for pair in zip(rows[::2], rows[1::2], strict=True)
        if not any(isinstance(row, str) for row in pair)
    ]


def errors(specimen: Specimen, state: State, material: Material, pair: pd.DataFrame) -> dict[str, float]:
    """Of the plastic parts, in percent of the elastic and plastic parts together; "own slope" is of the part itself."""
    setup = Setup(name="", specimen=specimen, load=pair["load_N"].iloc[0], gauge="opening")
    ours = pd.DataFrame(yielded(setup, material, state, crack) for crack in pair["crack"]).mean(skipna=False)
    slope = table_slopes(
        setup, material, state, np.linspace(pair["crack"].min(), pair["crack"].max(), 9)
    ).plastic.mean()
    parts = pair[["opening_mm", "opening_plastic_mm", "J_N_per_mm", "J_plastic_N_per_mm"]]
    mean, slopes = parts.mean(), parts.diff().iloc[1] / np.ptp(pair["crack"])
    return {
        "opening": 100 * (ours["measured"] - mean["opening_plastic_mm"]) / mean["opening_mm"],
        "J": 100 * (ours["j"] - mean["J_plastic_N_per_mm"]) / mean["J_N_per_mm"],
        "slope": 100 * (slope - slopes["opening_plastic_mm"]) / slopes["opening_mm"],
        "own slope": 100 * (slope / slopes["opening_plastic_mm"] - 1),
    }


def main() -> None:
    rows = []
    for index in range(_PLANES + _SOLIDS):
        specimen, state, material, loads = drawn(index)
        group = {"model": "3D" if state == "3d" else "plane", "material": KINDS[index % len(KINDS)]}
        for pair in solved_pairs(specimen, state, material, loads):
            rows.append(group | errors(specimen, state, material, pair))
    groups = pd.DataFrame(rows).dropna().groupby(["model", "material"])
    print("The least and greatest error in percent, and its root mean square")
    found = groups.agg(lambda each: f"{each.min():.0f} to {each.max():.0f} ({np.sqrt((each**2).mean()):.0f})")
    print(found.assign(loads=groups.size()).to_string())


if __name__ == "__main__":
    main()
