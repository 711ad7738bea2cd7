"""A pandas, polars or Arrow table as the cells that the file readers take."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

import narwhals as nw
import numpy as np

from pricing.errors import PricingError, require
from pricing.io.arrow import polars_periods_as_dates, with_periods_as_dates
from pricing.io.book.groups import distinct
from pricing.io.context import Context
from pricing.io.files.cells import Cell, Row, as_cell, require_fits, tidy
from pricing.numerics.arrays import Floats, Ints
from pricing.supervision import MICROSECOND, checkpoint

Frame = nw.DataFrame[Any]
Coded = tuple[list[Cell], Ints]
"""A column as its distinct cells, and each row's index among them."""

_OUT_OF_RANGE = (OverflowError, ValueError)
_MOST_TRIED_ONE_BY_ONE = 50_000
_COST_OF_A_CELL = 10 * MICROSECOND  # with that of the reader that it goes to


def as_frame(table: object, *path: str) -> Frame:
    try:
        frame = nw.from_native(table, eager_only=True, pass_through=True)
    except nw.exceptions.DuplicateError:
        raise PricingError("Two columns have the same name. Rename one.", *path) from None
    if not isinstance(frame, nw.DataFrame):
        raise PricingError(
            f"Give a pandas or polars DataFrame or an Arrow table, not a {type(table).__name__}. "
            "Collect a lazy frame first.",
            *path,
        )
    if frame.implementation.is_pyarrow():
        frame = nw.from_native(with_periods_as_dates(frame.to_native()), eager_only=True)
    elif frame.implementation.is_polars():
        frame = nw.from_native(polars_periods_as_dates(frame.to_native()), eager_only=True)
    return frame


def frame_rows(frame: Frame, context: Context) -> list[Row]:
    """The names of the columns as row 0, then every row that is not empty."""
    count, width = frame.shape
    require_fits(rows=count, cells=count * width)
    context.spend(_COST_OF_A_CELL * count * width)
    rows = rows_at([coded(column) for column in frame.iter_columns()], np.arange(count))
    names: list[Cell] = [tidy(str(name)) for name in frame.columns]
    return [Row(0, names), *(row for row in rows if any(row.cells))]


def coded(column: nw.Series[Any]) -> Coded:
    """Each distinct value is made a cell once."""
    checkpoint()
    is_hashable = _is_plain(column.dtype) or column.dtype in (nw.Categorical, nw.Enum)
    if column.implementation.is_pyarrow() and is_hashable:
        values, value_of_row = _arrow_codes(column.to_native())
    else:
        values = plain_values(column)
        # Lists cannot be hashed, and True would equal 1.
        values, value_of_row = distinct(values if is_hashable else list(map(as_cell, values)))
    cells, cell_of_value = distinct(list(map(as_cell, values)))
    return cells, cell_of_value[value_of_row]


def plain_values(column: nw.Series[Any]) -> list[Any]:
    """With None for every kind of missing value that the table's library knows."""
    values: list[Any]
    if column.implementation.is_pyarrow():
        if column.dtype == nw.Categorical:  # so that a repeated text is held once
            values, value_of_row = _arrow_codes(column.to_native())
            return [values[index] for index in value_of_row.tolist()]
        if column.dtype == nw.String:  # several times quicker than `to_list`
            return list(column.to_numpy())
        return _arrow_values(column.to_native())
    values = column.to_list()
    if column.null_count():
        for row in np.flatnonzero(column.is_null().to_numpy()).tolist():
            values[row] = None
    return values


def floats(column: nw.Series[Any]) -> Floats:
    """Of a column of numbers, with NaN where one is missing."""
    if column.dtype == nw.Float64:
        return np.array(column.fill_null(math.nan).to_numpy(), float)
    return np.array(plain_values(column), float)


def rows_at(columns: Sequence[Coded], rows: Ints) -> list[Row]:
    """They are numbered from 1, as a JSON file's are."""
    cells = ([own[index] for index in of_row[rows].tolist()] for own, of_row in columns)
    return [Row(row + 1, list(own)) for row, own in zip(rows.tolist(), zip(*cells))]


def _arrow_codes(column: Any) -> tuple[list[Any], Ints]:
    if not len(column):
        return [], np.zeros(0, np.int64)
    encoded = column.dictionary_encode().combine_chunks()
    values = [*_arrow_values(encoded.dictionary), None]
    indices = encoded.indices.cast("int64").fill_null(len(values) - 1).to_numpy()
    is_used = np.bincount(indices, minlength=len(values)) > 0
    return list(compress(values, is_used)), (np.cumsum(is_used) - 1)[indices]


def _arrow_values(array: Any) -> list[Any]:
    try:
        return list(array.to_pylist())
    except _OUT_OF_RANGE:
        detail = "A column has dates or times that are out of range. Correct or remove it."
        require(len(array) <= _MOST_TRIED_ONE_BY_ONE, detail, "file")
        return list(map(_arrow_value, array))


def _arrow_value(scalar: Any) -> Any:
    """A date that Python cannot hold, such as a database's `infinity`, fails only its row."""
    try:
        return scalar.as_py()
    except _OUT_OF_RANGE:
        return "out of range"


def _is_plain(dtype: nw.dtypes.DType) -> bool:
    return dtype.is_numeric() or dtype.is_temporal() or dtype in (nw.String, nw.Boolean)
