"""A pandas, polars or Arrow table as the cells that the file readers take."""

import math
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import narwhals as nw
import numpy as np

from pricing.errors import PricingError
from pricing.io.book.groups import distinct
from pricing.io.files.cells import Cell, Quantity, Row, as_text, tidy
from pricing.numerics.arrays import Ints
from pricing.supervision import checkpoint

Frame = nw.DataFrame[Any]
Coded = tuple[list[Cell], Ints]
"""A column as its distinct cells, and each row's index among them."""

_LARGEST_EXACT_INTEGER = 2**53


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
    return frame


def coded(column: nw.Series[Any]) -> Coded:
    """Each distinct value is made a cell once."""
    checkpoint()
    if column.implementation.is_pyarrow() and _is_plain(column.dtype):
        encoded = column.to_native().combine_chunks().dictionary_encode(null_encoding="encode")
        values, value_of_row = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    else:
        values = plain_values(column)
        if not (_is_plain(column.dtype) or column.dtype in (nw.Categorical, nw.Enum)):
            values = list(map(as_cell, values))  # lists cannot be hashed, and True would equal 1
        values, value_of_row = distinct(values)
    cells, cell_of_value = distinct(list(map(as_cell, values)))
    return cells, cell_of_value[value_of_row]


def plain_values(column: nw.Series[Any]) -> list[Any]:
    """With None for every kind of missing value that the table's library knows."""
    values: list[Any] = column.to_list()
    if column.null_count():
        for row in np.flatnonzero(column.is_null().to_numpy()).tolist():
            values[row] = None
    return values


def rows_at(columns: Sequence[Coded], rows: Ints) -> list[Row]:
    """They are numbered from 1, as a JSON file's are."""
    cells = ([own[index] for index in of_row[rows].tolist()] for own, of_row in columns)
    return [Row(row + 1, list(own)) for row, own in zip(rows.tolist(), zip(*cells))]


def as_cell(value: Any) -> Cell:
    match value:
        case None:
            return ""
        case str():
            return tidy(value)
        case Quantity():
            return value
        case bool() | np.bool_():
            return str(value).upper()
        case int() if abs(value) >= _LARGEST_EXACT_INTEGER:
            return str(value)
        case Real() | Decimal():
            return "" if math.isnan(value) else Quantity(float(value))
        case np.datetime64():
            return as_cell(value.astype("datetime64[D]").item())
        case date():
            return date(value.year, value.month, value.day)
        case list() | tuple() | np.ndarray():
            return ";".join(as_text(as_cell(item)) for item in value)
    return tidy(str(value))


def _is_plain(dtype: nw.dtypes.DType) -> bool:
    return dtype.is_numeric() or dtype.is_temporal() or dtype in (nw.String, nw.Boolean)
