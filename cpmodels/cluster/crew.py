"""A cluster's workers, each given one call at a time, because a search takes all of a worker's cores."""

import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from cpmodels import __version__
from cpmodels.cluster.connecting import threads_by_worker
from cpmodels.cluster.remote import Parcel, attend

if TYPE_CHECKING:
    from distributed import Client, Future

Tag = TypeVar("Tag")

POLL_SECONDS = 0.03
# How long to wait for a new worker once the last has left.
PATIENCE_SECONDS = 10.0


class WorkerLostError(Exception):
    """The worker left the cluster before its answer arrived."""

    def __str__(self) -> str:
        return "it left the cluster in mid-run"


class Answer(NamedTuple, Generic[Tag]):
    """What a call returned, or the exception that ended it."""

    tag: Tag
    worker: str
    outcome: Any


class Crew(Generic[Tag]):
    """Workers may come and go. Every method but `dismiss` raises OSError once the scheduler is gone."""

    def __init__(self, client: "Client") -> None:
        from distributed import Event

        self._client = client
        self._halt = Event(f"cpmodels-halt-{uuid.uuid4().hex}", client)
        self._calls: dict[str, tuple[Tag, Future]] = {}
        self.threads = threads_by_worker(client)
        self._last_manned = time.monotonic()

    @property
    def busy(self) -> bool:
        return bool(self._calls)

    @property
    def deserted(self) -> bool:
        return not self.threads and time.monotonic() > self._last_manned + PATIENCE_SECONDS

    def idle(self) -> list[str]:
        return [worker for worker in self.threads if worker not in self._calls]

    def start(self, worker: str, tag: Tag, *parcels: Parcel) -> None:
        """Have the worker call the first parcel on the others."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(
                attend, __version__, self._halt.name, *parcels, workers=[worker], pure=False
            )
        self._calls[worker] = tag, future

    def answers(self) -> Iterator[Answer[Tag]]:
        """Wait a moment, and yield the calls that have ended."""
        time.sleep(POLL_SECONDS)
        self.threads = threads_by_worker(self._client)
        if self.threads:
            self._last_manned = time.monotonic()
        for worker, (tag, future) in list(self._calls.items()):
            outcome = self._outcome(future) if worker in self.threads else WorkerLostError()
            if outcome is not None:
                del self._calls[worker]
                future.release()
                yield Answer(tag, worker, outcome)

    def halt(self) -> None:
        """Ask the calls to answer now with what they have."""
        self._halt.set()

    def dismiss(self) -> None:
        """End the calls that are left, and leave nothing behind on the scheduler."""
        for _, future in self._calls.values():
            future.release()
        self._calls.clear()
        if self._client.status == "running":
            with suppress(OSError):
                self._halt.clear()

    def _outcome(self, future: "Future") -> Any:
        """None while the call runs, or while its answer is with a worker that has just died."""
        from distributed import KilledWorker

        if not future.done():
            return None
        try:
            return future.result(timeout=1 if future.status == "lost" else None)
        except TimeoutError:
            return None
        except KilledWorker:
            return WorkerLostError()
        except Exception as error:
            return error
