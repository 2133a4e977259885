"""Beam search and then iterated greedy, on all workers."""

import math
from dataclasses import dataclass

import numpy as np

from cpmodels.base.budget import Budget
from cpmodels.search.kernels import compiling_off_the_clock
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.starts.building import Builder, load_builder
from cpmodels.search.shop.starts.dispatching import starting_point
from cpmodels.search.shop.starts.loading import Loader
from heuristics.arrays import Floats, Ints
from heuristics.shop.data import MAKESPAN, MAX_TARDINESS
from heuristics.shop.flow.beams import MAX_JOBS, BeamSearch, Incumbent
from heuristics.shop.flow.forward_beam import FORWARD
from heuristics.shop.flow.greedy import BEST, iterate, new_greedy
from heuristics.shop.flow.line import BYPASS, Line, job_order_of, sequencing_of, to_line
from heuristics.shop.flow.stages import Stages, stages_of
from heuristics.shop.flow.two_ended_beam import TWO_ENDED

# How many cells of the job-by-stage matrix iterated greedy visits in one step.
CELLS_PER_STEP = 5_000_000
MAX_BEAM_BYTES = 300_000_000
# Up to this many jobs, iterated greedy alone finds the best order at once.
FEW_JOBS = 22
BEAM_SHARE = 0.6
# As a share of the mean duration; the value is Ruiz and Stützle's.
TEMPERATURE = 0.04


@dataclass
class Flow:
    """The search's shop as stages and as a line, if it is either, and whether NEH has had its turn."""

    stages: Stages | None
    line: Line | None
    built: bool = False

    @classmethod
    def of(cls, search: ShopSearch) -> "Flow":
        shop = search.kept(Builder).shop
        stages = stages_of(shop) if search.instance.open_tasks else None
        return cls(stages, stages and to_line(shop, stages))


def is_flow_line(search: ShopSearch) -> bool:
    return search.kept(Flow.of).line is not None or not search.instance.open_tasks


def is_hybrid_flow_shop(search: ShopSearch) -> bool:
    stages = search.kept(Flow.of).stages
    return stages is not None and len(stages.size) > 1 and bool((stages.size > 1).any())


def search_flow_line(search: ShopSearch, budget: Budget) -> None:
    """One order of the jobs on every machine, whether or not the shop requires that."""
    kept = search.kept(Flow.of)
    if (line := kept.line) is None:
        return
    run, team = search.run, _Team(search, line)
    load_builder(search)
    budget = search.renewed(budget)
    if team.jobs > FEW_JOBS and not kept.built:
        # NEH and one polish give a schedule at once, and the beams a cutoff.
        team.iterate_greedily(0, budget.share(0.3), rebuild=True)
    kept.built = True
    if team.uses_beams:
        share = budget.share(BEAM_SHARE)
        run.on_all_workers(lambda worker: team.race_beams(worker, share))
    run.on_all_workers(lambda worker: team.iterate_greedily(worker, budget))


class _Team:
    def __init__(self, search: ShopSearch, line: Line) -> None:
        self.search, self.line = search, line
        self.jobs, self.stages = len(line.duration), len(line.ready)
        extras = (line.jobs.arrival, line.jobs.delivery, line.ready, line.setup, line.duration == BYPASS)
        plain = np.flatnonzero(line.weight).tolist() == [MAKESPAN] and not any(map(np.any, extras))
        self.beam: BeamSearch = TWO_ENDED if plain else FORWARD
        self.uses_beams = FEW_JOBS < self.jobs <= MAX_JOBS and search.run.best is not None
        with compiling_off_the_clock(search.run, search.kept(Loader).get_help):
            iterate(line, new_greedy(line, self._best_order(), 0, rebuild=True), 0, 0.0)
            if self.uses_beams:
                next(self.beam.run(self.line, self._incumbent(math.inf), np.array(self.beam.most, float), 1))

    def race_beams(self, worker: int, budget: Budget) -> None:
        """Narrow beams try many weights. The best quarter go on to beams four times as wide, and so on."""
        run = self.search.run
        count = min(64, 4 ** len(self.beam.most))
        candidates = self.beam.random_weights(count, np.random.default_rng(run.seed_for(worker)))
        widest = MAX_BEAM_BYTES // run.options.workers // (20 * self.jobs + 40 * self.stages)
        seconds_a_node = self._level_seconds(1) * self.jobs
        while not budget.over:
            # The last beam gets twice the time of each round before it.
            is_last = len(candidates) == 1
            turn = budget.share(0.9 if is_last else 1 / (math.log(len(candidates), 4) + 2))
            width = int(np.clip(turn.seconds_left / len(candidates) / seconds_a_node, 1, widest))
            # If beams are slower than was thought, fewer are tried, so that the wide ones keep their time.
            costs = [
                self._one_beam(weights, width, is_last, budget) for weights in candidates if not turn.over
            ]
            if is_last or not costs:
                return
            seconds_a_node = max(budget.clock.now() - turn.begin, 1e-6) / len(costs) / width
            candidates = candidates[np.argsort(costs)[: max(1, len(costs) // 4)]]

    def iterate_greedily(self, worker: int, budget: Budget, rebuild: bool = False) -> None:
        """With `rebuild`, it stops once the order is built and polished."""
        line, weight, jobs = self.line, self.line.weight, self.jobs
        greedy = new_greedy(line, self._best_order(), self.search.run.seed_for(worker), rebuild=rebuild)
        cells = jobs * self.stages * (1 if greedy.by_makespan else 3 + jobs / 40) + 200
        insertions = int(CELLS_PER_STEP / cells) + 1
        maxima = weight[MAKESPAN] + weight[MAX_TARDINESS]
        mean_duration = line.duration[line.duration != BYPASS].mean()
        temperature = mean_duration * TEMPERATURE * (maxima + (weight.sum() - maxima) * jobs / 3)
        offered = math.inf
        for step, _ in enumerate(budget.steps(), 1):
            iterate(line, greedy, insertions, temperature)
            if greedy.costs[BEST] < offered:
                offered = greedy.costs[BEST]
                self._offer(greedy.best)
            if rebuild and step * insertions >= 3 * jobs:
                return

    def _one_beam(self, weights: Floats, width: int, final: bool, budget: Budget) -> float:
        # Until the last beam, weights are only compared, so worse orders than the best may come through.
        incumbent = self._incumbent(1 if final else 1.01)
        if budget.over:
            return math.inf
        for found in self.beam.run(self.line, incumbent, weights, width):
            if found:
                self._offer(found.order)
                return found.cost
            budget.clock.spend(self._level_seconds(width))
            if budget.over:
                break
        return math.inf

    def _level_seconds(self, width: int) -> float:
        return 7e-10 * width * (self.jobs + 30) * (self.stages + 10 * (self.beam is FORWARD))

    def _incumbent(self, tolerance: float) -> Incumbent:
        best, shop = self.search.run.best, self.search.kept(Builder).shop
        assert best is not None
        order, ends = self._best_order(), self.search.kept(Builder).of_open_tasks(best.end)
        completions = (ends[shop.jobs.first_task[1:] - 1] + shop.jobs.delivery)[order]
        return Incumbent(order, completions, float(max(1, completions.max()) * tolerance))

    def _best_order(self) -> Ints:
        return job_order_of(self.search.kept(Builder).shop, starting_point(self.search).order)

    def _offer(self, order: Ints) -> None:
        builder = self.search.kept(Builder)
        builder.offer_earliest(*sequencing_of(builder.shop, order)[:2])
