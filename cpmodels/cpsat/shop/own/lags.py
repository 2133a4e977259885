"""The least lags between the tasks' times that the user's constraints state, directly or through helpers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ortools.sat.python.cp_model import INT_MAX, INT_MIN

from cpmodels.cpsat.shop.own.template import TIMES, Interval, Linear, Other, Rule, Sum, Template, sum_of

# The variable that stands for the moment 0.
ZERO = -1
# A helper between many ends and many starts gives a lag for each pair, so the steps from a time are limited.
MAX_STEPS = 200


class Lag(NamedTuple):
    """The variable `after` is at least `before` plus `least`: always, or else under some condition."""

    before: int
    after: int
    least: int
    always: bool


def lags_in(template: Template, rules: Iterable[Rule]) -> Iterator[Lag]:
    """Between times of different tasks, or between one and ZERO. Each follows from these rules."""
    leaving: dict[int, list[Lag]] = defaultdict(list)
    for rule in rules:
        for total, least in _inequalities(template, rule):
            if lag := _as_lag(template, total, least, always=not rule.conditions):
                leaving[lag.before].append(lag)
    for variable in [each for each in leaving if each not in template.helpers]:
        for lag in _paths(template, leaving, leaving[variable]):
            ends = {lag.before, lag.after} - {ZERO}
            if ends and lag.before != lag.after and len(template.tasks_in(ends)) == len(ends):
                yield lag


def _inequalities(template: Template, rule: Rule) -> Iterator[tuple[Sum, int]]:
    """Sums, each with the least that it can be."""
    if isinstance(rule, Linear) and rule.domain:
        if rule.domain[0] != INT_MIN:
            yield rule.sum, rule.domain[0]
        if rule.domain[-1] != INT_MAX:
            yield Sum({}).minus(rule.sum), -rule.domain[-1]
    elif isinstance(rule, Interval):
        shortest, longest = template.bounds(rule.size)
        yield rule.end.minus(rule.start), shortest
        yield rule.start.minus(rule.end), -longest
    elif isinstance(rule, Other) and rule.kind == "lin_max":
        target = sum_of(rule.message.target, template.constants)
        for expression in rule.message.exprs:
            yield target.minus(sum_of(expression, template.constants)), 0


def _as_lag(template: Template, total: Sum, least: int, always: bool) -> Lag | None:
    """Terms that are no times count with the most that they can be."""
    sources = template.sources
    times = {v: rate for v, rate in total.terms.items() if v in sources and sources[v].field in TIMES}
    if len(times) < 2:
        wide = (v for v in total.terms if v in template.helpers and template.domains[v][-1] > 1)
        times |= {v: total.terms[v] for v in wide}
    rates = sorted(times.values())
    if not (len(rates) == 1 or (len(rates) == 2 and sum(rates) == 0)) or not rates[0]:
        return None
    _, rest = template.bounds(total.minus(Sum(times)))
    before = next((v for v, rate in times.items() if rate < 0), ZERO)
    after = next((v for v, rate in times.items() if rate > 0), ZERO)
    return Lag(before, after, -((rest - least) // abs(rates[0])), always)


def _paths(template: Template, leaving: dict[int, list[Lag]], first: Sequence[Lag]) -> Iterator[Lag]:
    """These lags, each continued through helpers until it comes to a task's time or to ZERO."""
    for lag in first:
        if lag.after in template.helpers:
            steps: Iterable[Lag] = islice(_steps(template, leaving, lag), MAX_STEPS)
            yield from (step for step in steps if step.after not in template.helpers)
        else:
            yield lag


def _steps(template: Template, leaving: dict[int, list[Lag]], first: Lag) -> Iterator[Lag]:
    pending, seen = [first], {first.after}
    while pending:
        path = pending.pop()
        for lag in leaving.get(path.after, ()):
            yield (longer := Lag(first.before, lag.after, path.least + lag.least, path.always and lag.always))
            if lag.after in template.helpers and lag.after not in seen:
                seen.add(lag.after)
                pending.append(longer)
