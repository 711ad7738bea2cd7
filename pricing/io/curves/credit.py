"""The ways to give a credit curve."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

import pricing
from pricing.curves.inputs import CreditInput
from pricing.dates.tenors import Maturity
from pricing.errors import Under, Warnings
from pricing.io.context import Context
from pricing.io.curves.form import CurveForm, check_quotes
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Date,
    DayCount,
    Fraction,
    Number,
    Price,
    Schema,
    SpreadBp,
    Tenor,
    UpfrontPct,
    chosen_by_key,
    exactly_one,
    field_error,
)
from pricing.io.units import ZERO_SPREAD, coupon_warnings, price_warnings, spread_warnings
from pricing.market.cds_quotes import CdsQuote
from pricing.units import decimal_warnings

Intensity = Annotated[Number, Field(ge=0, le=10)]
Speed = Annotated[Number, Field(ge=0, le=100)]


class Term(Schema):
    """When a CDS ends: `tenor` or `maturity`, never both."""

    tenor: Tenor | None = None
    """A standard tenor such as `5Y`, counted from the day the CDS is traded; on a named index, the
    series'. Or give `maturity`."""
    maturity: Date | None = None
    """The last day of protection. Or give `tenor`."""

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        self.check_end()
        return self

    def check_end(self) -> None:
        if (self.tenor is None) == (self.maturity is None):
            exactly_one(self, "tenor", "maturity")

    @property
    def end(self) -> Maturity:
        return self.maturity or self.tenor or ""


class CreditQuote(Term):
    """A par spread; or, with `coupon_bp`, a quoted spread, an upfront or a price."""

    par_spread_bp: SpreadBp | None = None
    """The coupon at which the contract has no upfront, in basis points."""
    quoted_spread_bp: SpreadBp | None = None
    """The conventional spread that stands for an upfront on a flat curve, in basis points."""
    upfront_pct: UpfrontPct | None = None
    """Clean, in percent of notional. Positive: the buyer of protection pays."""
    price: Price | None = None
    """Clean, per 100: 100 less the upfront."""
    coupon_bp: SpreadBp | None = None
    """The contract's fixed coupon, in basis points. Not with `par_spread_bp`. A named index has its
    own by default."""

    @model_validator(mode="after")
    def _has_one_level(self) -> Self:
        if (self.par_spread_bp, self.quoted_spread_bp, self.upfront_pct, self.price).count(
            None
        ) != 3:
            exactly_one(self, "par_spread_bp", "quoted_spread_bp", "upfront_pct", "price")
        if self.par_spread_bp is not None and self.coupon_bp is not None:
            detail = "A par spread has no coupon. Leave coupon_bp out, or give quoted_spread_bp."
            raise field_error(detail, "coupon_bp")
        return self

    def to_core(self) -> CdsQuote:
        if self.par_spread_bp is not None:
            return pricing.ParSpread(maturity=self.end, spread=self.par_spread_bp / 1e4)
        coupon = None if self.coupon_bp is None else self.coupon_bp / 1e4
        if self.quoted_spread_bp is not None:
            spread = self.quoted_spread_bp / 1e4
            return pricing.QuotedSpread(maturity=self.end, spread=spread, coupon=coupon)
        points = (self.upfront_pct or 0.0) if self.price is None else 100 - self.price
        return pricing.Upfront(maturity=self.end, upfront=points / 100, coupon=coupon)


class CdsQuotes(CurveForm):
    """CDS quotes, bootstrapped to hazard rates that are constant between their maturities."""

    quotes: Annotated[list[CreditQuote], Field(min_length=1, max_length=LONGEST_LIST)]
    """Of any kinds, in any order. One quoted spread makes the market's flat conversion curve."""
    on_negative_hazard: Annotated[pricing.OnNegativeHazard, AnyCase] = pricing.OnNegativeHazard.FAIL
    """For a quote that is an arbitrage: refuse the curve, or use a zero hazard rate and warn."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        check_quotes([quote.end for quote in self.quotes], "quotes", today, context)

    def to_core(self) -> pricing.CdsQuotes:
        quotes = [quote.to_core() for quote in self.quotes]
        return pricing.CdsQuotes(quotes=quotes, on_negative_hazard=self.on_negative_hazard)

    def warnings(self) -> Warnings:
        spreads = [quote.par_spread_bp or quote.quoted_spread_bp for quote in self.quotes]
        coupons = [quote.coupon_bp for quote in self.quotes]
        lowest_spread, lowest_coupon = (
            min(filter(None, each), default=0) for each in (spreads, coupons)
        )
        warnings = spread_warnings("A spread", lowest_spread) + coupon_warnings(lowest_coupon)
        has_zero = any(0 in (quote.par_spread_bp, quote.quoted_spread_bp) for quote in self.quotes)
        return (*warnings, ZERO_SPREAD) if has_zero else warnings


class FlatHazard(CurveForm):
    """One hazard rate for every date."""

    flat_hazard_rate: Annotated[Number, Field(ge=0, le=100)]
    """Defaults per year, as a decimal: about spread / (1 - recovery)."""

    def to_core(self) -> pricing.FlatHazard:
        return pricing.FlatHazard(self.flat_hazard_rate)

    def warnings(self) -> Warnings:
        return decimal_warnings("A hazard rate", self.flat_hazard_rate, usual_most=1.0)


class SurvivalProbability(Schema):
    date: Date
    """After the valuation date."""
    value: Annotated[Number, Field(gt=0, le=1)]
    """The probability of no default up to the date."""


class SurvivalProbabilities(CurveForm):
    """Log-linear between dates; the last hazard rate carries on."""

    survival_probabilities: Annotated[
        list[SurvivalProbability], Field(min_length=1, max_length=LONGEST_LIST)
    ]
    """In any order. They cannot rise with the date."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        context.limit(self.survival_probabilities, "max_points", "points")

    def to_core(self) -> pricing.SurvivalProbabilities:
        return pricing.SurvivalProbabilities(
            [(each.date, each.value) for each in self.survival_probabilities]
        )


class BondTerms(Schema):
    maturity: Date
    """Coupon dates count back from it, and are not moved for weekends."""
    coupon_rate: Fraction
    """Per year, as a decimal: 0.05 is 5%. Zero for a zero-coupon bond."""
    frequency: Literal[1, 2, 4, 12] = 2
    """Coupons a year."""
    day_count: DayCount = pricing.DayCount.THIRTY_360
    """Of accrued interest; `ACT/ACT` is the share of the period's days. Under `ACT/360` and
    `ACT/365F` it sizes the coupons too."""

    def warnings(self) -> Warnings:
        return decimal_warnings("A coupon rate", self.coupon_rate, usual_most=0.3)


class BondQuote(BondTerms):
    clean_price: Price
    """Per 100, settled on the valuation date."""


class BondQuotes(CurveForm):
    """Hull and White's default densities, constant between the bonds' maturities."""

    bonds: Annotated[list[BondQuote], Field(min_length=1, max_length=LONGEST_LIST)]
    """One issuer's bonds, in any order."""
    claim: Annotated[Literal["face_plus_accrued", "no_default_value"], AnyCase] = (
        "face_plus_accrued"
    )
    """What recovery is a share of: face plus accrued interest, or the riskless value."""

    def check_limits(self, today: datetime.date, context: Context) -> None:
        check_quotes([bond.maturity for bond in self.bonds], "bonds", today, context)

    def to_core(self) -> pricing.BondQuotes:
        bonds = [pricing.BondQuote(**dict(bond)) for bond in self.bonds]
        return pricing.BondQuotes(bonds=bonds, claim=pricing.Claim(self.claim))

    def warnings(self) -> Warnings:
        highest_coupon = max(self.bonds, key=lambda bond: bond.coupon_rate)
        lowest_price = min(bond.clean_price for bond in self.bonds)
        return highest_coupon.warnings() + price_warnings("A bond price", lowest_price)


class CirParameters(Schema):
    """dλ = kappa (theta - λ) dt + sigma √λ dW. The Feller condition need not hold."""

    kappa: Speed
    """The speed of mean reversion, per year."""
    theta: Intensity
    """The long-run intensity, as a decimal."""
    sigma: Annotated[Number, Field(ge=0, le=10)]
    """The volatility, as a decimal. Zero is allowed."""
    initial_intensity: Intensity
    """Today's intensity, as a decimal."""

    def warnings(self) -> Warnings:
        return decimal_warnings(
            "An intensity", max(self.theta, self.initial_intensity), usual_most=1.0
        )


class CirIntensity(CurveForm):
    """A CIR default intensity."""

    cir: CirParameters
    """The model's parameters."""

    def to_core(self) -> pricing.Cir:
        return pricing.Cir(**dict(self.cir))

    def warnings(self) -> Warnings:
        return self.cir.warnings()


class CreditEvent(Schema):
    date: Date
    """Of the credit event: on or before the valuation date."""
    recovery: Fraction
    """The auction's, as a decimal; until then, the price at which the name's bonds trade."""


class Defaulted(CurveForm):
    """A name that has defaulted."""

    defaulted: CreditEvent
    """When, and what it recovers."""

    def to_core(self) -> pricing.Defaulted:
        return pricing.Defaulted(**dict(self.defaulted))


Credit = Annotated[
    Annotated[CdsQuotes, Tag("<quotes>")]
    | Annotated[FlatHazard, Tag("<flat_hazard_rate>")]
    | Annotated[SurvivalProbabilities, Tag("<survival_probabilities>")]
    | Annotated[BondQuotes, Tag("<bonds>")]
    | Annotated[CirIntensity, Tag("<cir>")]
    | Annotated[Defaulted, Tag("<defaulted>")],
    chosen_by_key(
        "quotes", "flat_hazard_rate", "survival_probabilities", "bonds", "cir", "defaulted"
    ),
]


def read_credit(
    given: Credit, today: datetime.date, context: Context, index: pricing.Index | None = None
) -> CreditInput:
    with Under("credit"):
        given.check_limits(today, context)
        credit = given.to_core()
        return (credit if index is None else index.quotes(credit, today)).dated(today)
