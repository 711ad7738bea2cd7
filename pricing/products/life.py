"""What every product says of a trade's life: where it stands, and what it has made."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Generic, TypeVar

import numpy as np

from pricing.errors import PricingWarning, Warnings
from pricing.numerics.arrays import Floats, Ints

Amount = TypeVar("Amount", float, Floats)

TRADE_DATE_AHEAD, EXPIRED_BETWEEN_DATES = "trade_date_ahead", "expired_between_dates"

NO_DAY = 0
"""In an array of ordinals, for a date that is not given. It is before every other."""


class TradeStatus(StrEnum):
    """Where a trade stands in its life."""

    LIVE = "live"
    MATURED = "matured"
    EXPIRED = "expired"
    DEFAULTED = "defaulted"


@dataclass(frozen=True)
class SinceTrade(Generic[Amount]):
    """The profit of one trade or of many. It is undiscounted, and NaN where it is not known."""

    price_pnl: Amount
    carry: Amount
    defaults: Amount

    def columns(self) -> dict[str, Amount]:
        figures = vars(self) | {"pnl": self.price_pnl + self.carry + self.defaults}
        return {f"since_trade_{name}": value + 0.0 for name, value in figures.items()}


def as_days(dates: Iterable[date | None]) -> Ints:
    return np.array([each.toordinal() if each else NO_DAY for each in dates], np.int64)


def trade_date_warnings(trade_date: date | None, has_level: bool, today: date) -> Warnings:
    """Why a trade that seems to ask for its profit since trade has none."""
    if trade_date is None and has_level:
        detail = "A traded level needs its trade_date, so no profit since trade is given."
        return (PricingWarning("trade_date_missing", detail),)
    if trade_date is not None and trade_date > today:
        detail = (
            f"trade_date {trade_date} is after the valuation date {today}. The trade has made "
            "nothing yet, and any value is as if it were held already."
        )
        return (PricingWarning(TRADE_DATE_AHEAD, detail),)
    return ()
