"""The two textbook holes in a plate under tension."""

import numpy as np

from scf_cad.basics import Floats
from scf_cad.kt.formula import polynomial
from scf_cad.kt.notch import Number


def strip_hole(width: Number, diameter: Number) -> Floats:
    """On the net section: the usual cubic through Howland's (1930) solution."""
    return polynomial(1 - diameter / width, 2, 0.284, -0.600, 1.316)


def elliptical_hole(a: Number, r: Number) -> Floats:
    """Inglis (1913): half-axis a across the load, with radius r at its tip."""
    return np.asarray(1 + 2 * np.sqrt(a / r))
