"""A book and two markets, as a request gives them, and the profit that is answered."""

from typing import Annotated, NotRequired

from pydantic import Field, SkipValidation

import pricing
from pricing.io.attachments import OrAttached
from pricing.io.curves.schemas import CurveOrId
from pricing.io.fields import Answer, AnswerWarning, Label, Schema
from pricing.io.problems import Problem
from pricing.io.products.registry import Trade
from pricing.io.surfaces.schemas import Surface


class MarketOfDay(Schema):
    """The market data of one day. A label means the same name or series on both."""

    # Each curve and trade is validated on its own later, so that a bad one fails alone.
    curves: dict[Label, SkipValidation[CurveOrId]]
    """Whole curves or `curve_id`s, each under a label of your choice."""
    surfaces: dict[Label, SkipValidation[Surface]] = {}
    """Volatility surfaces, as on `/portfolio/price`."""


class ExplainRequest(Schema):
    trades: Annotated[list[SkipValidation[Trade]], OrAttached]
    """Of any kinds. A `tenor` with no `trade_date` counts from the earlier day. A trade that was
    done after that day needs its traded level."""
    before: MarketOfDay
    """The earlier market."""
    after: MarketOfDay
    """The later one."""


def _part(description: str) -> object:
    return Field(description=description)


class ProfitParts(Answer):
    # Docstrings of a TypedDict's fields are not inherited, so these are described in place.
    pnl: Annotated[float, _part("The sum of the parts below, an amount. Positive is a gain.")]
    carry: Annotated[float, _part("The coupon earned. It stops at maturity or default.")]
    time: Annotated[float, _part("From the date, with each quote's spread and maturity held.")]
    roll_down: Annotated[float, _part("From the hazard curve sliding forward with the date.")]
    defaults: Annotated[float, _part("From losses being settled and factors falling.")]
    rates: Annotated[float, _part("From the later rates, with spreads held.")]
    recovery: Annotated[float, _part("From the later recovery, with spreads held.")]
    spreads: Annotated[float, _part("From the rest of the move to the later curves.")]
    volatility: Annotated[float, _part("From the later surfaces.")]


class ExplainedTrade(ProfitParts):
    status: pricing.TradeStatus
    """On the later day."""
    is_new: bool
    """Whether it was traded after the earlier day. Its price's move from the traded level is then
    all in `spreads`."""
    exercise_value: NotRequired[float]
    """Of an option that has reached its expiry, an amount."""
    warnings: list[AnswerWarning]
    """About its terms, its curve on either day, and any figure that is an estimate."""


class ExplainedResult(Answer):
    """Has `result` or `error`."""

    id: str | int | None
    """The trade's. Null if it has no usable one."""
    result: NotRequired[ExplainedTrade]
    """Its profit."""
    error: NotRequired[Problem]
    """Why it failed. Its pointers lead to the trade, or to its curve in `before` or `after`."""


class ExplainedTotals(ProfitParts):
    currency: str
    """Of the amounts."""
    trades: int
    """How many are in the sums."""
    left_out: int
    """How many failed, and so are not."""


class ExplainAnswer(Answer):
    failed: int
    """How many trades have an `error`."""
    totals: dict[str, ExplainedTotals]
    """By currency. Currencies are never added together."""
    by_curve: dict[str, ExplainedTotals]
    """By label."""
    market_errors: list[Problem]
    """Of the curves and surfaces that could not be read, whether or not a trade uses them."""
    warnings: list[AnswerWarning]
    """About the book as a whole."""
    results: list[ExplainedResult]
    """One for each trade, in order."""
