"""The marks of a sheet in an .xls file."""

import io

import xlrd

from .marks import Marks, padded_digits


def read_marks(data: bytes, name: str) -> Marks:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheet = book.sheet_by_name(name)
    marks = Marks()
    digits = [padded_digits(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.errors[row + 1, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR!")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and digits[cell.xf_index]:
                marks.digits[row + 1, column] = digits[cell.xf_index]
    marks.merged = [(top + 1, left, below, beside - 1) for top, below, left, beside in sheet.merged_cells]
    marks.hidden_rows = sorted(row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden)
    return marks
