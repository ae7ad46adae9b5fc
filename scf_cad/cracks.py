"""Stress intensity of cracks in tension, and the size at which they break a part.

Stress is in MPa, sizes in mm, and K in MPa√m. A crack's `size` is what an inspection sees: the whole length
of a centre crack, the diameter of a penny crack, and the depth of an edge or circumferential one.
"""

import math
from typing import Literal

from scf_cad.errors import InputError
from scf_cad.kt.checks import numbers
from scf_cad.kt.formula import polynomial

__all__ = ["critical_size", "inspection_finds", "stress_intensity"]

Crack = Literal["centre", "edge", "penny", "circumferential"]
KINDS: dict[Crack, tuple[float, float]] = {  # K = A·σ·√(πa): A, and a over the size
    "centre": (1.0, 0.5), "edge": (1.12, 1.0), "penny": (2 / math.pi, 0.5), "circumferential": (math.nan, 1.0),
}  # fmt: skip


def circumferential_factor(depth_ratio: float) -> float:
    """F_I on the gross stress, for λ = 2c/D: Oda et al. (2026), Eqs. A1 and A2, with +3/8 for the printed -3/8."""
    xi = 1 - depth_ratio
    benthem_koiter = 0.5 * xi**-1.5 * polynomial(xi, 1, 0.5, 0.375, -0.363, 0.731)
    return float(benthem_koiter * polynomial(depth_ratio, 1.0011, 0.32257, -1.2018, 1.8970, -1.5158, 0.49714))


def _diameter(kind: Crack, D: float | None) -> float:
    if kind not in KINDS:
        raise InputError(f"kind: '{kind}' is not one of {', '.join(KINDS)}")
    if (kind == "circumferential") != (D is not None):
        raise InputError("D, the bar's diameter, goes with a circumferential crack and with no other")
    return math.inf if D is None else float(numbers(D=D)[0])


def stress_intensity(kind: Crack, stress: float, size: float, *, D: float | None = None) -> float:
    """K_I. The stress is that of the uncracked section; all but the circumferential crack lie in a large body.

    >>> round(stress_intensity("edge", 100, 2), 2)
    8.88
    """
    diameter = _diameter(kind, D)
    numbers(stress=stress, size=size)
    if 2 * size >= diameter:
        raise InputError(f"size: a crack {size:g} deep cuts through a bar of D = {diameter:g}")
    factor, share = KINDS[kind]
    factor = factor if D is None else circumferential_factor(2 * size / diameter)
    return factor * stress * math.sqrt(math.pi * share * size / 1000)


def critical_size(kind: Crack, stress: float, toughness: float, *, D: float | None = None) -> float:
    """The size at which K_I reaches K_IC.

    >>> round(critical_size("penny", 600, 50), 1)
    10.9
    """
    low, high = 0.0, _diameter(kind, D) / 2
    numbers(toughness=toughness)
    if D is None:
        return (toughness / stress_intensity(kind, stress, 1.0)) ** 2
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if stress_intensity(kind, stress, middle, D=D) < toughness else (low, middle)
    return low


def inspection_finds(kind: Crack, stress: float, toughness: float, limit: float, *, D: float | None = None) -> bool:
    """Whether an inspection that finds every crack from size `limit` up finds one before it is critical."""
    numbers(limit=limit)
    return limit < critical_size(kind, stress, toughness, D=D)
