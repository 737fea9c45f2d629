import datetime
import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from tutor.errors import FileError
from tutor.files.cells import Cell
from tutor.files.tables import column_name, parse_table


def numbers(data):
    header, *rows = parse_table(data, "t").body()
    return [cell.text for cell in header.cells], [[float(cell.number) for cell in row.cells] for row in rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "t,età\n1.5,2\n-3,4e-1\n",
        "t;età\r\n1,5;2\r\n-3;0,4",
        "t\tetà\r1,5\t2\r-3\t0,4\r",
        "sep=|\nt|età\n1.5|2\n-3|.4\n",
        'Growth;;\n;;\nt;età;\n\n"1,5";2;\n;;\n-3;0,4;\n',
        '# made up, twice\n"t", "età"\n"1,5", 2\n-3, 0.4\n',
    ],
)
def test_text_tables_as_people_save_them(text, encoding):
    assert numbers(text.encode(encoding)) == (["t", "età"], [[1.5, 2], [-3, 0.4]])


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    assert [row.number for row in parse_table(b'a,b\n\n"1\n2",3\n4,5\n', "t").rows] == [1, 3, 4]
    assert [column_name(at) for at in (0, 25, 26, 702)] == ["A", "Z", "AA", "AAA"]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1 / 3, "0.00", "0.33"),
        (0.5, "0.000", "0.500"),
        (0.125, "0.00", "0.13"),
        (0.1 + 0.2, "General", "0.3"),
        (2.0, "General", "2"),
        (-1.5, "# ?/?", "-3/2"),
        (0.278, "0.0%", "0.278"),
        (0.00027777, "0.00E+00", "2.78e-4"),
        (1234.5, '#,##0.0## "m";[Red]-#,##0.0', "1234.5"),
    ],
)
def test_a_cell_has_the_digits_that_it_displays(value, number_format, text):
    book = openpyxl.Workbook()
    book.active["B3"] = value
    book.active["B3"].number_format = number_format
    book.active["C3"] = datetime.date(2024, 1, 5)
    book.save(file := io.BytesIO())
    (row,) = parse_table(file.getvalue(), "t").rows
    assert (row.number, row.cell(1).text, float(row.cell(1).number)) == (3, text, pytest.approx(value))
    assert [cell.is_date for cell in row.cells] == [False, False, True]


def test_dates_and_numbers_in_text():
    assert all(Cell(text).is_date for text in ("05-Jan", "01-mag", "01/05/2024", "2024-01-05", "May-18"))
    assert not any(Cell(text).is_date for text in ("1/5", "1/2/3", "1.5", "1-x", "2 sen"))
    assert [Cell(text).number for text in ("1.234,5", "1,234", "−2", "nan", "1_0")] == [
        *map(Decimal, ("1234.5", "1.234", "-2")),
        *(None, None),
    ]


def test_bad_tables_are_refused_by_name():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(10_000_001))
    for data, cause in ((b'a,b\n1,"2\n3,4\n', "row 2"), (b"PK\x03\x04...", "damaged"), (packed.getvalue(), "10 MB")):
        with pytest.raises(FileError, match=cause):
            list(parse_table(data, "t", 1_000_000).rows)


def test_a_sheet_of_notes_before_the_table_is_passed_over():
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    sheet.append(["t", "y"]), sheet.append([1, 2])
    book.save(file := io.BytesIO())
    assert numbers(file.getvalue()) == (["t", "y"], [[1, 2]])


def test_open_document():
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    word = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(f"<table:table-row>{x}</table:table-row>" for x in (word("t") + word("y"), number(1) + number(0.5)))
    body = f'<office:body><office:spreadsheet><table:table table:name="a">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:body></office:document-content>"
        )
    assert numbers(packed.getvalue()) == (["t", "y"], [[1, 0.5]])
