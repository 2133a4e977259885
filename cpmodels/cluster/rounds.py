"""The search in rounds. A worker that ends a round begins its next from the best schedule of all."""

import threading
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from cpmodels.base.budget import Clock
from cpmodels.base.errors import InputError
from cpmodels.cluster.merging import MergedRuns
from cpmodels.cluster.pool import Answer, WorkerLostError, WorkerPool
from cpmodels.cluster.remote import pack
from cpmodels.cluster.replanning import OldPlan
from cpmodels.cluster.verification import fault_in
from cpmodels.results.result import Problem, Result, Stage
from cpmodels.search.local import solve_locally
from cpmodels.search.options import MAX_WORKERS, Options
from cpmodels.search.run import Journal, logger
from cpmodels.search.supervisor import GRACE_SECONDS, Observers
from cpmodels.shop.data import Shop

FIRST_ROUND_SECONDS = 2.0
# A run needs about this long for each operation to set out and to check its answer, ten times over.
SECONDS_PER_OPERATION = 4e-4
LONGEST_ROUND_SHARE = 0.25
# The last round ends this much early, for its answer to travel.
TRAVEL_SECONDS = 0.2
# A problem that takes this many workers down, and gives no answer, is given up.
MAX_LOSSES = 3
# A worker without a heartbeat for this long, or longer on a large problem, is busy with other work or frozen.
SILENCE_SECONDS = 5.0


class Round(NamedTuple):
    began: float
    seconds: float


class Rounds:
    """Each run gets these `options`, with a time limit, a seed and a schedule to start from of its own."""

    def __init__(
        self, problem: Problem, options: Options, cores: int | None, clock: Clock, journal: Journal
    ) -> None:
        self.options, self.cores, self.clock, self.journal = options, cores, clock, journal
        self.merged = MergedRuns(problem, own_costs=bool(options.constraints or options.minizinc_text))
        self.old = OldPlan(problem, options.start_from, options.now)
        operations = sum(len(job.operations) for job in problem.jobs) if isinstance(problem, Shop) else 0
        self._shortest = FIRST_ROUND_SECONDS + SECONDS_PER_OPERATION * operations
        self._longest_silence = SILENCE_SECONDS + SECONDS_PER_OPERATION * operations
        self._seeds = (seed % 2**31 for seed in count(options.seed))
        self._retired: set[str] = set()
        # Workers that found a short round not worth using up. They get all the time that is left, once.
        self._ended_early: set[str] = set()
        self._failures: list[str] = []
        self._answered = 0
        self._pool: WorkerPool[Round] | None = None
        self._told_of_delay = False

    def run(self, pool: WorkerPool[Round]) -> None:
        self._pool = pool
        problem = pack(self.merged.problem)
        while not self.clock.halted and not self.merged.settled:
            for worker in pool.idle():
                if worker not in self._retired and self._worth_a_round():
                    round = Round(self.clock.elapsed, self._round_seconds(worker))
                    pool.start(worker, round, pack(self._call(round, pool.threads[worker])), problem)
            if not pool.busy and (pool.threads or pool.out_of_workers or not self._worth_a_round()):
                break
            if self._answered and self.stalled():
                break  # The workers that do answer have nothing more to do.
            self._collect(pool)
            self._tell_of_delay()
            if self.clock.wall_seconds_left <= 0 and self.merged.best:
                break
        self._wind_down(pool)
        if self._failures and not self._answered and not self.clock.halted:
            raise InputError(*(f"cluster: {failure}" for failure in self._failures))

    def warn(self, message: str) -> None:
        if message not in self.journal.warnings:
            self.journal.warnings.append(message)

    def stalled(self) -> bool:
        """Whether rounds are under way, and all of their workers are silent. Any thread may ask."""
        silence = self._silence()
        return bool(silence) and min(silence.values()) > self._longest_silence

    def silence_warnings(self) -> list[str]:
        return [
            f"the worker at {worker} gave no sign of its round for {seconds:.0f} s; "
            "it is busy with other work, frozen or cut off"
            for worker, seconds in self._silence().items()
            if seconds > self._longest_silence
        ]

    def _silence(self) -> dict[str, float]:
        return self._pool.silence() if self._pool else {}

    def _tell_of_delay(self) -> None:
        overdue = self.clock.wall_seconds_left < -GRACE_SECONDS
        if not self._answered and not self._told_of_delay and (overdue or self.stalled()):
            self._told_of_delay = True
            logger.warning(
                "cpmodels is waiting for a first answer from the cluster, whose workers may be busy "
                "or compiling kernels"
            )

    def _worth_a_round(self) -> bool:
        """Like a search on one machine, it makes a first attempt however short the limit."""
        if not self._answered:
            return len(self._failures) < MAX_LOSSES
        return self.clock.wall_seconds_left > self._shortest / 4

    def _round_seconds(self, worker: str) -> float:
        """Short at first, to share good schedules early. Then as long as all before, for proofs."""
        left = max(self.clock.wall_seconds_left - TRAVEL_SECONDS, self.clock.wall_seconds_left / 2, 0)
        seconds = max(self._shortest, min(self.clock.elapsed, LONGEST_ROUND_SHARE * self.options.time_limit))
        last = self.options.iterations is not None or worker in self._ended_early or left < 1.5 * seconds
        return left if last else seconds

    def _call(self, round: Round, threads: int) -> partial[Result]:
        options = replace(
            self.options,
            time_limit=round.seconds,
            workers=self.cores or min(threads, MAX_WORKERS),
            seed=next(self._seeds),
            start_from=self.old.next_start(self.merged.best.schedule if self.merged.best else None),
        )
        return partial(_solve_on_worker, options)

    def _collect(self, pool: WorkerPool[Round]) -> None:
        for answer in pool.answers():
            if isinstance(answer.outcome, Result):
                self._take(answer)
            elif isinstance(answer.outcome, InputError):
                raise answer.outcome
            else:
                error = answer.outcome
                reason = error if isinstance(error, WorkerLostError) else f"{type(error).__name__}: {error}"
                self._retire(answer.worker, f"{reason}")

    def _take(self, answer: Answer[Round]) -> None:
        round, worker, result = answer
        if fault := fault_in(self.merged.problem, result, self.merged.own_costs):
            return self._retire(worker, f"its schedule failed the checker: {fault}")
        self._answered += 1
        self.merged.add(result, round.began)
        ended_early = result.seconds < round.seconds / 2
        if self.options.iterations is not None or (ended_early and worker in self._ended_early):
            self._retired.add(worker)
        elif ended_early:
            self._ended_early.add(worker)
        for warning in result.warnings:
            if "stopped before its time limit" not in warning:
                self.warn(warning)
        if self.merged.contradicted:
            self.warn("a checked schedule contradicts a worker's proof, so no bound is claimed")
        name = f"run {self._answered} on {worker}"
        self.journal.stages.append(Stage(name=name, seconds=result.seconds, objective=self.merged.objective))
        self.journal.stage = "cluster" if self.merged.best else self.journal.stage
        return None

    def _retire(self, worker: str, reason: str) -> None:
        self._retired.add(worker)
        self._failures.append(f"the worker at {worker} gave no answer: {reason}")
        self.warn(self._failures[-1])

    def _wind_down(self, pool: WorkerPool[Round]) -> None:
        """Call in the schedules of the rounds that still run."""
        if self.merged.settled or not pool.busy or self.stalled():
            return
        pool.halt()
        patience = self.clock.elapsed + 2 * GRACE_SECONDS
        while pool.busy and self.clock.elapsed < patience:
            self._collect(pool)


def _solve_on_worker(options: Options, problem: Problem, stop: threading.Event) -> Result:
    return solve_locally(problem, options, Observers(stop=stop))
