"""The marks of a sheet in an .ods file (OpenDocument 1.3, part 3, section 9)."""

import re
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from .....base import limits
from ..contents import NO_STORED_VALUE, looks_like_error
from .marks import Marks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_DRAWING = "{urn:oasis:names:tc:opendocument:xmlns:drawing:1.0}"
_TYPE = _OFFICE + "value-type"
_WHITE_SPACE = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_marks(archive: ZipFile, name: str) -> Marks:
    marks = Marks()
    wanted = False
    row = 1
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and element.tag == _TABLE + "table":
            wanted = element.get(_TABLE + "name") == name
        elif event == "end" and element.tag == _TABLE + "table-row":
            if wanted:
                rows = range(row, row + _count(element, "rows-repeated"))
                row = rows.stop
                _mark_rows(element, rows, marks)
            element.clear()
    return marks


def _mark_rows(element: Element, rows: range, marks: Marks) -> None:
    if element.get(_TABLE + "visibility", "visible") != "visible" and any(element.itertext()):
        marks.hidden_rows += rows
    column = 0
    for cell in element:
        columns = range(column, column + _count(cell, "columns-repeated"))
        column = columns.stop
        shown = "\n".join(map(_text, cell.iterfind("{*}p")))
        error = _error(cell, shown)
        if error:
            limits.within(len(marks.errors) + len(rows) * len(columns), limits.WORKBOOK_CELLS, "cells")
            marks.errors |= dict.fromkeys(product(rows, columns), error)
        elif any(part.tag.startswith(_DRAWING) for part in cell.iter()) and _holds_text(cell):
            limits.within(len(marks.texts) + len(rows) * len(columns), limits.WORKBOOK_CELLS, "cells")
            marks.texts |= dict.fromkeys(product(rows, columns), shown)
        elif cell.get(_TYPE) == "float" and re.fullmatch(r"0\d+", shown):
            marks.digits |= dict.fromkeys(product(rows, columns), len(shown))
        height = _count(cell, "rows-spanned")
        width = _count(cell, "columns-spanned")
        if height * width > 1:
            marks.merged.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))


def _holds_text(cell: Element) -> bool:
    """Is the cell's value in its paragraphs, and not in an attribute?"""
    return cell.get(_TYPE, "string") == "string" and _OFFICE + "string-value" not in cell.attrib


def _text(paragraph: Element) -> str:
    """The text of a paragraph, without that of the shapes and comments in it."""
    pieces: list[str] = []
    waiting: list[Element | str] = [paragraph]
    while waiting:
        part = waiting.pop()
        if isinstance(part, str):
            pieces.append(part)
        elif part.tag in _WHITE_SPACE:
            pieces.append(_WHITE_SPACE[part.tag] * min(int(part.get(_TEXT + "c", 1)), 1000))
        elif part.tag.startswith(_TEXT):
            pieces.append(part.text or "")
            for inner in reversed(part):
                waiting += [inner.tail or "", inner]
    return "".join(pieces)


def _error(cell: Element, shown: str) -> str | None:
    is_formula = _TABLE + "formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error":
        return shown or "#ERROR!"
    # Older programs give an error no type of its own, so there a formula's text must tell.
    if is_formula and _CALC_TYPE not in cell.attrib and (looks_like_error(shown) or shown == "#N/A"):
        return shown
    return NO_STORED_VALUE if is_formula and _TYPE not in cell.attrib and cell.find("{*}p") is None else None


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
