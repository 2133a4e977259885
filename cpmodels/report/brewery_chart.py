"""A brewery's chart: rows for the brewhouses, the tanks and the transfer line, and a colour for each wort."""

from collections.abc import Iterator

from cpmodels.brewery.data import Brewery, Brewhouse
from cpmodels.brewery.schedule import Batch, BreweryPlan
from cpmodels.fields import Setups
from cpmodels.report.chart import Bar, Chart, Group, Row, colour_at, extent
from cpmodels.report.timeline import Timeline


def brewery_chart(brewery: Brewery, plan: BreweryPlan) -> Chart:
    houses, tanks = brewery.brewhouses, brewery.tanks
    rows = [
        *(Row(house.name, "Brewhouses") for house in houses),
        *(Row(tank.name, "Tanks") for tank in tanks),
        Row("Transfer line", "Transfer"),
    ]
    house_row = {house.name: row for row, house in enumerate(houses)}
    tank_row = {tank.name: row for row, tank in enumerate(tanks, len(houses))}
    worts = {wort.name: wort for wort in brewery.worts}
    colours = {name: colour_at(index) for index, name in enumerate(worts)}

    groups, bars = [], []
    for index, batch in enumerate(plan.batches):
        wort = worts[batch.wort]
        facts = [("Tank", batch.tank), ("Brews", str(len(batch.brews))), ("Yeast", wort.yeast)]
        groups.append(Group(f"Batch {index + 1}: {wort.name}", wort.name, colours[wort.name], facts))
        for count, brew in enumerate(sorted(batch.brews, key=lambda brew: brew.start), 1):
            note = f"Brew {count} of {len(batch.brews)}"
            bars.append(Bar(house_row[brew.brewhouse], brew.start, brew.end, "work", index, note))
        bars += _in_tank(batch, index, tank_row[batch.tank], wort.fermentation)
        bars.append(Bar(len(rows) - 1, batch.transfer_start, batch.transfer_end, "work", index, "Transfer"))
    for row, house in enumerate(houses):
        bars += _washes(house, row, plan)
        bars += [Bar(row, stop.start, stop.end, "stop", note="General stop") for stop in plan.stops]

    begin, end = extent(bars)
    for row, ready in enumerate([*(h.available_from for h in houses), *(t.available_from for t in tanks)]):
        if ready > begin:
            bars.append(Bar(row, begin, ready, "closed", note="Not yet available"))
    return Chart(Timeline.of(brewery), rows, groups, bars, begin, end, key=list(colours.items()))


def _in_tank(batch: Batch, index: int, row: int, fermentation: float) -> Iterator[Bar]:
    if not batch.brews:
        return
    full = max(brew.end for brew in batch.brews)
    ready = round(full + fermentation, 3)
    yield Bar(row, min(brew.start for brew in batch.brews), full, "filling", index)
    yield Bar(row, full, ready, "fermenting", index)
    if batch.transfer_start > ready:
        yield Bar(row, ready, batch.transfer_start, "waiting", index, "Waiting for the line")
    if batch.transfer_end > batch.transfer_start:
        yield Bar(row, batch.transfer_start, batch.transfer_end, "work", index, "Emptying")


def _washes(house: Brewhouse, row: int, plan: BreweryPlan) -> Iterator[Bar]:
    """A plan only leaves time for its washes. Each is drawn just before the brew that needs it."""
    table, short = house.washes or Setups(), house.short_wash
    brews = sorted(
        (brew.start, index, brew.end, batch.wort)
        for index, batch in enumerate(plan.batches)
        for brew in batch.brews
        if brew.brewhouse == house.name
    )
    last_wort, last_end, in_a_row = None, 0.0, 0
    for start, index, end, wort in brews:
        if any(last_end <= stop.start and stop.end <= start for stop in plan.stops):
            time, note, in_a_row = 0.0, "", 0
        elif wort != last_wort:
            time, note, in_a_row = table.time(last_wort, wort), f"Wash for {wort}", 0
        elif short and in_a_row >= short.every:
            time, note, in_a_row = short.duration, "Short wash", 0
        else:
            time, note = 0, ""
        if time:
            yield Bar(row, round(start - time, 3), start, "wash", index, note)
        last_wort, last_end, in_a_row = wort, end, in_a_row + 1
