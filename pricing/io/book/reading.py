"""From trades in groups to the engine's book. CDS go straight into columns."""

import math
from collections.abc import Hashable
from dataclasses import fields, replace
from datetime import date
from typing import cast

import numpy as np

import pricing
from pricing.engine.book import Block, Book
from pricing.engine.measures import measure_names
from pricing.errors import PricingError, Warnings, as_pricing_error
from pricing.io.book.groups import TradeGroups, combined, distinct, given, rows_by_value
from pricing.io.context import BuiltCurve
from pricing.io.market import RequestMarket
from pricing.io.products.cds import CdsTrade
from pricing.io.products.registry import KINDS, Trade
from pricing.io.products.trade import Booked
from pricing.io.validation import Validator
from pricing.numerics.arrays import Ints
from pricing.products.cds.pricer import CdsPricer
from pricing.supervision import checkpoint

# No trade's terms depend on a curve's levels.
_LEVELS = {"discount", "survival", "rates", "credit", "node_dates", "warnings"}
_CONVENTIONS = [field.name for field in fields(pricing.Market) if field.name not in _LEVELS]

_validate_any_kind: Validator[Booked] = Validator(Trade)
# A trade whose kind is spelt exactly is spared the union.
_VALIDATORS: dict[object, Validator[Booked]] = {
    name: Validator(kind.trade) for name, kind in KINDS.items()
}


def read_groups(trades: TradeGroups, market: RequestMarket) -> tuple[Book, dict[int, Warnings]]:
    """The book, and by row any warnings about a trade's terms. A bad trade fails alone."""
    reader = _Reader(trades, market)
    rows = reader.sound_rows()
    is_cds = np.array([type(terms) is CdsTrade for terms in reader.terms], bool)
    in_columns = is_cds[trades.group_of_trade[rows]]
    blocks = [*reader.cds_blocks(rows[in_columns]), *reader.other_blocks(rows[~in_columns])]
    book = Book(ids=trades.ids, curves=trades.curves(), blocks=blocks, errors=reader.errors)
    return book, reader.warnings


class _Reader:
    def __init__(self, trades: TradeGroups, market: RequestMarket) -> None:
        self._trades, self._market = trades, market
        self._curves = [market.curves.get(label or "") for label in trades.labels]
        self.terms = [_validated(sample) for sample in trades.samples]
        self.errors = dict(trades.errors)
        self.warnings: dict[int, Warnings] = {}

    def sound_rows(self) -> Ints:
        """Those with valid terms, on a curve that is there. The others are given their errors."""
        trades = self._trades
        is_valid = np.array([not isinstance(each, PricingError) for each in self.terms], bool)
        is_built = np.array([isinstance(each, BuiltCurve) for each in self._curves], bool)
        is_sound = is_valid[trades.group_of_trade] & is_built[trades.label_of_trade]
        for row in np.flatnonzero(~is_sound).tolist():
            if row not in self.errors:
                self.errors[row] = self._why_unsound(row)
        is_sound[list(self.errors)] = False
        return np.flatnonzero(is_sound)

    def cds_blocks(self, rows: Ints) -> list[Block]:
        """A group is read once for all the curves that have the same conventions."""
        trades = self._trades
        labels = trades.label_of_trade[rows]
        _, conventions = distinct([_conventions(curve) for curve in self._curves])
        firsts, alike = combined([trades.group_of_trade[rows], conventions[labels]], len(rows))
        positions: list[pricing.Position] = []
        position_of_trade = np.full(len(rows), -1)
        for first, own in zip(rows[firsts].tolist(), rows_by_value(alike)):
            if position := self._position(first, rows[own].tolist()):
                position_of_trade[own] = len(positions)
                positions.append(position)
        columns, errors = CdsPricer.read(positions)
        for index, error in errors.items():
            failed = position_of_trade == index
            self.errors |= dict.fromkeys(rows[failed].tolist(), error)
            position_of_trade[failed] = -1
        is_read = position_of_trade >= 0
        rows, labels, position_of_trade = rows[is_read], labels[is_read], position_of_trade[is_read]

        signed, sizes = columns.notionals[position_of_trade], trades.notionals[rows]
        notionals = np.where(np.isnan(sizes), signed, np.copysign(sizes, signed))
        asked, measures = distinct([measure_names(each.measures) for each in positions])
        measures = measures[position_of_trade]
        return [
            Block(
                curve=cast(str, trades.labels[labels[own[0]]]),
                pricer=CdsPricer,
                terms=replace(columns.take(position_of_trade[own]), notionals=notionals[own]),
                rows=rows[own],
                measures=asked[measures[own[0]]],
            )
            for own in rows_by_value(labels * len(asked) + measures)
        ]

    def other_blocks(self, rows: Ints) -> list[Block]:
        read = {row: each for row in rows.tolist() if (each := self._position(row, [row]))}
        book, book_rows = Book.of(read.values()), np.array(list(read), np.int64)
        self.errors |= {int(book_rows[row]): error for row, error in book.errors.items()}
        return [block._replace(rows=book_rows[block.rows]) for block in book.blocks]

    def _position(self, row: int, alike: list[int]) -> pricing.Position | None:
        """The trade in one row. Its error or warnings go to all the rows that are alike."""
        checkpoint()
        trades = self._trades
        group, index = trades.group_of_trade.item(row), trades.label_of_trade.item(row)
        terms, curve = cast(Booked, self.terms[group]), cast(BuiltCurve, self._curves[index])
        label, notional = cast(str, trades.labels[index]), trades.notionals.item(row)
        if label != terms.curve:
            terms = terms.model_copy(update={"curve": label})
        if not math.isnan(notional):
            terms = terms.model_copy(update={"notional": notional})
        if (stated := trades.currencies.get(group)) not in (None, curve.market.currency):
            for each in alike:
                self.errors[each] = self._other_currency(each, stated)
            return None
        try:
            position, warnings = terms.position(label, curve, self._market, trades.ids[row])
        except (PricingError, ArithmeticError) as error:
            self.errors |= dict.fromkeys(alike, as_pricing_error(error))
            return None
        if warnings:
            self.warnings |= dict.fromkeys(alike, warnings)
        return position

    def _why_unsound(self, row: int) -> PricingError:
        terms = self.terms[self._trades.group_of_trade[row]]
        if isinstance(terms, PricingError):
            return terms
        label = self._trades.labels[self._trades.label_of_trade[row]] or ""
        curve = self._market.curves.get(label)
        assert not isinstance(curve, BuiltCurve)
        return self._market.no_such_curve(label) if curve is None else curve.error

    def _other_currency(self, row: int, stated: str | None) -> PricingError:
        index = self._trades.label_of_trade[row]
        label, curve = self._trades.labels[index], cast(BuiltCurve, self._curves[index])
        currency = curve.market.currency
        return PricingError(f"The trade is in {stated}, and the curve {label} is in {currency}.")


def _validated(sample: object) -> Booked | PricingError:
    checkpoint()
    try:
        return _VALIDATORS.get(given(sample, "kind"), _validate_any_kind)(sample)
    except (PricingError, ArithmeticError) as error:
        return as_pricing_error(error)


def _conventions(curve: object) -> Hashable:
    """All of a curve that a trade's terms may depend on, such as its date and its index."""
    if not isinstance(curve, BuiltCurve):
        return None
    values = (getattr(curve.market, name) for name in _CONVENTIONS)
    return tuple(each if isinstance(each, date | str | float) else id(each) for each in values)
