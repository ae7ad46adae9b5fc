"""What the sample scripts share. Run a script to write its STEP file beside it."""

from pathlib import Path

import cadquery as cq


def turned(corners):
    """A solid about the z axis, from (z, radius) round its half section; a third number rounds that corner."""
    section = cq.Workplane("XZ").polyline([(radius, z) for z, radius, *_ in corners]).close()
    face = cq.Face.makeFromWires(section.val())
    for z, radius, fillet in (corner for corner in corners if len(corner) == 3):
        face = face.fillet2D(fillet, [min(face.Vertices(), key=lambda v: abs(v.Z - z) + abs(v.X - radius))])
    return cq.Workplane(obj=cq.Solid.revolve(face, 360, (0, 0, 0), (0, 0, 1)))


def keyway(diameter, z_start, z_end, width, depth, fillet=0.0):
    """The tool that cuts a round-ended keyway."""
    plane = cq.Workplane("YZ", origin=(diameter / 2 - depth, 0, (z_start + z_end) / 2))
    tool = plane.slot2D(z_end - z_start, width, 90).extrude(2 * depth)
    return tool.faces("<X").edges().fillet(fillet) if fillet else tool


def save(shaft, script):
    path = Path(script).with_suffix(".step")
    cq.Assembly(shaft, name=path.stem).export(str(path))
