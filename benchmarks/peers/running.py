"""A peer's own process. It reports as it goes, so that nothing is lost if it has to be killed."""

import math
import signal
import time
from importlib import import_module
from multiprocessing.connection import Connection

from ortools.sat.python import cp_model

from benchmarks.peers.plain import PeerModel
from cpmodels.shop.data import Shop

# Reading solutions out may take one part in this many of the peer's time.
READING_PART = 50


def build_and_solve(
    module: str, shop: Shop, seconds: float, workers: int, seed: int, pipe: Connection
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    build = import_module(module).build
    pipe.send(("building",))
    model = build(shop)
    pipe.send(("searching",))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    status = solver.solve(model.cp, _Reporter(model, pipe))
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        pipe.send(("schedule", model.read(solver)))
        pipe.send(("bound", math.ceil(solver.best_objective_bound - 1e-6)))
    pipe.send(("done",))


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: PeerModel, pipe: Connection) -> None:
        super().__init__()
        self._model, self._pipe, self._next_reading = model, pipe, 0.0

    def on_solution_callback(self) -> None:
        self._pipe.send(("value", round(self.objective_value)))
        if (began := time.monotonic()) >= self._next_reading:
            self._pipe.send(("schedule", self._model.read(self)))
            self._next_reading = began + READING_PART * (time.monotonic() - began)
