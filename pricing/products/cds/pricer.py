"""What CDS are worth, in the figures that the market's calculators show."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any, cast

import numpy as np

from pricing.dates.days import DAYS_PER_YEAR, as_datetime64, following
from pricing.dates.tenors import rough_years
from pricing.errors import PricingError, Warnings
from pricing.lazy import lazy
from pricing.legs.schedule import COUPON_BASIS, PAY, coupon_boundaries
from pricing.market.cds_quotes import no_coupon
from pricing.market.costs import legs_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.stack import CurveStack
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.checks import date_warnings
from pricing.products.cds.columns import CdsColumns, cds_columns
from pricing.products.cds.contract import AnyCds
from pricing.products.cds.index_trades import IndexTrades, with_index_terms
from pricing.products.cds.results import Cashflow, CdsPrice
from pricing.products.cds.schedules import (
    ACCRUAL_START,
    FIRST_ROW,
    MATURITY,
    TRADE_DAY,
    lay_out,
)
from pricing.products.figures import Column, Errors, Figures, Table, entries
from pricing.products.position import Position
from pricing.products.pricer import Pricer
from pricing.units import HIGHEST_USUAL_COUPON, coupon_warnings

_TRADES_LIKE_A_YEAR = 10  # array arithmetic on so many trades takes as long as a year of legs


class CdsPricer(Pricer[CdsColumns]):
    """Values each distinct schedule once, and the trades as arrays."""

    details_cost = 6.0
    takes_stacks = True

    def __init__(self, terms: CdsColumns, curve: str, data: MarketData) -> None:
        super().__init__(terms, curve, data)
        index = self.market.index
        self.terms = terms = terms if index is None else with_index_terms(terms, index)
        self.schedules, failed = lay_out(terms.leg_terms, self.market)
        self.errors = _errors_by_row(terms, failed)
        self._notionals = terms.notionals
        if self.errors:
            self._notionals = terms.notionals.copy()
            self._notionals[list(self.errors)] = np.nan
        self._has_forwards = any(each.forward_start for each in terms.leg_terms)

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[CdsColumns, Errors]:
        return cds_columns([cast(AnyCds, position.contract) for position in positions])

    @classmethod
    def cost(cls, terms: CdsColumns, market: Market) -> float:
        today = market.valuation_date
        years = [rough_years(today, each.maturity, each.forward_start) for each in terms.leg_terms]
        return legs_cost(market, sum(years) + len(years) + len(terms) / _TRADES_LIKE_A_YEAR)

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
            "maturity": as_datetime64(days[:, MATURITY]),
            "step_in_date": as_datetime64(days[:, TRADE_DAY] + 1),
            "cash_settlement_date": as_datetime64(settlement.astype(np.int64)),
            "accrual_start": as_datetime64(days[:, ACCRUAL_START]),
        }
        if self._has_forwards:
            has_start = np.array([each.forward_start is not None for each in terms.leg_terms])
            columns["forward_value"] = np.where(
                has_start[terms.legs_of_trade], clean * weight, np.nan
            )
        warnings = self._warnings()
        if market.index is not None:
            about_the_index, more = self._index_trades.details(market, market.index)
            columns |= about_the_index
            warnings |= {row: warnings.get(row, ()) + own for row, own in more.items()}
        return Table(columns, self.errors, warnings)

    def values(self, data: MarketData, rows: Ints) -> Figures:
        market = data.item(Market, self.curve)
        protection, annuity, weight = self._legs(market)
        clean = self._clean_upfronts(market, protection, annuity)
        return Figures(self._present_values(clean, weight), self.errors)

    def stacked_values(self, data: MarketData, curves: CurveStack) -> Floats:
        legs = self.schedules.stacked_legs(curves).take(self.terms.legs_of_trade, axis=2)
        protection, annuity, weight = legs
        clean = self._clean_upfronts(data.item(Market, self.curve), protection, annuity)
        return self._present_values(clean, weight)

    def clean_values(self, data: MarketData, rows: Ints) -> Figures:
        """The clean upfront, or the loss after a default. A forward's is valued today."""
        market = data.item(Market, self.curve)
        protection, annuity, weight = self._legs(market)
        clean = self._clean_upfronts(market, protection, annuity)
        if self._has_forwards:
            clean = np.where(self._starts_later(), clean * weight, clean)
        return Figures(clean, self.errors)

    def clean_upfronts(self, market: Market) -> Floats:
        protection, annuity, _ = self._legs(market)
        return self._clean_upfronts(market, protection, annuity)

    def cashflows(self, row: int) -> list[Cashflow]:
        """The coupons still to be paid, the current one in full."""
        market, days = self.market, self.schedules.days[self.terms.legs_of_trade[row]].tolist()
        boundaries = coupon_boundaries(
            days[TRADE_DAY], days[MATURITY], days[ACCRUAL_START], market.holidays
        )
        yearly_premium = float(self._notionals[row] * self.terms.coupons[row])
        flows = []
        for first, stop in pairwise(boundaries.tolist()):
            last_day = date.fromordinal(stop - 1)
            pay_date = date.fromordinal(following(min(stop, days[MATURITY]), market.holidays))
            flows.append(
                Cashflow(
                    first_day=date.fromordinal(first),
                    last_day=last_day,
                    days=stop - first,
                    pay_date=pay_date,
                    amount=yearly_premium * (stop - first) / COUPON_BASIS,
                    discount_factor=market.discount.value(market.years_to(pay_date)),
                    survival_probability=market.survival.value(market.years_to(last_day)),
                )
            )
        return flows

    @classmethod
    def price_objects(cls, columns: dict[str, Column]) -> Sequence[Any]:
        by_field = (entries(columns[name]) for name in CdsPrice._fields)
        return list(map(CdsPrice._make, zip(*by_field)))

    def _warnings(self) -> dict[int, Warnings]:
        today, index = self.market.valuation_date, self.market.index
        is_named = index is not None and index.series is not None  # it checks the dates itself
        by_legs = [() if is_named else date_warnings(each, today) for each in self.terms.leg_terms]
        legs_of_trade, coupons = self.terms.legs_of_trade, self.terms.coupons
        if not any(by_legs) and coupons.max(initial=0.0) < HIGHEST_USUAL_COUPON:
            return {}
        by_row = enumerate(
            by_legs[legs] + coupon_warnings(coupon)
            for legs, coupon in zip(legs_of_trade.tolist(), coupons.tolist())
        )
        return {row: warnings for row, warnings in by_row if warnings and row not in self.errors}

    @lazy
    def _index_trades(self) -> IndexTrades:
        return IndexTrades(self.terms, self.schedules, self.errors)

    def _legs(self, market: Market) -> Floats:
        return self.schedules.legs(market).take(self.terms.legs_of_trade, axis=1)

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
        own = accrued_days[self.terms.legs_of_trade]
        return own, self._notionals * self.terms.coupons * own / COUPON_BASIS + 0.0

    def _present_values(self, clean: Floats, weight: Floats) -> Floats:
        """A forward is still to be handed its accrued premium, so its value is the clean one."""
        accrued = self._accrued()[1]
        if self._has_forwards:
            accrued = accrued * ~self._starts_later()
        return (clean - accrued) * weight

    def _starts_later(self) -> np.ndarray[Any, np.dtype[np.bool_]]:
        trade_days: Ints = self.schedules.days[self.terms.legs_of_trade, TRADE_DAY]
        return trade_days > self.market.valuation_date.toordinal()


def _errors_by_row(terms: CdsColumns, of_schedules: dict[int, PricingError]) -> Errors:
    errors = {}
    if math.isnan(terms.coupons.sum()):
        rows = np.flatnonzero(np.isnan(terms.coupons)).tolist()
        errors = dict.fromkeys(rows, no_coupon("A CDS"))
    if of_schedules:
        schedules = enumerate(terms.legs_of_trade.tolist())
        errors |= {row: of_schedules[own] for row, own in schedules if own in of_schedules}
    return errors
