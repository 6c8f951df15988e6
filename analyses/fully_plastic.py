"""The influence functions h1, h2 and h3 of a pure power-law solid, by finite elements.

The model is the specimen as machined, a C(T) with its plain pin hole, loaded as `solve` loads it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.meshing.build import build_mesh
from crackfront.meshing.density import Density
from crackfront.meshing.front import Shape
from crackfront.postprocess.measures import Measures
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.loading import Loading
from crackfront.solvers.power_law import PowerLawNewton
from crackfront.solvers.settings import Settings
from crackfront.specimens.epri import plastic_scales
from crackfront.specimens.h_solid import ELASTIC, TABLE_POISSON
from crackfront.specimens.specimen import Specimen, State

_MODULUS = 1e9
# By dimension. Plastic strains this many times the elastic ones make the solid a pure power law, to about 0.1 %
# in 2D and 0.3 % in 3D, where more would slow the linear solves.
_ALPHA = {2: 1e4, 3: 2e3}
_EXPONENT_STEP = {2: 1.25, 3: 3.1}
# The load at a given displacement is stationary, so its error is the square of what Newton's method leaves.
_TOLERANCE = {2: 1e-5, 3: 1e-2}

Functions = tuple[float, ...]


@one_model_at_a_time
def influence_functions(
    specimen: Specimen,
    state: State,
    exponents: Sequence[float],
    density: Density | str = "fine",
    threads: int | None = None,
    with_tilt: bool = False,
    front: Shape = (),
) -> Iterator[Functions]:
    """(h1, h2, h3) for each of the rising `exponents`, each solved from the one before.

    The elastic solid's are those of a law with alpha = n = 1. `with_tilt` adds `HFunctions.mouth_tilt` of a power law.
    """
    settings = Settings(state, "deformation", "load_point", density)
    dimension = settings.dimension
    alpha, settings = _ALPHA[dimension], replace(settings, tolerance=1e-5)
    elastic = Material(_MODULUS, TABLE_POISSON, RambergOsgood(1.0, alpha, 1.0))
    with Loading(
        build_mesh(specimen.modelled_in(state), dimension, density, front=front),
        elastic,
        settings,
        threads=threads,
        precise=True,
    ) as loading:
        model, measures = loading.model, Measures(loading)
        newton = PowerLawNewton(model, loading.points, loading.linear, _TOLERANCE[dimension], 200)
        compliance = measures.displacements(loading.elastic_displacement)
        displacement = alpha * specimen.reference_load(1.0, state) * loading.elastic_displacement
        movement, reached = model.dot(model.unit_load, displacement), 1.0
        for exponent in exponents:
            if exponent == ELASTIC:
                yield _scaled(
                    specimen, state, RambergOsgood(1.0, 1.0, 1.0), 1.0, measures.elastic_j, compliance
                )
                continue
            stages = max(1, math.ceil(math.log(exponent / reached, _EXPONENT_STEP[dimension])))
            for stage in range(stages - 1, -1, -1):
                law = RambergOsgood(1.0, alpha, max(1.0, exponent * (reached / exponent) ** (stage / stages)))
                newton.points = points = loading.points_for(replace(elastic, plastic=law), 1.0)
                if dimension == 3:
                    found = newton.settle(displacement)
                else:
                    found = newton.solve(displacement, displacement, movement, model.unit_load)
                displacement = found.displacement
            reached = exponent
            points.commit()
            j = measures.integral.evaluate(displacement, points.update.stress, points.stress_work()).mean
            total = measures.displacements(displacement)
            plastic = {name: total[name] - found.load * compliance[name] for name in total}
            h = _scaled(specimen, state, law, found.load, j - measures.elastic_j * found.load**2, plastic)
            yield (*h, _mouth_tilt(model, displacement)) if with_tilt else h


def _mouth_tilt(model: Discretisation, displacement: Floats) -> float:
    """From the mouth to the next node: the crack face is straight there, as the corner bears no stress."""
    mesh = model.mesh
    face = mesh.facet_nodes("crack_face")
    mouth, inside = face[np.argsort(mesh.points[face, 0])[:2]]
    opened = model.gather(displacement, model.owned_nodes)[:, 1]
    step = (mesh.points[inside, 0] - mesh.points[mouth, 0]) / mesh.specimen.span
    return float((1 - opened[inside] / opened[mouth]) / step)


def _scaled(
    specimen: Specimen, state: State, law: RambergOsgood, load: float, j: float, moved: dict[str, float]
) -> Functions:
    j_scale, scale = plastic_scales(specimen, law, _MODULUS, state, load)
    uncracked = specimen.uncracked_stretch(partial(law.plastic_strain, modulus=_MODULUS), state, load)
    on_load_line = moved[specimen.gauges["load_line"].measure] - uncracked
    return j / j_scale, moved["mouth_opening"] / scale, on_load_line / scale
