"""The table reader: encodings, spellings, workbooks, and files that must be refused."""

import io
import re
import tracemalloc
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pricing.io.context import Context
from pricing.io.files import dates, numbers
from pricing.io.files.cells import Quantity, Unit
from pricing.io.files.workbook import EPOCH, Workbook
from tests.pricing.files.loading import (
    Limited,
    cells_in_error,
    codes,
    definitions,
    error_at,
    load_quotes,
    load_trades,
    par,
    problem,
    quotes_of,
)
from tests.pricing.files.saved import (
    Shown,
    repacked,
    with_shared_strings,
    workbook,
    zipped,
)

SHEET = "xl/worksheets/sheet1.xml"
BOOK = workbook([["name", "5Y (bp)"], ["A", 90]])


def with_rows(xml):
    return repacked(BOOK, SHEET, lambda old: old.replace(b"</sheetData>", xml + b"</sheetData>"))


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("1,250", {1.25, 1250}),
        ("0,250", {0.25}),
        ("1.250,5", {1250.5}),
        ("1\u202f250", {1250}),
        ("1,00,00,000", {1e7}),
        ("1,250E+03", {1250}),
        ("(2.5)", {-2.5}),
        ("\u22122.5", {-2.5}),
        ("４５．５", {45.5}),
        *((text, set()) for text in ("1,25,0", "12 5", "1e999", "inf", "1_000", "5m", "90/95")),
    ],
)
def test_numbers(text, sizes):
    assert {each.size for each in numbers.readings(text).values()} == sizes


@pytest.mark.parametrize(
    "text",
    [
        *("2026-10-03T17:30:00Z", "2026/10/3", "20261003", "46298", "03Oct26", "3-OCT-2026"),
        *("Saturday, October 3rd, 2026", "3. Okt. 2026", "3 de octubre de 2026", "2026年10月3日"),
    ],
)
def test_dates_that_need_no_order(text):
    assert dates.readings(text, EPOCH) == {None: date(2026, 10, 3)}


@pytest.mark.parametrize("text", ["2026-02-30", "Oct 2026", "2026", "31/31/2026", "1900-01-01"])
def test_what_is_no_date(text):
    assert dates.readings(text, EPOCH) == {}


def test_a_code_page_is_assumed_aloud_and_can_be_set():
    data = "name,5Y (bp)\nŁódź,90".encode("cp1250")
    assert codes(load_quotes(data)) == ["encoding_assumed"]
    assert list(quotes_of(load_quotes(data, encoding="windows-1250"))) == ["Łódź"]
    for encoding in ("utf-8", "klingon", "hex"):
        error_at("/encoding", load_quotes, data, encoding=encoding)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        ("name,5Y (bp)\nСеверный банк развития,90".encode("cp1251"), "Северный банк развития"),
        ("name,5Y (bp),note\nSociété Générée,90,".encode() + b"\xff", "Société Générée"),
        *(
            (f"name,5Y (bp)\n{name},90".encode(encoding), name)
            for encoding, names in {
                "gbk": ("中国", "中国银行", "万科企业", "腾讯控股"),
                "cp949": ("삼성전자", "포스코"),
                "cp950": ("中國信託銀行",),
                "cp932": ("三菱商事",),
            }.items()
            for name in names
        ),
        (b"<name>,5Y (bp)\n[A],90", "[A]"),
        (b'{"rows": [{"name": "A", "5Y (bp)": 90, "note": null}]}', "A"),
        (b"name,5Y (bp)\nNOVA\0\0\0\0\0\0,90", "NOVA"),
        (b'sep=;\r\nname;5Y (bp)\r\n="007";90\r\nname;5Y (bp)\r\n\x1a', "007"),
    ],
)
def test_text_files(data, name):
    imported = load_quotes(data)
    assert (quotes_of(imported), imported.errors) == ({name: par(_5Y=90)}, [])


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    file = 'sep=,\nname,note,5Y (bp)\nA,"two\nlines",90\nB,,oops'
    assert cells_in_error(load_quotes(file)) == [(3, "5Y (bp)")]


def test_a_number_format_gives_a_cell_its_unit():
    cells = [Shown(0.011, "0.0%"), Shown(1.1, '0.0"%"'), Shown(110, '0" bp"'), Shown(1.1, "0.0_%")]
    rows = [["name", "5Y"], *zip("ABCD", cells), ["E", "#DIV/0!"], ["F", "=B2*2"]]
    imported = load_quotes(workbook(rows))
    assert quotes_of(imported) == dict.fromkeys("ABC", par(_5Y=110))
    assert cells_in_error(imported) == [(5, "5Y"), (6, "5Y"), (7, "5Y")]
    assert "no saved value" in imported.errors[2]["detail"]


def test_an_id_keeps_the_zeros_that_its_format_shows():
    rows = [["id", "curve", "tenor", "coupon_bp"], [Shown(7, "000"), "A", "5Y", 100]]
    trades = load_trades(workbook([*rows, [12, "A", "5Y", 100]])).rows
    assert [row.trade["id"] for row in trades] == ["007", "12"]


def trade_with(notional, coupon=100):
    return [
        ["curve", "side", "tenor", "notional", "coupon_bp"],
        ["A", "buy", "5Y", notional, coupon],
    ]


@pytest.mark.parametrize(
    ("cell", "notional", "warnings"),
    [
        (Shown(10, '0"mm"'), 1e7, ["read_as_shown"]),
        (Shown(2.125, r"0.000\ \M\i\o"), 2_125_000, ["read_as_shown"]),
        (Shown(500, '"$"0"k"'), 5e5, ["read_as_shown"]),
        (Shown(1e7, '0.0,,"mm"'), 1e7, []),
        (Shown(1e7, '#,##0,"M"'), 1e7, []),
        (Shown(1e7, '#,##0 "GBP"'), 1e7, []),
        (Shown(1e7, "[$GBP] #,##0"), 1e7, []),
    ],
)
def test_a_notional_is_what_its_author_sees(cell, notional, warnings):
    imported = load_trades(workbook(trade_with(cell)))
    assert (imported.rows[0].trade["notional"], codes(imported)) == (notional, warnings)


def with_saved_result(result, *, is_calculated):
    """openpyxl asks Excel to calculate on opening, as other scripts do, and saves no result."""
    book = workbook([["name", "5Y (bp)"], ["A", "=45*2"]])
    book = repacked(book, SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % result, xml))
    flag = b"" if is_calculated else b'fullCalcOnLoad="1"'
    return repacked(book, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', flag))


def test_a_formula_that_was_never_calculated_is_not_zero():
    (error,) = load_quotes(with_saved_result(0, is_calculated=False)).errors
    assert "formula has no saved value" in error["detail"]
    stale = load_quotes(with_saved_result(90, is_calculated=False))
    assert (quotes_of(stale), codes(stale)) == ({"A": par(_5Y=90)}, ["formulas_not_calculated"])
    zero = load_quotes(with_saved_result(0, is_calculated=True))
    assert (quotes_of(zero), codes(zero)) == ({"A": par(_5Y=0)}, [])


def test_hidden_rows_and_columns_are_read_aloud():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Marks"], ["name", "1Y (bp)", "5Y (bp)"], ["A", 40, 90], ["B", 30, 60]):
        book.active.append(row)
    book.active.row_dimensions[1].hidden = book.active.row_dimensions[4].hidden = True
    book.active.column_dimensions["B"].hidden = True
    book.save(stream)
    imported = load_quotes(stream.getvalue())
    assert list(imported.curves) == ["A", "B"]
    rows, columns = (warning.detail for warning in imported.warnings)
    assert ("read too: 4." in rows, "others: 1Y (bp)." in columns) == (True, True)


def test_a_left_over_macro_sheet_is_passed_over():
    macro = b'<sheets><sheet name="Macro1" state="veryHidden" xmlns:r="r" r:id=""/>'
    book = repacked(BOOK, "xl/workbook.xml", lambda xml: xml.replace(b"<sheets>", macro))
    assert quotes_of(load_quotes(book)) == {"A": par(_5Y=90)}


def test_a_workbook_that_counts_days_from_1904():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["name", "date", "5Y (bp)"])
    book.active.append(["A", datetime(2026, 11, 3, 17, 30), 90])
    book.save(stream)
    (curve,) = definitions(load_quotes(stream.getvalue()))
    assert curve["valuation_date"] == "2026-11-03"


def test_text_in_runs_is_joined_without_its_phonetic_guide():
    text = b"<is><r><t>NO</t></r><r><t>VA</t></r><rPh><t>nova</t></rPh></is>"
    book = with_rows(b'<row><c t="inlineStr">' + text + b"</c><c><f>1+1</f><v>2</v></c></row>")
    assert quotes_of(load_quotes(book))["NOVA"] == par(_5Y=2)


def test_the_first_sheet_with_a_table_is_read_unless_one_is_named():
    header = ["name", "5Y (bp)"]
    book = workbook(Cover=[["Marks"]], London=[header, ["A", 90]], Tokyo=[header, ["B", 40]])
    imported = load_quotes(book)
    assert (imported.read_as["sheet"], codes(imported)) == ("London", ["other_sheets"])
    assert list(quotes_of(load_quotes(book, sheet="tokyo"))) == ["B"]
    assert "Cover, London, Tokyo" in error_at("/sheet", load_quotes, book, sheet="Paris")


def test_a_far_stray_cell_is_one_bad_row_and_many_are_refused():
    far = b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>'
    imported = load_quotes(with_rows(far % (2**20, 2**20)))
    assert (list(quotes_of(imported)), cells_in_error(imported)) == (["A"], [(2**20, "name")])
    many = with_rows(b"".join(far % (row, row) for row in range(3, 1000)))
    assert "cells" in error_at("/file", load_quotes, many)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        pytest.param(b"", "empty", id="empty"),
        pytest.param(b"name,5Y (bp)\n", "nothing below", id="header only"),
        pytest.param(b"\xd0\xcf\x11\xe0" + bytes(50), "xls", id="xls"),
        pytest.param(bytes(range(256)) * 9, "neither text", id="binary"),
        pytest.param(b"%PDF-1.7 1 0 obj", "a PDF document", id="pdf"),
        pytest.param(b"PAR1" + bytes(50), "Parquet", id="parquet"),
        pytest.param(b'<?xml version="1.0"?><doc xmlns="fpml-5"/>', "FpML", id="fpml"),
        pytest.param("<trades><a/></trades>".encode("utf-16"), "an XML document", id="xml"),
        pytest.param(b"<!DOCTYPE html><html></html>", "a web page", id="html"),
        pytest.param(b"<interestRateCurve></interestRateCurve>", "rate file", id="rates"),
        pytest.param(zipped({"a/trades.csv": "id"}), "zip archive of trades.csv", id="zip"),
        pytest.param(zipped({"content.xml": "<a/>"}), "OpenDocument", id="ods"),
        pytest.param(zipped({"_rels/.rels": "", "xl/workbook.bin": ""}), "xlsb", id="xlsb"),
        pytest.param(b'{"curve": {"credit": {}}}', "not a table", id="request"),
        pytest.param(b'[{"name": "A",', "not valid JSON", id="cut json"),
        pytest.param(BOOK[:-100], "damaged", id="cut short"),
        pytest.param(with_rows(b"<a>" * 200_000), "damaged", id="deep"),
        pytest.param(with_rows(b" " * 2**20), "damaged", id="endless text"),
        pytest.param(with_rows(b'<row><c t="s"><v>99</v></c></row>'), "damaged", id="lost text"),
        pytest.param(repacked(BOOK, SHEET, bytes, zipfile.ZIP_BZIP2), "damaged", id="bzip2"),
        pytest.param(
            repacked(BOOK, SHEET, lambda xml: b'<!DOCTYPE w [<!ENTITY a "b">]>' + xml),
            "damaged",
            id="entities",
        ),
    ],
)
def test_unusable_files_are_refused_with_the_cause(data, words):
    assert words in error_at("/file", load_quotes, data)


def test_a_workbooks_numbers_are_held_in_a_fraction_of_the_memory_that_objects_take():
    """A number as an object takes 80 bytes, which at the limit on cells is 400 MB."""
    rows = [[Shown(row + column / 64, "0.0%") for column in range(40)] for row in range(250)]
    book = Workbook(workbook(rows), Context())
    tracemalloc.start()
    try:
        sheet = book.read("Sheet1")
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert sheet.rows[2].cells[32] == Quantity(250, Unit.PERCENT)
    assert held < 40 * 40 * 250


@pytest.mark.parametrize("save", [bytes, with_shared_strings])
def test_a_workbooks_texts_count_at_their_size_in_memory_and_once_each(save):
    """One emoji makes every letter of its text take four bytes."""

    def load(numbers):
        rows = [["A", 100, f"{number}🙂" + "x" * 1000] for number in numbers]
        file = save(workbook([["name", "5Y (bp)", "note"], *rows]))
        return load_quotes(file, context=Limited(max_unpacked_bytes=200_000))

    assert list(load([0] * 100).curves) == ["A"]
    assert problem(load, range(100))["code"] == "too_large"
