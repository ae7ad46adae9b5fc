"""Writing a file so that it is either whole or as it was."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scf_cad.errors import InputError


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Yields a path of the same name to write to. Files written beside it, such as XDMF's .h5, move too."""
    try:
        if path.is_char_device() or path.is_fifo():  # /dev/null and the like must not be replaced
            yield path
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".scf-cad-", dir=target.parent) as folder:
            yield Path(folder) / target.name
            for written in list(Path(folder).iterdir()):
                if (target.parent / written.name).is_file():
                    shutil.copymode(target.parent / written.name, written)
                written.replace(target.parent / written.name)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
