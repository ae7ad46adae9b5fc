"""The scheduler plugin for a Dask cluster."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from scf_cad.errors import InputError

_CONNECT_SECONDS = 15


class DaskScheduler:
    def run(
        self, address: str, work: Callable[[Any], Any], tasks: Iterator[tuple[int, Any]]
    ) -> Iterator[tuple[int, Any]]:
        """Dask itself gives a dead worker's tasks to the others."""
        try:
            from distributed import Client, as_completed
        except ImportError as error:
            raise InputError("a scheduler needs Dask: install scf-cad with its [dask] extra") from error
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler: no Dask scheduler answers at {address}") from error
        with client:
            running = as_completed(loop=client.loop)
            numbers: dict[str, int] = {}

            def top_up() -> None:
                """Each task carries its file, so only a few more than can run are sent at a time."""
                room = 2 * sum(client.nthreads().values()) + 2 - len(numbers)
                for number, task in islice(tasks, max(room, 0)):
                    future = client.submit(work, task, pure=False)
                    numbers[future.key] = number
                    running.add(future)

            try:
                client.wait_for_workers(1, timeout=4 * _CONNECT_SECONDS)
                top_up()
                for future in running:
                    try:
                        result = future.result()
                    except Exception as error:
                        result = error
                    yield numbers.pop(future.key), result
                    top_up()
            except (OSError, RuntimeError) as error:
                raise InputError(f"scheduler: the cluster at {address} has no workers or is gone: {error}") from error
