"""An option's premium after a move in volatility."""

import math
from collections.abc import Callable

from pricing.errors import PricingError
from pricing.exercise.market_model import MarketModel
from pricing.market.volatility import Volatility
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.products.options.contract import Resolved
from pricing.products.options.implied import find_volatility

_LEAST_TIME_VALUE = 1e-14  # per unit notional; any less is lost in the premium's rounding
_MODEL_ERROR = 1e-8  # how far below its intrinsic value a model's integration may leave a premium


def moved_premium(
    premium: Callable[[Model], float], model: Model, volatility: Volatility, today: Resolved
) -> float:
    """`premium` is on the moved curves.

    An absolute move goes to the model's own parameters, and is sized on today's curves. Most
    models' parameters are not proportional to volatility, so a relative move goes to the Black
    volatility that the model gives this option on the moved curves.
    """
    if isinstance(model, Black | MarketModel) and isinstance(model.volatility, int | float):
        return premium(_moved(model, volatility.change_from(model.volatility), today))
    if math.prod(shift.factor for shift in volatility.shifts) == 1:
        return premium(_moved(model, volatility.change_from(0.0), today))
    own = premium(model)
    level = _black_volatility(premium, own)
    if level == 0 and volatility.change_from(level) <= 0:
        return own
    return premium(_moved(Black(volatility=level), volatility.change_from(level), today))


def _black_volatility(premium: Callable[[Model], float], target: float) -> float:
    """Zero if the option is so far in or out of the money that it has no time value."""

    def miss(level: float) -> float:
        return premium(Black(volatility=level)) - target

    try:
        level = 0.0 if -_LEAST_TIME_VALUE < miss(0.0) < _MODEL_ERROR else find_volatility(miss)
    except PricingError:  # as with early exercise, which Black's model does not value
        level = None
    if level is None:
        raise PricingError("This option has no Black volatility to take a share of.")
    return level


def _moved(model: Model, change: float, today: Resolved) -> Model:
    if not change:
        return model
    bound, cds = today.bound(model) if isinstance(model, SpreadModel) else model, today.underlying
    return bound.with_volatility_moved(change, forward=cds.par_spread, expiry=cds.start)
