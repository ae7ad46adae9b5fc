"""Cuts the piece round one feature out of the real solid, in the shaft's own frame."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakePrism
from OCP.BRepTools import BRepTools
from OCP.ChFi3d import ChFi3d
from OCP.ChFiDS import ChFiDS_TypeOfConcavity
from OCP.GCPnts import GCPnts_AbscissaPoint
from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_FormatVersion

from scf_adapters.occ.sampling import sample_faces
from scf_adapters.occ.topology import EDGE, FACE, Shape, boolean, index_of, parts
from scf_cad.basics import Floats
from scf_cad.errors import SolverError
from scf_cad.geometry.features import Feature
from scf_cad.geometry.notches import find_features
from scf_cad.geometry.shaft import Shaft

RUN_IN = 1.25  # diameters between the feature and each loaded end


@dataclass(frozen=True)
class _Edge:
    shape: Shape
    points: Floats
    sharp_and_concave: bool


def write_submodel(solid: Shape, shaft: Shaft, feature: Feature, radius: float, spacing: float, path: Path) -> Floats:
    """Writes a BREP file. Returns points, `spacing` apart, on the edges that lie along the feature."""
    move = gp_Trsf()
    frame = shaft.frame
    move.SetTransformation(gp_Ax3(gp_Pnt(*frame.origin), gp_Dir(*frame.direction), gp_Dir(*frame.x)))
    piece = _slice(BRepBuilderAPI_Transform(solid, move, True).Shape(), shaft, feature)
    if feature.r > 0 and radius != feature.r:
        raise SolverError(f"--3d meshes the modelled radius of {feature.id}: change it in the model, not in the spec")
    sharp = [e for e in _edges(piece, feature, spacing) if e.sharp_and_concave and _is_own(e, feature)]
    if sharp and (feature.r == 0 or feature.is_round):
        piece = _filleted(piece, sharp, radius, feature)
    # gmsh bundles another OpenCascade, so the shape goes by file, in the oldest format.
    BRepTools.Write_s(piece, str(path), False, False, TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1)
    own = [edge.points for edge in _edges(piece, feature, spacing) if not _is_ring(edge.points)]
    return np.concatenate([np.empty((0, 3)), *own])


def _cut_planes(shaft: Shaft, feature: Feature) -> tuple[float, float]:
    """Clear of other round notches and of the end chamfers."""
    reach, hair = RUN_IN * feature.D, 0.02 * feature.d
    low, high = feature.z_start - reach, feature.z_end + reach
    notches = [f for f in find_features(shaft) if f.is_round or f.kind == "cross_hole"]
    for other in notches:
        high = other.z_end + 2 * hair if other.z_start - hair < high < other.z_end + hair else high
    for other in reversed(notches):
        low = other.z_start - 2 * hair if other.z_start - hair < low < other.z_end + hair else low
    seats = [segment for segment in shaft.outer if abs(segment.heading(0.5)) < 0.2 and segment.turn == 0]
    first, last = (seats[0], seats[-1]) if seats else (shaft.outer[0], shaft.outer[-1])
    return max(low, first.start[0] + min(hair, first.length / 2)), min(high, last.end[0] - min(hair, last.length / 2))


def _slice(solid: Shape, shaft: Shaft, feature: Feature) -> Shape:
    low, high = _cut_planes(shaft, feature)
    wide = 5 * shaft.max_diameter
    box = BRepPrimAPI_MakeBox(gp_Pnt(-wide, -wide, low), gp_Pnt(wide, wide, high)).Shape()
    piece = boolean(BRepAlgoAPI_Common(), solid, [box])
    if piece is not None:
        ends = list(zip(parts(piece, FACE), sample_faces(piece), strict=True))
        prisms = []
        for z, sign, room in ((low, -1, feature.z_start - low), (high, 1, high - feature.z_end)):
            missing = RUN_IN * feature.D - room
            if missing > 0.1 * feature.D:
                faces = [shape for shape, face in ends if np.abs(face.rim[:, 2] - z).max() < 1e-4]
                prisms += [BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, sign * missing)).Shape() for face in faces]
        piece = boolean(BRepAlgoAPI_Fuse(), piece, prisms) if prisms else piece
    if piece is None or not parts(piece, FACE):
        raise SolverError(f"OpenCascade could not cut out the piece round {feature.id}")
    unify = ShapeUpgrade_UnifySameDomain(piece, False, True, False)
    unify.Build()
    return unify.Shape() if prisms and BRepCheck_Analyzer(unify.Shape()).IsValid() else piece


def _edges(piece: Shape, feature: Feature, spacing: float) -> list[_Edge]:
    """Those that lie within the feature's extent."""
    numbers = index_of(piece, EDGE)
    faces: dict[int, list[Shape]] = {}
    for face in parts(piece, FACE):
        for edge in parts(face, EDGE):
            faces.setdefault(numbers.FindIndex(edge), []).append(TopoDS.Face(face))
    found = []
    for number, pair in faces.items():
        edge = TopoDS.Edge(numbers.FindKey(number))
        if len(pair) != 2 or BRep_Tool.Degenerated_s(edge):
            continue
        curve = BRepAdaptor_Curve(edge)
        count = math.ceil(GCPnts_AbscissaPoint.Length_s(curve) / spacing) + 2
        along = np.linspace(curve.FirstParameter(), curve.LastParameter(), min(count, 20_000)).tolist()
        points = np.array([curve.Value(u).Coord() for u in along])
        # A keyway that is open at an end runs on into the drawn-out end; half of it decides.
        inside = (points[:, 2] > feature.z_start - 1e-3) & (points[:, 2] < feature.z_end + 1e-3)
        if inside.mean() > 0.3:
            kind = ChFi3d.DefineConnectType_s(edge, *pair, 0.01, False)
            found.append(_Edge(edge, points[inside], kind == ChFiDS_TypeOfConcavity.ChFiDS_Concave))
    return found


def _is_ring(points: Floats) -> bool:
    return bool(np.ptp(points[:, 2]) + np.ptp(np.hypot(points[:, 0], points[:, 1])) < 1e-4)


def _is_own(edge: _Edge, feature: Feature) -> bool:
    if not feature.is_round:
        return not _is_ring(edge.points)
    radius = float(np.hypot(*edge.points[0, :2]))
    return _is_ring(edge.points) and (radius < (feature.d + feature.bore) / 4) == feature.internal


def _filleted(piece: Shape, edges: list[_Edge], radius: float, feature: Feature) -> Shape:
    # The kernel refuses a fillet that uses up a whole face, so a hair less is the second try.
    for size in (radius, 0.995 * radius):
        fillet = BRepFilletAPI_MakeFillet(piece)
        for edge in edges:
            fillet.Add(size, edge.shape)
        try:
            fillet.Build()
        except Exception:  # the kernel's exceptions share no base class
            continue
        if fillet.IsDone() and BRepCheck_Analyzer(fillet.Shape()).IsValid():
            return fillet.Shape()
    raise SolverError(
        f"OpenCascade cannot round {feature.id} to r = {radius:g}: model the fillet, or try --sharp-radius"
    )
