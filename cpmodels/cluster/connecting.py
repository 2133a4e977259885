"""From an address, or a user's own client, to a cluster that has workers."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from cpmodels.base.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 3
WAIT_FOR_WORKERS_SECONDS = 5


@contextmanager
def connected(cluster: "str | Client") -> Iterator["Client"]:
    """A client that was given stays open afterwards."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "cluster: this needs Dask; install cpmodels with its extra, cpmodels[dask]"
        ) from None
    with ExitStack() as stack:
        if isinstance(cluster, distributed.Client):
            client = cluster
        elif isinstance(cluster, str) and cluster.strip():
            client = _connect(cluster)
            stack.callback(client.close)
        else:
            raise InputError(f"cluster: give a scheduler's address or a Dask Client, not {cluster!r:.60}")
        _await_workers(client)
        yield client


def threads_by_worker(client: "Client") -> dict[str, int]:
    """The workers' addresses and thread counts. Raises OSError once the scheduler is gone."""
    if client.status != "running":
        raise ConnectionError(f"the Dask client is {client.status}")
    return dict(client.nthreads())


def _connect(address: str) -> "Client":
    from distributed import Client

    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(
            f"cluster: no Dask scheduler answered at {address} within {CONNECT_SECONDS} seconds"
        ) from None
    except (ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise InputError(f"cluster: {address!r} is not an address like tcp://HOST:8786 ({error})") from None


def _await_workers(client: "Client") -> None:
    if client.asynchronous:
        raise InputError("cluster: the Dask client must not be an asynchronous one")
    patience = time.monotonic() + WAIT_FOR_WORKERS_SECONDS
    try:
        while not threads_by_worker(client):
            if time.monotonic() > patience:
                raise InputError(
                    "cluster: the scheduler has no workers; start one with `dask worker ADDRESS`"
                )
            time.sleep(0.1)
    except OSError as error:
        raise InputError(f"cluster: the scheduler cannot be reached: {error}") from None
