"""The influence functions h1, h2 and h3 of a pure power-law solid, by finite elements; and the steady creep of a weld.

The model is the specimen as machined, a C(T) with its plain pin hole, loaded as `solve` loads it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.meshing.build import build_mesh
from crackfront.meshing.density import Density
from crackfront.meshing.front import Shape
from crackfront.meshing.layout import Layout
from crackfront.postprocess.measures import Measures
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.loading import Loading
from crackfront.solvers.newton import Equilibrium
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
_MISMATCH_ERROR = 0.003  # the most by which the ratio of two metals' rates may be that of another load
_MOST_RESCALINGS = 12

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
                found = _settled(newton, displacement, movement)
                displacement = found.displacement
            reached = exponent
            points.commit()
            j = measures.integral.evaluate(displacement, points.update.stress, points.stress_work()).mean
            total = measures.displacements(displacement)
            plastic = {name: total[name] - found.load * compliance[name] for name in total}
            h = _scaled(specimen, state, law, found.load, j - measures.elastic_j * found.load**2, plastic)
            yield (*h, _mouth_tilt(model, displacement)) if with_tilt else h


@one_model_at_a_time
def creeping_solid(
    specimen: Specimen,
    material: Material,
    state: State,
    density: Density,
    load: float,
    threads: int | None = None,
) -> dict[str, float]:
    """C* and the displacement rates by the metals' Norton laws, at a "load" near the wanted one.

    "exponent" is that of the one law with the same potential and power.
    """
    settings = Settings(state, "deformation", "load_point", density, tolerance=1e-5)
    dimension, stress = settings.dimension, load / specimen.reference_load(1.0, state)
    strain, laws = _ALPHA[dimension] * stress / _MODULUS, list[Any](metal.creep for metal in material.metals)
    exponents = [law.n for law in laws]

    def solid(hours: float, share: float) -> Material:
        """Each metal has its creep strain of `hours`, but with its exponent raised to the power `share`."""

        def power_law(metal: Any) -> Material:
            sigma_0 = stress * (strain / (hours * metal.creep.rate(stress))) ** (1 / metal.creep.n)
            law = RambergOsgood(sigma_0, strain * _MODULUS / sigma_0, metal.creep.n**share)
            return Material(_MODULUS, TABLE_POISSON, law)

        return material.changed(power_law)

    hours = strain / np.mean([metal.creep.rate(stress) for metal in material.at_crack if metal.creep])
    mesh = build_mesh(specimen.modelled_in(state), dimension, density, layout=Layout.of(material))
    with Loading(mesh, solid(hours, 0.0), settings, threads=threads, precise=True) as loading:
        model, measures = loading.model, Measures(loading)
        newton = PowerLawNewton(model, loading.points, loading.linear, _TOLERANCE[dimension], 200)
        displacement = _ALPHA[dimension] * load * loading.elastic_displacement
        movement = model.dot(model.unit_load, displacement)
        stages = max(1, math.ceil(math.log(max(exponents), _EXPONENT_STEP[dimension])))
        for stage in range(1, stages + _MOST_RESCALINGS):
            newton.points = points = loading.points_for(solid(hours, min(stage / stages, 1.0)), 1.0)
            displacement = (found := _settled(newton, displacement, movement)).displacement
            points.commit()
            potential = model.integrate(points.plastic_work())
            exponent = potential / (model.integrate(points.mises * points.plastic_strain) - potential)
            miss = abs(math.log(found.load / load))
            if stage >= stages and miss < 0.5 and miss * np.ptp(exponents) < _MISMATCH_ERROR:
                break
            hours *= (found.load / load) ** exponent
        else:
            raise AnalysisError(
                "the steady creep of the weld was not found. Check the layers' creep constants."
            )
        j = measures.integral.evaluate(displacement, points.update.stress, points.stress_work()).mean
        moved = measures.displacements(displacement - found.load * loading.elastic_displacement)
    rates = {"c_star": j - measures.elastic_j * found.load**2} | moved
    return {name: value / hours for name, value in rates.items()} | {"load": found.load, "exponent": exponent}


def _settled(newton: PowerLawNewton, displacement: Floats, movement: float) -> Equilibrium:
    if newton.model.mesh.dimension == 3:
        return newton.settle(displacement)
    return newton.solve(displacement, displacement, movement, newton.model.unit_load)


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
