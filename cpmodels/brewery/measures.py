"""What a plan achieves."""

from collections import Counter
from typing import NamedTuple

from cpmodels.base.fields import thousandths, unscaled
from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import BreweryPlan
from cpmodels.brewery.washes import end_of, sequenced_brews


class Production(NamedTuple):
    """One wort's balance. `surplus` is negative where the plan falls short."""

    wort: str
    demand: float
    output: float
    surplus: float
    batches: int
    brews: int


def production(brewery: Brewery, plan: BreweryPlan) -> list[Production]:
    yields = {house.name: thousandths(house.yield_) for house in brewery.brewhouses}
    output: Counter[str] = Counter()
    brews: Counter[str] = Counter()
    for batch in plan.batches:
        output[batch.wort] += sum(yields.get(brew.brewhouse, 0) for brew in batch.brews)
        brews[batch.wort] += len(batch.brews)
    batches = Counter(batch.wort for batch in plan.batches)
    return [
        Production(
            wort=wort.name,
            demand=wort.demand,
            output=unscaled(output[wort.name], 1000),
            surplus=unscaled(output[wort.name] - thousandths(wort.demand), 1000),
            batches=batches[wort.name],
            brews=brews[wort.name],
        )
        for wort in brewery.worts
    ]


def completions(brewery: Brewery, plan: BreweryPlan) -> dict[str, float]:
    """When each wort's demand has left the tanks. A wort without demand, or short of it, is not listed."""
    yields = {house.name: thousandths(house.yield_) for house in brewery.brewhouses}
    owed = Counter({wort.name: thousandths(wort.demand) for wort in brewery.worts})
    done = {}
    for batch in sorted(plan.batches, key=lambda batch: batch.transfer_end):
        if owed[batch.wort] > 0:
            owed[batch.wort] -= sum(yields.get(brew.brewhouse, 0) for brew in batch.brews)
            if owed[batch.wort] <= 0:
                done[batch.wort] = batch.transfer_end
    return done


def tardiness_by_wort(brewery: Brewery, plan: BreweryPlan) -> dict[str, float]:
    """By how much each late wort is late."""
    done = completions(brewery, plan)
    return {
        wort.name: unscaled(thousandths(done[wort.name]) - thousandths(wort.due), 1000)
        for wort in brewery.worts
        if wort.due is not None and done.get(wort.name, 0) > wort.due
    }


def measure(brewery: Brewery, plan: BreweryPlan) -> dict[str, float]:
    washes = (brew.wash for brew in sequenced_brews(brewery, plan) if brew.wash)
    washing = sum(thousandths(wash.end) - thousandths(wash.start) for wash in washes)
    measures = {
        "brewing_end": max(map(end_of, plan.batches), default=0),
        "transfer_end": max((batch.transfer_end for batch in plan.batches), default=0),
        "batches": len(plan.batches),
        "brews": sum(len(batch.brews) for batch in plan.batches),
        "wash_time": unscaled(washing, 1000),
        "stops": len(plan.stops),
    }
    if any(wort.due is not None for wort in brewery.worts):
        late = tardiness_by_wort(brewery, plan).values()
        measures |= {"tardiness": unscaled(sum(map(thousandths, late)), 1000), "tardy_worts": len(late)}
    return measures
