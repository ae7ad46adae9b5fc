"""DIN 743-2 (2012): the notch factor β, from the form factor or from the standard's tests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from scf_cad.basics import LOADS, Load
from scf_cad.strength.section import Factors, Site

TESTED_KINDS = ("keyway", "spline", "press_fit", "ring_groove")


@dataclass(frozen=True)
class NotchFactor:
    beta: Mapping[Load, float]
    factors: Factors
    tested_roughness: float | None = 1.0  # the Rz that β already holds; None if it holds any
    notes: tuple[str, ...] = ()
    breaches: tuple[str, ...] = ()


def size_share(d: float) -> float:
    """From 0 at 7.5 mm to 1 at 150 mm: the variable of K2 and K3."""
    return math.log10(min(max(d, 7.5), 150) / 7.5) / math.log10(20)


def _gradient(site: Site, load: Load) -> float:
    """G′ in 1/mm."""
    if site.kind == "cross_hole":
        return (1.15 if load == "torsion" else 2.3) / site.r + (0 if load == "tension" else 2 / site.d)
    shallow = site.d / (site.d + 2 * site.depth) > 0.67
    phi = 1 / (4 * math.sqrt(site.depth / site.r) + 2) if shallow else 0.0
    return (1.0 if site.kind == "groove" else 1.15) * (1 if load == "torsion" else 2 * (1 + phi)) / site.r


def from_form_factor(site: Site, alpha: Mapping[Load, float], yield_strength: float, hard_case: bool) -> NotchFactor:
    weight = 10 ** -(0.7 if hard_case else 0.33 + yield_strength / 712)
    gradient = {load: _gradient(site, load) for load in LOADS}
    support = {load: min(1 + math.sqrt(gradient[load]) * weight, alpha[load]) for load in LOADS}
    factors: Factors = {"alpha": {**alpha}, "G": {**gradient}, "n": {**support}}  # type: ignore[dict-item]
    return NotchFactor({load: alpha[load] / support[load] for load in LOADS}, factors)


def _by_load(normal: float, shear: float) -> dict[Load, float]:
    return {"tension": normal, "bending": normal, "torsion": shear}


def _ring_groove(site: Site, yield_strength: float) -> tuple[dict[Load, float], float]:
    rho = 10 ** -(0.514 + 0.00152 * yield_strength)
    normal, shear = (math.sqrt(site.depth / (site.r + k * rho)) for k in (2.9, 1))
    narrow = 1.08 * (site.width / site.depth) ** -0.2 if site.width < 1.4 * site.depth else 1.0
    return {
        "tension": min(0.9 * (1.27 + 1.17 * normal) * narrow, 4),
        "bending": min(0.9 * (1.14 + 1.08 * normal) * narrow, 4),
        "torsion": min((1.48 + 0.45 * shear) * narrow, 2.5),
    }, rho


def from_tests(site: Site, tensile: float, yield_strength: float, hard_case: bool) -> NotchFactor:
    """β on the standard's specimen, carried over to this diameter by K3. Strengths are those at d."""
    factors: Factors = {}
    notes = [f"safety uses DIN 743's tested notch factor for a {site.kind.replace('_', ' ')}, not Kt"]
    breaches = []
    roughness = None
    if site.kind == "keyway":
        normal = 3.0 * (tensile / 1000) ** 0.38
        specimen, keys = 40, 1.15 if site.count > 1 else 1.0
        tested = _by_load(keys * normal, keys * (0.56 * normal + 0.1))
        breaches += [f"DIN 743 has no factor for {site.count} keys"] * (site.count > 2)
    elif site.kind == "press_fit":
        normal = 2.7 * (tensile / 1000) ** 0.43
        specimen, tested = 40, _by_load(normal, 0.65 * normal)
    elif site.kind == "spline":
        excess = 0.0 if hard_case else math.exp(4.2e-7 * tensile**2) - 1
        normal, shear = {"straight-sided": (0.45, 1), "involute": (0.49, 0.75)}.get(site.form, (0.65, 1))
        specimen, tested = 29, _by_load(1 + normal * excess, 1 + shear * excess)
        notes.append("unconfirmed: that a spline's stress is on its root diameter, and that roughness is left out")
    else:
        specimen, roughness = 30, 20.0
        tested, factors["rho_star"] = _ring_groove(site, yield_strength)
    if site.kind != "ring_groove" and not 400 <= tensile <= 1200:
        breaches.append(f"DIN 743's tested factors hold for σB(d) from 400 to 1200 MPa, not {tensile:.0f}")
    at_specimen, here = (
        {load: 1 - 0.2 * size_share(d) * math.log10(tested[load]) for load in LOADS} for d in (specimen, site.d)
    )
    factors |= {"beta_BK": {**tested}, "K3_BK": {**at_specimen}, "K3": {**here}}  # type: ignore[dict-item]
    beta = {load: tested[load] * at_specimen[load] / here[load] for load in LOADS}
    return NotchFactor(beta, factors, roughness, tuple(notes), tuple(breaches))
