"""Budynas and Nisbett, Shigley's Mechanical Engineering Design, chapters 6 and 7: a steel shaft's safety."""

import math
from collections.abc import Mapping
from statistics import NormalDist

from scf_cad.basics import LOADS, Load
from scf_cad.kt.formula import polynomial
from scf_cad.strength.din743 import net_share
from scf_cad.strength.din743_notch import from_tests
from scf_cad.strength.section import Check, Conditions, Cycle, Factors, Site, safety_from

_SURFACE = {  # ka = a·Sut^b, by edition
    10: {
        "ground": (1.58, -0.085),
        "machined": (4.51, -0.265),
        "hot-rolled": (57.7, -0.718),
        "forged": (272, -0.995),
    },
    11: {
        "ground": (1.38, -0.067),
        "machined": (3.04, -0.217),
        "hot-rolled": (38.6, -0.650),
        "forged": (54.9, -0.758),
    },
}


def notch_sensitivity(tensile: float, r: float, load: Load) -> float:
    """q, from Neuber's constant."""
    if load == "torsion":
        root = polynomial(min(max(tensile, 340), 1500), 0.958, -1.83e-3, 1.43e-6, -4.11e-10)
    else:
        root = polynomial(min(max(tensile, 340), 1700), 1.24, -2.25e-3, 1.60e-6, -4.11e-10)
    return 1 / (1 + max(float(root), 0.0) / math.sqrt(r))


def marin_factors(d: float | None, conditions: Conditions) -> dict[str, float]:
    """`d` is None under axial load alone, which has no size effect."""
    a, b = _SURFACE[conditions.edition][conditions.finish]
    size = 1.0
    if d is not None:
        d = max(d, 2.79)
        size = 1.24 * d**-0.107 if d <= 51 else 1.51 * d**-0.157
    heat = 1.0
    if conditions.temperature is not None:
        fahrenheit = max(conditions.temperature * 1.8 + 32, 70)
        heat = float(polynomial(fahrenheit, 0.975, 0.432e-3, -0.115e-5, 0.104e-8, -0.595e-12))
    return {
        "ka": min(a * conditions.material.tensile_strength**b, 1.0),
        "kb": size,
        "kd": heat,
        "ke": 1 - 0.08 * NormalDist().inv_cdf(conditions.reliability),
        "KV": conditions.surface_factor,
    }


def usages(amplitude: float, mean: float, endurance: float, tensile: float, proof: float) -> dict[str, float]:
    """1/n by each criterion, from the von Mises stresses."""
    cyclic = amplitude / endurance
    return {
        "goodman": cyclic + mean / tensile,
        "gerber": cyclic / 2 + math.hypot(cyclic / 2, mean / tensile),
        "asme-elliptic": math.hypot(cyclic, mean / proof),
        "soderberg": cyclic + mean / proof,
    }


def s_n_line(tensile: float, endurance: float) -> tuple[float, float]:
    """(a, b) of the strength a·N^b from 10³ to 10⁶ cycles."""
    share = 0.9 if tensile < 500 else float(polynomial(min(tensile, 1400), 1.06, -4.1e-4, 1.5e-7))
    return (share * tensile) ** 2 / endurance, -math.log10(share * tensile / endurance) / 3


def check(site: Site, loads: Mapping[Load, Cycle], conditions: Conditions) -> Check:
    tensile, proof = conditions.material.tensile_strength, conditions.material.yield_strength
    stress = {load: site.stress(load, loads[load], net_share(site, load)) for load in LOADS}
    notes, breaches = [], []
    rows: dict[str, Mapping[Load, float]] = {}
    if site.kind == "plain":
        kf = dict.fromkeys(LOADS, 1.0)
    elif site.kt:
        rows["Kt"] = {load: max(site.kt[load] * net_share(site, load), 1.0) for load in LOADS}
        rows["q"] = {load: notch_sensitivity(tensile, site.r, load) for load in LOADS}
        kf = {load: 1 + rows["q"][load] * (rows["Kt"][load] - 1) for load in LOADS}
        breaches += [f"Shigley's q holds for Sut from 340 to 1500 MPa, not {tensile:.0f}"] * (
            not 340 <= tensile <= 1500
        )
    else:  # the book has no factor for splines and press fits
        tested = from_tests(site, tensile, proof, conditions.hard_case)
        kf, notes, breaches = dict(tested.beta), list(tested.notes), list(tested.breaches)
    for part in ("mean", "amplitude", "peak"):
        rows[part] = {load: getattr(stress[load], part) for load in LOADS}

    def von_mises(part: str, axial_share: float = 1.0) -> float:
        axial, bending, shear = (kf[load] * abs(rows[part][load]) for load in LOADS)
        return math.hypot(bending + axial / axial_share, math.sqrt(3) * shear)

    amplitude, mean = von_mises("amplitude", 0.85), von_mises("mean")
    notes += ["unconfirmed: that the axial amplitude is divided by 0.85"] * (stress["tension"].amplitude > 0)
    notes += ["unconfirmed: that these surface factors are the 11th edition's"] * (conditions.edition == 11)
    breaches += ["Shigley's size factor holds up to 254 mm"] * (site.d > 254)
    twisted = stress["torsion"].amplitude > 0
    sized = site.d * (1 if conditions.rotating or twisted else 0.37)
    marin = marin_factors(sized if twisted or stress["bending"].amplitude > 0 else None, conditions)
    endurance = math.prod(marin.values()) * min(0.5 * tensile, 700)
    a, b = s_n_line(tensile, endurance)
    strength = a * min(conditions.cycles, 1e6) ** b if conditions.cycles else endurance
    safeties = {name: safety_from(usage) for name, usage in usages(amplitude, mean, strength, tensile, proof).items()}
    life = None
    if amplitude > endurance * (1 - mean / tensile):
        life = (amplitude / (1 - mean / tensile) / a) ** (1 / b) if mean < tensile else 0.0
        notes += ["its life is under 1,000 cycles, where the S-N line does not hold"] * (life < 1000)
    factors: Factors = {**marin, "Se": endurance, "Sf": strength}
    factors |= {symbol: {**values} for symbol, values in (rows | {"Kf": kf}).items()}  # type: ignore[dict-item]
    factors |= {"sigma_a": amplitude, "sigma_m": mean, **safeties}
    yielding = safety_from(von_mises("peak") / proof)
    return Check(safeties[conditions.criterion], yielding, factors, life, tuple(notes), tuple(breaches))
