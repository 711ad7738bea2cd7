"""What the requests for both kinds of option share."""

from abc import abstractmethod
from enum import StrEnum
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

import pricing
from pricing.errors import PricingError, Warnings
from pricing.io.context import BuiltCurve
from pricing.io.fields import (
    AnyCase,
    Date,
    Expiry,
    Flag,
    Notional,
    Number,
    PremiumBp,
    Schema,
    Side,
    SpreadBp,
    exactly_one,
)
from pricing.io.market import RequestMarket
from pricing.io.products.cds import TermAndLegs
from pricing.io.products.models import (
    AnyShape,
    BlackShape,
    ModelOrSurface,
    ModelSchema,
    SurfaceModel,
)
from pricing.io.products.strikes import Strike
from pricing.io.products.trade import Booked, ReadTrade, TradeTerms
from pricing.io.units import coupon_warnings, from_bp
from pricing.products.cds.contract import STANDARD_NOTIONAL
from pricing.products.options.contract import Option


class OptionType(StrEnum):
    PAYER = "payer"
    RECEIVER = "receiver"
    STRADDLE = "straddle"
    PUT = "put"
    CALL = "call"


AnyOptionType = Annotated[OptionType, AnyCase]


class OptionUnderlying(TermAndLegs):
    expiry: Expiry
    """A date, or a month (`2027-03`, `Mar27`) for its third Wednesday. Exercise delivers the
    standard contract traded on this day; a `tenor` counts from it."""
    coupon_bp: SpreadBp | None = None
    """The CDS's fixed coupon, in basis points. Leave it out to make a spread strike the coupon."""

    def underlying_terms(self) -> dict[str, Any]:
        coupon = from_bp(self.coupon_bp)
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
        if isinstance(self.model, SurfaceModel | None) and not self.needs_volatility(curve.market):
            option, warnings = self.option(curve, market, BlackShape(name="black"))
            return ReadTrade(option, None, warnings)
        given = self.chosen_model(market)
        option, warnings = self.option(curve, market, given)
        model, about_model = given.read(option, curve, market)
        return ReadTrade(option, model, warnings + about_model)

    def option_terms(self) -> dict[str, Any]:
        return super().option_terms() | {
            "trade_date": self.trade_date,
            "traded_unit_premium": from_bp(self.traded_premium_bp),
            "exercise_value": self.exercise_value,
        }

    def needs_volatility(self, market: pricing.Market) -> bool:
        return self.expiry > market.valuation_date and market.default is None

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
