"""A motor shaft as such shafts are usually modelled: sharp corners, a sharp keyway, a flat."""

import cadquery as cq
from common import keyway, save, turned

blank = turned(
    [
        (0, 0), (0, 8.5), (1, 9.5), (40, 9.5), (40, 10), (70, 10), (70, 13),
        (160, 13), (160, 10), (190, 10), (190, 7), (214.5, 7), (215, 6.5), (215, 0),
    ]
)  # fmt: skip
flat = cq.Workplane("XY", origin=(11, 0, 200)).rect(10, 20).extrude(20)
shaft = blank.cut(keyway(19, 5, 33, width=6, depth=3.5)).cut(flat)

if __name__ == "__main__":
    save(shaft, __file__)
