"""A volatility surface, as an item of market data."""

from dataclasses import dataclass

from pricing.market.market import Market
from pricing.products.options.contract import Option
from pricing.products.options.surface import Reading, SurfaceCache, VolatilitySurface
from pricing.surfaces import reading
from pricing.surfaces.quotes import SurfaceQuotes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Surface(SurfaceQuotes, VolatilitySurface):
    """Option quotes on one index or name, by expiry and strike.

    Give it in place of an option's model, or under a label in `MarketData`. The quotes are taken
    to be on the option's own curve, maturity and coupon.
    """

    def read(self, option: Option, market: Market, cache: SurfaceCache) -> Reading:
        return reading.read(self, option, market, cache)
