"""A brewery's chart: rows for the brewhouses, the tanks and the transfer line, and a colour for each wort."""

from collections.abc import Iterator

from cpmodels.base.shifts import off_shift, week_length
from cpmodels.brewery.data import Brewery, Brewhouse, Tank
from cpmodels.brewery.measures import completions, tardiness_by_wort
from cpmodels.brewery.schedule import Batch, BreweryPlan
from cpmodels.brewery.washes import end_of, start_of, washes
from cpmodels.report.chart import Bar, Chart, Group, Row, colour_at, extent
from cpmodels.report.shop_chart import MAX_SHIFT_WEEKS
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

    timeline, done, late_by = (
        Timeline.of(brewery),
        completions(brewery, plan),
        tardiness_by_wort(brewery, plan),
    )

    unmarked = {wort.name: wort.due for wort in brewery.worts}
    groups, bars = [], []
    for index, batch in enumerate(plan.batches):
        wort = worts[batch.wort]
        facts = [("Tank", batch.tank), ("Brews", str(len(batch.brews))), ("Yeast", wort.yeast)]
        # A batch that leaves after its wort is complete is a filler, and is not due.
        completion = done.get(wort.name, -1)
        late = wort.due is not None and wort.due < batch.transfer_end <= completion
        if wort.due is not None and batch.transfer_end <= completion:
            facts.append(("Due", timeline.moment(wort.due)))
        # The batch that completes a wort carries its mark.
        due = unmarked.pop(wort.name, None) if batch.transfer_end == completion else None
        if late:
            facts.append(("Wort late by", timeline.length(late_by[wort.name])))
        groups.append(
            Group(f"Batch {index + 1}: {wort.name}", wort.name, colours[wort.name], facts, due, late)
        )
        for count, brew in enumerate(sorted(batch.brews, key=lambda brew: brew.start), 1):
            note = f"Brew {count} of {len(batch.brews)}"
            bars.append(Bar(house_row[brew.brewhouse], brew.start, brew.end, "work", index, note))
        bars += [
            bar._replace(late=late) for bar in _in_tank(batch, index, tank_row[batch.tank], wort.fermentation)
        ]
        bars.append(
            Bar(len(rows) - 1, batch.transfer_start, batch.transfer_end, "work", index, "Transfer", late)
        )
    for wash in washes(brewery, plan):
        note = "Short wash" if wash.kind == "short" else f"Wash for {wash.wort}"
        bars.append(Bar(house_row[wash.brewhouse], wash.start, wash.end, "wash", wash.batch, note))
    for row in house_row.values():
        bars += [Bar(row, stop.start, stop.end, "stop", note="General stop") for stop in plan.stops]

    begin, end = extent(bars)
    parts: list[Brewhouse | Tank] = [*houses, *tanks]
    for row, part in enumerate(parts):
        bars += _closed(brewery, part, row, begin, end + (end - begin) / 4)
    return Chart(timeline, rows, groups, bars, begin, end, key=list(colours.items()))


def _closed(brewery: Brewery, part: Brewhouse | Tank, row: int, begin: float, end: float) -> Iterator[Bar]:
    if part.available_from > begin:
        yield Bar(row, begin, part.available_from, "closed", note="Not yet available")
    if isinstance(part, Brewhouse) and part.shifts and end - begin <= MAX_SHIFT_WEEKS * week_length(brewery):
        for start, finish in off_shift(brewery, part.shifts, end, begin):
            yield Bar(row, start, finish, "closed", note="Between shifts")
    for stop in part.downtime:
        if stop.end > begin and stop.start < end:
            yield Bar(row, stop.start, stop.end, "stop", note="Downtime")


def _in_tank(batch: Batch, index: int, row: int, fermentation: float) -> Iterator[Bar]:
    full = end_of(batch)
    ready = round(full + fermentation, 3)
    yield Bar(row, start_of(batch), full, "filling", index)
    yield Bar(row, full, ready, "fermenting", index)
    if batch.transfer_start > ready:
        yield Bar(row, ready, batch.transfer_start, "waiting", index, "Waiting for the line")
    if batch.transfer_end > batch.transfer_start:
        yield Bar(row, batch.transfer_start, batch.transfer_end, "work", index, "Emptying")
