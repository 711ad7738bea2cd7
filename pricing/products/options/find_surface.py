"""Where an option's surface comes from: the trade itself, a label, or the label of its curve."""

from typing import cast

from pricing.errors import PricingError
from pricing.market.data import Key, MarketData
from pricing.market.market import Market
from pricing.products.options.contract import Option
from pricing.products.options.surface import Reading, SurfaceCache, VolatilitySurface
from pricing.products.position import Position
from pricing.wording import compose


def surface_label(position: Position) -> str | None:
    """Of the surface that an option takes from the market data, if it takes one."""
    if position.model is None:
        return position.curve
    return position.model if isinstance(position.model, str) else None


def find_surface(position: Position, data: MarketData) -> VolatilitySurface:
    label = surface_label(position)
    if label is None:
        return data.follow(cast(VolatilitySurface, position.model))
    if position.model is None and Key(VolatilitySurface.kind, label) not in data:
        raise no_model()
    return data.item(VolatilitySurface, label)  # type: ignore[type-abstract]


def read_surface(
    position: Position, option: Option, data: MarketData, market: Market, cache: SurfaceCache
) -> Reading:
    """An error in a surface that has a label names it, since the trade does not hold it."""
    surface, label = find_surface(position, data), surface_label(position)
    try:
        return surface.read(option, market, cache)
    except PricingError as error:
        if label is None or error.path[:1] != ("model",):
            raise
        detail = compose("In the surface {name}: {cause}", name=repr(label), cause=error.detail)
        raise type(error)(detail, "model") from None


def no_model() -> PricingError:
    detail = "An option needs a model, such as Black(volatility=0.5), or a volatility surface."
    return PricingError(detail, "model")
