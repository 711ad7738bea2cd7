"""Value at risk, as a request gives it and as its answer shows it."""

import datetime
from typing import Annotated, NotRequired

import numpy as np
from pydantic import Field

import pricing
from pricing.io.attachments import OrAttached
from pricing.io.book.schemas import BookRequest
from pricing.io.context import Context
from pricing.io.fields import (
    LONGEST_LIST,
    Answer,
    AnswerWarning,
    AnyCase,
    Date,
    Label,
    Number,
    Rate,
    Schema,
    SpreadBp,
    Tenor,
    Volatility,
    Whole,
)
from pricing.io.problems import Problem
from pricing.supervision import MICROSECOND

_COST_OF_A_SERIES, _COST_OF_A_LEVEL = 20 * MICROSECOND, 0.1 * MICROSECOND
_ONE_FOR_EACH_DATE = Field(max_length=LONGEST_LIST, fail_fast=True)

_CurrencyAsGiven = Annotated[str, Field(pattern="^[A-Za-z]{3}$")]  # so that usd cannot replace USD
Spreads = Annotated[list[SpreadBp | None], _ONE_FOR_EACH_DATE]
Rates = Annotated[list[Rate | None], _ONE_FOR_EACH_DATE]
Volatilities = Annotated[list[Volatility | None], _ONE_FOR_EACH_DATE]


class History(Schema):
    """Past levels. Each list has one for each date, and null is a gap."""

    dates: Annotated[list[Date], _ONE_FOR_EACH_DATE]
    """Oldest first."""
    spreads_bp: dict[Label, dict[Tenor, Spreads]] = {}
    """In basis points, by a curve's label and by tenor. An index with none follows those given
    under the names of its constituents."""
    rates: dict[_CurrencyAsGiven, dict[Tenor, Rates]] = {}
    """As decimals, by currency and tenor. They change absolutely."""
    volatilities: dict[Label, Volatilities] = {}
    """As decimals, by the label of a surface, or of the options' curve. They change relatively."""

    def to_core(self, context: Context) -> pricing.History:
        context.limit(self.dates, "max_points", "dates", "dates")
        by_tenor = (*self.spreads_bp.values(), *self.rates.values())
        context.limit(max(map(len, by_tenor), default=0), "max_quotes", "tenors in one history")
        series = sum(map(len, by_tenor)) + len(self.volatilities)
        context.spend(series * (_COST_OF_A_SERIES + _COST_OF_A_LEVEL * len(self.dates)))
        return pricing.History(
            dates=self.dates,
            spreads={
                label: {tenor: np.array(levels, float) / 1e4 for tenor, levels in own.items()}
                for label, own in self.spreads_bp.items()
            },
            rates=self.rates,
            volatilities=self.volatilities,
        )


class VarOptions(Schema):
    horizon: Annotated[Whole, Field(ge=1, le=LONGEST_LIST)] = 1
    """Each change over this many observations is a scenario. Longer ones overlap."""
    confidence: Annotated[Number, Field(ge=0.5, lt=1)] = 0.99
    """A decimal."""
    spread_changes: Annotated[pricing.SpreadChanges, AnyCase] = pricing.SpreadChanges.RELATIVE
    """Whether today's spreads are multiplied by each past ratio, or have each difference added."""


class VarRequest(VarOptions, BookRequest):
    history: Annotated[History, OrAttached]
    """What the scenarios are made of."""


class WorstDate(Answer):
    start_date: datetime.date
    """The change is from this date."""
    date: datetime.date
    """And to this one."""
    pnl: float
    """An amount. Positive is a gain."""


class VarTotals(Answer):
    """Of one currency."""

    var: float
    """The `tail`-th largest loss, an amount. Positive is a loss."""
    expected_shortfall: float
    """The mean of the `tail` largest losses."""
    present_value: float
    """Of the trades that were priced, an amount."""
    trades: int
    """How many were priced."""
    left_out: int
    """How many failed, and are in no figure."""
    worst_dates: list[WorstDate]
    """The tail, and at least five scenarios, from the worst."""
    shortfall_by_curve: dict[str, float]
    """Each curve's mean loss in the tail, from the largest. They add up to `expected_shortfall`."""
    pnl: list[float]
    """The change in present value in each scenario, oldest first. Positive is a gain."""
    pnl_left_out: NotRequired[list[int]]
    """If any scenario leaves out trades that were priced: how many each does."""


class HistoryGaps(Answer):
    """How many levels are missing from each history that is used."""

    spreads_bp: dict[str, int]
    """By label."""
    rates: dict[str, int]
    """By currency."""
    volatilities: dict[str, int]
    """By label."""


class WithoutHistory(Answer):
    """What the trades depend on, and the scenarios hold still."""

    spreads_bp: list[str]
    """Labels of curves, or names of constituents."""
    rates: list[str]
    """Currencies."""
    volatilities: list[str]
    """Labels of surfaces, or of options' curves."""


class CurveFailures(Answer):
    dates: list[datetime.date]
    """Of the scenarios that leave out some of the curve's trades."""
    error: Problem
    """Why the first does."""


class FailedTrade(Answer):
    row: int
    """In `trades`, from 0."""
    id: str | int | None
    """The trade's. Null if it has no usable one."""
    error: Problem
    """Why it has no price."""


class VarAnswer(Answer):
    totals: dict[str, VarTotals]
    """By currency. Currencies are never added together."""
    scenarios: int
    """How many there are."""
    tail: int
    """`scenarios` × (1 - `confidence`), rounded up."""
    dates: list[datetime.date]
    """The last date of each scenario's change, in the order of `pnl`."""
    gaps: HistoryGaps
    """A missing tenor moves with its neighbours. A missing date keeps the levels before it."""
    without_history: WithoutHistory
    """These add no risk."""
    floored: dict[str, int]
    """By curve, in how many scenarios a spread or a hazard rate stopped at zero."""
    scenario_failures: dict[str, CurveFailures]
    """By curve, where trades have a price but no profit."""
    failed: int
    """How many trades have no price."""
    errors: list[FailedTrade]
    """One for each of those."""
    curve_errors: dict[str, Problem]
    """By label, the curves that did not build."""
    surface_errors: NotRequired[dict[str, Problem]]
    """With `surfaces`: by label, those that could not be read."""
    warnings: list[AnswerWarning]
    """About the history, the book, and its curves and trades."""
