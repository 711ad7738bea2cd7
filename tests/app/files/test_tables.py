"""The table reader: encodings, spellings, workbooks, and files that must be refused."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pricing.io.files import dates, numbers
from pricing.io.files.workbook import EPOCH
from tests.app.files.saved import (
    Shown,
    answer,
    codes,
    par,
    places,
    post_quotes,
    post_trades,
    quotes_of,
    refusal,
    repacked,
    workbook,
)
from tests.service import in_process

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


def test_a_code_page_is_assumed_aloud_and_can_be_set(api):
    data = "name,5Y (bp)\nŁódź,90".encode("cp1250")
    assert codes(answer(post_quotes(api, data))) == ["encoding_assumed"]
    assert list(quotes_of(answer(post_quotes(api, data, encoding="windows-1250")))) == ["Łódź"]
    for encoding in ("utf-8", "klingon", "hex"):
        refusal(post_quotes(api, data, encoding=encoding), "/encoding")


@pytest.mark.parametrize(
    ("data", "name"),
    [
        ("name,5Y (bp)\nСеверный банк развития,90".encode("cp1251"), "Северный банк развития"),
        ("name,5Y (bp),note\nSociété Générée,90,".encode() + b"\xff", "Société Générée"),
        (b"name,5Y (bp)\nNOVA\0\0\0\0\0\0,90", "NOVA"),
        (b'sep=;\r\nname;5Y (bp)\r\n="007";90\r\nname;5Y (bp)\r\n\x1a', "007"),
    ],
)
def test_text_files(api, data, name):
    imported = answer(post_quotes(api, data))
    assert (quotes_of(imported), imported["errors"]) == ({name: par(_5Y=90)}, [])


def test_rows_are_numbered_as_a_spreadsheet_shows_them(api):
    file = 'sep=,\nname,note,5Y (bp)\nA,"two\nlines",90\nB,,oops'
    assert places(answer(post_quotes(api, file))) == [(3, "5Y (bp)")]


def test_a_number_format_gives_a_cell_its_unit(api):
    cells = [Shown(0.011, "0.0%"), Shown(1.1, '0.0"%"'), Shown(110, '0" bp"'), Shown(1.1, "0.0_%")]
    rows = [["name", "5Y"], *zip("ABCD", cells), ["E", "#DIV/0!"], ["F", "=B2*2"]]
    imported = answer(post_quotes(api, workbook(rows)))
    assert quotes_of(imported) == dict.fromkeys("ABC", par(_5Y=110))
    assert places(imported) == [(5, "5Y"), (6, "5Y"), (7, "5Y")]
    assert "no saved value" in imported["errors"][2]["detail"]


def test_an_id_keeps_the_zeros_that_its_format_shows(api):
    rows = [["id", "curve", "tenor", "coupon_bp"], [Shown(7, "000"), "A", "5Y", 100]]
    trades = answer(post_trades(api, workbook([*rows, [12, "A", "5Y", 100]])))["trades"]
    assert [trade["id"] for trade in trades] == ["007", "12"]


def test_a_workbook_that_counts_days_from_1904(api):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["name", "date", "5Y (bp)"])
    book.active.append(["A", datetime(2026, 11, 3, 17, 30), 90])
    book.save(stream)
    (curve,) = answer(post_quotes(api, stream.getvalue()))["curves"]
    assert curve["valuation_date"] == "2026-11-03"


def test_text_in_runs_is_joined_without_its_phonetic_guide(api):
    text = b"<is><r><t>NO</t></r><r><t>VA</t></r><rPh><t>nova</t></rPh></is>"
    book = with_rows(b'<row><c t="inlineStr">' + text + b"</c><c><f>1+1</f><v>2</v></c></row>")
    assert quotes_of(answer(post_quotes(api, book)))["NOVA"] == par(_5Y=2)


def test_the_first_sheet_with_a_table_is_read_unless_one_is_named(api):
    header = ["name", "5Y (bp)"]
    book = workbook(Cover=[["Marks"]], London=[header, ["A", 90]], Tokyo=[header, ["B", 40]])
    imported = answer(post_quotes(api, book))
    assert (imported["read_as"]["sheet"], codes(imported)) == ("London", ["other_sheets"])
    assert list(quotes_of(answer(post_quotes(api, book, sheet="tokyo")))) == ["B"]
    assert "Cover, London, Tokyo" in refusal(post_quotes(api, book, sheet="Paris"), "/sheet")


def test_a_far_stray_cell_is_one_bad_row_and_many_are_refused(api):
    far = b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>'
    imported = answer(post_quotes(api, with_rows(far % (2**20, 2**20))))
    assert (list(quotes_of(imported)), places(imported)) == (["A"], [(2**20, "name")])
    many = with_rows(b"".join(far % (row, row) for row in range(3, 1000)))
    assert "cells" in refusal(post_quotes(api, many), "/file", 413)


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    with in_process(max_unpacked_bytes=100_000) as small:
        reply = post_quotes(small, with_rows(b"<row/>" * 20_000))
    assert "PRICER_MAX_UNPACKED_BYTES" in refusal(reply, "/file", 413)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        pytest.param(b"", "empty", id="empty"),
        pytest.param(b"name,5Y (bp)\n", "nothing below", id="header only"),
        pytest.param(b"\xd0\xcf\x11\xe0" + bytes(50), "xls", id="xls"),
        pytest.param(bytes(range(256)) * 9, "neither text", id="binary"),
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
def test_unusable_files_are_refused_with_the_cause(api, data, words):
    assert words in refusal(post_quotes(api, data), "/file")
