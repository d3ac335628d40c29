"""The marks of a sheet in an .xlsx file (ECMA-376, part 1, section 18)."""

import io
import posixpath
import re
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ..contents import NO_STORED_VALUE
from .marks import Cell, Marks, padded_digits

_WORTH_PARSING = re.compile(rb"""t=["']e["']|<(?:\w+:)?(?:f[ >/]|mergeCell )|hidden=["'][1t]""")


def read_marks(archive: ZipFile, name: str) -> Marks:
    book = fromstring(archive.read("xl/workbook.xml"))
    xml = archive.read(_part_of(name, book, archive))
    digits = _digits_by_style(archive)
    marks = Marks()
    if not (digits or _WORTH_PARSING.search(xml)):
        return marks
    # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to do it on opening.
    uncalculated = any(_is_set(element, "fullCalcOnLoad") for element in book.iterfind("{*}calcPr"))
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}mergeCell"):
            first, _, last = element.attrib["ref"].partition(":")
            marks.merged.append((*_cell(first), *_cell(last or first)))
        elif element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            column = -1
            marks.hidden_rows += [row] if _is_set(element, "hidden") else []
            for cell in element.iterfind("{*}c"):
                column = _cell(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                error = _error(cell, uncalculated=uncalculated)
                if error:
                    marks.errors[row, column] = error
                elif cell.get("s") in digits:
                    marks.digits[row, column] = digits[cell.attrib["s"]]
            element.clear()
    return marks


def _error(cell: Element, *, uncalculated: bool) -> str | None:
    value = None
    is_formula = False
    for child in cell:
        is_formula |= child.tag.endswith("}f")
        value = (child.text or "") if child.tag.endswith("}v") else value
    if cell.get("t") == "e":
        return value or NO_STORED_VALUE
    missing = value is None or (not value and cell.get("t") != "str") or (value == "0" and uncalculated)
    return NO_STORED_VALUE if is_formula and missing and cell.get("t") != "inlineStr" else None


def _is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _cell(reference: str) -> Cell:
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter.upper()) - ord("A") + 1
    return int(reference[len(letters) :]), column - 1


def _part_of(name: str, book: Element, archive: ZipFile) -> str:
    sheet = next(sheet for sheet in book.iterfind(".//{*}sheet") if sheet.get("name") == name)
    key = next(value for attribute, value in sheet.items() if attribute.endswith("}id"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _digits_by_style(archive: ZipFile) -> dict[str, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = {f.get("numFmtId"): padded_digits(f.get("formatCode", "")) for f in styles.iterfind("{*}numFmts/*")}
    used = (formats.get(style.get("numFmtId")) for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): digits for index, digits in enumerate(used) if digits}
