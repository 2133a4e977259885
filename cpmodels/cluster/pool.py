"""A cluster's workers, each given one call at a time, because a search takes all of a worker's cores."""

import math
import time
import uuid
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from cpmodels import __version__
from cpmodels.cluster.connecting import threads_by_worker
from cpmodels.cluster.remote import HEARTBEAT_SECONDS, Payload, run_task

if TYPE_CHECKING:
    from distributed import Client, Event, Future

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


@dataclass
class _Call(Generic[Tag]):
    tag: Tag
    future: "Future"
    heartbeat: "Event"
    heard_at: float


class WorkerPool(Generic[Tag]):
    """Workers may come and go. Every method but `close` raises OSError once the scheduler is gone."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._halt = self._new_event("halt")
        self._calls: dict[str, _Call[Tag]] = {}
        self._closed_at = math.inf
        self.threads = threads_by_worker(client)
        self._had_workers_at = time.monotonic()

    @property
    def busy(self) -> bool:
        return bool(self._calls)

    @property
    def out_of_workers(self) -> bool:
        return not self.threads and time.monotonic() > self._had_workers_at + PATIENCE_SECONDS

    def idle(self) -> list[str]:
        return [worker for worker in self.threads if worker not in self._calls]

    def silence(self) -> dict[str, float]:
        """For each call that has not answered, the seconds since its worker gave a sign of running it.

        This asks nothing of the cluster, so any thread may call it at any time.
        """
        now = min(time.monotonic(), self._closed_at)
        return {worker: now - call.heard_at for worker, call in self._calls.copy().items()}

    def start(self, worker: str, tag: Tag, *payloads: Payload) -> None:
        """Have the worker call the first payload on the others."""
        heartbeat = self._new_event("heartbeat")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._client.submit(
                run_task,
                __version__,
                self._halt.name,
                heartbeat.name,
                *payloads,
                workers=[worker],
                pure=False,
            )
        self._calls[worker] = _Call(tag, future, heartbeat, heard_at=time.monotonic())

    def answers(self) -> Iterator[Answer[Tag]]:
        """Wait a moment, and yield the calls that have ended."""
        time.sleep(POLL_SECONDS)
        self.threads = threads_by_worker(self._client)
        if self.threads:
            self._had_workers_at = time.monotonic()
        for worker, call in list(self._calls.items()):
            self._listen(call)
            outcome = self._outcome(call.future) if worker in self.threads else WorkerLostError()
            if outcome is not None:
                del self._calls[worker]
                call.future.release()
                yield Answer(call.tag, worker, outcome)

    def halt(self) -> None:
        """Ask the calls to answer now with what they have."""
        self._halt.set()

    def close(self) -> None:
        """End the calls that are left, and leave nothing behind on the scheduler."""
        self._closed_at = time.monotonic()
        for call in self._calls.values():
            call.future.release()
        if self._client.status == "running":
            with suppress(OSError):
                self._halt.clear()

    def _new_event(self, purpose: str) -> "Event":
        from distributed import Event

        return Event(f"cpmodels-{purpose}-{uuid.uuid4().hex}", self._client)

    def _listen(self, call: _Call[Tag]) -> None:
        if time.monotonic() > call.heard_at + 2 * HEARTBEAT_SECONDS and call.heartbeat.is_set():
            call.heartbeat.clear()
            call.heard_at = time.monotonic()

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
