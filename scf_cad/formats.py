"""CAD files by their names."""

import re

MESH_SUFFIXES = (".stl", ".obj", ".3mf", ".ply")
_NATIVE = {
    "SolidWorks": ".sldprt .sldasm", "Inventor": ".ipt .iam", "CATIA": ".catpart .catproduct",
    "NX or Creo": ".prt", "Creo or Solid Edge": ".asm", "Solid Edge": ".par .psm", "Fusion": ".f3d .f3z",
    "FreeCAD": ".fcstd", "Rhino": ".3dm", "AutoCAD": ".dwg .dxf", "Parasolid": ".x_t .x_b",
    "ACIS": ".sat .sab", "JT": ".jt", "KOMPAS": ".m3d",
}  # fmt: skip
NATIVE_SUFFIXES = {suffix: system for system, suffixes in _NATIVE.items() for suffix in suffixes.split()}
_MODEL = re.compile(r"(.*)\.(step|stp|stpz|stepz|p21|iges|igs|brep|brp)(\.gz|\.zip)?", re.IGNORECASE | re.DOTALL)


def model_stem(name: str) -> str | None:
    """The name without its suffixes, if they are those of a readable model.

    >>> model_stem("shaft.v2.STP.gz"), model_stem("shaft.stl")
    ('shaft.v2', None)
    """
    match = _MODEL.fullmatch(name)
    return match[1] if match else None
