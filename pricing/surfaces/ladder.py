"""Many strikes of one index option under a lognormal method, without a contract for each.

A move in spreads reaches such an option through its forward alone. So its delta is the forward's
times the premium's slope in the forward, and no curve is bumped for each strike.
"""

from dataclasses import replace
from typing import NamedTuple

from pricing.market.market import Market
from pricing.models.base import Model
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.methods import IndexMethod
from pricing.products.options.contract import Strike, Underlyings
from pricing.products.options.surface import Reading, VolatilitySurface
from pricing.surfaces.formulas import PAYER, RECEIVER, Formula, LognormalPrice, Pedersen
from pricing.surfaces.quotes import Sticky
from pricing.surfaces.reading import SmileReading, live_level

_FORMULAS = {IndexMethod.PEDERSEN: Pedersen, IndexMethod.FORWARD_PRICE: LognormalPrice}
_FORWARD_STEP = 1e-6  # per unit notional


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
        self._today, self._up, self._down = (
            replace(formula, gap=gap + step) for step in (0.0, _FORWARD_STEP, -_FORWARD_STEP)
        )
        self._state, self._volatility = resolved.option.index, volatility
        self._state_as_quoted = option.index  # before any default that awaits its auction
        self._reading = reading if isinstance(reading, SmileReading) else None

    def rung(self, strike: Strike) -> Rung:
        formula = self._today
        upfront = formula.level(strike)
        level, quoted = (live_level(upfront, each) for each in (self._state, self._state_as_quoted))
        volatility = self._reading.smile.volatility(quoted) if self._reading else self._volatility
        time_value, scale = (
            formula.time_value(level, volatility),
            self._state.factor * formula.discount,
        )
        payer, receiver = (
            scale * (time_value + formula.intrinsic(side, level)) for side in (PAYER, RECEIVER)
        )
        up, down = (
            moved.value(PAYER, level, self._volatility_on(moved, quoted, volatility))
            for moved in (self._up, self._down)
        )
        return Rung(payer, receiver, volatility, (up - down) / (2 * _FORWARD_STEP))

    def _volatility_on(self, moved: Formula, level: float, volatility: float) -> float:
        reading = self._reading
        if reading and reading.fitted.quoted.sticky == Sticky.MONEYNESS:
            quoted = reading.smile.formula
            shifted = replace(quoted, gap=quoted.gap + moved.gap - self._today.gap)
            return reading.at_moneyness(shifted.moneyness(level))
        return volatility
