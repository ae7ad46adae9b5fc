"""What a standard is given about one section, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from scf_cad.basics import Load, section_modulus
from scf_cad.strength.materials import Material

Finish = Literal["ground", "machined", "hot-rolled", "forged"]
Criterion = Literal["goodman", "gerber", "asme-elliptic", "soderberg"]
Factors = dict[str, float | dict[str, float | None] | None]  # by symbol; then by load, where it varies


@dataclass(frozen=True)
class Cycle:
    """A load in N or N·m, or a stress in MPa. `peak` is the largest magnitude that it ever reaches."""

    mean: float = 0.0
    amplitude: float = 0.0
    peak: float = 0.0


@dataclass(frozen=True)
class Site:
    """A section. `kind` is a feature's kind, "ring_groove" or "plain"."""

    kind: str
    d: float
    bore: float = 0.0
    kt: Mapping[Load, float] = field(default_factory=dict)  # empty where only a tested factor exists
    r: float = 0.0
    depth: float = 0.0
    width: float = 0.0
    count: int = 1
    form: str = ""

    def stress(self, load: Load, cycle: Cycle, net_share: float = 1.0) -> Cycle:
        scale = (1 if load == "tension" else 1000) / (section_modulus(load, self.d, self.bore) * net_share)
        return Cycle(cycle.mean * scale, cycle.amplitude * scale, cycle.peak * scale)


@dataclass(frozen=True)
class Conditions:
    material: Material
    d_eff: float  # the diameter at heat treatment
    roughness_rz: float
    surface_factor: float = 1.0
    hard_case: bool = False
    overload_case: int = 1
    rotating: bool = True
    finish: Finish = "machined"
    criterion: Criterion = "goodman"
    reliability: float = 0.99
    temperature: float | None = None
    cycles: float | None = None
    edition: int = 10


@dataclass(frozen=True)
class Check:
    """A safety factor is None where nothing loads the section in that way."""

    fatigue: float | None
    yielding: float | None
    factors: Factors
    life: float | None = None  # cycles, where it is finite
    notes: tuple[str, ...] = ()
    breaches: tuple[str, ...] = ()  # ranges that were left


def safety_from(usage: float) -> float | None:
    return 1 / usage if usage > 1e-9 else None
