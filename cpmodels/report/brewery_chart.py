"""A brewery's chart: rows for the brewhouses, the tanks and the transfer line, and a colour for each wort."""

from collections.abc import Iterator

from cpmodels.brewery.data import Brewery
from cpmodels.brewery.schedule import Batch, BreweryPlan
from cpmodels.brewery.washes import end_of, start_of, washes
from cpmodels.report.chart import Bar, Chart, Group, Row, colour_at, extent
from cpmodels.report.timeline import Timeline


def brewery_chart(brewery: Brewery, plan: BreweryPlan) -> Chart:
    houses, tanks = brewery.brewhouses, brewery.tanks
    brewing_end = max(map(end_of, plan.batches), default=0)
    rows = [
        *(Row(house.name, "Brewhouses", brewing_end) for house in houses),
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
    for wash in washes(brewery, plan):
        note = "Short wash" if wash.kind == "short" else f"Wash for {wash.wort}"
        bars.append(Bar(house_row[wash.brewhouse], wash.start, wash.end, "wash", wash.batch, note))
    for row in house_row.values():
        bars += [Bar(row, stop.start, stop.end, "stop", note="General stop") for stop in plan.stops]

    begin, end = extent(bars)
    for row, ready in enumerate([*(h.available_from for h in houses), *(t.available_from for t in tanks)]):
        if ready > begin:
            bars.append(Bar(row, begin, ready, "closed", note="Not yet available"))
    return Chart(Timeline.of(brewery), rows, groups, bars, begin, end, key=list(colours.items()))


def _in_tank(batch: Batch, index: int, row: int, fermentation: float) -> Iterator[Bar]:
    full = end_of(batch)
    ready = round(full + fermentation, 3)
    yield Bar(row, start_of(batch), full, "filling", index)
    yield Bar(row, full, ready, "fermenting", index)
    if batch.transfer_start > ready:
        yield Bar(row, ready, batch.transfer_start, "waiting", index, "Waiting for the line")
    if batch.transfer_end > batch.transfer_start:
        yield Bar(row, batch.transfer_start, batch.transfer_end, "work", index, "Emptying")
