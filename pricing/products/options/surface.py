"""What options ask of a volatility surface. `pricing/surfaces/` has the surface itself."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from pricing.errors import Warnings
from pricing.market.data import Item
from pricing.market.market import Market
from pricing.models.black import Black
from pricing.products.options.contract import Option
from pricing.products.options.underlyings import Underlyings


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading(ABC):
    """What a surface says of one option."""

    option: Option
    """With the surface's forward, and the method that its volatilities are for."""
    volatility: float
    expiries: Sequence[date]
    """All those that the surface quotes."""
    shares: Mapping[date, float]
    """Each one's share in a move of this volatility, if it has any."""
    follows_spreads: bool
    """Whether the volatility changes when the curve moves."""
    warnings: Warnings

    @abstractmethod
    def model_on(self, market: Market) -> Black:
        """On a curve that may have moved since the quotes."""


@dataclass(eq=False)
class SurfaceCache:
    """What the options of a ladder or a book share, so that a surface is fitted once."""

    underlyings: Underlyings
    built: dict[Hashable, Any] = field(default_factory=dict)


class VolatilitySurface(Item, ABC):
    kind = "surface"

    @abstractmethod
    def read(self, option: Option, market: Market, cache: SurfaceCache) -> Reading:
        """`market` is the unmoved curve, on which premiums become volatilities and a forward."""
