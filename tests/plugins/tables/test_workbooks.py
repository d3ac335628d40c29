"""What a workbook shows beyond plain values: errors, formulas, merges, hidden rows and padded numbers."""

import warnings
from dataclasses import dataclass
from zipfile import ZipFile

import pytest
from helpers import agents

import matroidpop as mp

HEADER = ["student", "choice 1", "choice 2"]
every_format = pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])


@dataclass
class Error:
    text: str


@dataclass
class Padded:
    number: int


def write_xlsx(path, rows, merged, hidden):
    import openpyxl

    book = openpyxl.Workbook()
    for r, row in enumerate(rows, 1):
        book.active.row_dimensions[r].hidden = r in hidden
        for c, value in enumerate(row, 1):
            cell = book.active.cell(r, c, getattr(value, "text", getattr(value, "number", value)))
            cell.number_format = "000" if isinstance(value, Padded) else "General"
    for top, left, bottom, right in merged:
        book.active.merge_cells(start_row=top, start_column=left + 1, end_row=bottom, end_column=right + 1)
    book.save(path)


def write_xls(path, rows, merged, hidden):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top - 1, bottom - 1, left, right)
    for r, row in enumerate(rows):
        sheet.row(r).hidden = r + 1 in hidden
        for c, value in enumerate(row):
            if isinstance(value, Error):
                sheet.row(r).set_cell_error(c, value.text.replace("#N/A", "#N/A!"))
            elif isinstance(value, Padded):
                sheet.write(r, c, value.number, xlwt.easyxf(num_format_str="000"))
            elif value is not None:
                sheet.write(r, c, value)
    book.save(path)


def write_ods(path, rows, merged, hidden):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    book, spans = OpenDocumentSpreadsheet(), {area[:2]: area for area in merged}
    book.spreadsheet.addElement(table := Table(name="Sheet"))
    for r, row in enumerate(rows, 1):
        table.addElement(line := TableRow(visibility="collapse" if r in hidden else "visible"))
        for c, value in enumerate(row):
            keys, shown = {} if value is None else {"valuetype": "string"}, value
            if isinstance(value, Error):
                keys, shown = {"formula": "of:=1/0", "valuetype": "string", "stringvalue": ""}, value.text
            elif isinstance(value, Padded):
                keys, shown = {"valuetype": "float", "value": value.number}, f"{value.number:03}"
            if (r, c) in spans:
                keys |= {"numberrowsspanned": spans[r, c][2] - r + 1, "numbercolumnsspanned": spans[r, c][3] - c + 1}
            line.addElement(cell := TableCell(**keys))
            if value is not None:
                cell.addElement(P(text=str(shown)))
    book.save(str(path))


@pytest.fixture
def book(tmp_path):
    def write(suffix, rows, merged=(), hidden=()):
        globals()[f"write_{suffix}"](path := tmp_path / f"book.{suffix}", rows, merged, hidden)
        return path

    return write


@every_format
def test_an_error_among_the_choices_is_refused_by_its_address(book, suffix):
    path = book(suffix, [HEADER, ["u", Error("#REF!"), "B"], ["v", "B", "A"], ["w", "A", Error("#DIV/0!")]])
    with pytest.raises(mp.InputError, match=r"B2 \(#REF!\), C4 \(#DIV/0!\)"):
        mp.load(path)


@every_format
def test_an_error_elsewhere_is_reported(book, suffix):
    rows = [[*HEADER, "Age"], ["u", "A", Error("#N/A"), Error("#VALUE!")], ["v", "B", "A", "19"]]
    with pytest.warns(mp.InputWarning, match="D2"), pytest.warns(mp.InputWarning, match="#N/A .* C2"):
        assert agents(book(suffix, rows)) == {"u": ["A"], "v": ["B", "A"]}


def test_an_error_in_a_text_file_or_among_the_capacities(book, file):
    with pytest.raises(mp.InputError, match="B3"):
        mp.load(file("t.csv", "who,A,B\nu,1,2\nv,#REF!,1\n"), better="lower")
    places = book("xlsx", [["project", "capacity"], ["A", Error("#REF!")], ["B", 1]])
    with pytest.raises(mp.InputError, match="B2"):
        mp.load(file("t.csv", "who,choice 1\nu,A\n"), capacities=places)


def test_a_formula_needs_a_stored_value(book, tmp_path):
    import xlsxwriter

    with pytest.raises(mp.InputError, match=r"B2 \(a formula with no stored value\)"):
        mp.load(book("xlsx", [HEADER, ["u", "=C3", "B"], ["v", "B", "A"]]))

    def with_value(value):
        with xlsxwriter.Workbook(path := tmp_path / "f.xlsx") as written:
            sheet = written.add_worksheet()
            sheet.write_row(0, 0, HEADER), sheet.write_row(1, 0, ["u", "", "B"]), sheet.write_row(2, 0, "vBA")
            sheet.write_formula(1, 1, "=C3", None, value)
        return path

    assert agents(with_value("A"))["u"] == ["A", "B"]
    with pytest.raises(mp.InputError, match="B2"):
        mp.load(with_value(0))  # which XlsxWriter stores for any formula


@every_format
def test_merged_cells_have_their_value(book, suffix):
    rows = [["Wishes", None, None], HEADER, ["u", "A", "B"], ["v", None, "C"], ["w", "B", "A"]]
    assert agents(book(suffix, rows, merged=[(1, 0, 1, 2), (3, 1, 4, 1)]))["v"] == ["A", "C"]
    rows = [["student", "project", "rank"], ["u", "A", "1"], [None, "B", "2"], ["v", "B", "1"]]
    assert agents(book(suffix, rows, merged=[(2, 0, 3, 0)])) == {"u": ["A", "B"], "v": ["B"]}


@every_format
def test_hidden_rows_are_read_and_named(book, suffix):
    rows = [HEADER, ["u", "A", "B"], ["v", "B", "A"]]
    with pytest.warns(mp.InputWarning, match="hidden rows are read like the others: 3"):
        assert list(agents(book(suffix, rows, hidden=[3]))) == ["u", "v"]
    with warnings.catch_warnings():
        warnings.simplefilter("error", mp.InputWarning)
        agents(book(suffix, rows))


@every_format
def test_a_padded_number_is_the_option_that_it_shows(book, file, suffix):
    path = book(suffix, [HEADER, ["u", Padded(7), Padded(12)], ["v", Padded(12), Padded(7)]])
    assert agents(path)["u"] == ["007", "012"]
    for seven, twelve in ("007", "012"), ("7", "12"):
        places = file("c.csv", f"room,capacity\n{seven},1\n{twelve},1\n")
        assert agents(path, capacities=places)["u"] == [seven, twelve]


def test_cells_far_from_the_corner(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as written:
        sheet = written.add_worksheet()
        sheet.write_row("C5", HEADER), sheet.write_row("C6", "uAB"), sheet.write_row("C7", "vBA")
        sheet.write("D1000000", "A")
    with pytest.raises(mp.InputError, match="row 1000000, column 3 .* has no name"):
        mp.load(tmp_path / "far.xlsx")


def edited(path, member, old, new):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in members[member]
    with ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old.encode(), new.encode()) if name == member else data)
    return path


@pytest.mark.parametrize("error", ["#GETTING_DATA", "#FIELD!", "#SPILL!", "#NEW!"])
def test_an_xlsx_error_is_known_by_its_type(tmp_path, error):
    """An older python-calamine refuses the whole workbook for an error that it does not know."""
    write_xlsx(path := tmp_path / "p.xlsx", [HEADER, ["ann", "x", Error("#REF!")], ["bob", "y", "x"]], [], [])
    with pytest.raises(mp.InputError, match=f"Unsupported cell error|hold no value: C2 .{error}"):
        agents(edited(path, "xl/worksheets/sheet1.xml", "#REF!", error))


def test_text_that_looks_like_an_error_is_text_in_a_workbook(tmp_path):
    write_xlsx(path := tmp_path / "p.xlsx", [HEADER, ["ann", "x", "z"], ["bob", "z", "x"]], [], [])
    assert agents(edited(path, "xl/worksheets/sheet1.xml", ">z<", ">#REF!<"))["ann"] == ["x", "#REF!"]


def test_errors_and_shapes_in_an_ods_cell(tmp_path):
    def with_cell(old, new):
        write_ods(path := tmp_path / "p.ods", [HEADER, ["ann", "x", "z"], ["bob", "y", "x"]], [], [])
        return edited(path, "content.xml", old, new)

    with pytest.raises(mp.InputError, match="hold no value: C2 .Err:502"):
        agents(with_cell("><text:p>z</text:p>", ' table:formula="of:=SQRT(-1)"><text:p>Err:502</text:p>'))
    drawing = 'xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"'
    shape = f"<draw:custom-shape {drawing}><text:p>Check this!</text:p></draw:custom-shape>"
    for cell in shape + "<text:p>z<text:s/>2</text:p>", "<text:p>z 2</text:p>" + shape:
        assert agents(with_cell("<text:p>z</text:p>", cell))["ann"] == ["x", "z 2"]
