"""The search in rounds. A worker that ends a round begins its next from the best schedule of all."""

from functools import partial
from itertools import count
from typing import Any, NamedTuple

from cpmodels.api.solving import solve
from cpmodels.base.budget import Clock
from cpmodels.base.errors import InputError
from cpmodels.cluster.crew import Answer, Crew, WorkerLostError
from cpmodels.cluster.remote import pack
from cpmodels.cluster.replanning import OldPlan
from cpmodels.cluster.tally import Tally
from cpmodels.cluster.vetting import objection_to
from cpmodels.results.result import Problem, Result, Stage
from cpmodels.search.options import MAX_WORKERS, Options
from cpmodels.search.run import Journal
from cpmodels.search.supervisor import GRACE_SECONDS
from cpmodels.shop.data import Shop

FIRST_ROUND_SECONDS = 2.0
# A run needs about this long for each operation to set out and to check its answer, ten times over.
SECONDS_PER_OPERATION = 4e-4
LONGEST_ROUND_SHARE = 0.25
# The last round ends this much early, for its answer to travel.
TRAVEL_SECONDS = 0.2
# A problem that takes this many workers down, and gives no answer, is given up.
MAX_LOSSES = 3


class Round(NamedTuple):
    began: float
    seconds: float


class Rounds:
    """Each run gets these `arguments` of `solve`. Without `workers`, it takes its worker's threads."""

    def __init__(
        self, problem: Problem, options: Options, arguments: dict[str, Any], clock: Clock, journal: Journal
    ) -> None:
        self.options, self.arguments, self.clock, self.journal = options, arguments, clock, journal
        self.tally = Tally(problem, own_costs=bool(options.constraints or options.minizinc_text))
        self.old = OldPlan(problem, options.start_from, options.now)
        operations = sum(len(job.operations) for job in problem.jobs) if isinstance(problem, Shop) else 0
        self._shortest = FIRST_ROUND_SECONDS + SECONDS_PER_OPERATION * operations
        self._seeds = (seed % 2**31 for seed in count(options.seed))
        self._retired: set[str] = set()
        # Workers that found a short round not worth using up. They get all the time that is left, once.
        self._unhurried: set[str] = set()
        self._failures: list[str] = []
        self._answered = 0

    def run(self, crew: Crew[Round]) -> None:
        problem = pack(self.tally.problem)
        while not self.clock.halted and not self.tally.settled:
            for worker in crew.idle():
                if worker not in self._retired and self._worth_a_round():
                    round = Round(self.clock.elapsed, self._round_seconds(worker))
                    crew.start(worker, round, pack(self._call(round, crew.threads[worker])), problem)
            if not crew.busy and (crew.threads or crew.deserted or not self._worth_a_round()):
                break
            self._collect(crew)
            if self.clock.wall_seconds_left <= 0 and self.tally.best:
                break
        self._wind_down(crew)
        if self._failures and not self._answered and not self.clock.halted:
            raise InputError(*(f"cluster: {failure}" for failure in self._failures))

    def warn(self, message: str) -> None:
        if message not in self.journal.warnings:
            self.journal.warnings.append(message)

    def _worth_a_round(self) -> bool:
        """Like a search on one machine, it makes a first attempt however short the limit."""
        if not self._answered:
            return len(self._failures) < MAX_LOSSES
        return self.clock.wall_seconds_left > self._shortest / 4

    def _round_seconds(self, worker: str) -> float:
        """Short at first, to share good schedules early. Then as long as all before, for proofs."""
        left = max(self.clock.wall_seconds_left - TRAVEL_SECONDS, self.clock.wall_seconds_left / 2, 0)
        seconds = max(self._shortest, min(self.clock.elapsed, LONGEST_ROUND_SHARE * self.options.time_limit))
        last = self.options.iterations is not None or worker in self._unhurried or left < 1.5 * seconds
        return left if last else seconds

    def _call(self, round: Round, threads: int) -> partial[Result]:
        arguments: dict[str, Any] = self.arguments | {
            "workers": self.arguments.get("workers") or min(threads, MAX_WORKERS),
            "seed": next(self._seeds),
            "start_from": self.old.next_start(self.tally.best.schedule if self.tally.best else None),
        }
        return partial(solve, time_limit=round.seconds, **arguments)

    def _collect(self, crew: Crew[Round]) -> None:
        for answer in crew.answers():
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
        if fault := objection_to(self.tally.problem, result, self.tally.own_costs):
            return self._retire(worker, f"its schedule failed the checker: {fault}")
        self._answered += 1
        self.tally.add(result, round.began)
        ended_early = result.seconds < round.seconds / 2
        if self.options.iterations is not None or (ended_early and worker in self._unhurried):
            self._retired.add(worker)
        elif ended_early:
            self._unhurried.add(worker)
        for warning in result.warnings:
            if "stopped before its time limit" not in warning:
                self.warn(warning)
        if self.tally.contradicted:
            self.warn("a checked schedule contradicts a worker's proof, so no bound is claimed")
        name = f"run {self._answered} on {worker}"
        self.journal.stages.append(Stage(name=name, seconds=result.seconds, objective=self.tally.objective))
        self.journal.stage = "cluster" if self.tally.best else self.journal.stage
        return None

    def _retire(self, worker: str, reason: str) -> None:
        self._retired.add(worker)
        self._failures.append(f"the worker at {worker} gave no answer: {reason}")
        self.warn(self._failures[-1])

    def _wind_down(self, crew: Crew[Round]) -> None:
        """Call in the schedules of the rounds that still run."""
        if self.tally.settled or not crew.busy:
            return
        crew.halt()
        patience = self.clock.elapsed + 2 * GRACE_SECONDS
        while crew.busy and self.clock.elapsed < patience:
            self._collect(crew)
