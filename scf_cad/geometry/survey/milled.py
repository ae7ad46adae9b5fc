"""Keyways, flats and polygons."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scf_cad.basics import Floats
from scf_cad.geometry.features import Feature
from scf_cad.geometry.shaft import Shaft
from scf_cad.geometry.survey.cuts import SQUARE, azimuth, cut, fillet_radius
from scf_cad.geometry.survey.faces import Face, Z, grown, rim_of, z_span_of

_TILTED_FLAT = 0.1  # radians, as on a whistle notch


@dataclass(frozen=True)
class _Plane:
    face: Face
    normal: Floats
    offset: float  # from the axis, along the normal


def _lengthwise_planes(faces: Sequence[Face], tilt: float = SQUARE) -> list[_Plane]:
    return [
        _Plane(face, normal, float(face.rim.mean(axis=0)[:2] @ normal[:2]))
        for face in faces
        if (normal := face.plane_normal) is not None and abs(normal[2]) < tilt
    ]


def _facing_pairs(planes: Sequence[_Plane]) -> Iterator[tuple[_Plane, _Plane]]:
    normals = np.array([plane.normal for plane in planes]).reshape(-1, 3)
    for i, j in zip(*np.nonzero(np.triu(normals @ normals.T < SQUARE**2 - 1)), strict=True):
        (a0, a1), (b0, b1) = planes[i].face.z_span, planes[j].face.z_span
        if planes[i].offset + planes[j].offset < 0 and a0 < b1 and b0 < a1:
            yield planes[i], planes[j]


def keyway(group: Sequence[Face], shaft: Shaft) -> Feature | None:
    """Two walls that face each other over a floor."""
    planes = _lengthwise_planes(group)
    for left, right in _facing_pairs(planes):
        width = -(left.offset + right.offset)
        if found := _slot([left.face, right.face], left.normal, left.offset + width / 2, width, group, shaft):
            return found
    for floor in planes:
        across = np.cross(floor.normal, Z)
        walls = [p for p in planes if p.face.index in floor.face.neighbours and _rises_from(floor, p)]
        if floor.offset > 0 and len({wall.normal @ across > 0 for wall in walls}) == 2:
            edges = floor.face.rim @ across
            seeds = [floor.face, *(wall.face for wall in walls)]
            if found := _slot(seeds, across, (edges.min() + edges.max()) / 2, float(np.ptp(edges)), group, shaft):
                return replace(found, irregular="its walls slope; the width is the floor's")
    return None


def _rises_from(floor: _Plane, wall: _Plane) -> bool:
    return bool(
        SQUARE < wall.normal @ floor.normal < 0.999 and wall.face.rim.mean(axis=0) @ floor.normal > floor.offset
    )


def _slot(
    seeds: list[Face], across: Floats, middle: float, width: float, group: Sequence[Face], shaft: Shaft
) -> Feature | None:
    outward = np.cross(Z, across)
    outward *= math.copysign(1, float((rim_of(seeds) @ outward).mean()))

    def within(face: Face, share: float) -> bool:
        return bool(np.abs(face.rim @ across - middle).max() < share * width)

    mouth = float(np.abs(rim_of(seeds) @ across - middle).max()) / width + 0.15  # with the edge's chamfer
    faces = grown(seeds, group, lambda face: within(face, mouth))
    inside = [face for face in faces if face in seeds or within(face, 0.501)]
    heights = rim_of(inside) @ outward
    z_start, z_end = z_span_of(inside)
    radius, bore = (diameter / 2 for diameter in shaft.section_at((z_start + z_end) / 2))
    facing = np.concatenate([face.normals for face in inside]) @ outward
    internal = bool(facing.min() < -0.95 and facing.max() < 0.5 and bore > 0)
    floors = [f for f in inside if (f.normals @ outward).max() > 0.95 and (f.rim @ outward).min() < radius]
    if not (internal or floors) or heights.min() < 0 or z_end - z_start < 0.999 * width:
        return None
    if not internal and heights.min() < bore - 1e-3:  # it breaks through the wall
        return None
    if fillet_radius(inside, outward) > width / 4:
        form = "round-ended"
    elif fillet_radius(inside, across) > width / 4:
        form = "sled-runner"
    else:
        form = "square-ended" if any(np.abs(face.normals[:, 2]).max() > 0.9 for face in inside) else "open"
    off_centre = abs(middle)
    return cut(
        "keyway", faces, shaft, form=form, internal=internal, width=width, r=fillet_radius(inside, Z),
        depth=float(heights.max()) - bore if internal else radius - float(heights.min()),
        azimuth=azimuth(outward),
        irregular=f"it lies {off_centre:.3g} mm off centre" if off_centre > 0.1 * radius else None,
    )  # fmt: skip


def flats(group: Sequence[Face], shaft: Shaft) -> Feature | None:
    """Planes along the shaft that face away from it and never towards each other, with their ends."""
    planes = [plane for plane in _lengthwise_planes(group, _TILTED_FLAT) if plane.offset > -1e-3]
    if sum(plane.face.area for plane in planes) < 0.3 * sum(face.area for face in group):
        return None
    rim = rim_of(plane.face for plane in planes)
    if any(((rim - p.face.rim[0]) @ p.normal).max() > 0.02 * abs(p.offset) + 1e-3 for p in planes):
        return None
    main = max(planes, key=lambda plane: plane.face.area)
    outside = max(shaft.section_at(z)[0] for z in np.linspace(*main.face.z_span, 9))
    if shaft.reach_within(*main.face.z_span) < 0.99 * main.face.r_span[1]:
        return None  # it stands out from the shaft
    sides = {round(azimuth(p.normal)) % 360 for p in planes if p.offset < 1.02 * main.offset + 1e-3}
    return cut(
        "flat", group, shaft, D=outside, d=outside, depth=outside / 2 - main.offset, count=len(sides),
        r=fillet_radius(group, np.cross(Z, main.normal)), azimuth=azimuth(main.normal),
    )  # fmt: skip
