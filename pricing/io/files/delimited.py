"""The rows of a CSV file, with any of the usual delimiters."""

import csv
import io
import re
from collections.abc import Iterator

from pricing.errors import PricingError
from pricing.io.files.cells import Row, require_fits, tidy

DELIMITERS = (",", ";", "\t", "|")

_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_PADDING = re.compile(r'(?<!\0)\0++(?=[,;\t|"\r\n])')
_MOST_LINES_IN_A_ROW = 20
_MOST_STRAY_ZEROS = 3


class DelimitedText:
    def __init__(self, text: str) -> None:
        text = text.rstrip("\0\x1a")  # old exports end with a mark, and pad cells with zeros
        if "\0" in text:
            text = _PADDING.sub("", text)
        if text.count("\0") > _MOST_STRAY_ZEROS:
            detail = "The file is neither text nor an xlsx workbook. Save it as CSV or xlsx."
            raise PricingError(detail, "file")
        declared = _DECLARED.match(text)  # Excel obeys this line and does not show it
        self.delimiters = (declared[1],) if declared else DELIMITERS
        text = text[declared.end() if declared else 0 :].replace("\0", "\ufffd")
        require_fits(
            rows=max(text.count("\n"), text.count("\r")),
            cells=max(map(text.count, self.delimiters)),
        )
        self._lines = io.StringIO(text, newline="").readlines()

    def rows(self, delimiter: str) -> Iterator[Row]:
        """Those that are not empty."""
        for number, cells in enumerate(self._records(delimiter), start=1):
            row = Row(number, [cell and tidy(cell) for cell in cells])
            if any(row.cells):
                yield row

    def _records(self, delimiter: str) -> Iterator[list[str]]:
        position = 0
        while position < len(self._lines):
            line, length = self._lines[position], 1
            if '"' in line:
                lines = self._lines[position : position + _MOST_LINES_IN_A_ROW]
                cells, length = _quoted_record(lines, delimiter)
            else:
                cells = line.split(delimiter)
            position += length
            yield cells


def _quoted_record(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """The first record, and its length in lines. A stray quote must not swallow the rows below."""
    for source, strict in ((lines, True), (lines[:1], False)):
        reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
        try:
            return next(reader), reader.line_num
        except csv.Error:
            continue
    return lines[:1], 1
