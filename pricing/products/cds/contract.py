"""The terms of a CDS."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from pricing.dates.tenors import Maturity
from pricing.legs.integrals import Legs

STANDARD_NOTIONAL = 10_000_000.0


class Side(StrEnum):
    """Which side of a trade is held. For a CDS, `BUY` buys protection."""

    BUY = "buy"
    SELL = "sell"


SIGNS = {Side.BUY: 1.0, Side.SELL: -1.0}


@dataclass(frozen=True, kw_only=True, slots=True)
class CreditDefaultSwap:
    """A standard contract. `BUY` buys protection.

    On an index's curve it is the index trade, and `notional` is the original one.
    """

    maturity: Maturity | None = None
    """A date, or a tenor such as `"5Y"`. It may be left to a named index."""
    coupon: float | None = None
    """Per year, as a decimal. It may be left to a named index."""
    notional: float = STANDARD_NOTIONAL
    """An amount."""
    side: Side = Side.BUY
    """Whether protection is bought or sold."""
    accrual_start: date | None = None
    """For a non-standard contract. By default, the last coupon date."""
    legs: Legs = Legs.STANDARD
    """What a default pays, and when."""
    forward_start: date | None = None
    """Makes it the contract traded on this later day, which is void if default comes first."""
    fixed_recovery: float | None = None
    """What this contract recovers. The curve is still built with its own recovery."""
    trade_date: date | None = None
    """A tenor counts from it; by default, from the valuation date."""
    traded_upfront: float | None = None
    """The clean upfront that the buyer paid, as a fraction of the notional that was live then."""
    traded_price: float | None = None
    """Or the clean price, per 100."""
    traded_spread: float | None = None
    """Or the quoted spread, which is converted on the trade date with today's rate inputs."""


class Cds(NamedTuple):
    """A `CreditDefaultSwap` with only the usual terms, as a tuple, which is quicker to make."""

    maturity: Maturity
    """A date, or a tenor such as `"5Y"`."""
    coupon: float
    """Per year, as a decimal."""
    notional: float = STANDARD_NOTIONAL
    """An amount."""
    side: Side = Side.BUY
    """Whether protection is bought or sold."""
    accrual_start: date | None = None
    """For a non-standard contract. By default, the last coupon date."""
    legs: Legs = Legs.STANDARD
    """What a default pays, and when."""


AnyCds = CreditDefaultSwap | Cds
