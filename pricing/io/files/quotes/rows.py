"""Reads the rows of a quote file: whose each is, for which day, and what it quotes."""

import re
from collections.abc import Iterator
from datetime import date
from functools import cache

from pricing.arguments import as_choice
from pricing.dates.calendars import Calendar
from pricing.errors import PricingError
from pricing.io.files.cells import (
    BadRowError,
    Column,
    Row,
    as_name,
    as_text,
    is_gap,
    name_key,
    narrow,
    shown,
)
from pricing.io.files.quotes.blocks import Block, Layout
from pricing.io.files.quotes.entry import Entry, Key, filled
from pricing.io.files.quotes.indices import find_index
from pricing.io.files.quotes.levels import QuoteReader, first_level
from pricing.io.files.quotes.securities import LONGEST_NAME, read_security
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.io.files.values import DECIMAL, Values
from pricing.supervision import checkpoint

_WORDS = {"name", "instrument", "currency", "tier", "clause", "series", "version"}
_WORDS |= {"quote_type", "unit", "tenor", "calendars"}
_DATES = {"date", "maturity"}
_UNNAMED = "curve"
_LONGEST_PART = 12  # so that the whole name fits a book's label
_CURRENCY = re.compile("[A-Z]{3}")


class EntryReader:
    def __init__(self, table: Table, layout: Layout, upload: QuoteUpload) -> None:
        self._table, self._layout, self._upload = table, layout, upload
        meanings = layout.meanings()
        self.values = Values(
            table,
            upload,
            numeric=[each for each, meaning in meanings.items() if meaning not in _WORDS | _DATES],
            dated=[each for each, meaning in meanings.items() if meaning in _DATES],
        )
        self.quotes = QuoteReader(self.values, table, upload)
        self._find_index = cache(find_index)

    def __iter__(self) -> Iterator[Entry]:
        for row in self._layout.rows:
            checkpoint()
            for block in self._layout.blocks:
                if block.is_series and first_level(row, block.slots[0]) is None:
                    continue
                entry = Entry(row.number, block, block.security)
                try:
                    self._name(entry, row)
                    self._table.require_aligned(row, self._layout.width)
                    day = self._day(row, block)
                    if self._upload.as_of not in (None, day):
                        continue
                    entry.key = self._key(entry, row, day)
                    self._fill(entry, row)
                except BadRowError as error:
                    entry.error = error.with_traceback(None)
                yield entry

    def _name(self, entry: Entry, row: Row) -> None:
        fields = entry.block.fields
        if column := fields.get("instrument"):
            security = read_security(as_text(row.at(column)))
            if security is None:
                detail = f"{shown(row.at(column))} does not name a CDS with its tenor or maturity."
                raise BadRowError(detail, column, code="unknown_instrument")
            entry.security = security
        entry.name = entry.security.name or _UNNAMED
        if column := fields.get("name"):
            name = as_name(row.at(column))
            if not name or name.startswith("#"):
                entry.name = ""
                formula = f" {shown(name)} is a formula with no value." if name else ""
                detail = f"The name is missing.{formula} Each row needs its own."
                raise BadRowError(detail, column, code="no_name")
            if len(name) > LONGEST_NAME:
                entry.name = ""
                detail = f"A name has at most {LONGEST_NAME} characters."
                raise BadRowError(detail, column, code="long_name")
            entry.name = name

    def _day(self, row: Row, block: Block) -> date | None:
        """In a history, a value with no date beside it is not today's."""
        day, column = self._upload.defaults.valuation_date, block.fields.get("date")
        if column and (day is None or block.is_series or row.at(column) != ""):
            return self.values.day(row, column)
        return day or self._upload.as_of

    def _key(self, entry: Entry, row: Row, day: date | None) -> Key:
        block, security = entry.block, entry.security

        def word(field: str, stated: str = "") -> str:
            column = filled(row, block, field)
            return narrow(as_text(row.at(column))).upper()[:_LONGEST_PART] if column else stated

        entry.series, entry.warnings = self._find_index(
            entry.name,
            series=word("series"),
            version=word("version"),
            day=day if security.is_index else None,
            is_vendors=security.is_index,
        )
        stated = security.currency or (entry.series.currency if entry.series else "")
        currency = word("currency", stated) or self._upload.defaults.currency
        column = block.fields.get("currency")
        if (column or currency) and not _CURRENCY.fullmatch(currency or ""):
            written = shown(row.at(column) if column else security.currency)
            detail = f"{written} is not a currency code such as USD."
            raise BadRowError(detail, column, code="bad_currency")
        return Key(
            name=name_key(entry.name),
            series=word("series"),
            version=word("version"),
            tier=word("tier", security.tier),
            currency=currency,
            clause=word("clause", security.clause),
            date=day,
        )

    def _fill(self, entry: Entry, row: Row) -> None:
        block = entry.block
        column = filled(row, block, "coupon")
        entry.coupon = (
            as_text(row.at(column))[:_LONGEST_PART] if column else entry.security.coupon_bp
        )
        entry.quotes = [
            quote for slot in block.slots if (quote := self.quotes.read(entry, row, slot))
        ]
        if column := _recovery_column(entry, row):
            entry.recovery = self.values.recovery(row, column)
        if column := filled(row, block, "factor"):
            entry.factor = self.values.measure(row, column, DECIMAL)
            if not 0 < entry.factor <= 1:
                detail = f"A factor of {shown(row.at(column))} is not above 0 and at most 1."
                raise BadRowError(detail, column, code="bad_factor")
        if column := filled(row, block, "calendars"):
            entry.calendars = _calendars(row, column)


def _recovery_column(entry: Entry, row: Row) -> Column | None:
    """A row that lacks the file's usual kind of quote takes the recovery of the kind it has."""
    if entry.block.recoveries and entry.quotes:
        of_par, of_others = entry.block.recoveries
        column = of_others if entry.quotes[0].terms.par_spread_bp is None else of_par
        if not is_gap(row.at(column)):
            return column
    return filled(row, entry.block, "recovery")


def _calendars(row: Row, column: Column) -> frozenset[Calendar]:
    """Names such as `New York; London`."""
    names = [part.strip() for part in re.split("[;|,+]", as_text(row.at(column))[:LONGEST_NAME])]
    try:
        return frozenset(
            as_choice(name.replace(" ", "_"), Calendar, "calendars") for name in names if name
        )
    except PricingError as error:
        raise BadRowError(error.detail, column, code="bad_calendar") from None
