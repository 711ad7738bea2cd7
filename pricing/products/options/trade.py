"""One option as its pricer holds it."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from pricing.market.data import Item
from pricing.models.base import Model
from pricing.products.life import TradeStatus
from pricing.products.options.contract import Option
from pricing.products.options.surface import Reading
from pricing.products.position import Position

AnyOption = TypeVar("AnyOption", bound=Option)


@dataclass(eq=False)
class OptionTrade(Generic[AnyOption]):
    option: AnyOption
    model: Model
    carried: list[Item]
    """The market data that the trade brings itself."""
    known: dict[tuple[Item, ...], float] = field(default_factory=dict)
    """Its value on today's inputs, so that a move which misses them all costs nothing."""
    position: Position | None = None
    """As it was given, if its volatility comes from a surface."""
    reading: Reading | None = None
    """What that surface says today. `option` and `model` follow it."""
    status: TradeStatus = TradeStatus.LIVE
