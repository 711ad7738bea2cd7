"""What one row of a quote file says about one curve."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pricing.dates.calendars import Calendar
from pricing.errors import Warnings
from pricing.indices.series import IndexSeries
from pricing.io.curves.credit import CreditQuote
from pricing.io.files.cells import BadRowError, Column, Row, is_gap
from pricing.io.files.quotes.blocks import Block
from pricing.io.files.quotes.securities import Security


class Key(NamedTuple):
    """Rows that differ in any of these are different curves."""

    name: str
    series: str
    version: str
    tier: str
    currency: str | None
    clause: str
    date: date | None


class Quote(NamedTuple):
    terms: CreditQuote
    row: int
    column: Column


@dataclass(slots=True)
class Entry:
    """One row's quotes for one curve, or why they cannot be read."""

    row: int
    block: Block
    security: Security
    name: str = ""
    key: Key | None = None
    recovery: float | None = None
    calendars: frozenset[Calendar] | None = None
    series: IndexSeries | None = None
    factor: float | None = None
    warnings: Warnings = ()
    coupon: str = ""
    """As written. Vendors list a curve once for each standard coupon."""
    quotes: list[Quote] = field(default_factory=list)
    error: BadRowError | None = None


def filled(row: Row, block: Block, field: str) -> Column | None:
    column = block.fields.get(field)
    return column if column and not is_gap(row.at(column)) else None
