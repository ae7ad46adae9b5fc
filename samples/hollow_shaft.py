"""A hollow shaft with one shoulder and a cross hole for oil."""

import cadquery as cq
from common import save, turned

tube = turned([(0, 12), (0, 20), (110, 20, 2), (110, 25), (180, 25), (180, 12)])
shaft = tube.cut(cq.Workplane("YZ", origin=(0, 0, 50)).circle(3).extrude(30, both=True))

if __name__ == "__main__":
    save(shaft, __file__)
