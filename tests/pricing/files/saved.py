"""Tables as people and their programs save them."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import openpyxl
from hypothesis import strategies as st


class Shown(NamedTuple):
    """A workbook's cell with a number format."""

    value: object
    format: str


def workbook(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(table, start=1):
            for column, value in enumerate(row, start=1):
                if isinstance(value, Shown):
                    sheet.cell(number, column, value.value).number_format = value.format
                elif value != "":
                    sheet.cell(number, column, value)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def repacked(data, part, change, method=zipfile.ZIP_DEFLATED):
    """The workbook, with one part's bytes changed."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w", method) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return stream.getvalue()


def with_shared_strings(data):
    """The workbook with its text in one list that cells point into, which is how Excel saves."""
    strings = []

    def share(cell):
        strings.append(b"<si>" + cell[1] + b"</si>")
        return b't="s"><v>%d</v>' % (len(strings) - 1)

    inline = re.compile(rb't="inlineStr"><is>(.*?)</is>', re.DOTALL)
    link = b'<Relationship Id="s" Type="relationships/sharedStrings" Target="sharedStrings.xml"/></'
    data = repacked(data, "xl/worksheets/sheet1.xml", lambda xml: inline.sub(share, xml))
    if not strings:  # openpyxl shared them itself
        return data
    data = repacked(data, "xl/_rels/workbook.xml.rels", lambda xml: xml.replace(b"</", link))
    stream = io.BytesIO(data)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", b"<sst>" + b"".join(strings) + b"</sst>")
    return stream.getvalue()


class Percent(NamedTuple):
    """A decimal that is shown in percent."""

    value: Decimal


@dataclass(frozen=True)
class Form:
    """One way to save a table of text, dates, `Decimal`s, `Percent`s and gaps (None)."""

    is_workbook: bool
    encoding: str
    delimiter: str
    marks: str
    """The decimal mark, then any thousands separator."""
    dates: str
    case: str
    gap: str
    newline: str
    quoting: int
    padding: str
    titles: int
    has_empty_rows: bool
    is_reversed: bool

    def save(self, header, rows):
        table = [[getattr(str, self.case)(heading) for heading in header], *rows]
        table = [row[::-1] if self.is_reversed else row for row in table]
        if self.has_empty_rows:
            table = [each for row in table for each in (row, [""] * len(header))]
        table = [["Desk report, for internal use"], []][: self.titles] + table
        if self.is_workbook:
            cells = [[self._cell(value) for value in row] for row in table]
            return with_shared_strings(workbook(cells))
        text = io.StringIO()
        writer = csv.writer(
            text, delimiter=self.delimiter, lineterminator=self.newline, quoting=self.quoting
        )
        writer.writerows([self._text(value) + self.padding for value in row] for row in table)
        return text.getvalue().encode(self.encoding)

    def _cell(self, value):
        if isinstance(value, Percent):
            return Shown(float(value.value), "0.00%")
        return self.gap if value is None else float(value) if isinstance(value, Decimal) else value

    def _text(self, value):
        if isinstance(value, Percent):
            return self._text(value.value.scaleb(2)) + "%"
        if isinstance(value, Decimal):
            return f"{value:,f}".translate({ord("."): self.marks[0], ord(","): self.marks[1:]})
        if isinstance(value, date):
            return value.strftime(self.dates)
        return self.gap if value is None else value


def forms(gaps):
    return st.builds(
        Form,
        is_workbook=st.sampled_from([False, False, False, True]),
        encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        delimiter=st.sampled_from(",;\t|"),
        marks=st.sampled_from([".", ".,", ".'", ",", ",.", ",\xa0"]),
        dates=st.sampled_from(
            [
                *("%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y"),
                *("%d-%b-%y", "%B %d, %Y", "%Y-%m-%d 00:00:00"),
            ]
        ),
        case=st.sampled_from(["upper", "lower", "title"]),
        gap=st.sampled_from(gaps),
        newline=st.sampled_from(["\n", "\r\n", "\r"]),
        quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        padding=st.sampled_from(["", " "]),
        titles=st.integers(0, 2),
        has_empty_rows=st.booleans(),
        is_reversed=st.booleans(),
    )


@st.composite
def damaged(draw, data):
    """The bytes, with a few stretches replaced."""
    pieces = st.binary(max_size=6) | st.sampled_from(
        [b'"', b",", b"\n", b"-", b"%", b"1e999", b"9" * 400, b"#N/A", b"<c>", "²٣".encode()]
    )
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data = data[:start] + draw(pieces) + data[start + draw(st.integers(0, 8)) :]
    return data
