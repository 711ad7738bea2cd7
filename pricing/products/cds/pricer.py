"""What CDS are worth, in the figures that the market's calculators show."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter
from typing import Any, cast

import numpy as np

from pricing.dates.days import DAYS_PER_YEAR, as_datetime64
from pricing.dates.tenors import rough_years
from pricing.errors import PricingError
from pricing.lazy import lazy
from pricing.legs.schedule import COUPON_BASIS, PAY
from pricing.market.cds_quotes import no_coupon
from pricing.market.costs import legs_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.stack import CurveStack
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.cashflows import coupons_left
from pricing.products.cds.checks import trade_warnings
from pricing.products.cds.columns import CdsColumns, cds_columns
from pricing.products.cds.contract import AnyCds
from pricing.products.cds.index_trades import IndexTrades, with_index_terms
from pricing.products.cds.lives import CdsLives
from pricing.products.cds.profits import (
    carry_between,
    conversion_cost,
    paid_on_defaults,
    since_trade,
)
from pricing.products.cds.results import Cashflow, CdsPrice
from pricing.products.cds.schedules import (
    ACCRUAL_START,
    AGREED_MATURITY,
    ANNUITY,
    FIRST_ROW,
    PROTECTION,
    SETTLEMENT_WEIGHT,
    TRADE_DAY,
    lay_out,
)
from pricing.products.figures import Column, Errors, Figures, Table, entries
from pricing.products.life import TradeStatus, as_days
from pricing.products.position import Position
from pricing.products.pricer import Pricer

_TRADES_LIKE_A_YEAR = 10  # array arithmetic on so many trades takes as long as a year of legs
_LIVE = np.array([TradeStatus.LIVE.value], object)


class CdsPricer(Pricer[CdsColumns]):
    """Values each distinct schedule once, and the trades as arrays."""

    details_cost = 6.0
    takes_stacks = True

    def __init__(self, terms: CdsColumns, curve: str, data: MarketData) -> None:
        super().__init__(terms, curve, data)
        index, self._given = self.market.index, terms
        self.terms = terms = terms if index is None else with_index_terms(terms, index)
        self.schedules, failed = lay_out(terms.leg_terms, self.market)
        self.errors = _errors_by_row(terms, failed)
        self._notionals = terms.notionals
        if self.errors:
            self._notionals = terms.notionals.copy()
            self._notionals[list(self.errors)] = np.nan
        self._is_dated = any(map(attrgetter("trade_date"), terms.leg_terms))
        self._later: dict[Hashable, CdsPricer] = {}
        self._has_ended = (self._is_dated or self.market.past_default is not None) and bool(
            self.lives.has_ended.any()
        )
        if self._has_ended:
            is_held = ~self.lives.has_ended | self.lives.is_settling
            self._notionals = self._notionals * is_held[terms.legs_of_trade]

    @lazy
    def lives(self) -> CdsLives:
        return CdsLives(self.terms.leg_terms, self.schedules, self.market)

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[CdsColumns, Errors]:
        return cds_columns([cast(AnyCds, position.contract) for position in positions])

    @classmethod
    def cost(cls, terms: CdsColumns, market: Market) -> float:
        today = market.valuation_date
        years = [rough_years(today, each.maturity, each.forward_start) for each in terms.leg_terms]
        legs = legs_cost(market, sum(years) + len(years) + len(terms) / _TRADES_LIKE_A_YEAR)
        return legs + conversion_cost(terms, market) / cls.details_cost

    def details(self) -> Table:
        terms, schedules, market = self.terms, self.schedules, self.market
        protection, annuity, weight = self._legs(market)
        upfronts = protection - terms.coupons * annuity
        clean = self._notionals * upfronts + 0.0
        accrued_days, accrued = self._accrued()
        days = schedules.days[terms.legs_of_trade]
        years_to_settlement = schedules.rows[days[:, FIRST_ROW], PAY]
        settlement = market.valuation_date.toordinal() + np.rint(
            DAYS_PER_YEAR * years_to_settlement
        )
        columns: dict[str, Column] = {
            "clean_upfront": clean,
            "accrued": accrued,
            "cash_settlement": clean - accrued,
            "present_value": self._present_values(clean, weight),
            "clean_price": 100 * (1 - upfronts),
            "par_spread": protection / np.where(annuity > 0, annuity, np.nan),
            "quoted_spread": schedules.quoted_spreads(
                market, terms.legs_of_trade, terms.coupons, upfronts
            ),
            "accrued_days": accrued_days,
            "maturity": as_datetime64(days[:, AGREED_MATURITY]),
            "step_in_date": as_datetime64(days[:, TRADE_DAY] + 1),
            "cash_settlement_date": as_datetime64(settlement.astype(np.int64)),
            "accrual_start": as_datetime64(days[:, ACCRUAL_START]),
        }
        if self._has_ended:
            has_ended, starts = self.lives.has_ended, self.lives.accrued_to_default()[0]
            columns["quoted_spread"][has_ended[terms.legs_of_trade]] = np.nan  # type: ignore[index]
            starts = np.where(has_ended, starts, schedules.days[:, ACCRUAL_START])
            columns["accrual_start"] = as_datetime64(starts[terms.legs_of_trade])
        if self._has_forwards:
            starts_on = (each.forward_start or date.min for each in terms.leg_terms)
            has_start = np.array([day >= market.valuation_date for day in starts_on])
            columns["forward_value"] = np.where(
                has_start[terms.legs_of_trade], clean * weight, np.nan
            )
        warnings = trade_warnings(terms, market, failed=self.errors)
        if market.index is not None:
            about_the_index, more = self._index_trades.details(market, market.index)
            columns |= about_the_index
            warnings |= {row: warnings.get(row, ()) + own for row, own in more.items()}
        return Table(columns, self.errors, warnings)

    def values(self, data: MarketData, rows: Ints) -> Figures:
        market = data.item(Market, self.curve)
        if (later := self._on(market)) is not self:
            return later.values(data, rows)
        protection, annuity, weight = self._legs(market)
        clean = self._clean_upfronts(market, protection, annuity)
        return Figures(self._present_values(clean, weight), self.errors)

    def stacked_values(self, data: MarketData, curves: CurveStack, *, clean: bool) -> Floats:
        market = data.item(Market, self.curve)
        protection, annuity, weight = self._by_trade(self.schedules.stacked_legs(curves))
        upfronts = self._clean_upfronts(market, protection, annuity)
        return (self._clean_values if clean else self._present_values)(upfronts, weight)

    def clean_values(self, data: MarketData, rows: Ints) -> Figures:
        """The clean upfront, or the loss after a default. A forward's is valued today."""
        market = data.item(Market, self.curve)
        if (later := self._on(market)) is not self:
            return later.clean_values(data, rows)
        protection, annuity, weight = self._legs(market)
        clean = self._clean_upfronts(market, protection, annuity)
        return Figures(self._clean_values(clean, weight), self.errors)

    def marks(self, data: MarketData, rows: Ints) -> Figures:
        market = data.item(Market, self.curve)
        paid = paid_on_defaults(self._holdings, self._on(market).lives, self.market, market)
        return self.clean_values(data, rows) + Figures(paid)

    def carry(self, data: MarketData, rows: Ints) -> Figures:
        market = data.item(Market, self.curve)
        return Figures(carry_between(self._holdings, self.lives, self.market, market), self.errors)

    def statuses(self, data: MarketData, rows: Ints) -> Table:
        later = self._on(data.item(Market, self.curve))
        if not later._has_ended:
            return Table({"status": _LIVE.repeat(self.count)})
        return Table({"status": later.lives.statuses[self.terms.legs_of_trade]})

    def since_trade(self) -> Table:
        if not self._is_dated and self.terms.traded is None:
            return Table({})
        clean = self.clean_values(self.data, np.arange(self.count))
        return since_trade(self._holdings, self.lives, self.schedules, self.market, clean)

    @classmethod
    def trade_days(cls, terms: CdsColumns) -> Ints:
        return as_days(each.trade_date for each in terms.leg_terms)[terms.legs_of_trade]

    def clean_upfronts(self, market: Market) -> Floats:
        legs = self._legs(market)
        return self._clean_upfronts(market, legs[PROTECTION], legs[ANNUITY])

    def cashflows(self, row: int) -> list[Cashflow]:
        """The coupons still to be paid, the current one in full."""
        if self._has_ended and self.lives.has_ended[self.terms.legs_of_trade[row]]:
            return []
        days = self.schedules.days[self.terms.legs_of_trade[row]].tolist()
        yearly_premium = float(self._notionals[row] * self.terms.coupons[row])
        return coupons_left(days, yearly_premium, self.market)

    @classmethod
    def price_objects(cls, columns: dict[str, Column]) -> Sequence[Any]:
        by_field = (entries(columns[name]) for name in CdsPrice._fields)
        return list(map(CdsPrice._make, zip(*by_field)))

    @lazy
    def _has_forwards(self) -> bool:
        return any(each.forward_start for each in self.terms.leg_terms)

    @lazy
    def _index_trades(self) -> IndexTrades:
        has_ended = self.lives.has_ended[self.terms.legs_of_trade] if self._has_ended else ()
        left_out = {*self.errors, *np.flatnonzero(has_ended).tolist()}
        return IndexTrades(self.terms, self.schedules, left_out)

    @lazy
    def _holdings(self) -> CdsColumns:
        """With the index's coupons, but the original notionals."""
        return replace(self._given, coupons=self.terms.coupons)

    def _on(self, market: Market) -> "CdsPricer":
        """The pricer of the same contracts on the day of this market, after its defaults."""
        own = self.market
        is_same_day = (
            market.valuation_date == own.valuation_date and market.holidays is own.holidays
        )
        if is_same_day and market.index is own.index and market.default is own.default:
            return self  # as after any bump
        key = _day_of(market)
        if key == _day_of(own):
            return self
        if key not in self._later:
            today, maturities = self.market.valuation_date, self.lives.maturities.tolist()
            held = [
                each._replace(maturity=date.fromordinal(day), trade_date=each.trade_date or today)
                for each, day in zip(self.terms.leg_terms, maturities)
            ]
            terms = replace(self._holdings, leg_terms=held)
            self._later[key] = CdsPricer(terms, self.curve, MarketData({self.curve: market}))
        return self._later[key]

    def _legs(self, market: Market) -> Floats:
        return self._by_trade(self.schedules.legs(market))

    def _by_trade(self, legs: Floats) -> Floats:
        """From figures whose last index is the schedule."""
        if self._has_ended:  # all that is left of them is any loss, which is due now
            event, has_ended = self.market.past_default, self.lives.has_ended
            legs[PROTECTION][..., has_ended] = (
                self.lives.loss_on(event)[has_ended] if event else 0.0
            )
            legs[ANNUITY][..., has_ended], legs[SETTLEMENT_WEIGHT][..., has_ended] = 0.0, 1.0
        return legs.take(self.terms.legs_of_trade, axis=-1)

    def _clean_upfronts(self, market: Market, protection: Floats, annuity: Floats) -> Floats:
        if market.index is not None and market.index.members.differ_from_the_quotes:
            return self._notionals * self._index_trades.upfronts(market, market.index)
        if market.default is None:
            return self._notionals * (protection - self.terms.coupons * annuity)
        losses = 1 - self.schedules.recoveries(market.default.recovery)[self.terms.legs_of_trade]
        return self._notionals * losses * ~self._starts_later()

    def _accrued(self) -> tuple[Ints, Floats]:
        """Each trade's accrued days, up to step-in, and the amount."""
        days = self.schedules.days
        accrued_days = np.maximum(days[:, TRADE_DAY] + 1 - days[:, ACCRUAL_START], 0)
        if self._has_ended:
            to_default = self.lives.accrued_to_default()[1] * self.lives.pays_accrued
            accrued_days = np.where(self.lives.has_ended, to_default, accrued_days)
        own = accrued_days[self.terms.legs_of_trade]
        return own, self._notionals * self.terms.coupons * own / COUPON_BASIS + 0.0

    def _clean_values(self, clean: Floats, weight: Floats) -> Floats:
        return (
            np.where(self._starts_later(), clean * weight, clean) if self._has_forwards else clean
        )

    def _present_values(self, clean: Floats, weight: Floats) -> Floats:
        """A forward is still to be handed its accrued premium, so its value is the clean one."""
        accrued = self._accrued()[1]
        if self._has_forwards:
            accrued = accrued * ~self._starts_later()
        return (clean - accrued) * weight

    def _starts_later(self) -> np.ndarray[Any, np.dtype[np.bool_]]:
        trade_days: Ints = self.schedules.days[self.terms.legs_of_trade, TRADE_DAY]
        return trade_days > self.market.valuation_date.toordinal()


def _day_of(market: Market) -> Hashable:
    """All of a market that settles which flows a contract has left."""
    factor = market.index and market.index.factor
    return market.valuation_date, market.holidays.tobytes(), factor, market.past_default


def _errors_by_row(terms: CdsColumns, of_schedules: dict[int, PricingError]) -> Errors:
    without_coupon = np.isnan(terms.coupons).nonzero()[0].tolist()
    errors = dict.fromkeys(without_coupon, no_coupon("A CDS")) if without_coupon else {}
    if of_schedules:
        schedules = enumerate(terms.legs_of_trade.tolist())
        errors |= {row: of_schedules[own] for row, own in schedules if own in of_schedules}
    return errors
