"""A script: a workbook on standard input, and its sheets as rows of text, or an error, on standard output."""

import io
import marshal
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 6 * 2**30


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    return format(cell, ".15g") if isinstance(cell, float) else str(cell)  # the digits that a spreadsheet shows


def read(data: bytes, most_cells: int) -> Any:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}, 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (-1, -1)
            cells += (last_row + 1) * (last_column + 1)
            if cells > most_cells:
                return f"it spans {cells:,} cells, past the limit of {most_cells:,}"
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            texts = [[sys.intern(as_text(cell)) for cell in row] for row in rows]
            sheets[about.name] = about.visible == SheetVisibleEnum.Visible, texts
    return sheets


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        answer = read(sys.stdin.buffer.read(), int(sys.argv[1]))
    except Exception as error:
        answer = str(error)[:200]
    sys.stdout.buffer.write(marshal.dumps(answer))
