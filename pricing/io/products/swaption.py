"""A single-name option: the fields of its requests and of its answer."""

import datetime
from typing import Annotated, Literal, NotRequired

from pydantic import Field

import pricing
from pricing.errors import Warnings
from pricing.io.answers import FromColumn, Prefixed
from pricing.io.context import BuiltCurve
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import Answer, AnyCase, Date, Flag, Schema, tagged_by
from pricing.io.market import RequestMarket
from pricing.io.products.models import ModelSchema
from pricing.io.products.option_answers import OptionAnswer
from pricing.io.products.options import BookedOption, Inverted, OptionTerms, Priced
from pricing.io.products.trade import Kind
from pricing.products.swaption.pricer import SwaptionPricer


class European(Schema):
    """Exercise at expiry only."""

    style: Literal["european"]
    """The style."""

    def to_core(self) -> None:
        return None


class Bermudan(Schema):
    """Exercise on listed dates. Needs `cir_plus_plus` or `market_model`, and a `maturity`."""

    style: Literal["bermudan"]
    """The style."""
    dates: Annotated[list[Date], Field(min_length=1, max_length=5000)]
    """Up to `expiry`, which is always the last one. Dates that have passed are ignored."""

    def to_core(self) -> pricing.Bermudan:
        return pricing.Bermudan(self.dates)


class American(Schema):
    """Exercise on `first_date`, at expiry and on every coupon date between; also weekly under
    `cir_plus_plus`, and on up to about 30 dates in all under `market_model`. Needs one of those
    models, and a `maturity`."""

    style: Literal["american"]
    """The style."""
    first_date: Date
    """The first day of exercise."""

    def to_core(self) -> pricing.American:
        return pricing.American(self.first_date)


class SwaptionTerms(OptionTerms):
    knock_out: Flag = True
    """Whether default before exercise cancels the option. If not, the holder may still exercise
    and settle the default then."""
    annuity_function: Annotated[pricing.AnnuityFunction, AnyCase] = pricing.AnnuityFunction.EXACT
    """With a strike upfront, the annuity at expiry as a function of the spread: the standard
    model's on a flat curve, or Martin's continuous one."""
    parity_repair: Annotated[pricing.ParityRepair, AnyCase] = pricing.ParityRepair.SCALE
    """How that function is made to keep put-call parity: by a `scale` factor, by Mai's `epsilon`
    (with `martin`), or `none`, as the paper prints it. `bounded` also keeps the premium within its
    model-free bounds, which matters for a distressed name."""
    exercise: Annotated[
        European | Bermudan | American, Field(discriminator="style"), tagged_by("style")
    ] = European(style="european")
    """On each exercise date the holder gets the contract traded that day, to the same maturity."""

    def option(
        self, curve: BuiltCurve, market: RequestMarket, model: ModelSchema
    ) -> tuple[pricing.Swaption, Warnings]:
        market.check_horizon(curve, self.end, start=self.expiry)
        terms = self.option_terms()
        if "legs" not in self.model_fields_set:
            terms["legs"] = model.usual_legs
        option = pricing.Swaption(
            **terms,
            knock_out=self.knock_out,
            annuity_function=self.annuity_function,
            parity_repair=self.parity_repair,
            exercise=self.exercise.to_core(),
        )
        return option, self.warnings()


class PricedSwaption(Priced, SwaptionTerms):
    pass


class SwaptionTrade(BookedOption, PricedSwaption):
    """With the fields of `/swaption/price`."""

    kind: Literal["swaption"]
    """The kind of trade."""


class SwaptionRequest(PricedSwaption, OnCurve):
    pass


class SwaptionVolatilityRequest(Inverted, SwaptionTerms, OnCurve):
    pass


class Hedge(Answer):
    """Schönbucher's portfolio, per unit notional, which is worth the knock-out premium and moves
    with it. Front-end protection is not in it."""

    forward_cds: float
    """Forward protection bought at `coupon_bp`: N(d1) for a Black payer with no upfront."""
    annuity: float
    """The running rate received on the same schedule, as a decimal."""
    coupon_bp: float
    """The coupon of that forward CDS, in basis points: the option's own."""


class ExerciseDate(Answer):
    date: datetime.date
    """A day on which the holder may exercise."""
    strike_upfront_pct: float
    """The clean upfront that the buyer of protection then pays, in percent of notional."""
    european_premium_bp: Annotated[float, FromColumn("european_unit_premium")]
    """The premium if this were the only date, in basis points of notional."""


class SwaptionAnswer(OptionAnswer):
    at_the_money_upfront_pct: float | None
    """The strike upfront at which the knock-out payer and receiver are worth the same, for this
    coupon, in percent of notional."""
    legs: pricing.Legs | None
    """Those that were valued. With `market_model` the default is `postponed`."""
    hedge: NotRequired[Annotated[Hedge, Prefixed()]]
    """Under a spread model; not `cir_plus_plus` or `market_model`, for which `greeks` serve."""
    annuity_scale: NotRequired[float]
    """Under a spread model: the factor on the annuity function that keeps parity. 1 if unused."""
    standard_error_bp: NotRequired[float]
    """From a simulation: that of `premium_bp`."""
    best_european_bp: NotRequired[float]
    """With early exercise: the highest premium of any one date, in basis points of notional."""
    early_exercise_premium_bp: NotRequired[float]
    """With early exercise: `premium_bp` - `best_european_bp`."""
    exercise_dates: NotRequired[list[ExerciseDate]]
    """With early exercise: the dates that were used."""


SWAPTION = Kind(
    "swaption",
    SwaptionTrade,
    SwaptionAnswer,
    SwaptionPricer,
    "cdsoption cdsswaption singlenameoption",
)
