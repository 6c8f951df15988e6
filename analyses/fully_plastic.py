"""The influence functions h1, h2 and h3 of a pure power-law solid, by finite elements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from crackfront.materials.laws import Material, RambergOsgood
from crackfront.meshing.build import build_mesh
from crackfront.meshing.density import Density
from crackfront.postprocess.measures import Measures
from crackfront.solvers.loading import Loading
from crackfront.solvers.settings import Settings
from crackfront.specimens.epri import plastic_scales
from crackfront.specimens.specimen import Specimen, State

# Plastic strains this many times the elastic ones make the solid a pure power law to about 0.1 %.
_ALPHA = 1e4
_EXPONENT_STEP = 1.25


def influence_functions(
    specimen: Specimen, state: State, exponents: Sequence[float], density: Density | str = "fine"
) -> Iterator[tuple[float, float, float]]:
    """(h1, h2, h3) for each of the rising `exponents`, each solved from the one before."""
    elastic = Material(modulus=1e9, plastic=RambergOsgood(1.0, _ALPHA, 1.0))
    settings = Settings(state, "deformation", "load_point", density, tolerance=1e-5)
    with Loading(build_mesh(specimen, settings.dimension, density), elastic, settings) as loading:
        model, newton, measures = loading.model, loading.newton, Measures(loading)
        newton.most_iterations = 200
        compliance = measures.displacements(loading.elastic_displacement)
        displacement = _ALPHA * specimen.reference_load(1.0, state) * loading.elastic_displacement
        movement, reached = model.dot(model.unit_load, displacement), 1.0
        for exponent in exponents:
            stages = max(1, math.ceil(math.log(exponent / reached, _EXPONENT_STEP)))
            for stage in range(stages - 1, -1, -1):
                law = RambergOsgood(
                    1.0, _ALPHA, max(1.0, exponent * (reached / exponent) ** (stage / stages))
                )
                newton.points = points = loading.points_for(
                    replace(elastic, plastic=law), _pin_strength(specimen, law.n)
                )
                found = newton.solve(displacement, displacement, movement, model.unit_load)
                displacement = found.displacement
            reached = exponent
            points.commit()
            energy = points.stress_work()
            j = measures.integral.evaluate(displacement, points.update.stress, energy).mean
            total = measures.displacements(displacement)
            plastic = {name: total[name] - found.load * compliance[name] for name in total}
            j_scale, scale = plastic_scales(specimen, law, elastic.modulus, state, found.load)
            on_load_line = plastic[specimen.gauges["load_line"].measure] - specimen.uncracked_stretch(
                partial(law.plastic_strain, modulus=elastic.modulus), state, found.load
            )
            plastic_j = j - measures.elastic_j * found.load**2
            yield plastic_j / j_scale, plastic["mouth_opening"] / scale, on_load_line / scale


def _pin_strength(specimen: Specimen, n: float) -> float:
    """The factor on the flow stress in the collar round a C(T)'s pin hole.

    Beside a short crack, and at high n, the hole would yield before the ligament and swamp h. There the
    collar is 8 times as strong, which is elastic in effect. The factor fades smoothly to 1 at n = 1, the plain
    elastic specimen, and towards a/W = 0.5, from where the hole as it is gives the truer displacement.
    """
    return 8 ** ((1 - 1 / n) / (1 + (specimen.crack_ratio / 0.37) ** 12))
