"""A figure for each of several trades, where any of them may fail alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from pricing.errors import PricingError, Warnings
from pricing.numerics.arrays import Floats, Ints

Errors = Mapping[int, PricingError]
"""By row."""


@dataclass(frozen=True, slots=True, eq=False)
class Figures:
    """NaN stands where there is no figure, and `errors` says why. Arithmetic carries both along."""

    values: Floats
    errors: Errors = field(default_factory=dict)

    @classmethod
    def failed(cls, count: int, error: PricingError) -> "Figures":
        return cls(np.full(count, np.nan), dict.fromkeys(range(count), error))

    def __add__(self, other: "Figures") -> "Figures":
        return Figures(self.values + other.values, {**other.errors, **self.errors})

    def __sub__(self, other: "Figures") -> "Figures":
        return Figures(self.values - other.values, {**other.errors, **self.errors})

    def __truediv__(self, other: "Figures") -> "Figures":
        with np.errstate(divide="ignore", invalid="ignore"):
            return Figures(self.values / other.values, {**other.errors, **self.errors})

    def __mul__(self, factor: float | Floats) -> "Figures":
        return Figures(self.values * factor, self.errors)

    def filled_from(self, other: "Figures") -> "Figures":
        """With the other's figure in each row that has none here."""
        values = np.where(np.isnan(self.values), other.values, self.values)
        errors = {**other.errors, **self.errors}
        return Figures(values, {row: errors[row] for row in errors if np.isnan(values[row])})


class Bucket(Protocol):
    """What one part of a figure stands for, such as one of a curve's quotes."""

    @property
    def label(self) -> str: ...

    def _asdict(self) -> dict[str, Any]: ...


@dataclass(frozen=True, eq=False)
class Buckets:
    """A figure split into parts: CS01 by quote."""

    figure: str
    buckets: Sequence[Bucket]
    values: Floats
    """Indexed [row, bucket]."""
    are_columns: bool = True
    """False if a book has too many such buckets for each to be a column of its table."""

    def columns(self) -> dict[str, Floats]:
        """A column for each bucket, with a name such as `cs01_5Y`."""
        names = (f"{self.figure}_{bucket.label}" for bucket in self.buckets)
        return dict(zip(names, self.values.T)) if self.are_columns else {}


Column = np.ndarray[Any, Any] | list[Any] | Buckets
"""An entry for each row. A missing one is NaN in an array of floats, and None in a list."""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns for some trades, with the errors of those that have no price."""

    columns: dict[str, Column]
    errors: Errors = field(default_factory=dict)
    warnings: Mapping[int, Warnings] = field(default_factory=dict)

    def __or__(self, other: "Table") -> "Table":
        """The columns, errors and warnings of both, for the same trades."""
        if not (other.errors or other.warnings):
            return Table(self.columns | other.columns, self.errors, self.warnings)
        more = {row: self.warnings.get(row, ()) + own for row, own in other.warnings.items()}
        errors = {**other.errors, **self.errors}
        return Table(self.columns | other.columns, errors, {**self.warnings, **more})


def entries(column: Column) -> list[Any]:
    """A column as plain values, with None for each that is missing."""
    if isinstance(column, list):
        return column
    array = column.values if isinstance(column, Buckets) else column
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        array = np.where(np.isfinite(array), array.astype(object), np.array(None))
    plain: list[Any] = array.tolist()
    return plain


def take(column: Column, rows: Ints) -> Column:
    if isinstance(column, Buckets):
        return replace(column, values=column.values[rows])
    return [column[row] for row in rows.tolist()] if isinstance(column, list) else column[rows]
