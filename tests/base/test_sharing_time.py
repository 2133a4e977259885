"""The clock, and how the portfolio shares it."""

from types import SimpleNamespace

import pytest

from cpmodels.base import budget as budgets
from cpmodels.base.budget import FREE_PAUSE_SECONDS, PAUSE_SHARE, Budget
from cpmodels.search.portfolio import Engine, Portfolio, rounds


def test_time_goes_to_the_engine_that_gains():
    run, budget, spent = SimpleNamespace(score=10**6), Budget.of(600, iterations=5000), {}

    def engine(name, gain):
        def take_turn(turn):
            spent.setdefault(name, []).append(turn.seconds_left)
            turn.clock.spend(turn.seconds_left)
            run.score -= gain

        return take_turn

    once = Engine(engine("once", 1000), repeated=False)
    portfolio = Portfolio(run, [once, Engine(engine("idle", 0)), Engine(engine("gaining", 5))])
    for seconds in rounds(budget, 0.3):
        portfolio.play_round(budget, seconds)
    assert len(spent["once"]) == 1
    assert spent["idle"][:2] == pytest.approx(spent["gaining"][:2])
    assert sum(spent["gaining"]) > 8 * sum(spent["idle"])
    assert sum(map(sum, spent.values())) == pytest.approx(budget.end)


@pytest.mark.parametrize(
    ("compiling", "left"),
    [(FREE_PAUSE_SECONDS, 10), (FREE_PAUSE_SECONDS + 2, 8), (1000, 10 * (1 - PAUSE_SHARE))],
)
def test_long_compiling_counts_against_the_limit_but_leaves_time_to_search(compiling, left, monkeypatch):
    moments = [0]
    monkeypatch.setattr(budgets, "time", SimpleNamespace(monotonic=lambda: moments[-1]))
    budget = Budget.of(10)
    with budget.clock.paused():
        moments.append(compiling)
    assert budget.seconds_left == pytest.approx(left)
