"""What runs on a worker: one call, which ends when its client asks for that or goes away."""

import pickle
import threading
import time
import zlib
from typing import Any, NewType

from cpmodels import __version__

WATCH_SECONDS = 0.1
HEARTBEAT_SECONDS = 0.5

# Dask looks into a task's arguments, and so does the scheduler. A payload spares both a large problem.
Payload = NewType("Payload", bytes)


def pack(thing: object) -> Payload:
    from distributed.protocol.pickle import dumps

    return Payload(zlib.compress(dumps(thing), 1))


def run_task(version: str, halt_name: str, heartbeat_name: str, *payloads: Payload) -> Any:
    """Call the first payload on the others, with a `stop` event. Keep setting the heartbeat meanwhile."""
    from distributed import Event, get_client, get_worker

    if version != __version__:
        raise RuntimeError(f"it has cpmodels {__version__}, and the client has {version}")
    worker, client = get_worker(), get_client()
    halt, heartbeat = Event(halt_name, client), Event(heartbeat_name, client)
    task = worker.state.tasks[worker.get_current_task()]
    stop = threading.Event()

    def watch() -> None:
        # Dask cannot break into a running task. It only marks it, also when its client has been killed.
        next_beat = 0.0
        try:
            while task.state != "cancelled" and not stop.is_set() and not halt.wait(WATCH_SECONDS):
                if time.monotonic() > next_beat:
                    heartbeat.set()
                    next_beat = time.monotonic() + HEARTBEAT_SECONDS
            # The scheduler keeps an event for as long as it is set.
            heartbeat.clear()
        except (OSError, RuntimeError):
            pass
        finally:
            stop.set()

    threading.Thread(target=watch, name="cpmodels watch", daemon=True).start()
    try:
        function, *arguments = (pickle.loads(zlib.decompress(payload)) for payload in payloads)
        return function(*arguments, stop=stop)
    finally:
        stop.set()
