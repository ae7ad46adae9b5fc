import warnings
from itertools import chain
from pathlib import Path

from scf_cad import RangeWarning
from tools.validation import against_fe, papers, solids

DOCS = Path(__file__).resolve().parents[2] / "docs"
OPENING = (
    "# Validation",
    "Written by `python -m tools.validation`, which needs CalculiX and about 15 minutes on two cores. "
    "The standards' worked examples are listed under [strength](strength.md#sources).",
)

if __name__ == "__main__":
    warnings.simplefilter("ignore", RangeWarning)
    blocks = chain(
        OPENING,
        against_fe.converged(),
        against_fe.unseen(),
        solids.calculix(),
        papers.oda(DOCS / "images"),
        papers.noda_torsion(),
        papers.fatigue_review(),
        solids.ono(),
    )
    (DOCS / "validation.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
