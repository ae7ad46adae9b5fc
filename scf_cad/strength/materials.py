"""The built-in materials, each with its source, and how a name finds one."""

import difflib
import re
from dataclasses import dataclass
from typing import Literal

from scf_cad.basics import YOUNG_STEEL
from scf_cad.errors import InputError

# The steel groups are DIN 743's and set how strength falls with size. "as-tested" has no such fall.
Group = Literal[
    "structural", "quenched-and-tempered", "case-hardening", "cr-ni-mo-case-hardening", "nitriding",
    "as-tested", "non-ferrous",
]  # fmt: skip


@dataclass(frozen=True)
class Material:
    """Strengths in MPa."""

    name: str
    tensile_strength: float
    yield_strength: float
    group: Group
    source: str = "the user"
    sigma_w0: float | None = None  # fatigue limit of a polished plain bar in rotating bending
    rho0: float | None = None  # the radius below which cracks start but stop, mm
    support: tuple[tuple[float, float], ...] = ()  # measured (χ, n)
    young_modulus: float = YOUNG_STEEL
    aliases: tuple[str, ...] = ()

    @property
    def is_steel(self) -> bool:
        return self.group != "non-ferrous"


DIN_SOURCE = "DIN 743-3, from secondary sources"
_REVIEW = "Noda and Takase, fatigue review, Table 5"
_SHIGLEY = "Shigley, Tables A-20 and A-21, from a secondary source"
_QT: Group = "quenched-and-tempered"


def _curve(*n: float) -> tuple[tuple[float, float], ...]:
    return tuple(zip((2.51, 5.03, 10.05, 20.1, 40.2), n, strict=True))


# fmt: off
_S20C_CURVE = tuple(  # Table 2, electropolished: χ, and Kt·σw1 over the larger plain bar's limit
    (chi, peak / 210.7)
    for chi, peak in ((0.2, 210.7), (0.4, 220.5), (4.2, 261.7), (8.4, 281.3), (22.6, 330.3), (44.1, 365.5))
)
_NISITANI = (
    Material("S10C", 373, 203, "structural", _REVIEW, rho0=0.6, aliases=("S10C-annealed",)),
    Material("S20C", 470, 279, "structural", f"{_REVIEW}; n(χ) from its Table 2", 210.7, 0.5, _S20C_CURVE,
             aliases=("S20C-annealed",)),
    Material("S30C", 537, 309, "structural", _REVIEW, rho0=0.4, aliases=("S30C-annealed",)),
    Material("S35C", 600, 336, "structural", _REVIEW, rho0=0.4, aliases=("S35C-annealed",)),
    Material("S50C-annealed", 674, 347, "structural", f"{_REVIEW}; n(χ) from its Table 7", 275.9, 0.25,
             ((0.4, 1), *_curve(1.14, 1.21, 1.32, 1.43, 1.51)), aliases=("S50C-A",)),
    Material("S50C-QT550", 1010, 858, _QT, f"{_REVIEW}; n(χ) from its Table 8", 506.6, 0.1,
             ((0.6, 1), *_curve(1.047, 1.09, 1.156, 1.25, 1.36)), aliases=("S50C-B",)),
    Material("S50C-QT480", 1250, 1133, _QT, f"{_REVIEW}; n(χ) from its Table 9", 622.6, 0.1,
             ((0.6, 1), *_curve(1.033, 1.07, 1.128, 1.22, 1.33)), aliases=("S50C-C",)),
    Material("SNCM26", 1390, 1140, _QT, _REVIEW, rho0=0.1, aliases=("SNCM616",)),
    Material("brass-70/30", 311, 100, "non-ferrous", _REVIEW, rho0=0.6, young_modulus=110_000,
             aliases=("brass", "7:3 brass", "70/30 brass", "CuZn30")),
    Material("aluminium-aged", 309, 250, "non-ferrous", _REVIEW, rho0=0.4, young_modulus=70_000,
             aliases=("aluminium", "aluminum", "aluminum-aged")),
    Material("copper", 217, 39, "non-ferrous", _REVIEW, rho0=0.4, young_modulus=117_000,
             aliases=("copper-annealed", "Cu")),
)
_DIN: dict[Group, tuple[tuple[str, float, float, str], ...]] = {
    "structural": (
        ("S235", 360, 235, "S235JR St37 St37-2 1.0038"), ("S275", 410, 275, "S275JR St44 1.0044"),
        ("S355", 470, 355, "S355JR S355J0 S355J2 St52 St52-3 1.0577"), ("E295", 470, 295, "St50 St50-2 1.0050"),
        ("E335", 570, 335, "St60 St60-2 1.0060"), ("E360", 670, 360, "St70 St70-2 1.0070"),
    ),
    _QT: (
        ("C25", 550, 370, "C25E Ck25"), ("C35", 630, 430, "C35E Ck35 1.0501"),
        ("C45", 700, 490, "C45E Ck45 1.0503 1.1191"), ("C60", 850, 580, "C60E Ck60 1.0601"),
        ("41Cr4", 1000, 800, "1.7035"), ("34CrMo4", 1000, 800, "1.7220"), ("42CrMo4", 1100, 900, "1.7225"),
        ("50CrMo4", 1100, 900, "1.7228"), ("36CrNiMo4", 1100, 900, "1.6511"), ("34CrNiMo6", 1200, 1000, "1.6582"),
        ("30CrNiMo8", 1030, 850, "1.6580"),  # the lower of the two pairs that the sources give
    ),
    "case-hardening": (
        ("C10E", 500, 310, "Ck10 1.1121"), ("17Cr3", 800, 545, "1.7016"), ("16MnCr5", 1000, 695, "1.7131"),
        ("20MnCr5", 1200, 850, "1.7147"),
    ),
    "cr-ni-mo-case-hardening": (("18CrNiMo7-6", 1200, 850, "17CrNiMo6 1.6587"),),
    "nitriding": (("31CrMoV9", 1000, 800, "1.8519"),),
}
_AISI_CARBON = (  # hot-rolled, then cold-drawn
    (1018, 400, 220, 440, 370), (1020, 380, 210, 470, 390), (1035, 500, 270, 550, 460),
    (1040, 520, 290, 590, 490), (1045, 570, 310, 630, 530), (1050, 620, 340, 690, 580),
)
MATERIALS = (
    *_NISITANI,
    *(
        Material(name, tensile, proof, group, DIN_SOURCE,
                 aliases=(*aliases.split(), *((f"{name}+QT",) if group == _QT else ())))
        for group, rows in _DIN.items() for name, tensile, proof, aliases in rows
    ),
    *(
        Material(f"AISI {grade} {state}", strengths[i], strengths[i + 1], "structural", _SHIGLEY,
                 aliases=(f"{grade} {words}",))
        for grade, *strengths in _AISI_CARBON for i, state, words in ((0, "HR", "hot-rolled"), (2, "CD", "cold-drawn"))
    ),
    Material("AISI 4140 annealed", 655, 417, "structural", _SHIGLEY),
    Material("AISI 4140 QT425", 1250, 1140, _QT, _SHIGLEY),
    Material("AISI 4340 QT540", 1170, 1080, _QT, f"{_SHIGLEY}; unconfirmed"),
)
# fmt: on
DEFAULT_MATERIAL = "S50C-annealed"


def _key(name: str) -> str:
    return re.sub(r"^(aisi|sae|jis|din|en)", "", re.sub(r"[\W_]", "", name.casefold()))


_BY_KEY = {_key(name): material for material in MATERIALS for name in (material.name, *material.aliases)}


def find_material(name: str) -> Material:
    """By name or alias, in any case and spacing. A grade without its condition is never guessed.

    >>> find_material("42 crmo 4").name, find_material("SAE 1045 cold drawn").name
    ('42CrMo4', 'AISI 1045 CD')
    """
    key = _key(name)
    if key in _BY_KEY:
        return _BY_KEY[key]
    near = [k for k in _BY_KEY if key and k.startswith(key)] or difflib.get_close_matches(key, _BY_KEY, 4, 0.65)
    names = list(dict.fromkeys(_BY_KEY[k].name for k in near))[:3]
    hint = f"did you mean {' or '.join(names)}? " if names else ""
    raise InputError(f"unknown material '{name}': {hint}`scf-cad materials` lists them all")
