"""The forward CDS of a market."""

from datetime import date

from pricing.arguments import as_choice
from pricing.dates.reading import as_date
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.market import Market
from pricing.wording import Text, compose

_START = Text("start", "forward_start")


def forward_cds(
    market: Market,
    *,
    maturity: Maturity | None = None,
    start: date | None = None,
    legs: Legs = Legs.STANDARD,
) -> ForwardCds:
    """The legs of the CDS traded on `start`, by default today. A tenor counts from that day."""
    start = market.valuation_date if start is None else as_date(start, _START)
    if start < market.valuation_date:
        template = "{field} {start} is before the valuation date {today}."
        detail = compose(template, field=_START, start=start, today=market.valuation_date)
        raise PricingError(detail, _START)
    schedule = market.schedule(trade_date=start, maturity=market.maturity_of(maturity, start))
    return ForwardCds.of(schedule, market, as_choice(legs, Legs, "legs"))
