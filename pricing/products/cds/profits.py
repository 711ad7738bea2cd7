"""What CDS earn through time: between two markets, and since they were traded.

Notionals here are the original ones, negative for a seller. A single name counts as an index of
one, whose factor falls to zero when it defaults.
"""

import math
from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from pricing.curves.curve import Curve
from pricing.curves.inputs import rate_input
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.legs.flat import upfront_of_spread
from pricing.legs.integrals import STANDARD
from pricing.legs.schedule import (
    COUPON_BASIS,
    STANDARD_START,
    coupon_boundaries,
    horizon_of,
    schedule_of,
)
from pricing.market.costs import rebuild_cost
from pricing.market.index_checks import series_warnings, traded_on_warnings
from pricing.market.live_index import IndexDefault
from pricing.market.market import Market, build_discount_curve
from pricing.numerics.arrays import Floats
from pricing.products.cds.columns import TRADED_SPREAD, TRADED_UPFRONT, CdsColumns
from pricing.products.cds.lives import CdsLives
from pricing.products.cds.schedules import Schedules
from pricing.products.figures import Figures, Table
from pricing.products.life import NO_DAY, SinceTrade, trade_date_warnings
from pricing.supervision import checkpoint
from pricing.wording import Text, compose, in_bp

_SPREAD_FIELD = Text("traded_spread", "traded_spread_bp")
_UPFRONT_FIELD = Text("traded_upfront", "traded_upfront_pct")
_FORWARD_SPREAD = (
    "{field} was converted to the upfront that is due when this forward starts. That amount is "
    "taken as paid on the trade date, and is set against the forward's value today, which is "
    "discounted. For the amount that was paid, give {cure}."
)


def carry_between(terms: CdsColumns, lives: CdsLives, earlier: Market, later: Market) -> Floats:
    """A default is often recorded weeks after its event. The coupon since then is given back."""
    start, end = _last_day_of_coupon(earlier), _last_day_of_coupon(later)
    days = _factor(earlier) * lives.days_earned(start.toordinal(), end)
    for each in _index_defaults(earlier, later):
        days -= (each.weight or 0.0) * lives.days_earned(each.date.toordinal(), end)
    return _coupons(terms, days)


def paid_on_defaults(terms: CdsColumns, lives: CdsLives, earlier: Market, later: Market) -> Floats:
    """What defaults have paid that is not in the later clean upfront. `lives` are the later."""
    losses = np.zeros(len(terms.leg_terms))
    for each in _index_defaults(earlier, later):
        losses += (each.weight or 0.0) * lives.loss_on(each)
    for old, new in (
        later.index.revised_since(earlier.index) if earlier.index and later.index else ()
    ):
        was_held = (lives.trade_days != NO_DAY) & (lives.trade_days < new.removal_date.toordinal())
        losses += (new.weight or 0.0) * was_held * (lives.loss_on(new) - lives.loss_on(old))
    return terms.notionals * losses[terms.legs_of_trade] + _coupons_let_off(terms, lives, later)


def since_trade(
    terms: CdsColumns, lives: CdsLives, schedules: Schedules, market: Market, clean: Figures
) -> Table:
    today, of_trade = market.valuation_date, terms.legs_of_trade
    traded = np.full((len(terms), 2), np.nan) if terms.traded is None else terms.traded
    has_level, trade_days = np.isfinite(traded).sum(axis=1) > 0, lives.trade_days[of_trade]
    is_held = (trade_days != NO_DAY) & (trade_days <= today.toordinal())
    has_profit = has_level & is_held & ~np.isnan(clean.values)
    warnings = {
        row: trade_date_warnings(terms.leg_terms[of_trade[row]].trade_date, has_level[row], today)
        for row in np.flatnonzero(~is_held & (has_level | (trade_days != NO_DAY))).tolist()
    }
    if market.index is not None:
        for row in np.flatnonzero(is_held & ~has_profit).tolist():
            warnings[row] = series_warnings(market.index, date.fromordinal(trade_days[row]))
    if not has_profit.any():
        return Table({}, warnings=warnings)

    upfronts = np.where(has_profit, traded[:, TRADED_UPFRONT], np.nan)
    converter = _SpreadConverter(terms, lives, schedules, market)
    for row in np.flatnonzero(has_profit & np.isnan(upfronts)).tolist():
        upfronts[row], warnings[row] = converter.upfront(row, traded.item(row, TRADED_SPREAD))
    if market.index is not None:
        for row in np.flatnonzero(has_profit).tolist():
            traded_on = date.fromordinal(trade_days[row])
            warnings[row] = warnings.get(row, ()) + traded_on_warnings(market, traded_on)

    factors, days, losses = _history(lives, market)
    settling = clean.values * (market.past_default is not None)
    defaults = terms.notionals * losses[of_trade] + _coupons_let_off(terms, lives, market)
    profit = SinceTrade(
        price_pnl=clean.values - settling - terms.notionals * factors[of_trade] * upfronts,
        carry=np.where(has_profit, _coupons(terms, days), np.nan),
        defaults=np.where(has_profit, defaults + settling, np.nan),
    )
    return Table(dict(profit.columns()), warnings={r: own for r, own in warnings.items() if own})


def conversion_cost(terms: CdsColumns, market: Market) -> float:
    """Of turning traded spreads into upfronts."""
    if terms.traded is None:
        return 0.0
    return int(np.isfinite(terms.traded[:, TRADED_SPREAD]).sum()) * rebuild_cost(market)


def _history(lives: CdsLives, market: Market) -> tuple[Floats, Floats, Floats]:
    """By schedule: the factor on the trade date, and since then an index's coupon days and loss."""
    end = _last_day_of_coupon(market)
    whole = lives.days_earned(lives.trade_days, end)
    factors, losses = np.full(len(whole), _factor(market)), np.zeros(len(whole))
    days = factors * whole
    for each in market.index.defaults if market.index else ():
        weights = (each.weight or 0.0) * (each.removal_date.toordinal() > lives.trade_days)
        factors += weights
        days += weights * lives.days_earned(lives.trade_days, each.date)
        losses += weights * lives.loss_on(each)
    return np.minimum(factors, 1.0), days, losses


def _coupons(terms: CdsColumns, days: Floats) -> Floats:
    """The gain from so many days of coupon on each schedule."""
    return -terms.notionals * terms.coupons * days[terms.legs_of_trade] / COUPON_BASIS


def _coupons_let_off(terms: CdsColumns, lives: CdsLives, market: Market) -> Floats | float:
    """Carry runs to the event, but some legs do not pay the last of it."""
    if market.past_default is None:
        return 0.0
    return -_coupons(terms, 1.0 * lives.accrued_to_default()[1] * ~lives.pays_accrued)


def _factor(market: Market) -> float:
    return 1.0 if market.index is None else market.index.factor


def _last_day_of_coupon(market: Market) -> date:
    return market.valuation_date if market.default is None else market.default.date


def _index_defaults(earlier: Market, later: Market) -> Sequence[IndexDefault]:
    if earlier.index is None or later.index is None:
        return ()
    return later.index.defaults_since(earlier.index)


class _SpreadConverter:
    """The standard conversion on each trade date, with today's rate inputs and recovery."""

    def __init__(
        self, terms: CdsColumns, lives: CdsLives, schedules: Schedules, market: Market
    ) -> None:
        self._terms, self._lives, self._market = terms, lives, market
        self._losses = 1 - schedules.recoveries(market.recovery)
        self._discount = cache(self._discount_on)

    def upfront(self, row: int, spread: float) -> tuple[float, Warnings]:
        checkpoint()
        schedule, holidays = self._terms.legs_of_trade[row], self._market.holidays
        own, traded = self._terms.leg_terms[schedule], self._lives.trade_days.item(schedule)
        begins = own.forward_start.toordinal() if own.forward_start else traded
        first_day = own.accrual_start.toordinal() if own.accrual_start else STANDARD_START
        maturity, day = self._lives.maturities.item(schedule), date.fromordinal(traded)
        boundaries = coupon_boundaries(begins, maturity, first_day, holidays)
        rows = schedule_of(boundaries, traded, begins, holidays)
        try:
            discount = self._discount(day).knots(horizon_of(rows))
        except PricingError:
            upfront = math.nan
        else:
            loss, coupon = self._losses.item(schedule), self._terms.coupons.item(row)
            upfront = upfront_of_spread(rows, STANDARD, discount, loss, coupon, spread)
        template = (
            "{field} of {spread} gives no upfront on {day}, so the profit since trade is not known."
            if math.isnan(upfront)
            else "{field} of {spread} was converted on {day} with today's rates and recovery."
        ) + " For the exact amount, give {cure}."
        detail = compose(
            template, field=_SPREAD_FIELD, spread=in_bp(spread), day=day, cure=_UPFRONT_FIELD
        )
        if self._market.valuation_date.toordinal() < begins and not math.isnan(upfront):
            detail = compose(_FORWARD_SPREAD, field=_SPREAD_FIELD, cure=_UPFRONT_FIELD)
            return upfront, (PricingWarning("traded_spread_converted", detail),)
        is_exact = day == self._market.valuation_date and not math.isnan(upfront)
        return upfront, () if is_exact else (PricingWarning("traded_spread_converted", detail),)

    def _discount_on(self, day: date) -> Curve:
        market = self._market
        rates = rate_input(market.rates).rolled(market.valuation_date, day, market.discount)
        return build_discount_curve(rates, valuation_date=day, currency=market.currency)
