"""Zero rates by tenor or date, with any compounding and day count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

import numpy as np

from pricing.arguments import as_choice, as_pairs, set_fields
from pricing.curves.curve import Curve, PiecewiseCurve
from pricing.curves.inputs import Identity, RateInput, TenorShift
from pricing.dates.day_counts import DayCount, year_fraction
from pricing.dates.days import add_months
from pricing.dates.reading import as_maturity
from pricing.dates.tenors import Maturity, parse_tenor
from pricing.errors import PricingError, require
from pricing.market.points import PERIODS_OF_A_LONG_CURVE, ZeroRates, years_between
from pricing.wording import Text

_FIELD = Text("points", "zero_rates")
_MOST_MONTHS = 12 * 500


class Compounding(StrEnum):
    """How often a zero rate compounds."""

    CONTINUOUS = "continuous"
    SIMPLE = "simple"
    ANNUAL = "annual"
    SEMIANNUAL = "semiannual"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"


_TIMES_A_YEAR = {
    Compounding.ANNUAL: 1,
    Compounding.SEMIANNUAL: 2,
    Compounding.QUARTERLY: 4,
    Compounding.MONTHLY: 12,
}


@dataclass(frozen=True)
class QuotedZeroRates(RateInput):
    """`ZeroRates` as a rates system prints them. A bump moves the rates as they are quoted."""

    points: Sequence[tuple[Maturity, float]]
    """Pairs of a date or a tenor, and a rate. A tenor counts from the valuation date, and its end
    is not moved to a business day."""
    compounding: Compounding = Compounding.CONTINUOUS
    """How often the rates compound."""
    day_count: DayCount = DayCount.ACT_365F
    """How their time is counted."""

    def __post_init__(self) -> None:
        pairs = as_pairs(self.points, "points", '("5Y", 0.03)')
        set_fields(
            self,
            points=[(_as_end(end, i), rate) for i, (end, rate) in enumerate(pairs)],
            compounding=as_choice(self.compounding, Compounding, "compounding"),
            day_count=as_choice(self.day_count, DayCount, "day_count"),
        )

    @property
    def size(self) -> int:
        return len(self.points)

    @property
    def extra_knots(self) -> float:
        return len(self.points) / PERIODS_OF_A_LONG_CURVE

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        continuous = []
        for i, (end, rate) in enumerate(self.points):
            try:
                day = end if isinstance(end, date) else _tenor_end(end, valuation_date)
                continuous.append((day, self._continuous(rate, valuation_date, day)))
            except PricingError as error:
                raise error.under(_FIELD, i) from None
        return ZeroRates(continuous).curve(valuation_date, currency)

    def shifted(self, change: float, valuation_date: date) -> Self:
        return replace(self, points=[(end, rate + change) for end, rate in self.points])

    def shifted_by_tenor(self, shift: TenorShift, valuation_date: date, currency: str) -> Self:
        months = [
            12 * years_between(valuation_date, end)
            if isinstance(end, date)
            else parse_tenor(end).in_months
            for end, _ in self.points
        ]
        moved = zip(self.points, shift.at_months(np.array(months)).tolist())
        return replace(self, points=[(end, rate + change) for (end, rate), change in moved])

    def rolled(self, valuation_date: date, day: date, built: Curve) -> Self:
        """Tenors move on with the day, as those of swaps do, and dates stay."""
        fixed = {end for end, _ in self.points if isinstance(end, date)}
        later = [
            (end, rate)
            for end, rate in self.points
            if (end > day if isinstance(end, date) else _tenor_end(end, day) not in fixed)
        ]
        return replace(self, points=later)

    def identity(self, currency: str) -> Identity:
        points = [
            (end.isoformat() if isinstance(end, date) else end, rate + 0.0)
            for end, rate in self.points
        ]
        return "quoted_zero_rates", str(self.compounding), str(self.day_count), sorted(points)

    def _continuous(self, rate: float, today: date, day: date) -> float:
        """The same discount factor, as a continuous rate on days / 365."""
        if day <= today:
            return rate  # ZeroRates says what is wrong with such a date
        years = year_fraction(today.toordinal(), day.toordinal(), self.day_count.code)
        if self.compounding is Compounding.CONTINUOUS:
            return rate * years / years_between(today, day)
        # Simple interest compounds once, at the end.
        period = 1 / _TIMES_A_YEAR[self.compounding] if self.compounding in _TIMES_A_YEAR else years
        if rate * period <= -1:
            raise PricingError(f"A rate of {rate:g} to {day} gives no discount factor.", "rate")
        exponent = years / period * math.log1p(rate * period) if period else 0.0
        return exponent / years_between(today, day)


def _as_end(end: object, index: int) -> Maturity:
    """A date, or a tenor in its one spelling."""
    try:
        maturity = as_maturity(end)
        if isinstance(maturity, date):
            return maturity
        tenor = parse_tenor(maturity)
        require(tenor.months <= _MOST_MONTHS, f"{maturity} is longer than 500 years.", "tenor")
        return str(tenor)
    except PricingError as error:
        raise error.under(_FIELD, index) from None


def _tenor_end(tenor: str, today: date) -> date:
    months, days = parse_tenor(tenor)
    return date.fromordinal(add_months(today.toordinal(), months) + days)
