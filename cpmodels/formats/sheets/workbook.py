"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache, partial
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.pagebreak import Break

from cpmodels.base.dates import iso
from cpmodels.base.errors import InputError
from cpmodels.base.fields import Unreadable
from cpmodels.base.limits import MAX_UNPACKED_BYTES
from cpmodels.formats.files import refuse_size
from cpmodels.formats.sheets.grid import CellCount, Measured, Sheet, Table, guarded, refuse_rows

_NOT_CALCULATED = Unreadable(
    "holds a formula without a saved value; save the workbook from a spreadsheet program, or type the value"
)
_SAVED_AS_ZERO = Unreadable(
    "holds a formula that was saved as 0 without being calculated; recalculate the workbook in a "
    "spreadsheet program and save it, or type the value"
)
_LONGEST_TEXT = 32_767
_HEADER_FONT = Font(bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="33475B")
_GROUP_BORDER = Border(top=Side("thin"))


def parse_workbook(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops. Only values matter here.
            warnings.filterwarnings("ignore", module="openpyxl")
            _refuse_unpacked_size(archive)
            _refuse_other_contents(archive)
            count = CellCount()
            return [_sheet(page, data, archive, count) for page in _opened(data, values=True).worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file makes its parsers raise.
        raise InputError(f"this is not an .xlsx workbook, or it is damaged ({error!s:.80})") from None


def _opened(data: bytes, *, values: bool) -> Any:
    return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _refuse_unpacked_size(archive: zipfile.ZipFile) -> None:
    """zipfile unpacks no more of a member than the size it declares."""
    refuse_size(
        sum(part.file_size for part in archive.infolist()), MAX_UNPACKED_BYTES, "unpacked, the workbook"
    )


def _refuse_other_contents(archive: zipfile.ZipFile) -> None:
    if "content.xml" in archive.namelist():
        raise InputError("this is an OpenDocument file; save it as .xlsx")
    for part in archive.infolist():
        with archive.open(part) as file:
            if b"<!DOCTYPE" in file.read(2**16).replace(b"\0", b"") and part.filename.endswith(".xml"):
                raise InputError("the workbook declares XML entities, which no spreadsheet program does")


def _sheet(page: Any, data: bytes, archive: zipfile.ZipFile, count: CellCount) -> Sheet:
    markup = archive.read(page._worksheet_path)
    refuse_rows(markup.count(b"</row>"))
    CellCount().add(count.cells + markup.count(b"<c ") + markup.count(b"<c/") + markup.count(b"<c>"))
    page.reset_dimensions()  # Some programs declare a wrong size.
    sheet = Sheet(page.title, {}, is_hidden=page.sheet_state != "visible")
    if re.search(rb"<(\w+:)?f[ >/]", markup):
        formulas = _opened(data, values=False)[page.title]
        formulas.reset_dimensions()
        sheet.may_be_stale = _awaits_calculation(archive)
        value = partial(_value, may_be_stale=sheet.may_be_stale)
        rows = (list(map(value, *pair)) for pair in zip(page.rows, formulas.rows, strict=True))
    else:
        rows = (list(map(_value, row, row)) for row in page.rows)
    sheet.rows = count.filled(rows)
    for cells in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', markup):
        _unmerge(sheet, cells.decode(), count)
    sheet.hidden_rows = {int(row["r"]) for row in _hidden("row", markup) if "r" in row}
    sheet.hidden_columns = [range(int(span["min"]) - 1, int(span["max"])) for span in _hidden("col", markup)]
    return sheet


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Libraries that write formulas leave their values to the next program that opens the workbook."""
    books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb'fullCalcOnLoad="(1|true)"|calcMode="manual"', book) for book in books)


def _hidden(element: str, markup: bytes) -> list[dict[str, str]]:
    """The attributes of each hidden row or column, which openpyxl does not read from a stream."""
    tags = re.findall(rb'<(?:\w+:)?%b [^<>]*hidden="(?:1|true)"[^<>]*' % element.encode(), markup)
    return [dict(re.findall(r'(\w+)="([^"]*)"', tag.decode())) for tag in tags]


def _value(cell: Any, source: Any, may_be_stale: bool = False) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"holds the spreadsheet error {value}")
    # A formula whose value is empty text is marked as such.
    if source.data_type == "f" and value is None and cell.data_type != "str":
        return _NOT_CALCULATED
    if source.data_type == "f" and may_be_stale and value in (0, "0", time(), timedelta()):
        return _SAVED_AS_ZERO
    if type(value) in (int, float) and (unit := _text_in_format(cell.number_format)):
        return Measured(value, unit)
    is_midnight = isinstance(value, datetime) and value.time() == time() and value.year >= 1930
    return value.date() if is_midnight and "h" not in cell.number_format.lower() else value


@lru_cache(maxsize=256)
def _text_in_format(number_format: str) -> str:
    """The `min` of `0 "min"` or `0\\ \\m\\i\\n`. Further sections are for numbers that are not positive."""
    pieces = re.findall(r'"([^"]*)"|\\(.)|([ /])', number_format.partition(";")[0])
    text = "".join(map("".join, pieces)).strip()
    return text if any(map(str.isalpha, text)) else ""


def _unmerge(sheet: Sheet, merged: str, count: CellCount) -> None:
    """A cell that is merged over several rows holds for each of them, but only for its first column."""
    column, top, last_column, bottom = (bound or 0 for bound in range_boundaries(merged))
    count.add(max(0, bottom - top) * column)
    if len(first := sheet.rows.get(top, [])) < column:
        return
    if last_column > column and first[column - 1] is not None:
        sheet.merged_across.append((top, range(column - 1, last_column)))
    for row in filter(None, map(sheet.rows.get, range(top + 1, bottom + 1))):
        row += [None] * (column - len(row))
        row[column - 1] = first[column - 1]


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    for table in tables:
        _refuse_too_large(table)
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "cpmodels"
    for table in tables:
        _add_page(workbook.create_sheet(table.name), table)
    output = io.BytesIO()
    workbook.save(output)
    with zipfile.ZipFile(output) as archive:
        _refuse_unpacked_size(archive)
    return output.getvalue()


def _refuse_too_large(table: Table) -> None:
    refuse_rows(len(table.rows) + 1)
    long = (value for row in table.rows for value in row if isinstance(value, str) and len(value) > 4000)
    if any(len(guarded(text, typed=True)) > _LONGEST_TEXT for text in long):
        raise InputError(f"a name is longer than the {_LONGEST_TEXT:,} characters that a cell holds")


def _add_page(page: Any, table: Table) -> None:
    for index, column in enumerate(zip(table.header, *table.rows[:500], strict=True), 1):
        width = max(len(str(value)) for value in column)
        page.column_dimensions[get_column_letter(index)].width = min(width, 60) + 4
    page.freeze_panes = "A2"
    page.print_title_rows = "1:1"
    page.page_setup.orientation = "landscape"
    page.auto_filter.ref = f"A1:{get_column_letter(len(table.header))}{len(table.rows) + 1}"
    page.append(_styled(page, table.header, font=_HEADER_FONT, fill=_HEADER_FILL))
    for index, row in enumerate(table.rows):
        if table.grouped and index and row[0] != table.rows[index - 1][0]:
            page.append(_styled(page, row, border=_GROUP_BORDER))
            # Excel allows about a thousand page breaks.
            if len(page.row_breaks.brk) < 1000:
                page.row_breaks.append(Break(id=index + 1))
        else:
            page.append(_styled(page, row))


def _styled(page: Any, row: Sequence[Any], **style: object) -> list[Any]:
    cells = [_cell(page, value) for value in row]
    for name, value in style.items():
        for cell in cells:
            setattr(cell, name, value)
    return cells


def _cell(page: Any, value: Any) -> Any:
    if isinstance(value, datetime) and (value.year < 1930 or value.microsecond % 1000):
        value = iso(value, " ")
    cell = WriteOnlyCell(page, guarded(value, typed=True) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")) or value[:1].isdigit():
            cell.quotePrefix = True  # It stays text when the cell is edited, too.
    elif isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
    return cell
