"""Installs the project from a built wheel and from a git URL, and audits a sample with each from elsewhere."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def check(requirement, folder):
    venv.create(folder / "env", with_pip=True, symlinks=True)
    python = folder / "env" / "bin" / "python"
    subprocess.run([python, *PIP, "install", "--no-deps", requirement], check=True)
    # The dependencies are borrowed from this environment. Its editable install is not: .pth files do not nest.
    (next(folder.glob("env/lib/*/site-packages")) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    for sample in (ROOT / "samples").glob("gearbox_shaft.*"):
        shutil.copy(sample, folder)
    command = [python.with_name("scf-cad"), "audit", "gearbox_shaft.step", "--strict", "--html", "report.html"]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
    print(f"installed and audited: {requirement}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        subprocess.run([sys.executable, *PIP, "wheel", "--no-deps", "--wheel-dir", first, ROOT], check=True)
        check(next(Path(first).glob("*.whl")), Path(first))
        check(f"git+{ROOT.as_uri()}", Path(second))
