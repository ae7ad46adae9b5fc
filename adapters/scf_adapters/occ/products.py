"""The named products of a CAD file or of a live object, each once, with how often it is used."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.DE import DE_ShapeFixParameters
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_AsciiString, TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from scf_adapters.occ.files import CadText
from scf_adapters.occ.topology import FACE, Shape, compound, index_of
from scf_cad.errors import ReadError

# What exporters write when the user gave no name.
_NO_NAME = re.compile(
    r"|Open CASCADE .*|SOLID|COMPOUND|COMPSOLID|SHELL|FACE|ASSEMBLY|=>.*|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
)


@dataclass(frozen=True)
class Product:
    name: str  # empty if it has none
    shape: Shape  # placed as its first use is
    count: int = 1


def from_file(cad: CadText) -> tuple[list[Product], str | None]:
    """The products, and what is wrong with the file if it could be read only in part."""
    with tempfile.TemporaryDirectory() as folder, _silence():
        path = Path(folder) / f"model.{cad.kind}"
        path.write_bytes(cad.data)
        if cad.kind == "brep":
            return [Product("", _brep(path, binary=b"Open CASCADE Topology" in cad.data[:40]))], None
        document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)  # whatever unit the process has set
        reader = STEPCAFControl_Reader() if cad.kind == "step" else IGESCAFControl_Reader()
        reader.SetColorMode(False)
        reader.SetLayerMode(False)
        for unwanted in ("Props", "GDT", "Mat", "View", "SHUO") if cad.kind == "step" else ():
            getattr(reader, f"Set{unwanted}Mode")(False)
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise ReadError(f"the {cad.kind.upper()} file is damaged: it cannot be parsed")
        if cad.kind == "step":
            _skip_needless_repairs(reader)
        reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    uses = [use for root in _labels(roots) for use in _leaves(root, TopLoc_Location())]
    if cad.kind == "iges":  # its faces come loose, each perhaps under a name of its own
        return [Product("", compound(use.shape for use in uses))], None
    return _distinct(uses), _damage(cad, uses, reader.Reader().StepModel())


def from_object(source: Any) -> list[Product]:
    """From a CadQuery Assembly, Workplane or Shape, or anything with `.wrapped`."""
    if hasattr(source, "traverse") and hasattr(source, "toCompound"):
        uses = [(name.rsplit("/", 1)[-1], shape.wrapped.Moved(at.wrapped)) for shape, name, at, _ in source]
        return _distinct([Product("" if _NO_NAME.fullmatch(name) else name, shape) for name, shape in uses])
    return [Product(str(getattr(source, "label", "") or ""), whole(source))]


def whole(source: Any) -> Shape:
    """The shape whose faces a feature's `faces` count."""
    if hasattr(source, "toCompound"):
        return source.toCompound().wrapped
    if hasattr(source, "vals"):
        shapes = [value.wrapped for value in source.vals() if isinstance(getattr(value, "wrapped", 0), TopoDS_Shape)]
        if not any(shape.ShapeType().value <= 2 for shape in shapes):  # faces or edges are selected
            try:
                return source.findSolid().wrapped
            except ValueError:
                pass
        return compound(shapes)
    shape = getattr(source, "wrapped", source)
    return shape if isinstance(shape, TopoDS_Shape) and not shape.IsNull() else compound([])


@contextmanager
def _silence() -> Iterator[None]:
    """The kernel prints parse errors on stdout."""
    printers = list(Message.DefaultMessenger_s().Printers())
    levels = [printer.GetTraceLevel() for printer in printers]
    for printer in printers:
        printer.SetTraceLevel(Message_Gravity(Message_Gravity.Message_Fail.value + 1))
    try:
        yield
    finally:
        for printer, level in zip(printers, levels, strict=True):
            printer.SetTraceLevel(level)


def _skip_needless_repairs(reader: Any) -> None:
    """The searches for edges that cross each other are slow on threads, and move no surface."""
    reader.SetShapeFixParameters(DE_ShapeFixParameters())
    parameters = reader.GetShapeFixParameters()
    for repair in ("SelfIntersection", "IntersectingWires", "NotchedEdges", "SmallAreaWire"):
        parameters.Bind(TCollection_AsciiString(f"FixShape.Fix{repair}Mode"), TCollection_AsciiString("0"))
    reader.SetShapeFixParameters(parameters)


def _brep(path: Path, binary: bool) -> Shape:
    shape = TopoDS_Shape()
    done = BinTools.Read_s(shape, str(path)) if binary else BRepTools.Read_s(shape, str(path), BRep_Builder())
    if not done or shape.IsNull():
        raise ReadError("the BREP file is cut off or damaged")
    return shape


def _labels(sequence: Any) -> list[Any]:
    return [sequence.Value(i) for i in range(1, sequence.Length() + 1)]


def _name(label: Any) -> str:
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ""
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    name = str(attribute.Get().ToExtString()).strip()
    return "" if _NO_NAME.fullmatch(name) else name


def _leaves(label: Any, location: Any) -> list[Product]:
    name = _name(label)
    components = TDF_LabelSequence()
    if not XCAFDoc_ShapeTool.GetComponents_s(label, components) or not components.Length():
        shape = XCAFDoc_ShapeTool.GetShape_s(label)
        return [Product(name, compound([]) if shape.IsNull() else shape.Moved(location, False))]
    named: list[Product] = []
    nameless: list[Product] = []
    for component in _labels(components):
        target = TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, target)
        for use in _leaves(target, location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(component))):
            (named if use.name else nameless).append(use)
    # The kernel makes an assembly of nameless parts out of one product with several bodies.
    return [*named, Product(name, compound(use.shape for use in nameless))] if nameless else named


def _distinct(uses: list[Product]) -> list[Product]:
    found: dict[Any, Product] = {}
    for use in uses:
        faces = index_of(use.shape, FACE)
        # Uses of one product share their faces, and differ only in where they are.
        ends = (faces.FindKey(i).Located(TopLoc_Location()) for i in (1, faces.Extent()))
        key = (faces.Extent(), *map(hash, ends)) if faces.Extent() else use.name
        found[key] = replace(found[key], count=found[key].count + 1) if key in found else use
    return list(found.values())


def _damage(cad: CadText, uses: list[Product], model: Any) -> str | None:
    faces = index_of(compound(use.shape for use in uses), FACE)
    read = len({hash(faces.FindKey(i).Located(TopLoc_Location())) for i in range(1, faces.Extent() + 1)})
    if read < cad.faces:
        return f"the file is damaged: only {read} of its {cad.faces} faces could be read"
    check = model.GlobalCheck(True)
    if check.HasFailed():
        return f"the file is damaged: {check.CFail(1, True)}"
    return None
