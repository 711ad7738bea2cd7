"""The terms of a CDS."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from pricing.dates.tenors import Maturity
from pricing.legs.integrals import Legs

STANDARD_NOTIONAL = 10_000_000.0


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


SIGNS = {Side.BUY: 1.0, Side.SELL: -1.0}


# A named tuple: a book makes these by the hundred thousand, and a frozen dataclass takes longer to
# make than a CDS takes to value.
class Cds(NamedTuple):
    """A standard contract, traded on the market's valuation date. `BUY` buys protection."""

    maturity: Maturity
    coupon: float
    notional: float = STANDARD_NOTIONAL
    side: Side = Side.BUY
    accrual_start: date | None = None
    """For a non-standard contract. By default, the last coupon date."""
    legs: Legs = Legs.STANDARD
