"""What both kinds of option share, in requests and in answers."""

from abc import abstractmethod
from datetime import date
from enum import StrEnum
from typing import Annotated, Any, Literal, NotRequired, Self

from pydantic import Field, model_validator

import pricing
from pricing.errors import PricingError, Warnings
from pricing.io.answers import FromColumn, Prefixed
from pricing.io.context import BuiltCurve
from pricing.io.fields import (
    Answer,
    AnswerWarning,
    AnyCase,
    Date,
    Expiry,
    Flag,
    Notional,
    Number,
    Schema,
    Side,
    SpreadBp,
    exactly_one,
)
from pricing.io.market import RequestMarket
from pricing.io.products.cds import TermAndLegs
from pricing.io.products.life import LifeAnswer
from pricing.io.products.models import (
    AnyShape,
    BlackShape,
    ModelOrSurface,
    ModelSchema,
    SurfaceModel,
)
from pricing.io.products.strikes import Strike
from pricing.io.products.trade import Booked, ReadTrade, TradeTerms
from pricing.io.units import coupon_warnings
from pricing.products.cds.contract import STANDARD_NOTIONAL
from pricing.products.options.contract import Option


class OptionType(StrEnum):
    PAYER = "payer"
    RECEIVER = "receiver"
    STRADDLE = "straddle"
    PUT = "put"
    CALL = "call"


AnyOptionType = Annotated[OptionType, AnyCase]
PremiumBp = Annotated[Number, Field(ge=0, le=1e6)]


class OptionUnderlying(TermAndLegs):
    expiry: Expiry
    """A date, or a month (`2027-03`, `Mar27`) for its third Wednesday. Exercise delivers the
    standard contract traded on this day; a `tenor` counts from it."""
    coupon_bp: SpreadBp | None = None
    """The CDS's fixed coupon, in basis points. Leave it out to make a spread strike the coupon."""

    def underlying_terms(self) -> dict[str, Any]:
        coupon = None if self.coupon_bp is None else self.coupon_bp / 1e4
        return {"expiry": self.expiry, "maturity": self.end, "coupon": coupon, "legs": self.legs}


class OptionTerms(OptionUnderlying):
    option_type: AnyOptionType
    """A `payer` may buy protection and a `receiver` sell it. A `straddle` is one of each. With a
    price strike, a `put` is a payer and a `call` a receiver."""
    strike: Strike
    """A spread, an upfront or a price."""
    notional: Notional = STANDARD_NOTIONAL
    """In the curve's currency. For an index, the original notional, before any default."""
    side: Side = pricing.Side.BUY
    """`sell` is a written option: it turns the sign of `present_value` and of the Greeks."""

    @abstractmethod
    def option(
        self, curve: BuiltCurve, market: RequestMarket, model: ModelSchema
    ) -> tuple[Option, Warnings]:
        """The option in the library's terms, once it has passed the limits."""

    def option_terms(self) -> dict[str, Any]:
        return self.underlying_terms() | {
            "option_type": self.option_type,
            "strike": self.strike.to_core(),
            "notional": self.notional,
            "side": self.side,
        }

    def warnings(self) -> Warnings:
        return self.strike.warnings() + coupon_warnings(self.coupon_bp)


class Priced(OptionTerms, TradeTerms):
    model: ModelOrSurface
    """The law of the spread, or a volatility surface, chosen by `name`."""
    trade_date: Date | None = None
    """With it, an option that has expired since is worth 0. On an index, the curve's `defaults`
    after this day count as the option's realised loss."""
    traded_premium_bp: PremiumBp | None = None
    """With `trade_date`, for `since_trade`: the premium, in basis points of `notional`."""
    exercise_value: Annotated[Number, Field(ge=-1e20, le=1e20)] | None = None
    """Once it has expired: the amount that was answered on its expiry day, or 0 if it lapsed."""
    greeks: Flag = False
    """Whether to answer the Greeks."""

    def read(self, curve: BuiltCurve, market: RequestMarket) -> ReadTrade:
        is_over = self.expiry <= curve.market.valuation_date or curve.market.default is not None
        if is_over and isinstance(self.model, SurfaceModel | None):  # it needs no volatility
            option, warnings = self.option(curve, market, BlackShape(name="black"))
            return ReadTrade(option, None, warnings)
        given = self.chosen_model(market)
        option, warnings = self.option(curve, market, given)
        model, about_model = given.read(option, curve, market)
        return ReadTrade(option, model, warnings + about_model)

    def option_terms(self) -> dict[str, Any]:
        premium_bp = self.traded_premium_bp
        return super().option_terms() | {
            "trade_date": self.trade_date,
            "traded_unit_premium": None if premium_bp is None else premium_bp / 1e4,
            "exercise_value": self.exercise_value,
        }

    def chosen_model(self, market: RequestMarket) -> ModelSchema:
        return self.model

    def measures(self) -> tuple[str, ...]:
        return pricing.RISK if self.greeks else ()


class BookedOption(Priced, Booked):
    model: ModelOrSurface | None = None  # type: ignore[assignment]
    """The law of the spread, or a volatility surface. By default, the surface that has the label
    of the option's curve."""

    def chosen_model(self, market: RequestMarket) -> ModelSchema:
        if self.model is not None:
            return self.model
        if self.curve not in market.surfaces:
            detail = f"model is required: give a volatility, or a surface labelled {self.curve!r}."
            raise PricingError(detail, "model")
        return SurfaceModel(name="surface", surface=self.curve)


class Inverted(Schema):
    premium: Annotated[Number, Field(ge=0, le=1e20)] | None = None
    """An amount, on the valuation date. Or give `premium_bp`."""
    premium_bp: PremiumBp | None = None
    """In basis points of `notional`. Or give `premium`."""
    model: AnyShape = BlackShape(name="black")
    """A model without its `volatility`. For models that have none, see the calibration routes."""

    @model_validator(mode="after")
    def _has_one_premium(self) -> Self:
        exactly_one(self, "premium", "premium_bp")
        return self


class ImpliedVolatility(Answer):
    volatility: float
    """Per year, as a decimal."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped."""


class VegaBucket(Answer):
    expiry: date
    """One that the surface quotes."""
    volatility_of: Literal["spread", "price"]
    """The surface's."""
    vega: float | None
    """The amount for +0.01 on that expiry's volatilities."""


class Greeks(Answer):
    """Changes in `present_value`, by repricing. Positive is a gain. A caller's own forward
    keeps its gap to the curve's. A figure that cannot be measured is null, with a warning."""

    delta: float | None
    """An amount of notional: the bought protection that moves with spreads as this option does, on
    the spot CDS with the option's maturity and coupon. To hedge, sell that much protection."""
    delta_pct: Annotated[float | None, FromColumn("unit_delta")]
    """`delta` in percent of the live notional. A payer's is positive for its holder."""
    gamma: float | None
    """The change in `delta`, an amount of notional, for +10 bp on every credit quote."""
    gamma_pct: Annotated[float | None, FromColumn("unit_gamma")]
    """The rate at which `delta_pct` changes today, for each +1 bp."""
    vega: float | None
    """The amount for +0.01 of `volatility`. For `sabr`, alpha rises by 0.01 × forward^(1 - beta);
    for `heston`, the roots of both variances by 0.01; for `cir_plus_plus`, sigma by 0.01. Ratings'
    spreads are stretched until their standard deviation is 0.01 × forward × √time greater."""
    vega_buckets: NotRequired[list[VegaBucket]]
    """On a surface: `vega` split between its expiries."""
    theta: float | None
    """The amount for one calendar day later, with the same spreads at the same maturities."""
    cs01: float | None
    """The amount for +1 bp on every credit quote."""
    ir01: float | None
    """The amount for +1 bp on every rate input, with quoted spreads held."""
    recovery01: float | None
    """The amount for +1 point of recovery, with quoted spreads held."""
    jump_to_default: NotRequired[float | None]
    """The amount if the name defaults today. On a curve with an `index`, for the same member as a
    CDS's."""
    correlation01: NotRequired[float | None]
    """Copula only: the amount for +0.01 of correlation."""
    one_default: NotRequired[float | None]
    """Indices: the amount if one name defaults today. With constituents it is the name likeliest
    to default before expiry."""


class Exercise(Answer):
    """The cash that changes hands on exercise. `cash_settlement` has the sign of a CDS's."""

    side: pricing.Side
    """Of the protection that this position then holds."""
    strike_upfront: float
    """An amount. Positive: this side pays."""
    accrued: float
    """The CDS's accrued premium, an amount. Positive: this side receives it."""
    realised_loss: float
    """On an index, the losses since the trade date, an amount. Positive: this side receives it."""
    cash_settlement: float
    """`strike_upfront` - `accrued` - `realised_loss`. Positive: this side pays."""


class OptionAnswer(LifeAnswer):
    """Once it has expired or its name has defaulted, the figures of its underlying are null."""

    # Docstrings of a TypedDict's fields are not inherited, so these are described in place.
    premium: Annotated[
        float, Field(description="An amount, on the valuation date. Never negative.")
    ]
    premium_bp: Annotated[
        float, Field(description="In basis points of `notional`."), FromColumn("unit_premium")
    ]
    present_value: Annotated[
        float, Field(description="What the position is worth: `premium`, negative for `sell`.")
    ]
    volatility: NotRequired[
        Annotated[float, Field(description="Under `black` or a `surface`: the one that was used.")]
    ]
    black_equivalent_volatility: Annotated[
        float | None,
        Field(
            description="The decimal volatility at which `black` gives this request the same "
            "premium. Null "
            "if none does, or with early exercise."
        ),
    ]
    forward_spread_bp: Annotated[
        float | None,
        Field(description="The par spread of the CDS that starts at expiry, in basis points."),
    ]
    risky_annuity: Annotated[
        float | None,
        Field(description="That CDS's clean annuity on the valuation date, per unit notional."),
    ]
    survival_probability: Annotated[float | None, Field(description="To expiry.")]
    discount_factor: Annotated[
        float | None, Field(description="To the cash settlement of an exercise at expiry.")
    ]
    time_to_expiry: Annotated[float | None, Field(description="Days / 365.")]
    strike_upfront_pct: Annotated[
        float | None,
        Field(
            description="The clean upfront that the buyer of protection pays at expiry, in "
            "percent of "
            "notional."
        ),
    ]
    front_end_protection: Annotated[
        float | None,
        Field(
            description="An amount, on the valuation date. For one name, the part of a "
            "European premium "
            "that comes from default before expiry: 0 if knocked out. For an index, the losses "
            "expected by expiry."
        ),
    ]
    exercise_value: NotRequired[
        Annotated[
            float,
            Field(
                description="From its expiry day: what exercise gains, an undiscounted amount, "
                "negative for `sell`. That is the CDS's clean value and any realised loss, less "
                "the strike."
            ),
        ]
    ]
    exercise: NotRequired[
        Annotated[Exercise, Field(description="On its expiry day, if in the money."), Prefixed()]
    ]
    expiry: Annotated[date, Field(description="The option's, as a date.")]
    maturity: Annotated[date, Field(description="Of the CDS.")]
    greeks: NotRequired[Annotated[Greeks, Field(description="When asked for.")]]
    warnings: Annotated[
        list[AnswerWarning],
        Field(
            description="Inputs that look mistyped, limits of the model, and bumps that had to "
            "change."
        ),
    ]
