"""One table from a CSV or xlsx file: its header row, and the rows below it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning
from pricing.io.context import Context
from pricing.io.files.cells import BadRowError, Row, as_text
from pricing.io.files.delimited import DelimitedText
from pricing.io.files.encodings import decode
from pricing.io.files.headings import Heading, read_heading
from pricing.io.files.schemas import Upload
from pricing.io.files.workbook import EPOCH, Workbook

_SECONDS_PER_FILE = 0.002  # enough to take the call off the event loop
_SECONDS_PER_TEXT_BYTE = 1.5e-6
_MOST_TITLE_ROWS = 50
_MOST_COLUMNS = 16_384
_MOST_HEADINGS_TRIED = 300
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Subject(NamedTuple):
    """What the table is expected to hold."""

    score: Callable[[Sequence[Heading]], int]
    """How many headings are known; zero if they cannot head such a table."""
    needs: str
    """What to say if no row will do."""


@dataclass(frozen=True, kw_only=True)
class Table:
    header_row: int
    headings: list[Heading]
    rows: list[Row]
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    epoch: date = EPOCH
    """Day zero of dates that are written as numbers."""
    warnings: tuple[PricingWarning, ...] = ()

    def require_aligned(self, row: Row) -> None:
        """In text, a cell too many means that the others may be under the wrong headings."""
        if self.delimiter and any(row.cells[len(self.headings) :]):
            raise BadRowError(
                f"This row has {len(row.cells)} cells and the header has {len(self.headings)}. "
                f"Put quotes around any value that contains {self.delimiter!r}."
            )


def read_table(upload: Upload, subject: Subject, context: Context) -> Table:
    """Declares the work of reading the file and its cells, so that callers need not."""
    data = upload.file
    is_zip = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    context.spend(_SECONDS_PER_FILE + len(data) * _SECONDS_PER_TEXT_BYTE)
    if not data.strip():
        raise PricingError("The file is empty.", "file")
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        detail = "This is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
        raise PricingError(detail, "file")
    read = _from_workbook if is_zip else _from_text
    table = read(upload, _HeaderSearch(subject, upload.headings or {}), context)
    if not table.rows:
        raise PricingError(f"There is nothing below the header in row {table.header_row}.", "file")
    return table


class _Header(NamedTuple):
    score: int
    row: Row


class _HeaderSearch:
    def __init__(self, subject: Subject, renamed: dict[str, str]) -> None:
        self._subject = subject
        self._renamed = {" ".join(old.split()).casefold(): new for old, new in renamed.items()}
        self._fullest: list[str] = []

    def best(self, rows: Iterable[Row]) -> _Header:
        """The row with the most known headings, since a title may have one or two."""
        best = _Header(0, Row(0, []))
        for row in islice(rows, _MOST_TITLE_ROWS):
            headings = self.headings(row, _MOST_HEADINGS_TRIED)
            if (score := self._subject.score(headings)) > best.score:
                best = _Header(score, row)
            texts = [heading.text for heading in headings if heading.text]
            self._fullest = max(self._fullest, texts, key=len)
        return best

    def headings(self, row: Row, most: int = _MOST_COLUMNS) -> list[Heading]:
        return [
            read_heading(place, as_text(cell), self._renamed)
            for place, cell in enumerate(row.cells[:most])
        ]

    def failure(self) -> PricingError:
        seen = ", ".join(self._fullest)[:200]
        return PricingError(
            f"No header row was found. {self._subject.needs} The likeliest row has: {seen!r}. "
            "Rename the columns, in the file or with the headings field.",
            "file",
        )


def _from_text(upload: Upload, search: _HeaderSearch, context: Context) -> Table:
    decoded = decode(upload.file, upload.encoding)
    text = DelimitedText(decoded.text)
    headers = {each: search.best(text.rows(each)) for each in text.delimiters}
    delimiter = max(headers, key=lambda each: headers[each].score)
    score, header = headers[delimiter]
    if not score:
        raise search.failure()
    doubt = PricingWarning(
        "encoding_assumed",
        f"The file is not valid UTF-8, and was read as {decoded.encoding}. "
        "If names look wrong, set encoding.",
    )
    return Table(
        header_row=header.number,
        headings=search.headings(header),
        rows=_below(header, text.rows(delimiter)),
        encoding=decoded.encoding,
        delimiter=delimiter,
        warnings=(doubt,) if decoded.is_assumed else (),
    )


def _from_workbook(upload: Upload, search: _HeaderSearch, context: Context) -> Table:
    workbook = Workbook(upload.file, context)
    sheets = workbook.visible_sheets
    if upload.sheet is not None:
        sheets = [each for each in workbook.sheets if each.casefold() == upload.sheet.casefold()]
        if not sheets:
            names = ", ".join(workbook.sheets)[:200]
            raise PricingError(f"No sheet is named {upload.sheet!r}. There are: {names}.", "sheet")
    for sheet in sheets:
        rows = workbook.rows(sheet)
        score, header = search.best(rows)
        if score:
            others = ", ".join(each for each in sheets if each != sheet)[:200]
            doubt = f"Only the sheet {sheet!r} was read. For another ({others}), set sheet."
            return Table(
                header_row=header.number,
                headings=search.headings(header),
                rows=_below(header, rows),
                sheet=sheet,
                epoch=workbook.epoch,
                warnings=(PricingWarning("other_sheets", doubt),) if others else (),
            )
    raise search.failure()


def _below(header: Row, rows: Iterable[Row]) -> list[Row]:
    """Files that were joined end to end repeat their header."""
    return [row for row in rows if row.number > header.number and row.cells != header.cells]
