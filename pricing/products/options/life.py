"""The end of an option's life: its expiry day, the days after, and its name's default."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingWarning, require
from pricing.legs.schedule import COUPON, cash_settlement_day
from pricing.market.market import Market
from pricing.products.cds.contract import SIGNS, Side
from pricing.products.life import (
    EXPIRED_BETWEEN_DATES,
    SinceTrade,
    TradeStatus,
    trade_date_warnings,
)
from pricing.products.options.checks import traded_premium_warnings
from pricing.products.options.contract import Option, Resolved
from pricing.products.pricer import Described


class EndedOptionPrice(NamedTuple):
    """In place of an `OptionPrice`, once the option has expired or its name has defaulted."""

    premium: float
    """What the option is still worth to its holder, an amount."""
    unit_premium: float
    """The same per unit notional."""
    present_value: float
    """The premium, negative for a seller."""


def status_on(option: Option, market: Market) -> TradeStatus:
    if option.expiry < market.valuation_date:
        return TradeStatus.EXPIRED
    return TradeStatus.LIVE if market.past_default is None else TradeStatus.DEFAULTED


def has_time_value(option: Option, market: Market) -> bool:
    """If not, it needs no volatility, and a surface may no longer quote one."""
    return market.valuation_date < option.expiry and market.past_default is None


def ended_details(option: Option, present_value: float) -> dict[str, Any]:
    premium = abs(present_value)
    price = EndedOptionPrice(premium, premium and premium / option.notional, present_value)
    maturity = cds_maturity(option.maturity, option.expiry)
    return {"price": price, **price._asdict(), "expiry": option.expiry, "maturity": maturity}


def stated_exercise_value(option: Option) -> float | None:
    """The side gives the sign, so a writer may state the amount with or without it."""
    stated = option.exercise_value
    return None if stated is None else SIGNS[option.side] * abs(stated) + 0.0


def settlement_discount(market: Market) -> float:
    """To the cash settlement of an exercise today."""
    day = cash_settlement_day(market.valuation_date.toordinal(), market.holidays)
    return market.discount.value(market.years_to(date.fromordinal(day)))


def require_exercisable(option: Option, maturity: date, market: Market) -> None:
    """That a market on or after the expiry day can say what exercise was worth."""
    cure = f"so what exercise was worth on {option.expiry} is not known. Give its exercise_value."
    event = market.past_default
    require(
        event is None or event.date <= option.expiry,
        f"The name defaulted after the option expired, {cure}",
        "exercise_value",
    )
    require(market.valuation_date < maturity, f"The CDS has matured too, {cure}", "exercise_value")


def estimate_warning(option: Option, market: Market) -> PricingWarning:
    detail = (
        f"The option expired on {option.expiry}, and is counted at its exercise value on the "
        f"market of {market.valuation_date}. For the amount on its expiry day, give exercise_value."
    )
    return PricingWarning(EXPIRED_BETWEEN_DATES, detail)


def settlement_details(option: Option, resolved: Resolved, value: float) -> dict[str, Any]:
    """The cash that changes hands on the expiry day, if the option is worth exercising."""
    if not value:
        return {}
    factor, strike, loss, is_payers = resolved.delivery
    cds = resolved.underlying
    protection = option.signed_notional * (1 if is_payers else -1)
    accrued = -factor * resolved.coupon * cds.schedule.item(0, COUPON)
    return {
        "exercise_side": (Side.BUY if protection > 0 else Side.SELL).value,
        "exercise_strike_upfront": protection * strike + 0.0,
        "exercise_accrued": protection * accrued + 0.0,
        "exercise_realised_loss": protection * loss + 0.0,
        "exercise_cash_settlement": protection * (strike - accrued - loss) + 0.0,
    }


def since_trade(option: Option, market: Market, present_value: Callable[[], float]) -> Described:
    """No cash moves before exercise, so all of an option's profit is in its price."""
    today, traded_on, paid = market.valuation_date, option.trade_date, option.traded_unit_premium
    warnings = trade_date_warnings(traded_on, paid is not None, today)
    has_expired = option.expiry < today
    if option.exercise_value is not None and today < option.expiry:
        detail = (
            f"exercise_value is not used until the option has expired, on {option.expiry}. It is "
            "valued as still held."
        )
        warnings += (PricingWarning("exercise_value_unused", detail),)
    if traded_on is None or paid is None or traded_on > today:
        return {}, warnings
    worth = stated_exercise_value(option) if has_expired else present_value()
    if worth is None:
        detail = (
            f"The option expired on {option.expiry}, so its profit depends on that day's market. "
            "Give the exercise_value that was answered then, or 0 if it lapsed."
        )
        worth, warnings = math.nan, (*warnings, PricingWarning("exercise_value_missing", detail))
    if option.notional:
        warnings += traded_premium_warnings(paid, abs(worth / option.notional))
    profit = SinceTrade(worth - option.signed_notional * paid, 0.0, 0.0).columns()
    return {name: None if math.isnan(each) else each for name, each in profit.items()}, warnings
