"""The visible sheets of an xlsx, xls or ods file. It runs in the sandbox."""

import datetime
import io
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tempoclust.errors import InputError
from tempoclust.io.formats.sandbox import Sheets
from tempoclust.io.limits import check_bytes, check_cells


def sheets(content: bytes, source: str) -> Sheets:
    """Yield the name and the rows of each visible worksheet."""
    if content.startswith(b"PK"):
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
        check_bytes(source, sum(member.file_size for member in members))
        if not any(m.filename.startswith(("xl/", "content.xml")) for m in members):
            raise InputError(
                f"{source}: this zip file is no workbook. Unpack it, and give a table."
            )
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    n_cells = 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end is not None:
                n_cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
                check_cells(source, n_cells)
                yield about.name, _rows(sheet)


def _rows(sheet: CalamineSheet) -> list[list[Any]]:
    rows = sheet.to_python(skip_empty_area=False)
    # A cell that is merged downwards speaks for each of its rows.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or []:
        for row in rows[top + 1 : bottom + 1] if column < len(rows[0]) else []:
            row[column] = rows[top][column]
    for row in rows:
        row[:] = [cell if type(cell) in (float, int) else _text(cell) for cell in row]
    return rows


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{60 * minutes + seconds}s" if seconds else f"{minutes}min"
    return str(cell)
