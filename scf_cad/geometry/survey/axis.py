"""Candidates for the axis: lines that convex turned faces share."""

from collections.abc import Sequence

import numpy as np

from scf_cad.basics import Floats
from scf_cad.geometry.shaft import Frame, Vector
from scf_cad.geometry.survey.faces import Face

_FACES_TRIED = 60
_CANDIDATES = 4


def candidate_frames(faces: Sequence[Face]) -> list[Frame]:
    """The likeliest first, by the area of outward faces that are turned about each."""
    curved = sorted((f for f in faces if f.plane_normal is None), key=lambda face: -face.area)
    scored: list[tuple[float, Floats, Floats]] = []
    unclaimed = curved
    for _ in range(_FACES_TRIED):
        seeds = ((face, _own_axis(face)) for face in unclaimed)
        found = next(((face, axis) for face, axis in seeds if axis and _faces_outward(face, *axis)), None)
        if not found or (len(scored) >= _CANDIDATES and found[0].area < 0.01 * scored[0][0]):
            break
        seed, (point, direction) = found
        members = [face for face in curved if face.turned_about(point, direction)]
        if seed.cylinder is None:  # a cylinder gives the axis most exactly, and a sphere gives none
            best = next((face.cylinder for face in members if face.cylinder), None)
            point, direction = (best.point, best.axis) if best else (point, direction)
        scored.append((sum(f.area for f in members if _faces_outward(f, point, direction)), point, direction))
        claimed = {face.index for face in members}
        unclaimed = [face for face in unclaimed[unclaimed.index(seed) + 1 :] if face.index not in claimed]
    scored.sort(key=lambda candidate: -candidate[0])
    return [_frame(point, direction) for _, point, direction in scored[:_CANDIDATES]]


def _own_axis(face: Face) -> tuple[Floats, Floats] | None:
    """The line that all the face's normals meet."""
    if face.cylinder:
        return face.cylinder.point, face.cylinder.axis
    centre = face.points.mean(axis=0)
    moments = np.cross(face.points - centre, face.normals)
    # In Plücker's coordinates (a, m) the condition is linear: a·(p × n) + m·n = 0.
    to_m = -np.linalg.lstsq(face.normals, moments)[0]
    residual = moments + face.normals @ to_m
    sizes, directions = np.linalg.eigh(residual.T @ residual)
    direction = directions[:, 0]
    point = centre + np.cross(direction, to_m @ direction)
    is_sphere = sizes[1] < 1e-10 * float((moments**2).sum())
    return (point, direction) if not is_sphere and face.turned_about(point, direction) else None


def _faces_outward(face: Face, point: Floats, direction: Floats) -> bool:
    offset = face.points - point
    return bool(((offset - np.outer(offset @ direction, direction)) * face.normals).sum() > 0)


def as_vector(values: Floats) -> Vector:
    x, y, z = (values + 0.0).tolist()
    return x, y, z


def _frame(point: Floats, direction: Floats) -> Frame:
    direction = np.where(np.abs(direction) < 1e-11, 0.0, direction)
    size = np.abs(direction).round(9)
    direction = direction * np.sign(direction[size.argmax()]) / np.linalg.norm(direction)
    x = np.eye(3)[size.argmin()]
    x = x - (x @ direction) * direction
    return Frame(as_vector(point), as_vector(direction), as_vector(x / np.linalg.norm(x)))
