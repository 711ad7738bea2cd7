"""The cells of a surface file as expiries, strikes, premiums and volatilities."""

import re
from dataclasses import replace
from datetime import date

from pricing.dates.expiries import month_expiry
from pricing.errors import PricingError
from pricing.io.files.cells import (
    BadRowError,
    Cell,
    Column,
    Quantity,
    Row,
    Unit,
    as_text,
    convert,
    is_gap,
    shown,
)
from pricing.io.files.table import Table
from pricing.io.files.values import PER_HUNDRED, SPREAD, UPFRONT, Measure, Values, locate
from pricing.io.surfaces.file_layouts import Entry, Layout
from pricing.io.surfaces.file_schemas import SurfaceUpload

Sides = list[float | None]
"""One figure, or a bid and an ask."""

_STRIKES = {
    "price": ("price", PER_HUNDRED),
    "spread": ("spread_bp", SPREAD),
    "upfront": ("upfront_pct", UPFRONT),
}
_BETWEEN_BID_AND_ASK = re.compile(r"\s*[/|]\s*|(?<=\d)\s*[-–]\s*(?=\d)")
_CENTS = re.compile(r"(?<=\d) ?(c|cents?|¢)$", re.IGNORECASE)
_POINTS = re.compile(r"(?<=\d) ?(pts?|points?)$", re.IGNORECASE)
_EXPIRY, _STRIKE, _FIRST, _SECOND = range(4)


class SurfaceCells:
    """Reads each entry from a row of its own, in which a `bid/ask` cell has become two."""

    def __init__(self, table: Table, layout: Layout, upload: SurfaceUpload) -> None:
        self._layout, self._upload, self._field_name = layout, upload, table.field_name
        self.rows = [
            Row(each.row.number, [each.expiry, each.strike, *_split(each.row.at(each.column))])
            for each in layout.entries
        ]
        self.values = Values(
            replace(table, rows=self.rows),
            upload,
            numeric=[Column(index, "") for index in (_STRIKE, _FIRST, _SECOND)],
            dated=[Column(_EXPIRY, "")],
        )
        self.strike_type = self._strike_type()

    def expiry(self, entry: Entry, row: Row) -> date:
        in_heading = self._layout.name == "strikes_by_expiries"
        column = (entry.column if in_heading else self._layout.expiry)._replace(index=_EXPIRY)
        return month_expiry(as_text(entry.expiry)) or self.values.day(row, column)

    def strike(self, entry: Entry, row: Row) -> tuple[str, float]:
        """The field of a request's strike, and its value."""
        field, measure = _STRIKES[self.strike_type]
        column = self._layout.strike
        if self._layout.name == "expiries_by_strikes":
            column = entry.column._replace(unit=None)  # the strike has kept any of its own
        return field, self.values.measure(row, column._replace(index=_STRIKE), measure)

    def forward(self, entry: Entry, row: Row, measure: Measure) -> float:
        if len(row.cells) > _SECOND:
            raise BadRowError("A forward is one figure, not a bid and an ask.", entry.column)
        column = Column(_FIRST, entry.column.heading, entry.label.unit)
        return self.values.measure(row, column, measure)

    def premiums(self, entry: Entry, row: Row) -> Sides:
        """In basis points."""
        unit = entry.label.unit or self._upload.unit_of_premiums
        return self._sides(entry, row, unit, Unit.BP)

    def volatilities(self, entry: Entry, row: Row) -> Sides:
        unit = entry.label.unit or self._upload.volatility_unit or Unit.DECIMAL
        return self._sides(entry, row, unit, Unit.DECIMAL)

    def _sides(self, entry: Entry, row: Row, unit: Unit | None, to: Unit) -> Sides:
        cell = entry.row.at(entry.column)
        if isinstance(cell, date):
            raise BadRowError(
                f"This cell holds the date {cell}. Excel turns a quote such as 5/10 into one: "
                "format the column as text, and enter it again.",
                entry.column,
            )
        columns = [Column(index, entry.column.heading) for index in range(_FIRST, len(row.cells))]
        read = [None if is_gap(row.at(c)) else self.values.quantity(row, c) for c in columns]
        own = {each.unit for each in read if each and each.unit}
        if len(own | {entry.label.unit} - {None}) > 1:
            detail = f"{shown(cell)} and its heading have different units. Correct one of them."
            raise BadRowError(detail, entry.column)
        if any(each and each.size < 0 for each in read):
            raise BadRowError(f"{shown(cell)} is negative.", entry.column)
        unit = next(iter(own), unit)
        if unit is None:
            raise PricingError(
                f"{locate(row, entry.column)}{shown(cell)} has no unit, "
                f"and its size is no guide. Set {self._field_name('premium_unit')} to cents or "
                "points, or add (cents) or (points) to the heading.",
                "premium_unit",
            )
        return [None if each is None else convert(each.size, unit, to) for each in read]

    def _strike_type(self) -> str:
        layout, given = self._layout, self._upload.strike_type
        if stated := layout.strike_type or given:
            return stated
        strikes = (each.strike for each in layout.entries)
        if layout.strike.unit == Unit.BP or any(map(_is_in_bp, strikes)):
            return "spread"
        raise PricingError(
            "The file does not say what its strikes are. Set "
            f"{self._field_name('strike_type')} to price, spread or upfront, or head them "
            '"strike price" or "strike (bp)".',
            "strike_type",
        )


def _is_in_bp(cell: Cell) -> bool:
    if isinstance(cell, Quantity):
        return cell.unit == Unit.BP
    return as_text(cell).lower().endswith(("bp", "bps"))


def _split(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str):
        return [cell]
    parts = _BETWEEN_BID_AND_ASK.split(cell, maxsplit=1)
    return [_POINTS.sub("%", _CENTS.sub("bp", part)) for part in parts]
