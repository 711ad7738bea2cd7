"""A table as a file: CSV that Excel opens as it is, Parquet or Arrow."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
import orjson

from pricing.engine.results import Array
from pricing.io import arrow
from pricing.products.figures import entries
from pricing.supervision import checkpoint

TableFormat = Literal["csv"] | arrow.Format
AnswerFormat = Literal["json"] | TableFormat

_ROWS_AT_A_TIME = 5000
# A reader that splits on semicolons or tabs, or that ignores quotes, starts a cell after each.
_FORMULA_START = re.compile(r'(^|[;\t\r\n])(?=[\s"]*+[-=+@])')


def write_table(
    table: Mapping[str, Array], form: TableFormat, summary: Callable[[], object]
) -> bytes:
    """Parquet and Arrow also carry the summary, as JSON in their metadata."""
    if form == "csv":
        return write_csv(table)
    return arrow.write_table(table, form, orjson.dumps(summary()))


def write_csv(table: Mapping[str, Array]) -> bytes:
    """UTF-8 with a byte-order mark, which is how Excel knows the encoding."""
    file = io.BytesIO()
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(map(as_text, table))
    for first in range(0, max(map(len, table.values())), _ROWS_AT_A_TIME):
        checkpoint()
        columns = (_cells(column[first : first + _ROWS_AT_A_TIME]) for column in table.values())
        writer.writerows(zip(*columns))
    text.flush()
    return file.getvalue()


def write_rows(rows: Sequence[Mapping[str, object]]) -> bytes:
    """The same from rows, which need not all have every column."""
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return write_csv({each: np.array([row.get(each) for row in rows], object) for each in headings})


def as_text(value: object) -> object:
    """An apostrophe stops a spreadsheet from running a user's text as a formula."""
    if not isinstance(value, str):
        return value
    guarded = _FORMULA_START.sub(r"\1'", value)
    return f"'{guarded}" if guarded.startswith(("\t", "\r", "\n")) else guarded


def _cells(column: Array) -> list[Any]:
    return list(map(as_text, column)) if column.dtype == object else entries(column)
