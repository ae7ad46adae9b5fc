"""Stand-ins for holes and keyways that no published formula covers. Always reported as out of range.

Peterson's polynomials turn back on themselves outside their range, so these start from the nearest point
inside it and follow the physics from there.
"""

from dataclasses import replace

import numpy as np

from scf_cad.basics import Floats, Load
from scf_cad.kt import peterson
from scf_cad.kt.formula import Formula
from scf_cad.kt.notch import Notch, Number
from scf_cad.kt.plates import elliptical_hole


def slot_net_share(x: Number, load: Load) -> Floats:
    """What a slot of width x·D leaves of a round section's area or second moment."""
    angle = np.arccos(np.minimum(x, 0.98))
    if load == "tension":
        return np.asarray((2 * angle - np.sin(2 * angle)) / np.pi)
    return np.asarray(2 * (angle - 2 * np.sin(2 * angle) / 3 + np.sin(4 * angle) / 12) / np.pi)


def hole(n: Notch, load: Load) -> Floats:
    size, bore = peterson.HOLE_LIMITS[load]
    nearest = replace(n, width=np.minimum(n.width, size * n.D), bore=np.minimum(n.bore, bore * n.D))
    weakening = slot_net_share(nearest.width / n.D, load) / slot_net_share(n.width / n.D, load)
    if load != "torsion":
        outline = elliptical_hole(n.width / 2, n.r) / 3
    elif n.rectangular:
        outline = elliptical_hole(np.maximum(n.width, n.length) / 2, n.r) / 3
    else:  # an ellipse in shear, over a circle
        outline = np.asarray((n.width + n.length) ** 2 / (4 * n.width * n.length))
    return np.asarray(peterson.hole(nearest, load) * weakening * np.maximum(outline, 1))


def keyway(n: Notch, load: Load) -> Floats:
    low, high = peterson.KEYWAY_RADII[load]
    nearest = replace(n, r=np.clip(n.r, low * n.D, high * n.D))
    sharper = np.maximum(nearest.r / n.r, 1) ** (1 / 3)  # the singularity of a square corner along the shaft
    deeper = np.maximum(8 * n.depth / n.D, 1) ** 0.5
    thinner = np.maximum((n.D - n.bore) / np.maximum(n.D - n.bore - 2 * n.depth, 0.02 * n.D) * 0.75, 1)
    return np.asarray(peterson.keyway(nearest, load) * sharper * deeper * np.where(n.bore > 0, thinner, 1))


_SOURCE = "Peterson's value at the nearest shape in range, scaled"
FORMULAS = (
    Formula("estimate", "hole", f"{_SOURCE} for net section and outline", hole, ()),
    Formula("estimate", "keyway", f"{_SOURCE} for radius, depth and wall", keyway, (), ("bending", "torsion")),
)
