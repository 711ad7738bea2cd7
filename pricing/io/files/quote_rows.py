"""What each row of a quote file says about a curve."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingError
from pricing.io.curves.credit import CreditQuote
from pricing.io.files.cells import BadRowError, Column, Row, as_text, is_gap, narrow, shown
from pricing.io.files.headings import read_heading
from pricing.io.files.quote_layouts import LEVELS, Block, Layout, Slot
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.io.files.values import COUPON, DECIMAL, PER_HUNDRED, SPREAD, UPFRONT, Values
from pricing.io.validation import Validator
from pricing.supervision import checkpoint

_REQUEST_FIELDS = {
    "par_spread": ("par_spread_bp", SPREAD),
    "quoted_spread": ("quoted_spread_bp", SPREAD),
    "upfront": ("upfront_pct", UPFRONT),
    "price": ("price", PER_HUNDRED),
}
_WORDS = {"name", "currency", "tier", "clause", "series", "version", "quote_type", "unit", "tenor"}
_DATES = {"date", "maturity"}
_UNNAMED = "curve"
_LONGEST_NAME, _LONGEST_PART = 100, 12  # so that the whole fits a book's label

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
    name: str = ""
    key: Key | None = None
    recovery: float | None = None
    coupon: str = ""
    """As written. Vendors list a curve once for each standard coupon."""
    quotes: list[Quote] = field(default_factory=list)
    fault: BadRowError | None = None


class QuoteRows:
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
                if block.stated and is_gap(row.at(block.slots[0].levels["spread"])):
                    continue
                entry = Entry(row.number, block)
                try:
                    entry.name = self._name(row, block)
                    if not block.stated:  # a pair of columns may have only one heading
                        self._table.require_aligned(row)
                    entry.key = self._key(row, block, entry.name)
                    if self._upload.as_of not in (None, entry.key.date):
                        continue
                    self._fill(entry, row)
                except BadRowError as fault:
                    entry.fault = fault.with_traceback(None)
                yield entry

    def _name(self, row: Row, block: Block) -> str:
        column = block.fields.get("name")
        if column is None:
            return block.stated.get("name", _UNNAMED)[:_LONGEST_NAME]
        name = " ".join(as_text(row.at(column)).split())
        if not name or name.startswith("#"):
            raise BadRowError("The name is missing. Each row needs its own.", column)
        if len(name) > _LONGEST_NAME:
            raise BadRowError(f"A name has at most {_LONGEST_NAME} characters.", column)
        return name

    def _key(self, row: Row, block: Block, name: str) -> Key:
        def word(field: str) -> str:
            column = _filled(row, block, field)
            text = as_text(row.at(column)) if column else block.stated.get(field, "")
            return narrow(text).upper()[:_LONGEST_PART]

        defaults, fields = self._upload.defaults, block.fields
        currency, day = word("currency") or defaults.currency, defaults.valuation_date
        if "currency" in fields and not re.fullmatch("[A-Z]{3}", currency or ""):
            detail = f"{shown(row.at(fields['currency']))} is not a currency code such as USD."
            raise BadRowError(detail, fields["currency"])
        if "date" in fields and (day is None or row.at(fields["date"]) != ""):
            day = self.values.day(row, fields["date"])
        return Key(
            name=name.casefold(),
            series=word("series"),
            version=word("version"),
            tier=word("tier"),
            currency=currency,
            clause=word("clause"),
            date=day or self._upload.as_of,
        )

    def _fill(self, entry: Entry, row: Row) -> None:
        block = entry.block
        if column := _filled(row, block, "coupon"):
            entry.coupon = as_text(row.at(column))[:_LONGEST_PART]
        entry.quotes = [quote for slot in block.slots if (quote := self._quote(row, block, slot))]
        if column := _filled(row, block, "recovery"):
            entry.recovery = self.values.measure(row, column, DECIMAL)
            if not 0 <= entry.recovery < 1:
                cure = f"write {entry.recovery:g}% or {entry.recovery / 100:g}"
                hint = f" If it is in percent, {cure}." if 1 <= entry.recovery < 100 else ""
                detail = f"A recovery of {shown(row.at(column))} is not from 0 to below 100%."
                raise BadRowError(detail + hint, column)

    def _quote(self, row: Row, block: Block, slot: Slot) -> Quote | None:
        given = (each for each in slot.levels.items() if not is_gap(row.at(each[1])))
        kind, column = next(given, ("", None))
        if column is None:
            return None
        if units := _filled(row, block, "unit"):
            unit = read_heading(0, as_text(row.at(units)), {}).unit
            if unit is None:
                raise BadRowError(f"{shown(row.at(units))} is not bp, percent or decimal.", units)
            column = column._replace(unit=column.unit or unit, unit_from="cells")
        kind, source = self._spread_kind(row, block) if kind == "spread" else (kind, "heading")
        name, measure = _REQUEST_FIELDS[kind]
        terms: dict[str, object] = {name: self.values.measure(row, column, measure)}
        if kind != "par_spread":
            terms["coupon_bp"] = self._coupon(row, block, slot, column)
        end, value = ("tenor", slot.tenor) if slot.tenor else self._term(row, block)
        try:
            quote = _validate_quote({end: value, **terms})
        except PricingError as error:
            at_fault = block.fields.get("coupon") if error.path == ("coupon_bp",) else column
            raise BadRowError(error.detail, at_fault) from None
        if measure is SPREAD:
            self.spread_types[kind.removesuffix("_spread"), source] = None
        return Quote(quote, row.number, column)

    def _spread_kind(self, row: Row, block: Block) -> tuple[str, str]:
        """For a heading that does not say: the kind of quote, and what shows it."""
        if column := _filled(row, block, "quote_type"):
            kind = LEVELS.meaning(read_heading(0, as_text(row.at(column)), {}).key)
            if kind is None:
                detail = f"{shown(row.at(column))} is not par, quoted, upfront or price."
                raise BadRowError(detail, column)
            if kind != "spread":
                return kind, "cells"
        if self._upload.spread_type:
            return f"{self._upload.spread_type}_spread", "field"
        if _filled(row, block, "coupon"):
            return "quoted_spread", "coupon"
        return "par_spread", "no_coupon"

    def _coupon(self, row: Row, block: Block, slot: Slot, level: Column) -> float:
        if column := _filled(row, block, "coupon"):
            return self.values.measure(row, column, COUPON)
        if self._upload.coupon_bp is not None:
            return self._upload.coupon_bp
        detail = (
            f"The quotes under {level.heading!r} need their contract's coupon. "
            "Give it in a coupon column, or set coupon_bp, usually to 100 or 500."
        )
        if "coupon" not in block.fields and level.place == next(iter(slot.levels.values())).place:
            raise PricingError(detail, "coupon_bp")
        raise BadRowError(detail, block.fields.get("coupon", level))

    def _term(self, row: Row, block: Block) -> tuple[str, str]:
        """A maturity comes first: an old index series keeps the tenor that it was issued with."""
        maturity, tenor = block.fields.get("maturity"), block.fields.get("tenor")
        if maturity and (tenor is None or not is_gap(row.at(maturity))):
            return self.values.term(row, maturity, may_be_date=True)
        return self.values.term(row, block.fields["tenor"], may_be_date=False)


def _filled(row: Row, block: Block, field: str) -> Column | None:
    column = block.fields.get(field)
    return column if column and not is_gap(row.at(column)) else None
