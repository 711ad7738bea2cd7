"""What each row of a quote file says about a curve."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pricing.arguments import as_choice
from pricing.dates.calendars import Calendar
from pricing.errors import PricingError
from pricing.io.curves.credit import CreditQuote
from pricing.io.files.cells import BadRowError, Column, Row, as_text, is_gap, narrow, shown
from pricing.io.files.headings import read_heading
from pricing.io.files.quotes.blocks import Block, Layout, Slot
from pricing.io.files.quotes.securities import LONGEST_NAME, Security, read_security
from pricing.io.files.quotes.vocabulary import LEVELS
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.io.files.values import COUPON, PER_HUNDRED, SPREAD, UPFRONT, Values
from pricing.io.validation import Validator
from pricing.supervision import checkpoint

_REQUEST_FIELDS = {
    "par_spread": ("par_spread_bp", SPREAD),
    "quoted_spread": ("quoted_spread_bp", SPREAD),
    "upfront": ("upfront_pct", UPFRONT),
    "price": ("price", PER_HUNDRED),
}
_WORDS = {"name", "instrument", "currency", "tier", "clause", "series", "version"}
_WORDS |= {"quote_type", "unit", "tenor", "calendars"}
_DATES = {"date", "maturity"}
_UNNAMED = "curve"
_LONGEST_PART = 12  # so that the whole name fits a book's label
_CURRENCY = re.compile("[A-Z]{3}")

_validate_quote: Validator[CreditQuote] = Validator(CreditQuote)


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
    coupon: str = ""
    """As written. Vendors list a curve once for each standard coupon."""
    quotes: list[Quote] = field(default_factory=list)
    error: BadRowError | None = None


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
        self.spread_types: dict[tuple[str, str], None] = {}
        """Each that was met, with what showed it."""

    def __iter__(self) -> Iterator[Entry]:
        for row in self._layout.rows:
            checkpoint()
            for block in self._layout.blocks:
                if block.is_series and _level(row, block.slots[0]) is None:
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
            name = " ".join(as_text(row.at(column)).split())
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
            column = _filled(row, block, field)
            return narrow(as_text(row.at(column))).upper()[:_LONGEST_PART] if column else stated

        currency = word("currency", security.currency) or self._upload.defaults.currency
        column = block.fields.get("currency")
        if (column or currency) and not _CURRENCY.fullmatch(currency or ""):
            written = shown(row.at(column) if column else security.currency)
            detail = f"{written} is not a currency code such as USD."
            raise BadRowError(detail, column, code="bad_currency")
        return Key(
            name=entry.name.casefold(),
            series=word("series"),
            version=word("version"),
            tier=word("tier", security.tier),
            currency=currency,
            clause=word("clause", security.clause),
            date=day,
        )

    def _fill(self, entry: Entry, row: Row) -> None:
        block = entry.block
        column = _filled(row, block, "coupon")
        entry.coupon = (
            as_text(row.at(column))[:_LONGEST_PART] if column else entry.security.coupon_bp
        )
        entry.quotes = [quote for slot in block.slots if (quote := self._quote(entry, row, slot))]
        if column := _filled(row, block, "recovery"):
            entry.recovery = self.values.recovery(row, column)
        if column := _filled(row, block, "calendars"):
            entry.calendars = _calendars(row, column)

    def _quote(self, entry: Entry, row: Row, slot: Slot) -> Quote | None:
        block, level = entry.block, _level(row, slot)
        if level is None:
            return None
        kind, column = level
        column = _with_unit(column, entry, row)
        kind, source = self._spread_kind(entry, row) if kind == "spread" else (kind, "heading")
        name, measure = _REQUEST_FIELDS[kind]
        size = self.values.measure(row, column, measure)
        if slot.ask:
            size = (size + self.values.measure(row, _with_unit(slot.ask, entry, row), measure)) / 2
        terms: dict[str, object] = {name: size}
        if kind != "par_spread":
            terms["coupon_bp"] = self._coupon(entry, row, slot, column)
        end, value = ("tenor", slot.tenor) if slot.tenor else self._term(entry, row)
        try:
            quote = _validate_quote({end: value, **terms})
        except PricingError as error:
            source_column = block.fields.get("coupon") if error.path == ("coupon_bp",) else column
            raise BadRowError(error.detail, source_column, code="out_of_range") from None
        if measure is SPREAD:
            self.spread_types[kind.removesuffix("_spread"), source] = None
        return Quote(quote, row.number, column)

    def _spread_kind(self, entry: Entry, row: Row) -> tuple[str, str]:
        """For a heading that does not say: the kind of quote, and what shows it."""
        if column := _filled(row, entry.block, "quote_type"):
            kind = LEVELS.meaning(read_heading(0, as_text(row.at(column)), {}).key)
            if kind is None:
                detail = f"{shown(row.at(column))} is not par, quoted, upfront or price."
                raise BadRowError(detail, column, code="bad_quote_type")
            if kind != "spread":
                return kind, "cells"
        if self._upload.spread_type:
            return f"{self._upload.spread_type}_spread", "field"
        if entry.coupon:
            return "quoted_spread", "coupon"
        return "par_spread", "no_coupon"

    def _coupon(self, entry: Entry, row: Row, slot: Slot, level: Column) -> float:
        fields = entry.block.fields
        if column := _filled(row, entry.block, "coupon"):
            return self.values.measure(row, column, COUPON)
        if entry.security.coupon_bp:
            return float(entry.security.coupon_bp)
        if self._upload.coupon_bp is not None:
            return self._upload.coupon_bp
        detail = (
            f"The quotes under {level.heading!r} need their contract's coupon. Give it in a coupon "
            f"column, or set {self._table.field_name('coupon_bp')}, usually to 100 or 500."
        )
        if "coupon" not in fields and level.index == next(iter(slot.levels.values())).index:
            raise PricingError(detail, "coupon_bp")
        raise BadRowError(detail, fields.get("coupon", level), code="no_coupon")

    def _term(self, entry: Entry, row: Row) -> tuple[str, str]:
        """A maturity comes first: an old index series keeps the tenor that it was issued with."""
        fields, security = entry.block.fields, entry.security
        maturity, tenor = fields.get("maturity"), fields.get("tenor")
        if maturity and (tenor is None or not is_gap(row.at(maturity))):
            return self.values.term(row, maturity, may_be_date=True)
        if tenor:
            return self.values.term(row, tenor, may_be_date=False)
        return ("maturity", security.maturity) if security.maturity else ("tenor", security.tenor)


def _level(row: Row, slot: Slot) -> tuple[str, Column] | None:
    """The kind and the column of the first level that the row has."""
    if slot.ask and is_gap(row.at(slot.ask)):
        return None
    return next((each for each in slot.levels.items() if not is_gap(row.at(each[1]))), None)


def _with_unit(column: Column, entry: Entry, row: Row) -> Column:
    """A row may give its level's unit in a cell of its own."""
    if units := _filled(row, entry.block, "unit"):
        unit = read_heading(0, as_text(row.at(units)), {}).unit
        if unit is None:
            detail = f"{shown(row.at(units))} is not bp, percent or decimal."
            raise BadRowError(detail, units, code="bad_unit")
        return column._replace(unit=column.unit or unit, unit_from="cells")
    return column


def _calendars(row: Row, column: Column) -> frozenset[Calendar]:
    """Names such as `New York; London`."""
    names = [part.strip() for part in re.split("[;|,+]", as_text(row.at(column))[:LONGEST_NAME])]
    try:
        return frozenset(
            as_choice(name.replace(" ", "_"), Calendar, "calendars") for name in names if name
        )
    except PricingError as error:
        raise BadRowError(error.detail, column, code="bad_calendar") from None


def _filled(row: Row, block: Block, field: str) -> Column | None:
    column = block.fields.get(field)
    return column if column and not is_gap(row.at(column)) else None
