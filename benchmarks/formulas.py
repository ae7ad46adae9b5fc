"""The closed form, and how fast `scf-cad kt` starts."""

import sys
import tracemalloc

import numpy as np

from benchmarks.common import SCF_CAD, Result, best_times, command, ratio
from scf_cad import kt


def run():
    D, r, bore = np.random.default_rng(0).uniform([31, 0.1, 0], [80, 10, 24], (1_000_000, 3)).T.copy()
    solid, hollow = best_times(lambda: kt.shoulder(D, 30, r), lambda: kt.shoulder(D, 30, r, bore=bore))
    yield Result("a million shoulders, seconds", solid, "D and r vary", at_most=1)
    yield Result("a million hollow shoulders, seconds", hollow, "the bore varies too", at_most=1)
    tracemalloc.start()
    kt.shoulder(D, 30, r, bore=bore)
    yield ratio("their memory over the result's", tracemalloc.get_traced_memory()[1] / 1e6, 8, "MB", at_most=4)
    tracemalloc.stop()
    ours = command(*SCF_CAD, "kt", "shoulder", "--D", 40, "--d", 30, "--r", 1)
    numpy = command(sys.executable, "-c", "import numpy")
    yield ratio("scf-cad kt over importing numpy", *best_times(ours, numpy, repeats=10), at_most=3)
