"""Adaptive large-neighbourhood search. Shops and breweries bring their own neighbourhoods."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Generic

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.search.run import Run, S

REPAIR_SECONDS = 0.07
GROWTH = 1.08
MEMORY = 0.9
EXPLORATION = 0.25
# Fruitless repairs in a row after which each may take twice as long, and so free more.
PATIENCE = 30
# With a perturbation, this many end a descent. The next goes on from there, if that is this near the best.
DESCENT_PATIENCE, TOLERANCE = 8, 0.03


@dataclass(frozen=True)
class Repair(Generic[S]):
    """What one repair found, and whether it searched its neighbourhood to the end."""

    solution: S | None = None
    score: int = 0
    exhausted: bool = False


@dataclass
class Neighbourhood(Generic[S]):
    """`repair(solution, size, random, budget)` frees about `size` elements and solves for them."""

    name: str
    repair: Callable[[S, int, Random, Budget], Repair[S]]
    size: float
    largest: float
    smallest: float = 2
    gain: float = 0
    seconds: float = 0

    def learn(self, gain: float, seconds: float, exhausted: bool) -> None:
        """Grow after a proof and shrink after a time-out; remember recent gain and cost."""
        self.gain = MEMORY * self.gain + gain
        self.seconds = MEMORY * self.seconds + seconds
        size = self.size * GROWTH if exhausted else self.size / GROWTH
        self.size = min(max(size, self.smallest), self.largest)


Perturbation = Callable[[S, Random, Budget], Repair[S]]


def run_lns(run: Run[S], neighbourhoods: Sequence[Neighbourhood[S]], budget: Budget) -> None:
    """Repair the run's best solution on all workers until the budget is over. Equal moves are accepted."""
    fruitless = 0

    def work(worker: int) -> None:
        nonlocal fruitless
        random = Random(run.seed_for(worker))
        for _ in budget.steps():
            solution, score = run.best, run.score
            if solution is None or score is None:
                return
            share = budget.share(at_most=REPAIR_SECONDS * 2 ** min(fruitless / PATIENCE, 5))
            repair = _repair(neighbourhoods, solution, score, random, share)
            improved = repair.solution is not None and run.offer(repair.solution, repair.score)
            fruitless = 0 if improved else fruitless + 1

    run.on_all_workers(work)


def run_iterated_lns(
    run: Run[S], neighbourhoods: Sequence[Neighbourhood[S]], perturb: Perturbation[S], budget: Budget
) -> None:
    """For rugged objectives. Each worker descends on its own, and perturbs its solution when it is stuck."""

    def work(worker: int) -> None:
        random, fruitless = Random(run.seed_for(worker)), 0
        solution, score = run.best, run.score
        for _ in budget.steps():
            if solution is None or score is None or run.best is None or run.score is None:
                return
            share = budget.share(at_most=REPAIR_SECONDS)
            is_stuck = fruitless >= DESCENT_PATIENCE
            if is_stuck:
                step = perturb(solution if score <= run.score * (1 + TOLERANCE) else run.best, random, share)
            else:
                step = _repair(neighbourhoods, solution, score, random, share)
            fruitless += 1
            if step.solution is not None and (is_stuck or step.score <= score):
                fruitless = 0 if is_stuck or step.score < score else fruitless
                solution, score = step.solution, step.score
                run.offer(solution, score)

    run.on_all_workers(work)


def _repair(
    neighbourhoods: Sequence[Neighbourhood[S]], solution: S, score: int, random: Random, budget: Budget
) -> Repair[S]:
    chosen = _choose(neighbourhoods, random)
    try:
        repair = chosen.repair(solution, round(chosen.size), random, budget)
    except OutOfTimeError:
        repair = Repair()
    gain = 0 if repair.solution is None else max(0, score - repair.score)
    chosen.learn(gain, budget.clock.now() - budget.begin + 1e-3, repair.exhausted)
    return repair


def _choose(neighbourhoods: Sequence[Neighbourhood[S]], random: Random) -> Neighbourhood[S]:
    """Roulette by recent gain per second, with a floor so that none is forgotten."""
    rates = [each.gain / each.seconds if each.seconds else 0.0 for each in neighbourhoods]
    floor = EXPLORATION * max(rates) or 1.0
    return random.choices(neighbourhoods, [max(rate, floor) for rate in rates])[0]
