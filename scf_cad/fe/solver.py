"""Assembles and solves one load on a mesh.

The left end is held and the right end carries the load: a unit force, or a unit moment in N·mm.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from scf_cad.basics import Floats, Ints, Load, section_modulus
from scf_cad.errors import SolverError
from scf_cad.fe.elements import (
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    UNKNOWNS,
    edge_shapes,
    elasticity,
    sample,
    strain_matrix,
)
from scf_cad.fe.mesh import Mesh

_BLOCK = 1024  # elements at a time, which keeps the temporaries in cache


def solve(mesh: Mesh, load: Load) -> Floats:
    """The unknowns of `elements`, as [node, unknown]."""
    count = UNKNOWNS[load]
    free = ~_held(mesh, load).ravel()
    equation = np.where(free, np.cumsum(free) - 1, -1).astype(np.int32)
    blocks = [mesh.triangles[i : i + _BLOCK] for i in range(0, len(mesh.triangles), _BLOCK)]
    values = np.concatenate([_stiffness(mesh.nodes[block], load) for block in blocks])
    unknowns = equation[(mesh.triangles[:, :, None] * count + np.arange(count)).reshape(len(values), -1)]
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    used = (rows >= 0) & (columns >= 0)
    matrix = coo_array((values[used], (rows[used], columns[used]))).tocsc()
    forces = np.zeros((len(mesh.nodes), count))
    forces[:, 0] = end_forces(mesh, load)
    try:
        factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=4, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise SolverError(f"the profile does not hold together: {error}") from error
    result = np.zeros(free.size)
    result[free] = factors.solve(forces.ravel()[free])
    return result.reshape(-1, count)


def _stiffness(coordinates: Floats, load: Load) -> Floats:
    at = sample(coordinates, GAUSS_POINTS)
    if at.jacobian.min() <= 0:
        raise SolverError("the mesh has an inverted element: the profile nearly touches itself")
    weight = at.jacobian * at.position[..., 1] * GAUSS_WEIGHTS
    root = np.linalg.cholesky(elasticity(load)).T
    scaled = (root @ strain_matrix(load, at)) * np.sqrt(weight)[..., None, None]
    scaled = scaled.reshape(len(coordinates), -1, scaled.shape[-1])
    return np.asarray(scaled.transpose(0, 2, 1) @ scaled)


def _held(mesh: Mesh, load: Load) -> np.ndarray:
    held = np.zeros((len(mesh.nodes), UNKNOWNS[load]), dtype=bool)
    axis: Ints = mesh.edges.get("axis", np.empty(0, dtype=np.intp))
    held[mesh.edges["left_end"], 0] = True
    if load == "tension":
        held[axis, 1] = True
    elif load == "bending":
        held[axis, 0] = held[axis, 2] = True
        held[mesh.edges["left_end"][0, 0], 1] = True  # against sliding sideways
    return held


def end_forces(mesh: Mesh, load: Load) -> Floats:
    """Nodal forces per radian from the plain bar's stress on the right end."""
    edges = mesh.edges["right_end"]
    x, weights = np.polynomial.legendre.leggauss(4)
    values, derivatives = edge_shapes(x)
    nodal_r = mesh.nodes[edges, 1]
    r, dr = nodal_r @ values.T, np.abs(nodal_r @ derivatives.T)
    outer = float(nodal_r.max())
    surface_stress = 1 / section_modulus(load, 2 * outer, 2 * float(nodal_r.min()))
    # The traction is even in tension and grows with r otherwise; torsion's unknown brings one more r.
    traction = surface_stress * {"tension": 1.0, "bending": r / outer, "torsion": r**2 / outer}[load]
    shares = (traction * r * dr * weights) @ values
    return np.bincount(edges.ravel(), shares.ravel(), len(mesh.nodes)).astype(float)
