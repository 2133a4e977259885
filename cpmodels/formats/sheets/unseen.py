"""Where what is read from a sheet is not what its author sees."""

from collections.abc import Collection, Iterator

from cpmodels.formats.sheets.headers import Header
from cpmodels.formats.sheets.units import time_unit_in


def differences_from_the_screen(header: Header, positions: Collection[int]) -> Iterator[str]:
    """A notice for each. `positions` are those of the columns that are read."""
    sheet = header.sheet
    if sheet.is_hidden:
        yield f"{sheet.place()} is hidden, but was read; begin its name with # to skip it"
    if rows := [number for number, _ in header.body() if number in sheet.hidden_rows]:
        others = f", like {len(rows) - 1:,} more" if rows[1:] else ""
        cause = f"is hidden or filtered out, but was read{others}"
        yield f"{sheet.place(rows[0])} {cause}; delete what is not to be planned"
    for at in positions:
        if any(at in span for span in sheet.hidden_columns):
            yield f"{sheet.place(column=at)} is hidden, but was read; begin its header with # to skip it"
    merged = [(row, span) for row, span in sheet.merged_across if row > header.number]
    if cells := [(row, span[0]) for row, span in merged if any(at in span[1:] for at in positions)]:
        others = f", like {len(cells) - 1:,} more" if cells[1:] else ""
        yield (
            f"{sheet.place(*min(cells))} is merged across columns{others}; its value counts for the first of "
            "them only, so unmerge it to fill the others"
        )
    if sheet.may_be_stale:
        yield f"{sheet.place()}: its formulas await recalculation; their saved values were read"
    titles = ((number, cell) for number, row in sheet.rows.items() if number < header.number for cell in row)
    for number, cell in titles:
        if isinstance(cell, str) and (unit := time_unit_in(cell[:200])):
            yield f"{sheet.place(number)}: a title sets no unit; for times in {unit}s, say so in the header"
