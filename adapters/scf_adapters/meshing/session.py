"""A private gmsh model that leaves the caller's own gmsh state as it was."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from scf_cad.errors import ScfCadError, SolverError

_LOCK = threading.RLock()  # gmsh is one global state
_BASE_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "General.AbortOnError": 2,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 1,
    "Mesh.ScalingFactor": 1,
    "Mesh.SaveAll": 0,
    "Mesh.Format": 10,
}


def _import_gmsh() -> Any:
    try:
        import gmsh
    except ImportError as error:
        raise SolverError("gmsh is not installed (pip install gmsh; Linux on ARM has no wheel)") from error
    except OSError as error:
        packages = "libglu1-mesa libxcursor1 libxft2 libxinerama1"
        raise SolverError(f"gmsh cannot load ({error}): install {packages}, or your system's equals") from error
    return gmsh


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    gmsh = _import_gmsh()
    with _LOCK:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        wanted = _BASE_OPTIONS | dict(options or {})
        saved = {name: gmsh.option.getNumber(name) for name in wanted}
        current = gmsh.model.getCurrent()
        try:
            for name, value in wanted.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("scf_cad")
            yield gmsh
        except ScfCadError:
            raise
        except Exception as error:  # gmsh raises nothing more specific
            raise SolverError(f"gmsh failed: {error}") from error
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in saved.items():
                    gmsh.option.setNumber(name, value)
