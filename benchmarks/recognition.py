"""How reading and rating grow with the number of notches."""

import tempfile
from functools import partial
from pathlib import Path

import cadquery as cq

from benchmarks.common import best_times, notched, ratio
from tests.models import audit_file, revolved


def _audit(path, count):
    if len(audit_file(path)[0].features) != count:
        raise SystemExit(f"{path}: not all {count} notches were found")


def run():
    with tempfile.TemporaryDirectory() as folder:
        paths = {count: Path(folder) / f"{count}.step" for count in (500, 50)}
        for count, path in paths.items():
            cq.exporters.export(revolved(notched(count)), str(path))
        times = best_times(*(partial(_audit, path, count) for count, path in paths.items()))
    yield ratio("500 notches over 50, from STEP, without start-up", *times, at_most=15)
