"""The table that the engine answers: a row for each trade, where any cell may be an error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from pricing.errors import PricingError, Warnings, require
from pricing.lazy import lazy
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import Buckets, Column, Errors, entries, take
from pricing.products.pricer import Pricer

Array = np.ndarray[Any, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class Part:
    """The priced trades of one product on one curve. Its dicts are keyed by rows of the book."""

    curve: str
    pricer: type[Pricer[Any]]
    rows: Ints
    columns: dict[str, Column]
    cell_errors: dict[str, Errors]
    """For each measure that applies to any of these trades."""
    curve_warnings: Warnings
    warnings: Mapping[int, Warnings]
    pnl: Floats
    """Indexed [scenario, trade]. Value at risk keeps no rows of it."""
    pnl_sums: Floats
    scenario_errors: dict[int, Errors]

    def warnings_of(self, row: int) -> Warnings:
        return tuple(dict.fromkeys(self.curve_warnings + self.warnings.get(row, ())))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Results:
    """What `evaluate` answers: a table with a row for each position.

    `results["cs01"]` is a column, with NaN or None where a trade has no such figure.
    """

    ids: Sequence[str | int | None]
    """Each trade's id."""
    curves: Sequence[str | None]
    """The label of each trade's curve."""
    currencies: Mapping[str, str]
    """By the curve's label."""
    errors: Mapping[int, PricingError]
    """By row, for the trades that have no price."""
    scenarios: Sequence[str]
    """The scenarios' names, in order."""
    scenario_warnings: Sequence[Warnings]
    """The warnings of each scenario."""
    warnings_by_curve: Mapping[str, Mapping[int, Warnings]]
    """Not public: what `scenario_warnings` is put together from."""
    parts: Sequence[Part]
    """Not public: how the table is held."""

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Results: {len(self):,} trades, {len(self.errors):,} failed>"

    def __getitem__(self, name: str) -> Array:
        if name not in self._pieces:
            raise KeyError(f"No trade has {name!r}. The columns are {', '.join(self._pieces)}.")
        return whole_column(self._pieces[name], len(self))

    @property
    def names(self) -> list[str]:
        """The columns' names. A figure in buckets has one for each bucket, such as `cs01_5Y`."""
        return list(self._pieces)

    def to_dict(self) -> dict[str, Array]:
        """The whole table, as `pandas.DataFrame` takes it."""
        detail = "Two scenarios have one name, and would share a column. Rename one, or read pnl."
        require(len(set(self.scenarios)) == len(self.scenarios), detail, "scenarios")
        table = {"id": _objects(self.ids), "curve": _objects(self.curves)}
        table |= {name: self[name] for name in self.names}
        table |= {f"pnl_{name}": pnl for name, pnl in zip(self.scenarios, self.pnl)}
        errors = [
            self.errors[row].detail if row in self.errors else None for row in range(len(self))
        ]
        return table | {"error": _objects(errors)}

    def row(self, row: int) -> dict[str, Any]:
        """One trade's figures, lists included. Raises its error if it has no price."""
        part, index = self._locate(row)
        figures = {}
        for name, column in part.columns.items():
            (value,) = entries(take(column, np.array([index])))
            if isinstance(column, Buckets):
                value = {bucket.label: each for bucket, each in zip(column.buckets, value)}
            figures[name] = value
        return figures

    def warnings(self, row: int) -> Warnings:
        """One trade's warnings, with those of its curve."""
        return () if row in self.errors else self._locate(row)[0].warnings_of(row)

    def error(self, row: int, name: str) -> PricingError | None:
        """Why a trade lacks the measure with this name, if it should have it."""
        return self.errors.get(row) or self._locate(row)[0].cell_errors.get(name, {}).get(row)

    @lazy
    def pnl(self) -> Floats:
        """Indexed [scenario, trade]: the change in present value, or NaN where there is none."""
        table = np.full((len(self.scenarios), len(self)), np.nan)
        for part in self.parts:
            table[:, part.rows] = part.pnl
        return table

    @lazy
    def scenario_errors(self) -> Sequence[Mapping[int, PricingError]]:
        """For each scenario, by row: why a trade that has a price has no profit."""
        errors: list[dict[int, PricingError]] = [{} for _ in self.scenarios]
        for part in self.parts:
            for index, own in part.scenario_errors.items():
                errors[index].update(own)
        return errors

    @lazy
    def _pieces(self) -> dict[str, list[tuple[Ints, Column]]]:
        pieces: dict[str, list[tuple[Ints, Column]]] = {}
        for part in self.parts:
            for name, column in part.columns.items():
                split = column.columns() if isinstance(column, Buckets) else {name: column}
                for own_name, own in split.items():
                    if not isinstance(own, list) or _holds_scalars(own):
                        pieces.setdefault(own_name, []).append((part.rows, own))
        return pieces

    @lazy
    def _locations(self) -> Ints:
        locations = np.zeros((len(self), 2), np.int64)
        for index, part in enumerate(self.parts):
            locations[part.rows, 0], locations[part.rows, 1] = index, np.arange(len(part.rows))
        return locations

    def _locate(self, row: int) -> tuple[Part, int]:
        if row in self.errors:
            raise self.errors[row].under()
        part, index = self._locations[row].tolist()
        return self.parts[part], index


def whole_column(pieces: Sequence[tuple[Ints, Column]], length: int) -> Array:
    """One column from its pieces. Floats and dates keep their type, with NaN or NaT in the gaps."""
    arrays = [(rows, array) for rows, each in pieces if (array := _as_array(each)) is not None]
    types = {array.dtype for _, array in arrays} or {np.dtype(float)}
    dtype = types.pop() if len(types) == 1 else np.dtype(object)
    has_gaps = sum(len(rows) for rows, _ in arrays) < length
    whole = (
        np.full(length, None, object if dtype.kind == "i" else dtype)
        if has_gaps
        else np.empty(length, dtype)
    )
    for rows, array in arrays:
        whole[rows] = array
    return whole


def _as_array(column: Column) -> Array | None:
    """None if the column holds nothing, and so has no type."""
    if isinstance(column, np.ndarray):
        return column
    values = entries(column)
    first = next((value for value in values if value is not None), None)
    if isinstance(first, float | int):
        return np.array(values, dtype=float)
    if isinstance(first, date):
        return np.array(values, dtype="datetime64[D]")
    return None if first is None else _objects([value and str(value) for value in values])


def _objects(values: Sequence[Any]) -> Array:
    return np.fromiter(values, object, len(values))


def _holds_scalars(values: list[Any]) -> bool:
    first = next((value for value in values if value is not None), None)
    return isinstance(first, float | int | str | date)
