"""Whole runs of `scf-cad audit`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.common import SCF_CAD, best_times, command, copies, models, ratio

_OPEN = "import sys, cadquery\nfor path in sys.argv[1:]: cadquery.importers.importStep(path)"


def run():
    files = models()
    audit = [*SCF_CAD, "audit", "--json", "-"]
    opening, fitted, default = best_times(
        command(sys.executable, "-c", _OPEN, *files),
        command(*audit, *files, "--method", "fitted", "--jobs", 1),
        command(*audit, *files, "--jobs", 1),
    )
    yield ratio(f"fitted, one job, over opening the {len(files)} files with CadQuery", fitted, opening, at_most=1.25)
    yield ratio("the default method, one job, over the same", default, opening, at_most=3)
    with tempfile.TemporaryDirectory() as scratch:
        vault = copies(files, 200, Path(scratch) / "vault")
        cached = command(*audit, vault, "--jobs", 2, "--cache", Path(scratch) / "cache")
        one, two, again = best_times(command(*audit, vault, "--jobs", 1), cached, cached, repeats=1)
    yield ratio("200 files, one job over two", one, two, at_least=1.6)
    yield ratio("200 files, first run over cached rerun", two, again, at_least=10)
