"""A trade's life, as every kind of answer shows it."""

from typing import Annotated, NotRequired

from pydantic import Field

import pricing
from pricing.io.answers import Prefixed
from pricing.io.fields import Answer


class SinceTrade(Answer):
    """Amounts, undiscounted. Positive is a gain."""

    price_pnl: float | None
    """The clean value today less the traded level. A trade that has ended is pulled to par."""
    carry: float
    """The coupon earned, whether paid or accrued. It stops at maturity or default."""
    defaults: float
    """The losses on defaults since the trade date. An option's are in its price."""
    pnl: float | None
    """Their sum. Null, with a warning, for an expired option that has no `exercise_value`."""


class LifeAnswer(Answer):
    # Docstrings of a TypedDict's fields are not inherited, so these are described in place.
    status: Annotated[pricing.TradeStatus, Field(description="Where the trade stands in its life.")]
    since_trade: NotRequired[
        Annotated[
            SinceTrade,
            Field(description="With a `trade_date` and a traded level: the profit since then."),
            Prefixed(),
        ]
    ]
