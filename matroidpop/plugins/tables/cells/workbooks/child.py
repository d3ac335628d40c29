"""Reading a workbook's values in a child process, which is sent this module and need import no more of the package."""

import io
import os
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 6 * 2**30


def read(data: bytes, most_cells: int, parent: int) -> Any:
    """Return the sheets, or words for why they cannot be read. `parent` is the id of the process that asks."""
    import python_calamine  # noqa: F401  A failure to import it is no fault of the workbook.

    if os.getpid() != parent:
        with suppress(ImportError, ValueError, OSError):  # Not every system has this limit.
            import resource

            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        return _sheets(data, most_cells)
    except BaseException as error:  # A panic in the native reader is no Exception.
        return str(error)[:200] or type(error).__name__


def _sheets(data: bytes, most_cells: int) -> Any:
    """Per sheet, whether it is shown and its rows that are not empty, by their numbers from 1."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    cells = 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (-1, -1)
            cells += (last_row + 1) * (last_column + 1)
            if cells > most_cells:
                return f"it spans {cells:,} cells, past the limit of {most_cells:,}"
            sheets[about.name] = about.visible == SheetVisibleEnum.Visible, _rows(sheet) if sheet.end else {}
    return sheets


def _rows(sheet: Any) -> dict[int, list[Any]]:
    """`iter_rows` starts at the first row, but at the first column that is in use."""
    margin = [""] * sheet.start[1]
    empty = [""] * sheet.width
    return {
        number: margin + [cell if type(cell) in (int, float) else sys.intern(str(cell)) for cell in row]
        for number, row in enumerate(sheet.iter_rows(), 1)
        if row != empty
    }
