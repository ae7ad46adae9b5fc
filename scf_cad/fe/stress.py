"""Stress from a solution: the peak on a notch, its gradient, and the field."""

import math
from dataclasses import dataclass

import numpy as np

from scf_cad.basics import POISSON, Floats, Ints, Load
from scf_cad.fe.elements import (
    SHEAR_MODULUS,
    edge_shapes,
    elasticity,
    sample,
    strain_matrix,
)
from scf_cad.fe.mesh import Mesh

_EDGE_POINTS = np.array([-1.0, 1.0]) / math.sqrt(3)  # where an edge's strain is one order more exact
_INNER_POINTS = np.array([[1, 1], [4, 1], [1, 4]]) / 6
_NODES = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]])
_TO_NODES = np.c_[np.ones(6), _NODES] @ np.linalg.inv(np.c_[np.ones(3), _INNER_POINTS])


@dataclass(frozen=True)
class Peak:
    """The highest stress on one notch under a unit load."""

    stress: float
    z: float
    r: float
    angle: float  # between the surface there and the axis, in degrees
    gradient: float  # the stress's fall with depth over the stress, 1/mm
    error: float  # estimated discretisation error, as a share of the stress


def surface_stress(mesh: Mesh, load: Load, solution: Floats, edges: Ints, x: Floats) -> Floats:
    """The larger principal stress (torsion: the shear) at [edge, point], from strain along the free surface."""
    values, derivatives = edge_shapes(x)
    tangent = derivatives @ mesh.nodes[edges]
    rates = derivatives @ solution[edges]
    r = mesh.nodes[edges, 1] @ values.T
    stretch = np.linalg.norm(tangent, axis=-1)
    if load == "torsion":
        return np.asarray(SHEAR_MODULUS * r * np.abs(rates[..., 0]) / stretch)
    along = (rates[..., :2] * tangent).sum(axis=-1) / stretch**2
    hoop = solution[edges, -1] @ values.T / r
    principal = np.maximum(np.abs(along + POISSON * hoop), np.abs(hoop + POISSON * along))
    return np.asarray(principal / (1 - POISSON**2))


def peak(mesh: Mesh, load: Load, solution: Floats, name: str) -> Peak:
    edges = mesh.edges[name]
    stress = surface_stress(mesh, load, solution, edges, _EDGE_POINTS)
    # The unbroken run of edges that holds the highest value: a flat groove has two such runs.
    run = np.concatenate([[0], np.cumsum(edges[1:, 0] != edges[:-1, 2])])
    keep = run == run[stress.max(axis=1).argmax()]
    edges, stress = edges[keep], stress[keep]
    nodes = mesh.nodes[edges]
    lengths = np.linalg.norm(np.diff(nodes, axis=1), axis=2).sum(axis=1)
    ends = np.cumsum(lengths)
    s = (ends[:, None] + lengths[:, None] * (_EDGE_POINTS - 1) / 2).ravel()
    highest, where, scatter = _crest(s, stress.ravel(), float(ends[-1]))
    i = min(int(np.searchsorted(ends, where)), len(ends) - 1)
    values, derivatives = edge_shapes(np.array([1 + 2 * (where - ends[i]) / lengths[i]]))
    point, tangent = values[0] @ nodes[i], derivatives[0] @ nodes[i]
    tangent /= np.linalg.norm(tangent)
    near = slice(max(i - 2, 0), i + 3)
    at_ends = surface_stress(mesh, load, solution, edges[near], np.array([-1.0, 1.0]))
    jump = float(np.abs(at_ends[1:, 0] - at_ends[:-1, 1]).max(initial=0))
    return Peak(
        stress=highest,
        z=float(point[0]),
        r=float(point[1]),
        angle=math.degrees(math.atan2(abs(tangent[1]), abs(tangent[0]))),
        gradient=_gradient(mesh, load, solution, point, tangent, float(lengths[near].max())),
        error=(jump + scatter) / highest,
    )


def _crest(s: Floats, stress: Floats, length: float) -> tuple[float, float, float]:
    """Height and place of the top of a cubic through the samples round the highest one, and their scatter."""
    top = int(stress.argmax())
    near = slice(max(top - 3, 0), top + 4)
    curve = np.polynomial.Polynomial.fit(s[near], stress[near], min(3, len(s[near]) - 1))
    places = np.linspace(s[top - 1] if top else 0.0, s[top + 1] if top + 1 < len(s) else length, 41)
    heights = curve(places)
    scatter = float(np.abs(curve(s[near]) - stress[near]).max())
    return float(heights.max()), float(places[heights.argmax()]), scatter


def _stresses(mesh: Mesh, load: Load, solution: Floats, triangles: Ints) -> tuple[Floats, Floats]:
    """Positions and stresses at [element, inner point]."""
    at = sample(mesh.nodes[triangles], _INNER_POINTS)
    strain = strain_matrix(load, at) @ solution[triangles].reshape(len(triangles), 1, -1, 1)
    return at.position, strain[..., 0] @ elasticity(load)


def _gradient(mesh: Mesh, load: Load, solution: Floats, point: Floats, tangent: Floats, size: float) -> float:
    """From a cubic fitted to the tangential stress in the elements under the peak."""
    offsets = mesh.nodes[mesh.triangles[:, 3]] - point
    distance = np.einsum("ij,ij->i", offsets, offsets)
    count = min(40, len(distance) - 1)
    position, stress = _stresses(mesh, load, solution, mesh.triangles[np.argpartition(distance, count)[:count]])
    tz, tr = tangent
    weights = [tz, tr] if load == "torsion" else [tz * tz, tr * tr, 0, 2 * tz * tr]
    tangential = (stress[..., : len(weights)] @ weights).ravel()
    along, depth = ((position.reshape(-1, 2) - point) @ np.array([[tz, tr], [tr, -tz]]) / size).T
    terms = np.column_stack([along**i * depth**j for i in range(4) for j in range(5 - i)])
    closeness = 1 / (1 + along**2 + depth**2)
    fit = np.linalg.lstsq(terms * closeness[:, None], tangential * closeness)[0]
    return abs(float(fit[1] / fit[0])) / size


def nodal_stress(mesh: Mesh, load: Load, solution: Floats) -> Floats:
    """Stress components at the nodes, in the order of `strain_matrix`, averaged over the elements."""
    at_nodes = _TO_NODES @ _stresses(mesh, load, solution, mesh.triangles)[1]
    index = mesh.triangles.ravel()
    sums = [np.bincount(index, column) for column in at_nodes.reshape(len(index), -1).T]
    return np.asarray(np.column_stack(sums) / np.bincount(index)[:, None])


def principal(load: Load, stress: Floats) -> Floats:
    """What Kt is made of, at each node: the largest principal stress at θ = 0, or the shear in torsion."""
    if load == "torsion":
        return np.asarray(np.hypot(stress[:, 0], stress[:, 1]))
    zz, rr, hoop, rz = stress[:, :4].T
    return np.asarray(np.maximum((zz + rr) / 2 + np.hypot((zz - rr) / 2, rz), hoop))
