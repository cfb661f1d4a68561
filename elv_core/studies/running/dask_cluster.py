"""A study's jobs on a Dask cluster, whose workers have this package installed."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.studies.running.workers import Task, Workers


class Cluster(Workers):
    def __init__(self, client: Any) -> None:
        self._client = client

    @property
    def slots(self) -> int:
        # Asked each time, as a cluster can grow. Twice its threads, so that none waits on the network.
        return max(1, 2 * int(sum(self._client.nthreads().values())))

    def submit(self, function: Callable[..., object], *args: object) -> Task:
        task: Task = self._client.submit(function, None, *args, pure=False)
        return task

    def stop(self, task: Any) -> None:
        task.cancel()


@contextlib.contextmanager
def cluster_at(address: str, *, wait_seconds: float = 30) -> Iterator[Cluster]:
    try:
        import distributed
    except ImportError as error:
        raise InputError(_('A cluster needs Dask. Install it with: pip install "dask[distributed]"')) from error
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=wait_seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            _("No Dask scheduler answers at {address}. Give its address as tcp://HOST:8786.", address=address)
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=wait_seconds)
        except TimeoutError as error:
            raise InputError(
                _("The cluster at {address} has no workers: start one with `dask worker`.", address=address)
            ) from error
        yield Cluster(client)
