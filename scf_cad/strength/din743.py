"""DIN 743-1 (2012): safety against fatigue and against yield at one section."""

import math
from collections.abc import Mapping

from scf_cad.basics import LOADS, Load
from scf_cad.kt.din743 import hole_net_share
from scf_cad.kt.estimates import slot_net_share
from scf_cad.strength.din743_notch import TESTED_KINDS, NotchFactor, from_form_factor, from_tests, size_share
from scf_cad.strength.materials import Group
from scf_cad.strength.section import Check, Conditions, Cycle, Factors, Site, safety_from

_Curve = tuple[float, float, float]  # K1 is 1 up to d0, then 1 - c·lg(d/d0) up to d1: (d0, c, d1)
_K1: dict[Group, tuple[_Curve, _Curve]] = {  # for tensile strength, for yield strength
    "structural": ((100, 0.23, 300), (32, 0.26, 300)),
    "nitriding": ((100, 0.23, 300), (100, 0.23, 300)),
    "quenched-and-tempered": ((16, 0.26, 300), (16, 0.34, 300)),
    "cr-ni-mo-case-hardening": ((16, 0.26, 300), (16, 0.26, 300)),
    "case-hardening": ((16, 0.41, 150), (16, 0.41, 150)),
    "as-tested": ((16, 0, 300), (16, 0, 300)),
}
_FATIGUE_RATIO: dict[Load, float] = {"tension": 0.4, "bending": 0.5, "torsion": 0.3}
_RUNS_ROUND = ("shoulder", "groove", "undercut", "ring_groove")


def size_factors(conditions: Conditions) -> tuple[float, float]:
    """K1 for tensile and for yield strength."""
    tensile, proof = (
        1 - c * math.log10(min(max(conditions.d_eff, d0), d1) / d0) for d0, c, d1 in _K1[conditions.material.group]
    )
    return tensile, proof


def net_share(site: Site, load: Load) -> float:
    """The standard takes a cross hole's stress on the net section."""
    if site.kind != "cross_hole":
        return 1.0
    x = site.width / site.d
    return float(hole_net_share(x, load) if x <= 0.3 else slot_net_share(x, load))


def _roughness_factor(rz: float, tensile: float, load: Load) -> float:
    normal = 1 - 0.22 * math.log10(max(rz, 1)) * (math.log10(min(tensile, 2000) / 20) - 1)
    return 0.575 * normal + 0.425 if load == "torsion" else normal


def _yield_limit(site: Site, load: Load, notch_factor: float, proof: float, hard_case: bool) -> float:
    """FK, with the plastic support K2F and the rise γF that a notch all round the shaft gives."""
    support = 1.0
    if not hard_case and load != "tension":
        support = 1.2 if site.bore == 0 else 1.1 if load == "bending" else 1.0
    if load == "torsion":
        return support * proof / math.sqrt(3)
    steps = sum(notch_factor >= edge for edge in (1.5, 2, 3)) if site.kind in _RUNS_ROUND and not hard_case else 0
    return support * (1 + 0.05 * steps) * proof


def _endurable(wk: float, fk: float, psi: float, mean: float, amplitude: float, case: int) -> float:
    """ADK: the fatigue line, cut off by yield in tension or in compression."""
    if case == 1:
        return max(min(wk - psi * mean, fk - abs(mean)), 0.0)
    ratio = mean / amplitude
    return min(wk / (1 + psi * ratio) if psi * ratio > -1 else math.inf, fk / (1 + abs(ratio)))


def _combined(usage: Mapping[Load, float]) -> float | None:
    return safety_from(math.hypot(usage["tension"] + usage["bending"], usage["torsion"]))


def check(site: Site, loads: Mapping[Load, Cycle], conditions: Conditions) -> Check:
    material = conditions.material
    k1_tensile, k1_yield = size_factors(conditions)
    tensile, proof = k1_tensile * material.tensile_strength, k1_yield * material.yield_strength
    stress = {load: site.stress(load, loads[load], net_share(site, load)) for load in LOADS}
    alpha = {load: max(kt * net_share(site, load), 1.0) for load, kt in site.kt.items()}
    if site.kind == "plain":
        notch = NotchFactor(dict.fromkeys(LOADS, 1.0), {})
    elif site.kind in TESTED_KINDS:
        notch, alpha = from_tests(site, tensile, proof, conditions.hard_case), {}
    else:
        notch = from_form_factor(site, alpha, proof, conditions.hard_case)
    kv = 1.0 if site.kind == "spline" and conditions.hard_case else conditions.surface_factor
    normal = stress["tension"].mean + abs(stress["bending"].mean)
    square = normal * abs(normal) + 3 * stress["torsion"].mean ** 2
    mean = math.copysign(math.sqrt(abs(square)), square)

    rows: dict[str, dict[str, float | None]] = {}
    fatigue: dict[Load, float] = {}
    static: dict[Load, float] = {}
    for load in LOADS:
        beta, amplitude = notch.beta[load], stress[load].amplitude
        k2 = 1.0 if load == "tension" else 1 - 0.2 * size_share(site.d)
        kf = 1.0
        if notch.tested_roughness:
            kf = _roughness_factor(conditions.roughness_rz, tensile, load)
            kf /= _roughness_factor(notch.tested_roughness, tensile, load)
        k = (beta / k2 + 1 / kf - 1) / kv
        wk = _FATIGUE_RATIO[load] * tensile / k
        psi = wk / (2 * tensile - wk)
        fk = _yield_limit(site, load, alpha.get(load, beta), proof, conditions.hard_case)
        own_mean = max(mean, 0) / math.sqrt(3) if load == "torsion" else mean
        adk = _endurable(wk, fk, psi, own_mean, amplitude, conditions.overload_case) if amplitude > 1e-9 else None
        fatigue[load] = 0.0 if adk is None else amplitude / adk if adk else math.inf
        static[load] = stress[load].peak / fk
        values = {
            "beta": beta, "K2": k2, "KF": kf, "K": k, "WK": wk, "psi": psi, "FK": fk, "mean": stress[load].mean,
            "amplitude": amplitude, "peak": stress[load].peak, "ADK": adk,
        }  # fmt: skip
        for symbol, value in values.items():
            rows.setdefault(symbol, {})[load] = value
    factors: Factors = {"K1B": k1_tensile, "K1S": k1_yield, "sigma_B": tensile, "sigma_S": proof, "KV": kv}
    factors |= notch.factors | {"sigma_mv": mean} | rows
    breaches = notch.breaches + ("DIN 743 covers heat-treated diameters up to 500 mm",) * (conditions.d_eff > 500)
    notes = notch.notes + ("DIN 743's size factors begin at 7.5 mm; taken as 1 here",) * (site.d < 7.5)
    return Check(_combined(fatigue), _combined(static), factors, notes=notes, breaches=breaches)
