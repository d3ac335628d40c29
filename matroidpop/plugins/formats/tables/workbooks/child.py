"""A script: a workbook on standard input, and its sheets' rows, or an error, on standard output."""

import io
import marshal
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 6 * 2**30


def read(data: bytes, most_cells: int) -> Any:
    """Per sheet, whether it is shown and its rows that are not empty, by their numbers from 1."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}, 0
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
    margin, empty = [""] * sheet.start[1], [""] * sheet.width
    return {
        number: margin + [cell if type(cell) in (int, float) else sys.intern(str(cell)) for cell in row]
        for number, row in enumerate(sheet.iter_rows(), 1)
        if row != empty
    }


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        answer = read(sys.stdin.buffer.read(), int(sys.argv[1]))
    except Exception as error:
        answer = str(error)[:200]
    sys.stdout.buffer.write(marshal.dumps(answer))
