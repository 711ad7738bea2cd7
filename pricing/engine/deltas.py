"""An option's delta and gamma: how its value moves with that of its hedge.

They are derivatives, from central differences. A step of 1 bp would not do: close to expiry, an
investment-grade spread is only expected to move by about that much.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from pricing.engine.measure import OneFigure, own_quotes
from pricing.engine.revaluation import Moves, Revaluation
from pricing.errors import PricingError
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.moves import ShiftSpreads
from pricing.products.figures import Figures
from pricing.products.options.pricer import OptionPricer

GAMMA_SHIFT = 10 * BASIS_POINT

_LEAST_HEDGE_DURATION = 1e-8  # years; below it, the hedge's change is rounding


@dataclass(frozen=True, kw_only=True)
class HedgeMeasure(OneFigure):
    per_unit: bool = False
    """Whether it is a share of the option's live notional, and not an amount of the hedge."""

    @abstractmethod
    def with_step(self, trades: Revaluation, step: float) -> Figures: ...

    def figures(self, trades: Revaluation) -> Figures:
        pricer = _option_pricer(trades)
        rows = pricer.live_rows(trades.rows)
        steps = pricer.spread_steps(rows)[rows]
        figures = Figures(np.zeros(pricer.count))
        figures.values[rows] = np.nan  # an option that has ended has no delta left
        for step in sorted(set(steps.tolist())):
            alike = trades.only(rows[steps == step])
            figures = figures.filled_from(self.with_step(alike, step))
        return figures * (1 / pricer.live_notionals(trades.rows)) if self.per_unit else figures


class Delta(HedgeMeasure):
    def with_step(self, trades: Revaluation, step: float) -> Figures:
        return _delta(trades, 0.0, step)


class Gamma(HedgeMeasure):
    """The change in delta when spreads are 10 bp wider."""

    def with_step(self, trades: Revaluation, step: float) -> Figures:
        curve = trades.pricer.curve
        direction = trades.either_way(
            self.name, own_quotes(curve), lambda sign: ShiftSpreads(curve, sign * GAMMA_SHIFT)
        ).direction
        wider = _delta(trades, direction * GAMMA_SHIFT, step)
        return (wider - _delta(trades, 0.0, step)) * direction


class LocalGamma(HedgeMeasure):
    """The rate at which delta changes today, for each basis point."""

    def with_step(self, trades: Revaluation, step: float) -> Figures:
        low, middle, high = _three_shifts(trades, 0.0, step)
        change = _hedge_ratio(trades, middle, high) - _hedge_ratio(trades, low, middle)
        return change * (BASIS_POINT / step)


def _delta(trades: Revaluation, shift: float, step: float) -> Figures:
    low, _, high = _three_shifts(trades, shift, step)
    return _hedge_ratio(trades, low, high)


def _three_shifts(trades: Revaluation, shift: float, step: float) -> list[float]:
    """A step apart and centred on `shift`; or to one side of it, if the curve only builds there."""
    start, curve = own_quotes(trades.pricer.curve), trades.pricer.curve
    errors = []
    for first in (-1, 0, -2):
        shifts = [shift + (first + count) * step for count in range(3)]
        try:
            for each in filter(None, shifts):
                trades.require_builds(start, ShiftSpreads(curve, each))
        except PricingError as error:
            errors.append(error)
        else:
            return shifts
    raise errors[0]


def _hedge_ratio(trades: Revaluation, low: float, high: float) -> Figures:
    """The options' change in value between two shifts of spreads, over that of their hedges."""
    curve = trades.pricer.curve

    def shifted(change: float) -> Moves:
        return own_quotes(curve) + ((ShiftSpreads(curve, change),) if change else ())

    hedges = _option_pricer(trades).hedge_values
    hedged = (trades.after(shifted(high), hedges) - trades.after(shifted(low), hedges)).values
    is_still = np.abs(hedged) <= _LEAST_HEDGE_DURATION * (high - low)
    errors = {
        row: PricingError("The underlying CDS does not move with spreads.")
        for row in is_still.nonzero()[0].tolist()
    }
    change = trades.after(shifted(high)) - trades.after(shifted(low))
    return change / Figures(np.where(is_still, np.nan, hedged), errors)


def _option_pricer(trades: Revaluation) -> OptionPricer[Any]:
    """Only options depend on a volatility, which is what these measures ask of a trade."""
    return cast(OptionPricer[Any], trades.pricer)
