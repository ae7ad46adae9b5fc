"""The dimensions that a formula is given."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from scf_cad.basics import Floats

Shape = Literal["shoulder", "groove", "hole", "keyway"]
Number = Floats | float


@dataclass(frozen=True)
class Notch:
    """Lengths in mm, angles in degrees; floats, or arrays that broadcast.

    shoulder  D, d, r, `angle` of the face to the axis
    groove    D, d, r, `angle` between the flanks, straight `floor` between the two fillets
    hole      D = d of the shaft, `width` round it, `length` along it, corner radius r
    keyway    D = d of the shaft, `width`, `depth`, floor radius r
    """

    shape: Shape
    D: Number
    d: Number
    r: Number
    bore: Number = 0.0
    angle: Number = 0.0
    floor: Number = 0.0
    width: Number = 0.0
    length: Number = 0.0
    depth: Number = 0.0
    rectangular: bool = False  # a hole with straight sides; otherwise round or elliptical

    @property
    def t(self) -> Floats:
        """Height of the step, or depth of the groove."""
        return np.asarray((self.D - self.d) / 2)
