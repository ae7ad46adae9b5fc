"""A rotating-bending specimen with a 60° V notch: d = 10, t = 1, r = 0.2."""

import math

from common import save, turned

R = 0.2
APEX = 5 - R  # where the flanks would meet
HALF_WIDTH = (6 - APEX) * math.tan(math.radians(30))
shaft = turned([(0, 0), (0, 6), (40 - HALF_WIDTH, 6), (40, APEX, R), (40 + HALF_WIDTH, 6), (80, 6), (80, 0)])

if __name__ == "__main__":
    save(shaft, __file__)
