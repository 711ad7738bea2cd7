"""The ways to give a discount curve."""

import datetime
from typing import Annotated, Self

from pydantic import Field, InstanceOf, Tag, model_validator

import pricing
from pricing.curves.inputs import RateInput
from pricing.errors import Warnings
from pricing.io.context import Context
from pricing.io.curves.form import CurveForm, check_quotes
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Date,
    DayCount,
    Number,
    Rate,
    Schema,
    Tenor,
    Whole,
    chosen_by_key,
    exactly_one,
)
from pricing.io.units import rate_warnings
from pricing.lazy import lazy
from pricing.units import decimal_warnings


class RateQuote(Schema):
    instrument: Annotated[pricing.Instrument, AnyCase]
    """One curve takes `ois` quotes alone, or `deposit` and `swap` quotes."""
    tenor: Tenor
    """From the spot date, such as `1W`, `6M` or `10Y`."""
    rate: Rate
    """A decimal: 0.0371 is 3.71%. It may be negative."""


class RateConventions(Schema):
    """Each field overrides the currency's standard."""

    spot_lag_days: Annotated[Whole, Field(ge=0, le=10)] | None = None
    """Weekdays from the valuation date to the start of every instrument."""
    deposit_day_count: DayCount | None = None
    """Of deposits."""
    fixed_day_count: DayCount | None = None
    """Of the fixed leg of swaps and OIS."""
    fixed_period_months: Annotated[Whole, Field(ge=1, le=12)] | None = None
    """Months between fixed payments."""


class QuotedRates(CurveForm):
    """OIS, or deposits and swaps, bootstrapped as the standard model does."""

    quotes: Annotated[list[RateQuote], Field(min_length=1, max_length=LONGEST_LIST)]
    """In any order."""
    conventions: RateConventions | None = None
    """Needed only for a currency with no standard, or to depart from it."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        check_quotes([quote.tenor for quote in self.quotes], "quotes", today, context)

    def to_core(self) -> pricing.RateQuotes:
        return self._core

    @lazy
    def _core(self) -> pricing.RateQuotes:
        own = pricing.Conventions(**dict(self.conventions or ()))
        quotes = [
            pricing.RateQuote(instrument=each.instrument, tenor=each.tenor, rate=each.rate)
            for each in self.quotes
        ]
        return pricing.RateQuotes(quotes=quotes, conventions=own)

    def warnings(self) -> Warnings:
        return _rates_warnings([quote.rate for quote in self.quotes])


class FlatRate(CurveForm):
    """One rate for every date."""

    flat_rate: Rate
    """A decimal, continuously compounded on days / 365."""

    def to_core(self) -> pricing.FlatRate:
        return pricing.FlatRate(self.flat_rate)

    def warnings(self) -> Warnings:
        return rate_warnings(self.flat_rate)


class ZeroRate(Schema):
    date: Date | None = None
    """After the valuation date. Or give `tenor`."""
    tenor: Tenor | None = None
    """From the valuation date, such as `1W`, `6M` or `10Y`, and not moved to a business day."""
    rate: Rate
    """A decimal."""

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        exactly_one(self, "date", "tenor")
        return self


class ZeroRates(CurveForm):
    """Log-linear in the discount factor between dates; the last forward rate carries on."""

    zero_rates: Annotated[list[ZeroRate], Field(min_length=1, max_length=LONGEST_LIST)]
    """In any order."""
    compounding: Annotated[pricing.Compounding, AnyCase] | None = None
    """By default `continuous`."""
    day_count: DayCount | None = None
    """By default ACT/365F."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        context.limit(self.zero_rates, "max_points", "points")

    def to_core(self) -> pricing.ZeroRates | pricing.QuotedZeroRates:
        compounding = self.compounding or pricing.Compounding.CONTINUOUS
        day_count = self.day_count or pricing.DayCount.ACT_365F
        is_plain = (compounding, day_count) == ("continuous", "ACT/365F")
        dated = [(point.date, point.rate) for point in self.zero_rates if point.date]
        if is_plain and len(dated) == len(self.zero_rates):
            return pricing.ZeroRates(dated)
        points = [(point.date or point.tenor or "", point.rate) for point in self.zero_rates]
        return pricing.QuotedZeroRates(points, compounding, day_count)

    def warnings(self) -> Warnings:
        return _rates_warnings([point.rate for point in self.zero_rates])


class DiscountFactor(Schema):
    date: Date
    """After the valuation date."""
    value: Annotated[Number, Field(gt=0, le=10)]
    """Today's value of 1 paid on the date. Above 1 if rates are negative."""


class DiscountFactors(CurveForm):
    """Log-linear between dates; the last forward rate carries on."""

    discount_factors: Annotated[list[DiscountFactor], Field(min_length=1, max_length=LONGEST_LIST)]
    """In any order."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        context.limit(self.discount_factors, "max_points", "points")

    def to_core(self) -> pricing.DiscountFactors:
        return pricing.DiscountFactors(
            [(point.date, point.value) for point in self.discount_factors]
        )

    def warnings(self) -> Warnings:
        highest = max(point.value for point in self.discount_factors)
        return decimal_warnings("A discount factor", highest, usual_most=2.0)


class VasicekParameters(Schema):
    """dr = mean_reversion (long_run_rate - r) dt + volatility dW."""

    mean_reversion: Annotated[Number, Field(ge=0, le=100)]
    """Per year. Zero is allowed."""
    long_run_rate: Rate
    """A decimal."""
    volatility: Annotated[Number, Field(ge=0, le=0.3)]
    """Of the short rate itself, as a decimal: 0.01 is 100 bp a year."""
    initial_rate: Rate
    """Today's short rate, as a decimal."""


class VasicekRates(CurveForm):
    """A Vasicek short rate, independent of default."""

    vasicek: VasicekParameters
    """The model's parameters."""

    def to_core(self) -> pricing.Vasicek:
        return pricing.Vasicek(**dict(self.vasicek))

    def warnings(self) -> Warnings:
        return _rates_warnings([self.vasicek.initial_rate, self.vasicek.long_run_rate])


class LibraryRates(CurveForm):
    """Rates that a Python caller gave as the library's own object. No request can hold them."""

    rates: InstanceOf[RateInput]

    def to_core(self) -> RateInput:
        return self.rates


def _rates_warnings(rates: list[float]) -> Warnings:
    return rate_warnings(max(rates)) or rate_warnings(min(rates))


Discount = Annotated[
    Annotated[QuotedRates, Tag("<quotes>")]
    | Annotated[FlatRate, Tag("<flat_rate>")]
    | Annotated[ZeroRates, Tag("<zero_rates>")]
    | Annotated[DiscountFactors, Tag("<discount_factors>")]
    | Annotated[VasicekRates, Tag("<vasicek>")],
    chosen_by_key("quotes", "flat_rate", "zero_rates", "discount_factors", "vasicek"),
]
