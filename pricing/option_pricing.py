"""Prices and Greeks of either kind of option."""

from collections.abc import Iterable
from dataclasses import replace
from typing import overload

from pricing.market.bumps import Bumps
from pricing.market.market import Market
from pricing.models.base import Model
from pricing.products.index_option.contract import IndexOption, IndexOptionPrice
from pricing.products.options.contract import Option, OptionPrice, Underlyings
from pricing.products.options.greeks import Greeks, Repricer
from pricing.products.swaption.contract import Swaption, SwaptionPrice

CORRELATION_POINT = 0.01


@overload
def price_option(option: Swaption, market: Market, model: Model) -> SwaptionPrice: ...
@overload
def price_option(option: IndexOption, market: Market, model: Model) -> IndexOptionPrice: ...
def price_option(option: Option, market: Market, model: Model) -> OptionPrice:
    return option.price(market, model, Underlyings())


def price_options(options: Iterable[tuple[Option, Model]], market: Market) -> list[OptionPrice]:
    """A ladder on one market. Options with the same expiry and maturity share their underlying."""
    underlyings = Underlyings()
    return [option.price(market, model, underlyings) for option, model in options]


def option_greeks(option: Option, market: Market, model: Model) -> Greeks:
    option.resolve(market, Underlyings())  # bad terms are refused, not turned into warnings
    return measure_greeks(Repricer(option, model, Bumps(market), Underlyings()))


def measure_greeks(repricer: Repricer) -> Greeks:
    option, market, model = repricer.option, repricer.bumps.market, repricer.model
    if not isinstance(option, IndexOption) or option.correlation is None:
        return repricer.greeks()
    direction = 1 if option.correlation + CORRELATION_POINT <= 1 else -1
    moved = replace(option, correlation=option.correlation + direction * CORRELATION_POINT)
    value = repricer.value(market)
    correlation01 = repricer.figure(
        "correlation01", lambda: direction * (repricer.value_of(moved, market, model) - value)
    )
    one_default = repricer.figure(
        "one_default",
        lambda: option.signed_notional * option.after_one_default(market, model) - value,
    )
    return repricer.greeks()._replace(correlation01=correlation01, one_default=one_default)
