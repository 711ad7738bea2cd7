"""Vega by the quoted expiries of a surface."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, cast

import numpy as np

from pricing.engine.measure import Measure, Measured
from pricing.engine.revaluation import Revaluation, checked
from pricing.market.data import Move
from pricing.products.figures import Buckets
from pricing.products.options.pricer import OptionPricer


class VegaBucket(NamedTuple):
    expiry: date
    volatility_of: str
    """It keeps the vegas of price and of spread volatilities apart in a sum."""

    @property
    def label(self) -> str:
        return f"{self.expiry}" + ("" if self.volatility_of == "spread" else "_of_price")


@dataclass(frozen=True, kw_only=True)
class VegaByExpiry(Measure):
    """Each expiry has its share in a move of the option's volatility, so they add up to vega."""

    move: Move

    def measure(self, trades: Revaluation) -> Measured:
        pricer, rows = cast(OptionPricer[Any], trades.pricer), trades.rows.tolist()
        vega = checked(lambda: trades.change((), self.move), pricer.count, trades.rows)
        shares = {
            row: {VegaBucket(*key): share for key, share in pricer.expiry_shares(row).items()}
            for row in rows
        }
        buckets = sorted({bucket for own in shares.values() for bucket in own})
        values = np.full((pricer.count, len(buckets)), np.nan)
        for row in rows:
            values[row] = [vega.values[row] * shares[row].get(each, 0.0) + 0.0 for each in buckets]
        return Measured(Buckets("vega", buckets, values), vega.errors)
