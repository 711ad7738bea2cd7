"""An option's premium after a move in volatility."""

import math
from collections.abc import Callable

from pricing.errors import PricingError
from pricing.exercise.market_model import MarketModel
from pricing.market.volatility import ShiftVolatility, Volatility
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.products.options.contract import Resolved
from pricing.products.options.implied import black_equivalent


def moved_premium(
    premium: Callable[[Model], float], model: Model, volatility: Volatility, today: Resolved
) -> float:
    """`premium` is on the moved curves. The move is sized on today's, whatever they have done.

    An absolute move goes to the model's own parameters. A relative one multiplies the Black
    volatility. Most models' parameters are not proportional to that, so Black's change in premium
    is added to theirs.
    """
    if isinstance(model, Black | MarketModel) and isinstance(model.volatility, int | float):
        return premium(_moved(model, volatility.change_from(model.volatility), today))
    factor = math.prod(shift.factor for shift in volatility.shifts)
    own = premium(_moved(model, volatility.change_from(0.0), today))
    if factor == 1:
        return own
    level = black_equivalent(today, model, today.premium(model))
    if level is None:
        raise PricingError("This option has no Black volatility to take a share of.")
    black = Black(volatility=level)
    change = Volatility((ShiftVolatility(factor=factor),)).change_from(level)
    intrinsic = premium(Black(volatility=0.0))
    return max(own + premium(_moved(black, change, today)) - premium(black), intrinsic)


def _moved(model: Model, change: float, today: Resolved) -> Model:
    if not change:
        return model
    bound, cds = today.bound(model) if isinstance(model, SpreadModel) else model, today.underlying
    return bound.with_volatility_moved(change, forward=cds.par_spread, expiry=cds.start)
