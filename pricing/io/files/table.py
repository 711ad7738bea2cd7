"""One table from a file of any format: its header row, and the rows below it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice, takewhile
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning
from pricing.io import arrow
from pricing.io.context import Context
from pricing.io.files import formats
from pricing.io.files.cells import MOST_COLUMNS, BadRowError, Column, Row, as_text
from pricing.io.files.delimited import DelimitedText
from pricing.io.files.encodings import decode
from pricing.io.files.frames import frame_rows
from pricing.io.files.headings import Heading, read_heading
from pricing.io.files.records import record_rows
from pricing.io.files.schemas import FileFormat, Upload
from pricing.io.files.workbook import EPOCH, Sheet, Workbook
from pricing.wording import some_of

_SECONDS_PER_FILE = 0.002  # enough to take the call off the event loop
_SECONDS_PER_BYTE = 1.5e-6
_MOST_TITLE_ROWS = 50
_MOST_HEADINGS_TRIED = 300


class Subject(NamedTuple):
    """What the table is expected to hold."""

    score: Callable[[Sequence[Heading]], int]
    """How many headings are known; zero if they cannot head such a table."""
    needs: str
    """What to say if no row will do."""
    heads: Callable[[Sequence[Heading], Row], bool] | None = None
    """Whether headings that score nothing still head such a table, given the row below them."""


@dataclass(frozen=True, kw_only=True)
class Table:
    header_row: int
    headings: list[Heading]
    rows: list[Row]
    titles: Sequence[Row] = ()
    """The rows above the header."""
    format: FileFormat = "csv"
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    epoch: date = EPOCH
    """Day zero of dates that are written as numbers."""
    warnings: tuple[PricingWarning, ...] = ()
    field_name: Callable[[str], str] = str
    """How messages about this table name a field of the form: see `Context.field_name`."""

    def require_aligned(self, row: Row, width: int | None = None) -> None:
        """In text, a cell too many means that the others may be under the wrong headings."""
        width = width or len(self.headings)
        if self.delimiter and any(row.cells[width:]):
            raise BadRowError(
                f"This row has {len(row.cells)} cells and the header has {width}. "
                f"Put quotes around any value that contains {self.delimiter!r}.",
                code="misaligned",
            )

    def unread_warnings(self, read: Iterable[Column], subject: str) -> Iterator[PricingWarning]:
        indices = {column.index for column in read}
        if unread := [
            each.text for each in self.headings if each.name and each.index not in indices
        ]:
            detail = f"These columns of the {subject} were not read: {some_of(unread)}."
            yield PricingWarning("columns_ignored", detail)


def declare_reading(data: bytes, context: Context) -> None:
    context.spend(_SECONDS_PER_FILE + len(data) * _SECONDS_PER_BYTE)


def read_table(upload: Upload, subject: Subject, context: Context) -> Table:
    """Declares the work of reading the file and its cells, so that callers need not."""
    data = upload.file
    declare_reading(data, context)
    if not data.strip():
        raise PricingError("The file is empty.", "file")
    formats.refuse_other_binary(data)
    if arrow.format_of(data):
        read = _from_columns
    else:
        read = _from_workbook if formats.is_zip(data) else _from_text
    table = read(upload, _HeaderSearch(subject, upload.headings or {}, context), context)
    if not table.rows:
        raise PricingError(f"There is nothing below the header in row {table.header_row}.", "file")
    return table


def headings_of(names: Sequence[str], upload: Upload) -> list[Heading]:
    """Of a table whose columns have names already."""
    renamed = _folded(upload.headings or {})
    return [read_heading(index, name, renamed) for index, name in enumerate(names)]


def _folded(renamed: dict[str, str]) -> dict[str, str]:
    return {" ".join(old.split()).casefold(): new for old, new in renamed.items()}


class _Header(NamedTuple):
    score: float
    """From 1 if its headings are known, and below 1 if only the next row shows what it heads."""
    row: Row


class _HeaderSearch:
    def __init__(self, subject: Subject, renamed: dict[str, str], context: Context) -> None:
        self._subject, self._context = subject, context
        self._renamed = _folded(renamed)
        self._fullest: list[str] = []

    def best(self, rows: Iterable[Row]) -> _Header:
        """The row with the most known headings, since a title may have one or two."""
        best, heads = _Header(0, Row(0, [])), self._subject.heads
        first_rows = list(islice(rows, _MOST_TITLE_ROWS + 1))
        for index, row in enumerate(first_rows[:_MOST_TITLE_ROWS]):
            headings = self.headings(row, _MOST_HEADINGS_TRIED)
            texts = [heading.text for heading in headings if heading.text]
            score: float = self._subject.score(headings)
            below = first_rows[index + 1 : index + 2]
            if not score and best.score < 1 and heads and below and heads(headings, below[0]):
                score = len(texts) / (_MOST_HEADINGS_TRIED + 1)
            if score > best.score:
                best = _Header(score, row)
            self._fullest = max(self._fullest, texts, key=len)
        return best

    def headings(self, row: Row, most: int = MOST_COLUMNS) -> list[Heading]:
        return [
            read_heading(index, as_text(cell), self._renamed)
            for index, cell in enumerate(row.cells[:most])
        ]

    def failure(self) -> PricingError:
        seen = ", ".join(self._fullest)[:200]
        return PricingError(
            f"No header row was found. {self._subject.needs} The likeliest row has: {seen!r}. "
            f"Rename the columns, in the file or with {self._context.field_name('headings')}.",
            "file",
        )


def _from_text(upload: Upload, search: _HeaderSearch, context: Context) -> Table:
    decoded = decode(upload.file, upload.encoding)
    if formats.is_markup(decoded.text):
        raise formats.markup_error(decoded.text)
    rows: Iterable[Row]
    if is_json := formats.is_json(decoded.text):
        rows, delimiter, titles = record_rows(decoded.text), None, []
        score, header = search.best(rows[:2])
    else:
        text = DelimitedText(decoded.text)
        headers = {each: search.best(text.rows(each)) for each in text.delimiters}
        delimiter = max(headers, key=lambda each: _merit(headers[each], each))
        rows, (score, header) = text.rows(delimiter), headers[delimiter]
        titles = _above(header, text.rows(delimiter))
    if not score:
        raise search.failure()
    assumed = PricingWarning(
        "encoding_assumed",
        f"The file is not valid UTF-8, and was read as {decoded.encoding}. "
        f"If names look wrong, set {context.field_name('encoding')}.",
    )
    return Table(
        header_row=header.number,
        headings=search.headings(header),
        rows=_below(header, rows),
        titles=titles,
        format="json" if is_json else "csv",
        encoding=decoded.encoding,
        delimiter=delimiter,
        warnings=(assumed,) if decoded.is_assumed else (),
        field_name=context.field_name,
    )


def _merit(header: _Header, delimiter: str) -> tuple[float, bool, bool]:
    """One heading alone is found under any delimiter. Commas also stand in names and numbers."""
    is_split = len(header.row.cells) > 1
    return header.score, is_split, is_split and delimiter != ","


def _from_columns(upload: Upload, search: _HeaderSearch, context: Context) -> Table:
    rows = frame_rows(arrow.read_frame(upload.file, context), context)
    if not search.best(rows[:2])[0]:
        raise search.failure()
    return Table(
        header_row=0,
        headings=search.headings(rows[0]),
        rows=rows[1:],
        format="parquet" if arrow.format_of(upload.file) == "parquet" else "arrow",
        field_name=context.field_name,
    )


def _from_workbook(upload: Upload, search: _HeaderSearch, context: Context) -> Table:
    workbook = Workbook(upload.file, context)
    names = workbook.visible_sheets
    if upload.sheet is not None:
        names = [each for each in workbook.sheets if each.casefold() == upload.sheet.casefold()]
        if not names:
            known = ", ".join(workbook.sheets)[:200]
            raise PricingError(f"No sheet is named {upload.sheet!r}. There are: {known}.", "sheet")
    name, sheet, header = _first_table(workbook, names, search)
    headings = search.headings(header)
    warnings = list(_sheet_warnings(sheet, header, headings))
    if others := ", ".join(each for each in names if each != name)[:200]:
        field = context.field_name("sheet")
        detail = f"Only the sheet {name!r} was read. For another ({others}), set {field}."
        warnings.append(PricingWarning("other_sheets", detail))
    return Table(
        header_row=header.number,
        headings=headings,
        rows=_below(header, sheet.rows),
        titles=_above(header, sheet.rows),
        format="xlsx",
        sheet=name,
        epoch=workbook.epoch,
        warnings=tuple(warnings),
        field_name=context.field_name,
    )


def _first_table(
    workbook: Workbook, names: list[str], search: _HeaderSearch
) -> tuple[str, Sheet, Row]:
    """A sheet with known headings comes before one that only has the right shape."""
    shaped = None
    for name in names:
        sheet = workbook.read(name)
        score, header = search.best(sheet.rows)
        if score >= 1:
            return name, sheet, header
        if score and shaped is None:
            shaped = name, sheet, header
    if shaped is None:
        raise search.failure()
    return shaped


def _sheet_warnings(sheet: Sheet, header: Row, headings: list[Heading]) -> Iterator[PricingWarning]:
    """Where what is read may differ from what its author sees."""
    if rows := [number for number in sheet.hidden_rows if number > header.number]:
        detail = f"Hidden or filtered rows were read too: {some_of(rows)}."
        yield PricingWarning("hidden_rows", f"{detail} Delete those that are not wanted.")
    hidden = sheet.hidden_columns
    if columns := [each.text for each in headings if each.text and each.index in hidden]:
        detail = f"Hidden columns count like the others: {some_of(columns)}."
        yield PricingWarning("hidden_columns", f"{detail} Delete those that are not wanted.")
    if sheet.multiplied_cells.count:
        yield PricingWarning(
            "read_as_shown",
            "These cells hold a number such as 10 and show it as 10mm or 10k: "
            f"{sheet.multiplied_cells}. They were read as shown.",
        )
    if sheet.stale_cells.count:
        yield PricingWarning(
            "formulas_not_calculated",
            "The workbook is marked as not calculated, so these formulas' saved values may be "
            f"out of date: {sheet.stale_cells}. Open it in Excel and save it.",
        )


def _above(header: Row, rows: Iterable[Row]) -> list[Row]:
    return list(takewhile(lambda row: row.number < header.number, rows))


def _below(header: Row, rows: Iterable[Row]) -> list[Row]:
    """Files that were joined end to end repeat their header."""
    return [row for row in rows if row.number > header.number and row.cells != header.cells]
