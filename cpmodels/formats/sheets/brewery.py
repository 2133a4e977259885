"""A brewery to and from its sheets."""

import math
from collections.abc import Mapping, Sequence

from cpmodels.formats.documents import Document
from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.cells import spelt_names
from cpmodels.formats.sheets.changeovers import changeover_table, read_changeovers
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.parts import Named, enter, table_of
from cpmodels.formats.sheets.shop_writing import spelt_shift
from cpmodels.formats.sheets.units import volume_unit_in


def read_brewery(book: Book, rows: Mapping[str, Sequence[Row]], document: Document) -> Document:
    _count_capacities_in_brews(book, rows["tanks"], rows["brewhouses"])
    worts, brewhouses, tanks = (
        Named(book, layout, rows[layout.name])
        for layout in (layouts.WORTS, layouts.BREWHOUSES, layouts.TANKS)
    )
    read_changeovers(brewhouses, "washes", rows["washes"], dict.fromkeys(brewhouses.index, worts.index))
    for row in rows["shifts"]:
        brewhouses.append_to("shifts", row, layouts.SHIFT)
    for row in rows["downtime"]:
        owners = [part for part in (brewhouses, tanks) if part.column in row.values]
        if not owners:
            book.fault(row.place(), "give the brewhouse or the tank that is down")
        for part in owners:
            part.append_to("downtime", row, layouts.DOWNTIME)
    limits: Document = {}
    for row in rows["yeasts"]:
        enter(book, limits, ("yeast_limits", row.values["yeast"]), row, "limit")
    return (
        document
        | {part.field: part.records for part in (worts, brewhouses, tanks)}
        | {"yeast_limits": limits}
    )


def _count_capacities_in_brews(book: Book, tanks: Sequence[Row], brewhouses: Sequence[Row]) -> None:
    """A tank that is given as a volume takes as many whole brews as fit."""
    yields = [row.values.get("yield") for row in brewhouses]
    counted = []
    for row in tanks:
        if volume_unit_in(row.label("capacity")) and row.values["capacity"] is not REPORTED:
            try:
                row.values["capacity"] = _brews_in(row.values["capacity"], yields)
                counted.append(f"{row.values['tank']:.40} takes {row.values['capacity']}")
            except ValueError as error:
                book.fault(row.place("capacity"), f"is a volume, {error}, or give the capacity in brews")
                row.values["capacity"] = REPORTED
    if not tanks:
        return
    place = tanks[0].header.place(tanks[0].header.number, "capacity")
    if counted:
        listed = ", ".join(counted[:8]) + (" and so on" if counted[8:] else "")
        book.notice(f"{place}: volumes were divided by the yield and rounded down to whole brews: {listed}")
    elif book.converter.first_volume and "brews" not in tanks[0].label("capacity").lower():
        unit = book.converter.first_volume[0]
        book.notice(f"{place}: read as numbers of brews; if they are volumes, put ({unit}) in the header")


def _brews_in(volume: float, yields: Sequence[object]) -> int:
    sound = [size for size in yields if isinstance(size, int | float) and size >= 0.001]
    if not sound or len(sound) < len(yields):
        raise ValueError("which needs the size of a brew; give each brewhouse a yield")
    if not math.isfinite(volume / min(sound)):
        raise ValueError("but no finite one; correct it")
    # Rounding first keeps 55.8 / 18.6 from coming out just under 3.
    brews = {math.floor(round(volume / size, 6)) for size in sound}
    if len(brews) > 1:
        raise ValueError(
            f"which holds from {min(brews)} to {max(brews)} brews; give the brewhouses one yield"
        )
    if min(brews) < 1:
        raise ValueError("which is less than one brew; remove the tank")
    return brews.pop()


def brewery_tables(brewery: Document) -> list[Table]:
    worts = [
        wort | {"brewhouses": spelt_names(wort["brewhouses"])} if "brewhouses" in wort else wort
        for wort in brewery["worts"]
    ]
    shifts = [
        {"name": house["name"], **spelt_shift(shift)}
        for house in brewery["brewhouses"]
        for shift in house.get("shifts", ())
    ]
    downtime = [
        [*names, stop["start"], stop["end"]]
        for names, owner in (
            *(((house["name"], None), house) for house in brewery["brewhouses"]),
            *(((None, tank["name"]), tank) for tank in brewery["tanks"]),
        )
        for stop in owner.get("downtime", ())
    ]
    return [
        table_of(layouts.WORTS, worts),
        table_of(layouts.BREWHOUSES, brewery["brewhouses"]),
        table_of(layouts.TANKS, brewery["tanks"]),
        changeover_table(layouts.WASHES, brewery["brewhouses"], "washes"),
        Table("yeasts", layouts.YEASTS.header, list(brewery.get("yeast_limits", {}).items())),
        table_of(layouts.BREWHOUSE_SHIFTS, shifts),
        Table("downtime", layouts.BREWERY_DOWNTIME.header, downtime),
    ]
