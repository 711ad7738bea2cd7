"""What the engine reads from market data as a whole."""

from collections.abc import Mapping

from pricing.market.data import Item, MarketData, Unavailable
from pricing.market.market import Market

AnyMarketData = MarketData | Mapping[str, Item]


def as_market_data(given: AnyMarketData) -> MarketData:
    return given if isinstance(given, MarketData) else MarketData(given)


def curves_of(data: MarketData) -> dict[str, Market | Unavailable]:
    return {
        label: item
        for (kind, label), item in data.items()
        if kind == Market.kind and isinstance(item, Market | Unavailable)
    }


def currencies_of(data: MarketData) -> dict[str, str]:
    """By label, for each curve whose currency can be told."""
    return {label: each.currency for label, each in curves_of(data).items() if each.currency}
