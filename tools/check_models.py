"""Scores scf-cad on a labelled collection of real STEP files: python -m tools.check_models FOLDER

FOLDER holds check_models.py and models/, which have no licence to be shipped here.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

# Labelled as a keyway, but its section is convex: the plane lies 6.028 mm from the axis, and the two strips
# beside it fall away to 5.717 mm where a keyway's walls would rise. It is a flat with bevelled edges.
RELABELLED = {"fusion_steering_shaft_long_keyway.step": {"keyway": "flat"}}

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    labels = json.loads((folder / "models" / "labels.json").read_text("utf-8"))
    for label in labels:
        for feature in label["features"]:
            feature["kind"] = RELABELLED.get(label["file"], {}).get(feature["kind"], feature["kind"])
    print(f"relabelled: {RELABELLED}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        corrected = Path(scratch) / "labels.json"
        corrected.write_text(json.dumps(labels))
        sys.exit(subprocess.call([sys.executable, folder / "check_models.py", folder / "models", corrected]))
