"""The six-node triangle and the three-node edge: shape functions, quadrature and strain.

Displacements round the axis, with θ = 0 on the fibre in tension:

    tension   u_z = w,        u_r = u,        u_θ = 0              unknowns (w, u)
    bending   u_z = w cos θ,  u_r = u cos θ,  u_θ = (v - u) sin θ  unknowns (w, u, v)
    torsion   u_θ = r φ                                            unknown  φ

Writing u_θ through v makes the condition on the axis, u_θ = -u_r, a plain v = 0. Young's modulus is 1.
"""

from dataclasses import dataclass

import numpy as np

from scf_cad.basics import POISSON, Floats, Load

UNKNOWNS: dict[Load, int] = {"tension": 2, "bending": 3, "torsion": 1}
SHEAR_MODULUS = 1 / (2 * (1 + POISSON))
_LAME = POISSON / ((1 + POISSON) * (1 - 2 * POISSON))

_A, _B = 0.445948490915965, 0.091576213509771  # the six-point rule, exact to degree 4
GAUSS_POINTS = np.array([[p, q] for c in (_A, _B) for p, q in ((c, c), (1 - 2 * c, c), (c, 1 - 2 * c))])
GAUSS_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3) / 2


def triangle_shapes(points: Floats) -> tuple[Floats, Floats]:
    """Values [point, node] and derivatives [point, direction, node] on the reference triangle."""
    s, t = points.T
    c, zero = 1 - s - t, np.zeros(len(points))
    values = [c * (2 * c - 1), s * (2 * s - 1), t * (2 * t - 1), 4 * c * s, 4 * s * t, 4 * t * c]
    by_s = [1 - 4 * c, 4 * s - 1, zero, 4 * (c - s), 4 * t, -4 * t]
    by_t = [1 - 4 * c, zero, 4 * t - 1, -4 * s, 4 * s, 4 * (c - t)]
    return np.array(values).T, np.array([by_s, by_t]).transpose(2, 0, 1)


def edge_shapes(x: Floats) -> tuple[Floats, Floats]:
    """Values and derivatives [point, node] for nodes (start, middle, end) at x = -1, 0, 1."""
    return np.array([x * (x - 1) / 2, 1 - x**2, x * (x + 1) / 2]).T, np.array([x - 0.5, -2 * x, x + 0.5]).T


@dataclass(frozen=True)
class Sampled:
    """Shape functions on real elements, indexed [element, point, ...]."""

    position: Floats
    jacobian: Floats
    values: Floats
    by_z: Floats
    by_r: Floats


def sample(coordinates: Floats, points: Floats) -> Sampled:
    """For elements whose node coordinates are [element, node, (z, r)]."""
    values, derivatives = triangle_shapes(points)
    j = derivatives[None] @ coordinates[:, None]
    det = j[..., 0, 0] * j[..., 1, 1] - j[..., 0, 1] * j[..., 1, 0]
    by_z = (j[..., 1, 1, None] * derivatives[:, 0] - j[..., 0, 1, None] * derivatives[:, 1]) / det[..., None]
    by_r = (j[..., 0, 0, None] * derivatives[:, 1] - j[..., 1, 0, None] * derivatives[:, 0]) / det[..., None]
    return Sampled(values @ coordinates, det, np.broadcast_to(values, by_z.shape), by_z, by_r)


def strain_matrix(load: Load, at: Sampled) -> Floats:
    """[element, point, strain, node × unknown]. Strains: zz, rr, θθ, rz, θz, rθ; in torsion θz, rθ."""
    r = at.position[..., 1:]
    if load == "torsion":
        return np.stack([r * at.by_z, r * at.by_r], axis=2)
    over_r = at.values / r
    matrix = np.zeros((*over_r.shape[:2], 2 * UNKNOWNS[load], 6, UNKNOWNS[load]))
    matrix[:, :, 0, :, 0] = matrix[:, :, 3, :, 1] = at.by_z
    matrix[:, :, 1, :, 1] = matrix[:, :, 3, :, 0] = at.by_r
    matrix[:, :, 2, :, -1] = over_r
    if load == "bending":
        matrix[:, :, 4, :, 0], matrix[:, :, 4, :, 1], matrix[:, :, 4, :, 2] = -over_r, -at.by_z, at.by_z
        matrix[:, :, 5, :, 1], matrix[:, :, 5, :, 2] = -at.by_r, at.by_r - over_r
    return matrix.reshape(*matrix.shape[:3], -1)


def elasticity(load: Load) -> Floats:
    """Stress from the strains of `strain_matrix`."""
    matrix = SHEAR_MODULUS * np.eye(2 * UNKNOWNS[load])
    if load != "torsion":
        matrix[:3, :3] += SHEAR_MODULUS * np.eye(3) + _LAME
    return matrix
