"""One option of either kind, or a ladder of them, without a book."""

from collections.abc import Iterable
from dataclasses import replace
from typing import overload

from pricing.errors import PricingError, refusing_overflow
from pricing.market.market import Market
from pricing.models.base import Model
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexOption, IndexOptionPrice
from pricing.products.options.contract import Option, OptionPrice
from pricing.products.options.surface import SurfaceCache, VolatilitySurface
from pricing.products.options.underlyings import Underlyings
from pricing.products.swaption.contract import Swaption, SwaptionPrice

ModelOrSurface = Model | VolatilitySurface


@overload
def price_option(option: Swaption, market: Market, model: ModelOrSurface) -> SwaptionPrice: ...
@overload
def price_option(
    option: IndexOption, market: Market, model: ModelOrSurface
) -> IndexOptionPrice: ...
def price_option(option: Option, market: Market, model: ModelOrSurface) -> OptionPrice:
    """The premium of a `Swaption` or an `IndexOption`, under a model or on a `Surface`."""
    return price_options([(option, model)], market)[0]


def price_options(
    options: Iterable[tuple[Option, ModelOrSurface]], market: Market
) -> list[OptionPrice]:
    """Prices pairs of an option and its model, on one market.

    Options with the same expiry and maturity share their underlying, so a ladder of strikes is
    quick.
    """
    cache = SurfaceCache(Underlyings())
    with refusing_overflow():
        return [_price(option, market, model, cache) for option, model in options]


def _price(
    option: Option, market: Market, model: ModelOrSurface, cache: SurfaceCache
) -> OptionPrice:
    if isinstance(model, (Black, Model)):  # the usual one is far quicker to tell
        return option.price(market, model, cache.underlyings)
    if not isinstance(model, VolatilitySurface):
        detail = "model must be a model, such as Black(volatility=0.45), or one Surface."
        raise PricingError(detail, "model")
    reading = model.read(option, market, cache)
    price = reading.option.price(market, reading.model_on(market), cache.underlyings)
    return replace(price, warnings=price.warnings + reading.warnings)
