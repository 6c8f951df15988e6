"""The T-stress by an interaction integral (Kfouri 1986; in 3D, Nakamura and Parks 1992).

J of the sum of two elastic fields has the cross term

    I = (1/dA) integral of (s_ij dv_i/dx + t_ij du_i/dx - s_ik e_ik d_xj) dq/dx_j dV.

With v, t and e the displacement, stress and strain of a line force f along x on the front, I/f is the strain along x
that is left at the tip without the singular field. So T = E' (I/f + nu e_zz), where e_zz is the front's own stretch.
"""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.postprocess.domain_integral import DomainIntegral
from crackfront.solvers.loading import Loading
from crackfront.specimens.specimen import effective_modulus


def unit_t_stress(loading: Loading, integral: DomainIntegral) -> Floats:
    """T in MPa under 1 N, at each layer boundary from the mid-plane outwards.

    It is NaN at the surface of a 3D model, where the field is a corner's and has no such term. The stresses of a
    grooved plane model go with 1/B_N. Its T is scaled, as its K is, to go with 1/sqrt(B B_N): so it does in 3D.
    The line force's field is that of one elastic solid, so metals of different moduli have no T.
    """
    model, material = loading.model, loading.material
    if len({(metal.modulus, metal.poisson) for metal in material.metals}) > 1:
        return math.nan * model.mesh.front_positions
    displacement, stress = loading.elastic_displacement, loading.elastic_points.update.stress
    auxiliary = _line_force_displacement(loading)
    strain = model.strain(auxiliary)
    # The model's own moduli make f = E' of the model, whatever side grooves have done to them.
    auxiliary_stress = loading.points_for(material.without("plastic"), 1.0).try_strain(strain)
    work = np.einsum("pi,pi->p", stress, strain)
    t_stress = (
        integral.evaluate(auxiliary, stress, work).along_front
        + integral.evaluate(displacement, auxiliary_stress, 0 * work).along_front
    )
    if model.mesh.dimension == 2:
        return t_stress * math.sqrt(1 - model.mesh.specimen.side_groove)
    modulus = effective_modulus(material.modulus, material.poisson, "3d")
    return np.append(t_stress[:-1] + modulus * material.poisson * _front_stretch(loading), math.nan)


def _line_force_displacement(loading: Loading) -> Floats:
    """At the nodes, for the force f = E' and its stress s_rr = -f cos(theta)/(pi r)."""
    mesh, poisson = loading.model.mesh, loading.material.poisson
    if loading.settings.state == "plane_stress":
        poisson /= 1 + poisson
    points = mesh.points[loading.model.owned_nodes]
    x, y = points[:, 0] - mesh.specimen.crack_length, points[:, 1]
    if mesh.halves == 1:
        y = np.abs(y)  # with both, the lower crack face has y = -0.0, and so an angle of -pi
    # q is flat round the tip, so any finite value serves there.
    radius, angle = np.maximum(np.hypot(x, y) / mesh.ring_radii[1], 0.1), np.arctan2(y, x)
    moved = np.zeros_like(points)
    moved[:, 0] = np.log(radius) + np.sin(angle) ** 2 / (2 - 2 * poisson)
    moved[:, 1] = ((1 - 2 * poisson) * angle - np.sin(angle) * np.cos(angle)) / (2 - 2 * poisson)
    return -moved.ravel() / math.pi


def _front_stretch(loading: Loading) -> Floats:
    """e_zz, averaged with the weight that q has at each layer boundary but the last.

    By parts, that is the step in mean u_z from the layer below to the one above.
    """
    model, mesh = loading.model, loading.model.mesh
    on_front = mesh.ring == 0
    moved = model.gather(loading.elastic_displacement, model.owned_nodes)[on_front, 2]
    level = np.rint(2 * mesh.layer[on_front]).astype(int)
    by_level = np.bincount(level, moved) / np.bincount(level)
    by_layer = (by_level[:-2:2] + 4 * by_level[1::2] + by_level[2::2]) / 6
    return np.diff(by_layer, prepend=0.0) / np.convolve(np.diff(mesh.front_positions), [0.5, 0.5])[:-1]
