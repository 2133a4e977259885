"""A brewery to and from its sheets."""

from collections.abc import Mapping, Sequence

from cpmodels.formats.documents import Document
from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import Book, Row
from cpmodels.formats.sheets.cells import spelt_names
from cpmodels.formats.sheets.grid import Table
from cpmodels.formats.sheets.parts import Named, changeover_table, enter, read_changeovers, table_of


def read_brewery(book: Book, rows: Mapping[str, Sequence[Row]], document: Document) -> Document:
    worts, brewhouses, tanks = (
        Named(book, layout, rows[layout.name])
        for layout in (layouts.WORTS, layouts.BREWHOUSES, layouts.TANKS)
    )
    read_changeovers(brewhouses, "washes", rows["washes"])
    limits: Document = {}
    for row in rows["yeasts"]:
        enter(book, limits, ("yeast_limits", row.values["yeast"]), row, "limit")
    return (
        document
        | {part.field: part.records for part in (worts, brewhouses, tanks)}
        | {"yeast_limits": limits}
    )


def brewery_tables(brewery: Document) -> list[Table]:
    worts = [
        wort | {"brewhouses": spelt_names(wort["brewhouses"])} if "brewhouses" in wort else wort
        for wort in brewery["worts"]
    ]
    return [
        table_of(layouts.WORTS, worts),
        table_of(layouts.BREWHOUSES, brewery["brewhouses"]),
        table_of(layouts.TANKS, brewery["tanks"]),
        changeover_table(layouts.WASHES, brewery["brewhouses"], "washes"),
        Table("yeasts", layouts.YEASTS.header, list(brewery.get("yeast_limits", {}).items())),
    ]
