"""The volatility that gives a premium."""

from collections.abc import Callable

from pricing.errors import PremiumOutOfRangeError, PricingError, refusing_overflow, require
from pricing.market.market import Market
from pricing.models.base import Model
from pricing.models.black import Black
from pricing.numerics.roots import FOUND, find_root
from pricing.products.options.contract import Option, Resolved
from pricing.products.options.underlyings import Underlyings
from pricing.supervision import checkpoint
from pricing.wording import Text, compose

HIGHEST_VOLATILITY = 10.0
_ROUNDING = 1e-15
_TRIED_FOR_THE_RANGE = (0.0, 1.0, 2.0, 4.0, HIGHEST_VOLATILITY)

ModelFamily = Callable[[float], Model]
"""A model with each volatility."""


def black_with(volatility: float) -> Model:
    return Black(volatility=volatility)


def implied_volatility(
    option: Option, market: Market, *, premium: float, model: ModelFamily = black_with
) -> float:
    """The volatility at which the option is worth `premium`, an amount.

    `model` makes a model from a volatility, and by default makes `Black`.
    """
    require(option.notional != 0, "With no notional, a premium says nothing.", "notional")
    resolved = option.resolve(market, Underlyings())
    unit_premium = premium / option.notional
    with refusing_overflow():
        return solve_volatility(resolved, unit_premium, model, notional=option.notional)


def solve_volatility(
    resolved: Resolved, unit_premium: float, model: ModelFamily, *, notional: float = 1.0
) -> float:
    """`notional` only scales the premiums that an error shows to a Python caller."""

    def shown(premium: float, unit: str = "") -> Text:
        return Text(f"{notional * premium:.6g}", f"{1e4 * premium:.6g}{unit}")

    def value(volatility: float) -> float:
        checkpoint()
        return resolved.premium(model(volatility))

    def miss(volatility: float) -> float:
        return value(volatility) - unit_premium

    if resolved.underlying.start == 0:
        raise PremiumOutOfRangeError(
            "The option expires today, so its premium does not depend on volatility.", "expiry"
        )
    if abs(miss(0.0)) <= _ROUNDING * unit_premium:
        return 0.0
    if (found := find_volatility(miss)) is not None:
        return found
    premiums = [value(volatility) for volatility in _TRIED_FOR_THE_RANGE]
    detail = compose(
        "No volatility gives a premium of {premium}. Volatilities from 0 to {highest} give from "
        "{least} to {most}, with intrinsic value and any front-end protection.",
        premium=shown(unit_premium, " bp"),
        highest=f"{HIGHEST_VOLATILITY:g}",
        least=shown(min(premiums)),
        most=shown(max(premiums), " bp of notional"),
    )
    raise PremiumOutOfRangeError(detail, "premium")


def find_volatility(miss: Callable[[float], float]) -> float | None:
    """Where a function that rises with volatility is zero, if it ever is."""
    search = find_root(miss, guess=0.5, low=0.0, high=HIGHEST_VOLATILITY, unit=0.05)
    return search.x if search.status == FOUND else None


def black_equivalent(resolved: Resolved, model: Model, unit_premium: float) -> float | None:
    """The volatility at which Black's model gives this option the same premium, if there is one."""
    if isinstance(model, Black):
        return model.volatility
    try:
        return solve_volatility(resolved, unit_premium, black_with)
    except PricingError:
        return None
