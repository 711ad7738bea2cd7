"""A table's cells as numbers and dates, by the conventions that the file itself shows.

Nothing is guessed. What neither the file nor the caller settles is an error for the whole file,
which points at the field that would settle it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning
from pricing.io.files import dates, numbers
from pricing.io.files.cells import BadRowError, Column, Quantity, Row, Unit, as_text, convert, shown
from pricing.io.files.headings import tenor_unit, written_tenor
from pricing.io.files.numbers import DecimalMark
from pricing.io.files.schemas import ReadAs, RowError, Upload
from pricing.io.files.table import Table
from pricing.io.files.workbook import UNCALCULATED


class Measure(NamedTuple):
    """A kind of number, and the unit that requests take it in."""

    unit: Unit
    field: str | None = None
    """The form field that gives a bare number its unit. Without one, it is in `unit` already."""


SPREAD = Measure(Unit.BP, "spread_unit")
COUPON = Measure(Unit.BP, "coupon_unit")
UPFRONT = Measure(Unit.PERCENT, "upfront_unit")
PER_HUNDRED = Measure(Unit.PERCENT)
DECIMAL = Measure(Unit.DECIMAL)

_IN_THE_FILE = {"heading": "heading", "cells": "row's unit"}
"""Where a file can state a column's unit, which a number's own may not contradict."""
_SMALL_NUMBER = re.compile(r"\d{1,3}([.,]\d+)?")


class AmbiguousDateError(PricingError):
    """Neither the file nor the caller says whether the day or the month comes first."""

    readings: tuple[date, ...] = ()


class Values:
    def __init__(
        self, table: Table, upload: Upload, *, numeric: Iterable[Column], dated: Iterable[Column]
    ) -> None:
        self._table, self._upload, self._field_name = table, upload, table.field_name
        self._numbers: dict[tuple[str, bool], Quantity] = {}
        self._dates: dict[str, date] = {}
        self._tenors: dict[tuple[str, Column], str | None] = {}
        self._units: dict[str, dict[tuple[Unit, str], None]] = defaultdict(dict)
        self._unitless: dict[str, str] = {}
        self._marks = {upload.decimal_mark} if upload.decimal_mark else self._marks_in(numeric)
        self._orders = {upload.date_order} if upload.date_order else self._orders_in(dated)

    def number(self, row: Row, column: Column, *, is_amount: bool = False) -> float:
        """One that has no unit."""
        size, unit = self.quantity(row, column, is_amount=is_amount)
        if unit is not None:
            raise BadRowError(f"{shown(row.at(column))} must be a plain number.", column)
        return size

    def measure(self, row: Row, column: Column, measure: Measure) -> float:
        size, unit = self.quantity(row, column)
        source = "cells"
        if unit and column.unit and unit != column.unit and column.unit_from in _IN_THE_FILE:
            other = _IN_THE_FILE[column.unit_from]
            detail = f"{shown(row.at(column))} is in {unit}, but the {other} says {column.unit}."
            raise BadRowError(f"{detail} Correct one of them.", column, code="two_units")
        if unit is None:
            unit, source = column.unit, column.unit_from
        if measure.field is None:
            return convert(size, unit or measure.unit, measure.unit)
        if unit is None:
            unit, source = getattr(self._upload, measure.field), "field"
        if unit is None:
            detail = (
                f"{shown(row.at(column))} has no unit, and its size is no guide. Set "
                f"{self._field_name(measure.field)} to bp, percent or decimal, or add (bp) or (%) "
                "to the heading."
            )
            self._unitless.setdefault(measure.field, f"{locate(row, column)}{detail}")
            raise BadRowError(detail, column, code="no_unit")
        self._units[measure.field][unit, source] = None
        return convert(size, unit, measure.unit)

    def require_unit(self, row: Row, column: Column, measure: Measure) -> None:
        """For a cell that may be left unread: a missing unit is then no error of the whole file."""
        stated = measure.field is None or getattr(self._upload, measure.field) or column.unit
        if not (stated or self.quantity(row, column).unit):
            detail = f"{shown(row.at(column))} has no unit. Add (bp) or (%) to the heading."
            raise BadRowError(detail, column, code="no_unit")

    def recovery(self, row: Row, column: Column) -> float:
        recovery = self.measure(row, column, DECIMAL)
        if not 0 <= recovery < 1:
            cure = f"write {recovery:g}% or {recovery / 100:g}"
            hint = f" If it is in percent, {cure}." if 1 <= recovery < 100 else ""
            detail = f"A recovery of {shown(row.at(column))} is not from 0 to below 100%."
            raise BadRowError(detail + hint, column, code="bad_recovery")
        return recovery

    def quantity(self, row: Row, column: Column, *, is_amount: bool = False) -> Quantity:
        cell = row.at(column)
        if isinstance(cell, Quantity):
            return cell
        text = str(cell)
        if known := self._numbers.get((text, is_amount)):
            return known
        found = numbers.readings(text, is_amount=is_amount)
        if not found:
            raise is_not("a number", row, column)
        if len(self._marks) == 1:
            (mark,) = self._marks
            if mark in found:
                found = {mark: found[mark]}
            elif self._upload.decimal_mark:
                raise is_not(f"a number with a decimal {mark}", row, column)
        if len(set(found.values())) > 1:
            meanings = " or ".join(map(as_text, found.values()))
            field = self._field_name("decimal_mark")
            detail = f"{shown(cell)} could be {meanings}. Set {field} to point or comma."
            raise PricingError(locate(row, column) + detail, "decimal_mark")
        return self._numbers.setdefault((text, is_amount), found.popitem()[1])

    def day(self, row: Row, column: Column) -> date:
        cell = row.at(column)
        if isinstance(cell, date):
            return self._dates.setdefault(str(cell), cell)
        text = as_text(cell)
        if known := self._dates.get(text):
            return known
        found = dates.readings(text, self._table.epoch)
        if None not in found:
            fitting: dates.Readings = {key: found[key] for key in found if key in self._orders}
            if order := self._upload.date_order:
                if found and not fitting:
                    raise is_not(f"a date in the order {order}", row, column)
                found = fitting
            else:
                found = fitting or dates.likely_orders(text, found)
        if not found:
            raise is_not("a date such as 2026-12-18", row, column)
        if len(set(found.values())) > 1:
            meanings = " or ".join(f"{day.day} {day:%B %Y}" for day in found.values())
            field, choices = self._field_name("date_order"), " or ".join(map(str, found))
            detail = f"{shown(cell)} could be {meanings}. Set {field} to {choices}."
            error = AmbiguousDateError(locate(row, column) + detail, "date_order")
            error.readings = tuple(found.values())
            raise error
        return self._dates.setdefault(text, found.popitem()[1])

    def term(self, row: Row, column: Column, *, may_be_date: bool) -> tuple[str, str]:
        """The field that says when a CDS ends, and its value. Maturities are often tenors."""
        text = as_text(row.at(column))
        if (text, column) not in self._tenors:
            unit = tenor_unit(column.heading) if text[-1:].isdigit() else ""
            self._tenors[text, column] = written_tenor(text + unit)
        if tenor := self._tenors[text, column]:
            return "tenor", tenor
        is_count = _SMALL_NUMBER.fullmatch(text)
        if may_be_date and not is_count:
            return "maturity", self.day(row, column).isoformat()
        hint = " If it is in years, add (years) to the heading." if is_count else ""
        raise is_not("a tenor such as 6M or 5Y", row, column, hint)

    def days_read(self) -> set[date]:
        return set(self._dates.values())

    def missing_units(self) -> list[PricingError]:
        """A bare number among others with units is a bad row. If all are bare, the file fails."""
        return [
            PricingError(detail, field)
            for field, detail in self._unitless.items()
            if not self._units[field]
        ]

    def warnings(self) -> Iterator[PricingWarning]:
        yield from self._table.warnings
        for field, used in self._units.items():
            given = getattr(self._upload, field)
            if given and used and given not in {unit for unit, _ in used}:
                name = self._field_name(field)
                detail = f"{name} is {given}, but the file states another unit, which was used."
                yield PricingWarning("field_not_used", detail)

    def read_as(self, layout: str, columns: dict[Column, str]) -> ReadAs:
        """`columns` are those that were read, each with its meaning."""
        table, indices = self._table, {column.index for column in columns}
        return {
            "format": table.format,
            "sheet": table.sheet,
            "encoding": table.encoding,
            "delimiter": table.delimiter,
            "header_row": table.header_row,
            "layout": layout,
            "decimal_mark": listed(sorted(self._marks)),
            "date_order": listed(sorted(self._orders)),
            "spread_unit": self._unit_of(SPREAD),
            "spread_unit_from": listed(source for _, source in self._units["spread_unit"]),
            "coupon_unit": self._unit_of(COUPON),
            "upfront_unit": self._unit_of(UPFRONT),
            "columns": {
                column.heading: columns[column]
                for column in sorted(columns, key=attrgetter("index"))
            },
            "ignored_columns": [
                each.text for each in table.headings if each.text and each.index not in indices
            ],
        }

    def _unit_of(self, measure: Measure) -> str | None:
        return listed(unit for unit, _ in self._units[measure.field or ""])

    def _texts(self, columns: Iterable[Column]) -> set[str]:
        cells = (row.at(column) for column in set(columns) for row in self._table.rows)
        return {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}

    def _marks_in(self, columns: Iterable[Column]) -> set[DecimalMark]:
        """The marks that some number proves, as 45,5 does and 1,250 does not."""
        marks: set[DecimalMark] = set()
        open_texts = []
        for text in self._texts(columns):
            found = numbers.readings(text) or numbers.readings(text, is_amount=True)
            if len(found) == 1:
                marks |= found.keys()
            elif found:
                open_texts.append(text)
        # Where commas part the cells, and in JSON or a data frame, whose header is row 0, a point
        # is the decimal mark unless a number shows otherwise.
        favours_point = self._table.delimiter == "," or self._table.header_row == 0
        if not marks and favours_point and "," not in "".join(open_texts):
            return {DecimalMark.POINT}
        return marks

    def _orders_in(self, columns: Iterable[Column]) -> set[dates.DateOrder]:
        """The orders that some date proves, as 15/10/2026 does and 01/10/2026 does not."""
        orders: set[dates.DateOrder] = set()
        for text in self._texts(columns):
            found = dates.likely_orders(text, dates.readings(text, self._table.epoch))
            if len(found) == 1:
                orders.update(order for order in found if order)
        return orders


def listed(words: Iterable[str]) -> str | None:
    return ", ".join(dict.fromkeys(words)) or None


def row_error(row: int, error: BadRowError) -> RowError:
    column = error.column.heading if error.column else None
    return {"row": row, "column": column, "detail": error.detail}


def locate(row: Row, column: Column) -> str:
    """A query is row 0 of a table that has no others."""
    return f"Row {row.number}, column {column.heading!r}: " if row.number else f"{column.heading}: "


def is_not(wanted: str, row: Row, column: Column, hint: str = "") -> BadRowError:
    cell = row.at(column)
    if cell == UNCALCULATED:
        detail = "This formula has no saved value. Open the workbook in Excel and save it."
        return BadRowError(detail, column, code="not_calculated")
    detail = f"{shown(cell)} is not {wanted}." if cell != "" else f"This is empty; give {wanted}."
    return BadRowError(detail + hint, column, code=f"not {wanted}")
