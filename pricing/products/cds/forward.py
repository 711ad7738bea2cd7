"""The forward CDS of a market."""

from datetime import date

from pricing.dates.tenors import Maturity, cds_maturity
from pricing.errors import PricingError
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.market import Market


def forward_cds(
    market: Market, *, maturity: Maturity, start: date | None = None, legs: Legs = Legs.STANDARD
) -> ForwardCds:
    """The contract traded on `start`, by default today. A tenor counts from that day."""
    start = start or market.valuation_date
    if start < market.valuation_date:
        raise PricingError(
            f"forward_start {start} is before the valuation date {market.valuation_date}.",
            "forward_start",
        )
    schedule = market.schedule(trade_date=start, maturity=cds_maturity(maturity, start))
    return ForwardCds.of(schedule, market, Legs(legs))
