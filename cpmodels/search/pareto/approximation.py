"""A front without a proof: dispatch rules, PASA's archive, and LNS from its points."""

from collections.abc import Iterable
from random import Random

from cpmodels.budget import Budget
from cpmodels.search.pareto.context import FrontSearch
from cpmodels.search.pareto.points import Point, spans
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.exact import solve_whole
from cpmodels.search.shop.repair import improve_by_lns
from cpmodels.search.shop.starts.dispatching import best_rule
from cpmodels.search.shop.starts.pasa import archived

# LNS turns to another part of the front this many times, but gives each enough time for a few repairs.
LNS_ROUNDS = 12
LEAST_ROUND_SECONDS = 0.5
# The heaviest weight of a round. The others are whole numbers below it.
WEIGHT_RESOLUTION = 1000


def dispatch(front: FrontSearch) -> None:
    """First points, however short the time."""
    search = _for_all_measures(front, front.budget)
    best_rule(search, search.run.budget)


def anneal(front: FrontSearch, budget: Budget, capacity: int) -> None:
    search = _for_all_measures(front, budget)
    with search.run.stage("pasa"):
        for sequencing in archived(search, budget, capacity):
            search.offer_sequencing(sequencing)


def improve(front: FrontSearch, budget: Budget) -> None:
    """Rounds take turns: one pushes the front out under random weights, the next tries to beat one point."""
    if not front.archive:
        search = _for_all_measures(front, budget)
        solve_whole(search, search.run.budget, first_solution=True)
        front.complete = search.run.infeasible
    random = Random(front.options.seed)
    seconds = max(LEAST_ROUND_SECONDS, budget.seconds_left / LNS_ROUNDS)
    for turn, _ in enumerate(budget.steps() if front.archive else ()):
        archive = front.archive
        weights = dict(zip(front.measures, _random_rates(archive, random), strict=True))
        caps = {}
        if turn % 2:
            point = random.choice(sorted(archive))
            archive, caps = {point: archive[point]}, dict(zip(front.measures, point, strict=True))
        search = front.aimed_at(weights, caps, budget.share(at_most=seconds))
        for timetable in archive.values():
            search.offer(timetable)
        improve_by_lns(search, search.run.budget)


def _random_rates(points: Iterable[Point], random: Random) -> list[int]:
    """Weights that make up for the measures' different ranges, and often favour one measure."""
    shares = [random.expovariate(1) ** 2 / span for span in spans(points)]
    return [max(1, round(WEIGHT_RESOLUTION * share / max(shares))) for share in shares]


def _for_all_measures(front: FrontSearch, budget: Budget) -> ShopSearch:
    return front.aimed_at(dict.fromkeys(front.measures, 1), {}, budget)
