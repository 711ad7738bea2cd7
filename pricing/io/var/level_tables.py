"""A history from a table with a row for each level, read by its columns."""

from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np

import pricing
from pricing.errors import PricingError, require
from pricing.io.book.groups import combined, distinct, rows_by_value
from pricing.io.context import Context
from pricing.io.files.bad_rows import failing_the_file
from pricing.io.files.cells import Column, Row, as_text, is_gap, name_key
from pricing.io.files.frames import Frame, coded, floats
from pricing.io.files.headings import written_tenor
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.io.files.values import Values
from pricing.numerics.arrays import Floats, Ints
from pricing.supervision import MICROSECOND, checkpoint

_KEYS = ("date", "name", "tenor")
_LEVELS = {"spread_bp": 1e4, "rate": 1.0, "volatility": 1.0}
_NO_DATE = -1
_BYTES_OF_A_LEVEL = 8
_COST_OF_A_LEVEL, _COST_OF_A_SERIES = 0.3 * MICROSECOND, 20 * MICROSECOND


def is_table_of_levels(frame: Frame) -> bool:
    names = set(frame.columns) - {""}  # a pandas index
    return names > set(_KEYS) and names <= {*_KEYS, *_LEVELS}


def history_of_levels(frame: Frame, upload: QuoteUpload, context: Context) -> pricing.History:
    """Up to the upload's `as_of`. Its `file` is not read. Millions of rows take about a second."""
    dates, date_of_row = _dates(frame, upload, context)
    (names, name_of_row), (tenors, tenor_of_row) = _names(frame), _tenors(frame)
    firsts, series_of_row = combined([name_of_row, tenor_of_row], len(frame))
    declare_levels(len(firsts), len(dates), context)
    kept = sum(day <= (upload.as_of or date.max) for day in dates)
    is_nameless = np.array([not name for name in names], bool)[name_of_row]

    found: dict[str, dict[str, dict[str, Floats]]] = {key: defaultdict(dict) for key in _LEVELS}
    for heading in _LEVELS.keys() & set(frame.columns):
        values = _levels(frame, heading)
        is_filled = ~np.isnan(values)
        _require_none(is_filled & (date_of_row == _NO_DATE), "has no date. Each row needs its own.")
        _require_none(is_filled & is_nameless, "has no name. Each row needs its own.")
        filled = np.flatnonzero(is_filled)
        for own in rows_by_value(series_of_row[filled]):
            checkpoint()
            rows, levels = filled[own], np.full(len(dates), np.nan)
            name, tenor = names[name_of_row[rows[0]]], tenors[tenor_of_row[rows[0]]]
            levels[date_of_row[rows]] = values[rows]
            if (differs := levels[date_of_row[rows]] != values[rows]).any():
                day = dates[date_of_row[rows[differs.argmax()]]]
                detail = f"{name} {tenor} has two values of {heading} on {day}. Keep one."
                raise PricingError(detail, "file")
            found[heading][name][tenor] = levels[:kept]
    for name, by_tenor in found["volatility"].items():
        require(len(by_tenor) == 1, f"{name} has several volatilities a day. Keep one.", "file")
    return pricing.History(
        dates=dates[:kept],
        spreads=found["spread_bp"],
        rates=found["rate"],
        volatilities={name: own.popitem()[1] for name, own in found["volatility"].items()},
    )


def declare_levels(series: int, dates: int, context: Context) -> None:
    """Each series is held with a level for every date, however few the file gives."""
    context.limit(dates, "max_points", "dates", "file")
    size = series * dates * _BYTES_OF_A_LEVEL
    context.limit(size, "max_unpacked_bytes", "bytes of levels and gaps", "file")
    context.spend(series * (_COST_OF_A_SERIES + dates * _COST_OF_A_LEVEL))


def _dates(frame: Frame, upload: QuoteUpload, context: Context) -> tuple[list[date], Ints]:
    """Oldest first, and each row's index among them. They are read as a quote file's are."""
    cells, cell_of_row = coded(frame.get_column("date"))
    context.limit(sum(not is_gap(cell) for cell in cells), "max_points", "dates", "file")
    firsts, _ = combined([cell_of_row], len(frame))
    rows = [Row(first + 1, [cell]) for first, cell in zip(firsts.tolist(), cells)]
    column = Column(0, "date")
    table = Table(header_row=0, headings=[], rows=rows, field_name=context.field_name)
    values = Values(table, upload, numeric=[], dated=[column])
    days = []
    for row in rows:
        with failing_the_file(row):
            days.append(None if is_gap(row.at(column)) else values.day(row, column))
    dates = sorted(set(filter(None, days)))
    index_of = {None: _NO_DATE} | {day: index for index, day in enumerate(dates)}
    return dates, np.array([index_of[day] for day in days], np.int64)[cell_of_row]


def _names(frame: Frame) -> tuple[list[str], Ints]:
    """Each as it is first spelt."""
    cells, cell_of_row = coded(frame.get_column("name"))
    spellings: dict[str, str] = {}
    names, name_of_cell = distinct(
        [spellings.setdefault(name_key(text), text) for text in map(as_text, cells)]
    )
    return names, name_of_cell[cell_of_row]


def _tenors(frame: Frame) -> tuple[list[str], Ints]:
    """What is no number of months, such as a rate's `1W`, stays as it is written."""
    cells, cell_of_row = coded(frame.get_column("tenor"))
    tenors, tenor_of_cell = distinct([written_tenor(text) or text for text in map(as_text, cells)])
    return tenors, tenor_of_cell[cell_of_row]


def _levels(frame: Frame, heading: str) -> Floats:
    """As decimals, with NaN for a gap."""
    column = frame.get_column(heading)
    is_numeric = column.dtype.is_numeric() or column.null_count() == len(column)
    require(is_numeric, f"The column {heading} must hold numbers.", "file")
    values = floats(column) / _LEVELS[heading]
    if heading != "rate":
        _require_none(values < 0, f"has a negative {heading}. For a gap, leave it empty.")
    return values


def _require_none(is_bad: np.ndarray[Any, Any], detail: str) -> None:
    if is_bad.any():
        raise PricingError(f"Row {is_bad.argmax() + 1} {detail}", "file")
