"""A drive shaft with a six-tooth straight-sided spline and a U groove behind it."""

import cadquery as cq
from common import save, turned

blank = turned(
    [
        (0, 0),
        (0, 16),
        (30, 16),
        (30, 13, 3),
        (36, 13, 3),
        (36, 16),
        (100, 16, 2),
        (100, 20),
        (150, 20),
        (150, 0),
    ]
)
teeth = cq.Workplane("XY").circle(14).extrude(32)
for angle in (0, 60, 120):
    teeth = teeth.union(cq.Workplane("XY").rect(40, 7).extrude(32).rotate((0, 0, 0), (0, 0, 1), angle))
shaft = blank.cut(cq.Workplane("XY").circle(18).extrude(32).cut(teeth))

if __name__ == "__main__":
    save(shaft, __file__)
