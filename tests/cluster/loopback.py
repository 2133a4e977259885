"""A real Dask scheduler and workers, each a process on the loopback interface."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import TypeVar

from distributed import Client

from cpmodels import Job, Machine, Operation, Shop

T = TypeVar("T")

ROOT = Path(__file__).parents[2]
LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# Only there so that a broken test ends.
GIVE_UP_SECONDS = 240


def eventually(condition: Callable[[], T | None]) -> T:
    patience = time.monotonic() + GIVE_UP_SECONDS
    while not (value := condition()):
        assert time.monotonic() < patience, "it never happened"
        time.sleep(0.02)
    return value


def start_module(*arguments: object, output: int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": paths},
        stdout=output,
        stderr=subprocess.DEVNULL,
    )


def hard_shop() -> Shop:
    """A job shop that gets a schedule at once, and no proof for hours."""
    random, names = Random(1), [f"M{m}" for m in range(20)]
    routes = [
        [Operation(durations={m: random.randint(1, 99)}) for m in random.sample(names, 20)] for _ in names
    ]
    return Shop(
        machines=tuple(Machine(name=name) for name in names),
        jobs=tuple(Job(name=f"J{j}", operations=tuple(route)) for j, route in enumerate(routes)),
    )


class Loopback:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.workers: dict[str, subprocess.Popen[bytes]] = {}
        self._file = folder / "scheduler.json"
        self.scheduler = start_module(
            "distributed.cli.dask_scheduler", *LOOPBACK_ONLY, "--port", 0, "--scheduler-file", self._file
        )

    def __enter__(self) -> "Loopback":
        try:
            self.address = eventually(self._announced_address)
            self.client = Client(self.address, set_as_default=False)
        except BaseException:
            self.scheduler.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.client.close()
        for process in (*self.workers.values(), self.scheduler):
            process.kill()
            process.wait()

    def staff(self, count: int) -> None:
        """Start workers until this many are alive."""
        for _ in range(count - sum(worker.poll() is None for worker in self.workers.values())):
            name = f"worker-{len(self.workers)}"
            options = ["--name", name, "--nthreads", 1, "--no-nanny", "--local-directory", self.folder]
            self.workers[name] = start_module(
                "distributed.cli.dask_worker", self.address, *LOOPBACK_ONLY, *options
            )
        eventually(lambda: len(self.client.nthreads()) == count)

    def busy(self) -> list[str]:
        """The names of the workers that are inside a task, even one that was cancelled."""
        states = self.client.run(lambda dask_worker: (dask_worker.name, len(dask_worker.state.executing)))
        return [name for name, tasks in states.values() if tasks]

    def kill_a_busy_worker(self) -> None:
        worker = self.workers[eventually(self.busy)[0]]
        worker.kill()
        worker.wait()

    def _announced_address(self) -> str | None:
        try:
            return str(json.loads(self._file.read_text())["address"])
        except (OSError, ValueError):
            return None
