"""An answer or a comparison as CSV or as a workbook."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...base.cleanup import cleaning_up
from ...base.errors import InputError, quote
from ...model.comparison import Comparison
from ...reports import comparisons, sheets, views
from .escaping import as_cells

_CONTROL = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"  # A workbook holds each of these as an escape.
_OVERLAPPING_ESCAPES = re.compile(f"_x[0-9A-Fa-f]{{4}}(_x[0-9A-Fa-f]{{4}}_|{_CONTROL})")
_INSIDE_AN_ESCAPE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4})")


def write_csv(answer: views.Answer, path: Path) -> None:
    columns = views.columns(answer)
    texts = [_cells(values, is_name=name in ("agent", "option")) for name, values in columns.items()]
    data = "\r\n".join([",".join(columns), *map(",".join, zip(*texts)), ""])
    # Excel takes a file for UTF-8 only if it has the mark, and other programs stumble on it.
    path.write_bytes(data.encode("utf-8" if data.isascii() else "utf-8-sig", "backslashreplace"))


def _cells(values: list[Any], *, is_name: bool) -> list[str]:
    if is_name:
        return as_cells([name or "" for name in values])
    texts = {value: "" if value is None else str(value) for value in set(values)}
    return list(map(texts.__getitem__, values))


def write_comparison_csv(comparison: Comparison, path: Path) -> None:
    """Write a comparison's table. It holds no user's text, so nothing is escaped."""
    lines = (",".join("" if cell is None else str(cell) for cell in row) for row in comparisons.as_numbers(comparison))
    path.write_bytes("\r\n".join([*lines, ""]).encode())


def write_workbook(answer: views.Answer, path: Path) -> None:
    summary: list[Any] = [("summary", ""), ("verdict", views.headline(answer)), *views.facts(answer)]
    summary += [("reason", answer.reason.text)] if answer.reason else views.rank_counts(answer)
    book = {"Allocation": sheets.allocation(answer), "Options": views.loads(answer), "Summary": summary}
    if sheets.has_members(answer):
        book["Members"] = sheets.members(answer)
    optional = {"Moved": views.moved(answer), "Places to add": views.enlarged(answer)}
    book |= {name: rows for name, rows in zip(optional, map(list, optional.values())) if rows}
    if views.quotas(answer):
        book["Quotas"] = views.quota_table(answer)
    if answer.problem.accounts:
        book["Reading"] = (list(map(sheets.fitting, row)) for row in views.reading(answer))
    _write_sheets(book | {"Run": sheets.run()}, path)


def write_comparison_workbook(comparison: Comparison, path: Path) -> None:
    notes = ([note] for note in ("", views.headline(comparison[0].result), *comparisons.notes(comparison)))
    allocations = {row.method: views.table(row.result) for row in comparison}
    _write_sheets({"Comparison": [*comparisons.as_numbers(comparison), *notes], **allocations}, path)


def _write_sheets(tables: Mapping[str, Iterable[Any]], path: Path) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError, FileSizeError

    scratch = TemporaryDirectory()  # XlsxWriter leaves its own temporary files behind when it fails.
    with cleaning_up(scratch.cleanup):
        book = Workbook(path, {"tmpdir": scratch.name})
        for name, rows in tables.items():
            _fill(book.add_worksheet(name), rows, book.add_format({"bold": True}))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        except FileSizeError:
            raise InputError("the answer is too large for a workbook; write it as .csv") from None


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> int:
    """Write text that reads back as it is, and return XlsxWriter's status. It never becomes a formula or a link.

    XlsxWriter may take `<r>...</r>` for markup, and it misses an escape such as `_x0041_` that overlaps another.
    Such a text is written in at least three runs, with a new one inside everything that looks like an escape.
    """
    if not _OVERLAPPING_ESCAPES.search(text) and not (text.startswith("<r>") and text.endswith("</r>")):
        return sheet.write_string(row, column, text, style)
    if re.search(_CONTROL, text):  # XlsxWriter escapes these twice in a run.
        raise InputError(f"a workbook cannot hold the text {quote(text)}; write the answer as .csv")
    *runs, last = _INSIDE_AN_ESCAPE.split(text)
    return sheet.write_rich_string(row, column, *runs, last[0], last[1], last[2:])


def _fill(sheet: Any, rows: Iterable[Any], bold: Any) -> None:
    for row, items in enumerate(rows):
        for column, item in enumerate(items):
            if isinstance(item, str):
                failed = _write_text(sheet, row, column, item, None if row else bold)
            else:
                failed = item is not None and sheet.write_number(row, column, item)
            if failed:
                cause = "has too many rows" if failed == -1 else f"has the over-long text {quote(item)}"
                raise InputError(f"the answer {cause} for a workbook; write it as .csv")
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, 1, 28)
    sheet.set_column(2, 30, 16)
