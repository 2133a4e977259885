"""What runs on a worker: one call, which ends when its client asks for that or goes away."""

import pickle
import threading
import zlib
from typing import Any, NewType

from cpmodels import __version__

WATCH_SECONDS = 0.1

# Dask looks into a task's arguments, and so does the scheduler. A parcel spares both a large problem.
Parcel = NewType("Parcel", bytes)


def pack(thing: object) -> Parcel:
    from distributed.protocol.pickle import dumps

    return Parcel(zlib.compress(dumps(thing), 1))


def attend(version: str, halt_name: str, *parcels: Parcel) -> Any:
    """Call the first parcel on the others, with a `stop` event."""
    from distributed import Event, get_client, get_worker

    if version != __version__:
        raise RuntimeError(f"it has cpmodels {__version__}, and the client has {version}")
    worker, halt = get_worker(), Event(halt_name, get_client())
    task = worker.state.tasks[worker.get_current_task()]
    stop = threading.Event()

    def watch() -> None:
        # Dask cannot break into a running task. It only marks it, also when its client has been killed.
        try:
            while task.state != "cancelled" and not stop.is_set() and not halt.wait(WATCH_SECONDS):
                pass
        except (OSError, RuntimeError):
            pass
        finally:
            stop.set()

    threading.Thread(target=watch, name="cpmodels watch", daemon=True).start()
    try:
        function, *arguments = (pickle.loads(zlib.decompress(parcel)) for parcel in parcels)
        return function(*arguments, stop=stop)
    finally:
        stop.set()
