"""One option of either kind, or a ladder of them, without a book."""

from collections.abc import Iterable
from typing import overload

from pricing.market.market import Market
from pricing.models.base import Model
from pricing.products.index_option.contract import IndexOption, IndexOptionPrice
from pricing.products.options.contract import Option, OptionPrice, Underlyings
from pricing.products.swaption.contract import Swaption, SwaptionPrice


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
