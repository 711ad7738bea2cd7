"""Many strikes of one index option under a lognormal method, without a contract for each.

A move in spreads reaches such an option through its forward alone. So its delta is the forward's
times the premium's slope in the forward, and no curve is bumped for each strike.
"""

from dataclasses import replace
from typing import NamedTuple

from pricing.market.market import Market
from pricing.models.base import PAYER, RECEIVER, Model
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.methods import IndexMethod
from pricing.products.options.strikes import Strike
from pricing.products.options.surface import Reading, VolatilitySurface
from pricing.products.options.underlyings import Underlyings
from pricing.surfaces.formulas import LognormalPrice, Pedersen
from pricing.surfaces.quotes import Sticky
from pricing.surfaces.reading import SmileReading, live_level

_FORMULAS = {IndexMethod.PEDERSEN: Pedersen, IndexMethod.FORWARD_PRICE: LognormalPrice}
_FORWARD_STEP = 1e-8  # per unit notional: small enough for a one-sided difference


class Rung(NamedTuple):
    payer: float
    receiver: float
    volatility: float
    payer_slope: float
    """The payer's delta as a share of the forward's. The receiver's is 1 less."""


def has_ladder(option: IndexOption, model: Model | VolatilitySurface) -> bool:
    is_lognormal = isinstance(model, Black | VolatilitySurface) and option.method in _FORMULAS
    return is_lognormal and option.coupon is not None


class Ladder:
    def __init__(
        self,
        option: IndexOption,
        market: Market,
        underlyings: Underlyings,
        *,
        volatility: float,
        reading: Reading | None,
    ) -> None:
        """`volatility` holds at every strike, unless there is a surface's `reading`."""
        resolved = option.resolve(market, underlyings)
        formula = _FORMULAS[option.method](resolved.underlying, float(resolved.coupon))
        gap = resolved.payoff.forward_upfront - formula.curve_forward
        self._today, self._moved = (
            replace(formula, gap=gap + step) for step in (0.0, _FORWARD_STEP)
        )
        self._state, self._volatility = resolved.option.index, volatility
        self._state_as_quoted = option.index  # before any default that awaits its auction
        self._reading = reading if isinstance(reading, SmileReading) else None

    def rung(self, strike: Strike) -> Rung:
        formula = self._today
        upfront = formula.level(strike)
        level, quoted = (live_level(upfront, each) for each in (self._state, self._state_as_quoted))
        volatility = self._reading.smile.volatility(quoted) if self._reading else self._volatility
        time_value = formula.time_value(level, volatility)
        payer, receiver = (
            time_value + formula.intrinsic(side, level) for side in (PAYER, RECEIVER)
        )
        moved = self._moved.value(PAYER, level, self._moved_volatility(quoted, volatility))
        scale = self._state.factor * formula.discount
        return Rung(scale * payer, scale * receiver, volatility, (moved - payer) / _FORWARD_STEP)

    def _moved_volatility(self, level: float, volatility: float) -> float:
        reading = self._reading
        if reading is None or reading.fitted.quoted.sticky == Sticky.STRIKE:
            return volatility
        quoted = reading.smile.formula
        step = _FORWARD_STEP * self._state.factor / self._state_as_quoted.factor
        return reading.at_moneyness(replace(quoted, gap=quoted.gap + step).moneyness(level))
