"""The brewery's checker. It is written from the rules alone and shares no code with a solver."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.base.verdict import Verdict, Violation
from cpmodels.brewery.closures import closures
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.measures import measure, production
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.brewery.washes import end_of, sequenced_brews, start_of, stop_positions, wash_spans

# A broken rule's name, and what to tell the user.
Faults = Iterator[tuple[str, str]]


def check_brewery(brewery: Brewery, plan: BreweryPlan) -> Verdict:
    if unknown := _violations(names_are_known(brewery, plan)):
        return Verdict(violations=unknown)
    measures = measure(brewery, plan)
    return Verdict(
        violations=_violations(fault for rule in RULES for fault in rule(brewery, plan)),
        measures=measures,
        objective=measures[brewery.objective],
    )


def names_are_known(brewery: Brewery, plan: BreweryPlan) -> Faults:
    known = {
        "wort": {wort.name for wort in brewery.worts},
        "tank": {tank.name for tank in brewery.tanks},
        "brewhouse": {house.name for house in brewery.brewhouses},
    }
    for b, batch in enumerate(plan.batches):
        houses = (("brewhouse", brew.brewhouse) for brew in batch.brews)
        for part, name in dict.fromkeys([("wort", batch.wort), ("tank", batch.tank), *houses]):
            if name not in known[part]:
                yield "names", f"{_name(plan, b)}: there is no {part} named {name!r}"


def batches_fill_their_tanks(brewery: Brewery, plan: BreweryPlan) -> Faults:
    capacity = {tank.name: tank.capacity for tank in brewery.tanks}
    for b, batch in enumerate(plan.batches):
        if (brews := len(batch.brews)) != capacity[batch.tank]:
            yield "capacity", f"{_name(plan, b)} has {brews} brews, but its tank takes {capacity[batch.tank]}"


def brews_suit_their_brewhouses(brewery: Brewery, plan: BreweryPlan) -> Faults:
    worts = {wort.name: wort for wort in brewery.worts}
    cycles = {house.name: house.cycle_at(brewery.pace) for house in brewery.brewhouses}
    for b, batch in enumerate(plan.batches):
        for house in dict.fromkeys(brew.brewhouse for brew in batch.brews):
            if not worts[batch.wort].suits(house):
                yield "brewhouse", f"{_name(plan, b)} is brewed on {house}, which cannot make that wort"
        for brew in batch.brews:
            if brew.end != _sum(brew.start, cycle := cycles[brew.brewhouse]):
                span = f"on {brew.brewhouse} from {brew.start} to {brew.end}"
                yield "cycle", f"{_name(plan, b)} has a brew {span}, but the cycle there is {cycle}"


def starts_never_decrease(_brewery: Brewery, plan: BreweryPlan) -> Faults:
    for b, (earlier, start) in enumerate(pairwise(map(start_of, plan.batches)), 1):
        if start < earlier:
            yield "order", f"{_name(plan, b)} starts at {start}, before the batch above it does at {earlier}"


def brews_lie_in_working_time(brewery: Brewery, plan: BreweryPlan) -> Faults:
    houses = {house.name: house for house in brewery.brewhouses}
    for b, batch in enumerate(plan.batches):
        for brew in batch.brews:
            start, end = thousandths(brew.start), thousandths(brew.end)
            # Even a brew that takes no time needs a moment at which the brewhouse is open.
            if closed := min(
                closures(brewery, houses[brew.brewhouse], start, max(end, start + 1)), default=None
            ):
                event = f"{_name(plan, b)} has a brew on {brew.brewhouse} from {brew.start} to {brew.end}"
                state = "off shift" if closed.cause == "shifts" else "down"
                span = f"from {unscaled(closed.start, 1000)} to {unscaled(closed.end, 1000)}"
                yield closed.cause, f"{event}, but that brewhouse is {state} {span}"


def brews_wait_for_washes(brewery: Brewery, plan: BreweryPlan) -> Faults:
    houses = {house.name: house for house in brewery.brewhouses}
    for b, brew, ready, wash in sequenced_brews(brewery, plan):
        event = f"{_name(plan, b)} has a brew on {brew.brewhouse} at {brew.start}"
        if brew.start < ready:
            yield "overlap", f"{event}, but in list order that brewhouse is not free until {ready}"
        elif wash:
            rule, what = ("short_wash", "short wash") if wash.kind == "short" else ("wash", "wash")
            _, lacking = wash_spans(brewery, houses[brew.brewhouse], wash, ready)
            if wash.start < ready:
                end = _sum(ready, wash.end, -wash.start)
                yield rule, f"{event}, but the {what} before it lasts from {ready} to {end}"
            elif lacking:
                time = unscaled(lacking, 1000)
                yield rule, f"{event}, but the working time since {ready} is {time} too short for its {what}"


def transfers_follow_fermentation(brewery: Brewery, plan: BreweryPlan) -> Faults:
    fermentation = {wort.name: wort.fermentation for wort in brewery.worts}
    for b, batch in enumerate(plan.batches):
        start, end = batch.transfer_start, batch.transfer_end
        if start < (ripe := _sum(end_of(batch), fermentation[batch.wort])):
            yield "fermentation", f"{_name(plan, b)} leaves at {start}, but ferments until {ripe}"
        if end != _sum(start, brewery.transfer):
            span = f"from {start} to {end}"
            yield "transfer", f"{_name(plan, b)} leaves {span}, but a transfer takes {brewery.transfer}"


def line_carries_one_batch(_brewery: Brewery, plan: BreweryPlan) -> Faults:
    spans = [(batch.transfer_start, batch.transfer_end, b) for b, batch in enumerate(plan.batches)]
    for first, second, time in _overlaps(spans):
        yield "line", f"{_name(plan, first)} and {_name(plan, second)} are both on the line at {time}"


def tanks_hold_one_batch(brewery: Brewery, plan: BreweryPlan) -> Faults:
    available = {tank.name: tank.available_from for tank in brewery.tanks}
    spans = defaultdict(list)
    for b, batch in enumerate(plan.batches):
        start, ready = start_of(batch), available[batch.tank]
        spans[batch.tank].append((start, batch.transfer_end, b))
        if start < ready:
            yield "tank", f"{_name(plan, b)} starts at {start}, but its tank is available from {ready}"
    for held in spans.values():
        for first, second, time in _overlaps(held):
            yield "tank", f"{_name(plan, second)} starts at {time}, while {_name(plan, first)} holds the tank"


def tanks_are_empty_in_downtime(brewery: Brewery, plan: BreweryPlan) -> Faults:
    downtime = {tank.name: tank.downtime for tank in brewery.tanks}
    for b, batch in enumerate(plan.batches):
        start, end = start_of(batch), batch.transfer_end
        for stop in downtime[batch.tank]:
            if start < stop.end and stop.start < end:
                stay = f"{_name(plan, b)} holds its tank from {start} to {end}"
                yield "tank_downtime", f"{stay}, but the tank is down from {stop.start} to {stop.end}"


def yeast_limits_hold(brewery: Brewery, plan: BreweryPlan) -> Faults:
    yeast_of = {wort.name: wort.yeast for wort in brewery.worts}
    for yeast, group in groupby(range(len(plan.batches)), lambda b: yeast_of[plan.batches[b].wort]):
        run, limit = list(group), brewery.yeast_limits.get(yeast)
        if limit is not None and len(run) > limit:
            batches = f"batches {run[0] + 1} to {run[-1] + 1}"
            yield "yeast", f"{batches} all use yeast {yeast}, but at most {limit} in a row may"


def stops_lie_between_batches(_brewery: Brewery, plan: BreweryPlan) -> Faults:
    ends = [end_of(batch) for batch in plan.batches]
    for stop, position in zip(plan.stops, stop_positions(plan), strict=True):
        if busy := [b for b in range(position) if ends[b] > stop.start]:
            yield "stop", f"the stop at {stop.start} falls within the brewing of {_name(plan, busy[0])}"
        elif position == len(ends):
            yield "last_stop", f"no batch follows the stop at {stop.start}"


def stops_keep_their_rhythm(brewery: Brewery, plan: BreweryPlan) -> Faults:
    rule = brewery.stop
    if rule is None:
        yield from (("stop", f"the brewery has no general stop, but one is at {s.start}") for s in plan.stops)
        return
    previous, free = rule.last, 0.0
    for stop in sorted(plan.stops, key=lambda stop: stop.start):
        if stop.end != _sum(stop.start, rule.duration):
            yield "stop", f"the stop runs from {stop.start} to {stop.end}, but takes {rule.duration}"
        if stop.start < (earliest := max(_sum(previous, rule.min_gap), free)):
            yield "min_gap", f"the stop at {stop.start} may not begin before {earliest:.15g}"
        previous, free = stop.start, stop.end
    for b, start in enumerate(map(start_of, plan.batches)):
        latest = max((stop.start for stop in plan.stops if stop.end <= start), default=rule.last)
        if start >= (due := _sum(latest, rule.max_gap)):
            yield "max_gap", f"{_name(plan, b)} starts at {start}, but from {due} on a stop has to come first"


def demand_is_met(brewery: Brewery, plan: BreweryPlan) -> Faults:
    for row in production(brewery, plan):
        if row.surplus < 0:
            yield "demand", f"wort {row.wort} has a demand of {row.demand}, but the plan makes {row.output}"


RULES = (
    batches_fill_their_tanks,
    brews_suit_their_brewhouses,
    starts_never_decrease,
    brews_lie_in_working_time,
    brews_wait_for_washes,
    transfers_follow_fermentation,
    line_carries_one_batch,
    tanks_hold_one_batch,
    tanks_are_empty_in_downtime,
    yeast_limits_hold,
    stops_lie_between_batches,
    stops_keep_their_rhythm,
    demand_is_met,
)


def _violations(faults: Iterable[tuple[str, str]]) -> tuple[Violation, ...]:
    return tuple(Violation(rule=rule, message=message) for rule, message in faults)


def _name(plan: BreweryPlan, index: int) -> str:
    batch = plan.batches[index]
    return f"batch {index + 1} ({batch.wort} in {batch.tank})"


def _sum(*times: float) -> float:
    """Exact, where floats would give 0.1 + 0.2 != 0.3."""
    return unscaled(sum(map(thousandths, times)), 1000)


def _overlaps(spans: list[tuple[float, float, int]]) -> Iterator[tuple[int, int, float]]:
    """For (start, end, batch) spans on one resource: its holder, a batch that takes it too soon, and when."""
    holder, until = None, 0.0
    for start, end, batch in sorted(spans):
        if holder is not None and start < until:
            yield holder, batch, start
        if holder is None or end > until:
            holder, until = batch, end
