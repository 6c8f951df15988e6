"""What layers cost: the grooved C(T) in 3D, plain, with a symmetric weld, and with both halves."""

import math
import time
from dataclasses import replace

from crackfront.materials.constitutive.laws import Layer
from crackfront.validation.checks.models import CT, respond, stand_in_steel

_REPEATS = 3  # the least time counts


def main() -> None:
    specimen, parent = replace(CT, side_groove=0.2), stand_in_steel()
    soft = Layer("haz", -1.25, 1.25, parent.stronger(0.8))
    materials = {
        "plain": parent,
        "symmetric": replace(parent, layers=(soft,)),
        "unsymmetric": replace(parent, layers=(soft, Layer("weld", 1.25, 30.0, parent.stronger(1.25)))),
    }
    load = 1.2 * specimen.reference_load(142.0, "3d")
    respond(specimen, materials["unsymmetric"], "3d", [load / 10], density="coarse")  # fills the caches
    seconds, solved = dict.fromkeys(materials, math.inf), {}
    for name, material in [*materials.items()] * _REPEATS:
        start = time.perf_counter()
        solved[name] = respond(specimen, material, "3d", [load])
        seconds[name] = min(seconds[name], time.perf_counter() - start)
    for name, each in solved.items():
        print(
            f"{name}: {len(each.fields.mesh.cells):,} bricks, {each.effort['cg_iterations']} cycles, "
            f"{seconds[name]:.1f} s, {seconds[name] / seconds['plain']:.2f} times the plain one"
        )


if __name__ == "__main__":
    main()
