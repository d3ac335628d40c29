"""The marks of a sheet in an .ods file (OpenDocument 1.3, part 3, section 9)."""

import re
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .....base import limits
from ..cells import ERRORS, NO_STORED_VALUE
from .marks import Marks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_marks(archive: ZipFile, name: str) -> Marks:
    marks, wanted, row = Marks(), False, 1
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag == _TABLE + "table":
            wanted = element.get(_TABLE + "name") == name
        elif event == "end" and element.tag == _TABLE + "table-row":
            if wanted:
                rows = range(row, row := row + _count(element, "rows-repeated"))
                _mark_rows(element, rows, marks)
            element.clear()
    return marks


def _mark_rows(element: Element, rows: range, marks: Marks) -> None:
    if element.get(_TABLE + "visibility", "visible") != "visible" and any(element.itertext()):
        marks.hidden_rows += rows
    column = 0
    for cell in element:
        columns = range(column, column := column + _count(cell, "columns-repeated"))
        shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
        if error := _error(cell, shown):
            limits.within(len(marks.errors) + len(rows) * len(columns), limits.WORKBOOK_CELLS, "cells")
            marks.errors |= dict.fromkeys(product(rows, columns), error)
        elif cell.get(_TYPE) == "float" and re.fullmatch(r"0\d+", shown):
            marks.digits |= dict.fromkeys(product(rows, columns), len(shown))
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            marks.merged.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))


def _error(cell: Element, shown: str) -> str | None:
    is_formula = _TABLE + "formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or (is_formula and (shown in ERRORS or shown == "#N/A")):
        return shown if shown in ERRORS or shown == "#N/A" else "#ERROR!"
    return NO_STORED_VALUE if is_formula and _TYPE not in cell.attrib and not len(cell) else None


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
