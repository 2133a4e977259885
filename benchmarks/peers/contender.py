"""A peer as a contender in `cpmodels bench`, under hard caps on time and memory."""

import multiprocessing
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import Any

import psutil

from benchmarks.peers.plain import Placements, shop_for, to_schedule
from benchmarks.peers.running import build_and_solve
from cpmodels import check
from cpmodels.bench.contenders import Settings
from cpmodels.results.result import Problem, Progress, Result

MODULES = {"pyjobshop": "benchmarks.peers.with_pyjobshop", "textbook": "benchmarks.peers.textbook"}
POLL_SECONDS = 0.05
STARTING_SECONDS = 120
# CP-SAT can overrun its limit on a large model.
OVERRUN_SECONDS = 2


@dataclass(frozen=True)
class Peer:
    """The search gets the whole time limit. Building the model gets `build_seconds` on top of it."""

    library: str
    workers: int
    build_seconds: float
    gigabytes: float

    @property
    def name(self) -> str:
        return f"{self.library}@{self.workers}"

    @property
    def version(self) -> str:
        packages = ["pyjobshop", "ortools"] if self.library == "pyjobshop" else ["ortools"]
        versions = ", ".join(f"{package} {version(package)}" for package in packages)
        return f"{versions}, {self.build_seconds:g} s to build, {self.gigabytes:g} GB"

    def solve(self, problem: Problem, seed: int, settings: Settings, stop: threading.Event) -> Result:
        shop = shop_for(self.library, problem)
        context = multiprocessing.get_context("spawn")
        pipe, far_end = context.Pipe(duplex=False)
        arguments = MODULES[self.library], shop, settings.time_limit, self.workers, seed, far_end
        process = context.Process(target=build_and_solve, args=arguments, daemon=True)
        process.start()
        far_end.close()
        try:
            report = self._watch(psutil.Process(process.pid), pipe, settings.time_limit, stop)
        finally:
            process.kill()
            process.join()
            pipe.close()
        if report.placements is None:
            return Result(status="unknown", seconds=report.seconds, warnings=tuple(report.notes))
        schedule = to_schedule(shop, report.placements)
        objective = check(problem, schedule).objective
        return Result(
            status="optimal" if report.bound is not None and report.bound == objective else "feasible",
            objective=objective,
            bound=report.bound,
            schedule=schedule,
            history=tuple(point for point in report.history if (point.objective or 0) >= (objective or 0)),
            seconds=report.seconds,
            warnings=tuple(report.notes),
        )

    def _watch(
        self, process: psutil.Process, pipe: Connection, limit: float, stop: threading.Event
    ) -> "_Report":
        caps = {
            "starting": STARTING_SECONDS,
            "building": self.build_seconds,
            "searching": limit + OVERRUN_SECONDS,
        }
        report = _Report()
        while report.phase != "done" and not report.notes and not stop.is_set():
            try:
                if pipe.poll(POLL_SECONDS):
                    report.take(*pipe.recv())
                    continue
            except EOFError:
                raise RuntimeError(f"its process died while {report.phase}") from None
            if report.in_phase() > caps[report.phase]:
                report.notes.append(f"stopped after {caps[report.phase]:g} s of {report.phase}")
            with suppress(psutil.NoSuchProcess):
                if process.memory_info().rss > self.gigabytes * 2**30:
                    report.notes.append(f"stopped at {self.gigabytes:g} GB while {report.phase}")
        if report.phase == "searching":
            report.seconds = report.in_phase()
        return report


@dataclass
class _Report:
    """What a peer's process has said so far. Seconds count from the start of its search."""

    phase: str = "starting"
    since: float = field(default_factory=time.monotonic)
    seconds: float = 0
    placements: Placements | None = None
    bound: int | None = None
    history: list[Progress] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def in_phase(self) -> float:
        return round(time.monotonic() - self.since, 3)

    def take(self, subject: str, content: Any = None) -> None:
        if subject == "value":
            self.history.append(Progress(seconds=self.in_phase(), stage="cp", objective=content))
        elif subject == "schedule":
            self.placements = content
        elif subject == "bound":
            self.bound = content
        else:
            self.seconds = self.in_phase() if subject == "done" else 0
            self.phase, self.since = subject, time.monotonic()
