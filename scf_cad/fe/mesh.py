"""A graded mesh of six-node triangles. The boundary is divided here; a mesher plugin fills the inside."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from scf_cad.basics import Floats, Ints
from scf_cad.errors import SolverError
from scf_cad.fe.outline import Named, Outline
from scf_cad.geometry.segments import Curve, Segment, polyline

MAX_BOUNDARY_NODES = 150_000  # about a million nodes in all
_PER_RADIUS = 14  # elements per radius on a fillet, at density 1
_GROWTH = 0.42  # of element size with distance from a fillet
_STEEPEST_GROWTH = 0.6  # beyond this, gmsh leaves slivers under the surface
_AT_TANGENT = 0.5  # the stress has a cusp where a fillet ends, and blunt fillets peak right beside it

Triangulate = Callable[[Floats, Ints, float], tuple[Floats, Ints]]


@dataclass(frozen=True)
class Mesh:
    """Nodes are (z, r). Triangles list three corners, counter-clockwise in (z, r), then three midsides.

    `edges` holds the named parts of the boundary as rows of (start, middle, end), in order along it.
    """

    nodes: Floats
    triangles: Ints
    edges: Mapping[str, Ints]


def build_mesh(outline: Outline, triangulate: Triangulate, density: float = 1.0) -> Mesh:
    loop = outline.loop
    size = _SizeField(outline, loop, density)
    divisions = []
    budget = MAX_BOUNDARY_NODES
    for _, segment in loop:
        divisions.append(_divided(segment, size, density, budget))
        budget -= len(divisions[-1]) - 1
    corners = np.concatenate([s.points(u[:-1]) for (_, s), u in zip(loop, divisions, strict=True)])
    middles = np.concatenate([s.points((u[:-1] + u[1:]) / 2) for (_, s), u in zip(loop, divisions, strict=True)])
    names = np.repeat([name for name, _ in loop], [len(u) - 1 for u in divisions])
    on_fillets = np.flatnonzero(~np.isin(names, ["", "axis", "left_end", "right_end"]))
    return _quadratic(*triangulate(corners, on_fillets, size.growth), middles, names)


class _SizeField:
    """Element size: fine on fillets, growing with distance from them, and never above the wall thickness."""

    def __init__(self, outline: Outline, loop: Named, density: float) -> None:
        self._density = density
        self.growth = min(_GROWTH / density, _STEEPEST_GROWTH)
        lines = (polyline(tuple(s for _, s in side)) for side in (outline.outer, outline.inner))
        self._outer, self._inner = (np.array([np.maximum.accumulate(p[:, 0]), p[:, 1]]) for p in lines)
        fillets = [segment for name, segment in loop if name and segment.turn > 0]
        sources = np.concatenate([np.empty((0, 3)), *map(self._sources_on, fillets)])
        self._sources = sources[np.argsort(sources[:, 0])]
        self._reach = float(self._outer[1].max()) / _GROWTH

    def _wall(self, z: Floats) -> tuple[Floats, Floats]:
        outer = np.interp(z, *self._outer)
        return outer, np.maximum(outer - np.interp(z, *self._inner), 0.01 * outer)

    def _sources_on(self, fillet: Segment) -> Floats:
        """Rows of (z, r, size)."""
        wall = float(self._wall(fillet.points(np.linspace(0, 1, 9))[:, 0])[1].min())
        finest = min(fillet.radius / _PER_RADIUS, fillet.length / 12, wall / 6) / self._density
        u = np.linspace(0, 1, min(math.ceil(fillet.length / finest), 400) + 1)
        points = fillet.points(u)
        radius = 1 / np.abs(fillet.curvature(u)).clip(1e-12) if isinstance(fillet, Curve) else fillet.radius
        local = np.minimum(np.minimum(radius / _PER_RADIUS, fillet.length / 12), self._wall(points[:, 0])[1] / 6)
        sizes = np.maximum(local / self._density, finest)
        sizes[[0, -1]] *= _AT_TANGENT
        return np.column_stack([points, sizes])

    def __call__(self, points: Floats) -> Floats:
        outer, wall = self._wall(points[:, 0])
        size = np.minimum(0.6 * outer, 1.2 * wall) / self._density
        for start in range(0, len(points), 128):  # in blocks, so that only nearby fillets are looked at
            block = points[start : start + 128]
            low, high = np.searchsorted(
                self._sources[:, 0], [block[:, 0].min() - self._reach, block[:, 0].max() + self._reach]
            )
            z, r, finest = self._sources[low:high].T
            graded = finest + self.growth * np.hypot(block[:, :1] - z, block[:, 1:] - r)
            size[start : start + 128] = np.minimum(size[start : start + 128], graded.min(axis=1, initial=np.inf))
        return np.asarray(size)


def _divided(segment: Segment, size: _SizeField, density: float, budget: int) -> Floats:
    """Parameters of the nodes along a segment."""
    length = segment.length
    coarsest = length * math.radians(25) / density / max(abs(segment.turn), 1e-9)
    u = np.linspace(0, 1, 9)
    sizes = np.minimum(size(segment.points(u)), coarsest)
    while (coarse := np.flatnonzero(np.diff(u) * length > np.minimum(sizes[:-1], sizes[1:]))).size:
        if len(u) > 3 * budget:
            break
        middle = (u[coarse] + u[coarse + 1]) / 2
        u = np.insert(u, coarse + 1, middle)
        sizes = np.insert(sizes, coarse + 1, np.minimum(size(segment.points(middle)), coarsest))
    elements = np.concatenate([[0], np.cumsum(np.diff(u) * length * 2 / (sizes[:-1] + sizes[1:]))])
    if elements[-1] > budget or coarse.size:
        raise SolverError(f"the mesh would pass the limit of {MAX_BOUNDARY_NODES} boundary nodes")
    return np.asarray(np.interp(np.linspace(0, elements[-1], math.ceil(elements[-1]) + 1), elements, u))


def _quadratic(corners: Floats, triangles: Ints, middles: Floats, names: np.ndarray) -> Mesh:
    """Add midside nodes. The first corners are the boundary in order; its midsides lie on the true curve."""
    a, b = (corners[triangles[:, i]] - corners[triangles[:, 0]] for i in (1, 2))
    triangles = np.where((a[:, 0] * b[:, 1] > a[:, 1] * b[:, 0])[:, None], triangles, triangles[:, ::-1])

    def keys(start: Ints, end: Ints) -> Ints:
        return np.asarray(np.minimum(start, end) * len(corners) + np.maximum(start, end))

    sides, which = np.unique(keys(triangles, np.roll(triangles, -1, axis=1)), return_inverse=True)
    nodes = np.concatenate([corners, (corners[sides // len(corners)] + corners[sides % len(corners)]) / 2])
    start = np.arange(len(middles))
    end = np.roll(start, -1)
    if not np.isin(keys(start, end), sides).all():
        raise SolverError("the mesher did not keep the boundary: the profile crosses itself")
    middle = len(corners) + np.searchsorted(sides, keys(start, end))
    nodes[middle] = middles
    rim = np.column_stack([start, middle, end])
    edges = {str(name): rim[names == name] for name in dict.fromkeys(names) if name}
    nodes[edges.get("axis", []), 1] = 0.0
    return Mesh(nodes, np.column_stack([triangles, len(corners) + which.reshape(-1, 3)]), edges)
