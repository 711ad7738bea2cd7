"""A volatility surface, as a request gives it."""

import math
from statistics import median
from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

import pricing
from pricing.errors import PricingWarning, Under, Warnings
from pricing.io.fields import (
    AnyCase,
    Expiry,
    Number,
    PremiumBp,
    Price,
    Schema,
    SpreadBp,
    field_error,
)
from pricing.io.products.strikes import Strike
from pricing.io.units import from_bp, volatility_warnings
from pricing.units import SUSPICIOUS_UNIT

MOST_EXPIRIES = 60
MOST_STRIKES = 500
_HIGHEST_USUAL_PRICE_VOLATILITY = 0.3  # of an expiry's lowest, since the wings can be far higher
_LOWEST_USUAL_SPREAD_VOLATILITY = 0.12
_LEAST_USUAL_BP_BY_PRICE, _LEAST_USUAL_BP_BY_SPREAD = 5.0, 1.0  # of a surface's highest premium


def _two_sides(value: object) -> object:
    if isinstance(value, list) and (len(value) != 2 or value == [None, None]):
        raise field_error("Give a premium as one number or as [bid, ask]. One side may be null.")
    return value


Premium = Annotated[
    Annotated[PremiumBp, Tag("<one>")]
    | Annotated[list[PremiumBp | None], Field(min_length=2, max_length=2), Tag("<two>")],
    Discriminator(lambda value: "<two>" if isinstance(value, list) else "<one>"),
    BeforeValidator(_two_sides),
]


class SurfaceQuote(Schema):
    """A `volatility`, or the premiums of the payer, the receiver or both."""

    strike: Strike
    """A spread, an upfront or a price."""
    volatility: Annotated[Number, Field(gt=0, le=10)] | None = None
    """Per year, as a decimal, of what the surface's `volatility_of` says."""
    payer_bp: Premium | None = None
    """In basis points of notional, which are cents: a number, or `[bid, ask]` with null for a side
    that is missing. A zero bid is only a floor, so it has no mid."""
    receiver_bp: Premium | None = None
    """As `payer_bp`."""

    def to_core(self) -> pricing.SurfaceQuote:
        return pricing.SurfaceQuote(
            strike=self.strike.to_core(),
            volatility=self.volatility,
            payer=_per_unit(self.payer_bp),
            receiver=_per_unit(self.receiver_bp),
        )

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.volatility is None) == (self.payer_bp is None and self.receiver_bp is None):
            raise field_error("Give either volatility or premiums (payer_bp, receiver_bp or both).")
        return self


def _per_unit(premium: float | list[float | None] | None) -> pricing.BidAsk | None:
    if premium is None:
        return None
    bid, ask = premium if isinstance(premium, list) else (premium, premium)
    return pricing.BidAsk((bid or 0.0) / 1e4, math.inf if ask is None else ask / 1e4)


class SurfaceExpiry(Schema):
    """One expiry's quotes. Its forward is the one given, in one of three forms. Without one,
    put-call parity gives it from the premiums, or failing that the curve does."""

    expiry: Expiry
    """A date, or a month such as `2027-03` or `Mar27` for its third Wednesday."""
    quotes: Annotated[list[SurfaceQuote], Field(min_length=1, max_length=MOST_STRIKES)]
    """In any order."""
    forward_price: Price | None = None
    """Per 100, with front-end protection."""
    at_the_money_spread_bp: SpreadBp | None = None
    """The spread strike at which the payer and the receiver are worth the same."""
    forward_gap_bp: Number | None = None
    """The forward price less the curve's, in cents. This form follows the market."""

    def to_core(self) -> pricing.SurfaceExpiry:
        return pricing.SurfaceExpiry(
            expiry=self.expiry,
            quotes=[quote.to_core() for quote in self.quotes],
            forward_price=self.forward_price,
            at_the_money_spread=from_bp(self.at_the_money_spread_bp),
            forward_gap=from_bp(self.forward_gap_bp),
        )


class Surface(Schema):
    """Option quotes on one index or name, by expiry and strike."""

    expiries: Annotated[list[SurfaceExpiry], Field(min_length=1, max_length=MOST_EXPIRIES)]
    """In any order."""
    volatility_of: Annotated[pricing.VolatilityOf, AnyCase] = pricing.VolatilityOf.SPREAD
    """What is lognormal, whatever the strikes are in. Dealers quote a `spread` volatility, even on
    high yield. It settles an index option's `method` as `pedersen` or `forward_price`."""
    sticky: Annotated[pricing.Sticky, AnyCase] = pricing.Sticky.STRIKE
    """What keeps its volatility when the curve moves, in Greeks and scenarios: each `strike`, as in
    dealers' deltas, or each `moneyness`, the ratio of strike to forward."""

    def read(self) -> "ReadSurface":
        expiries = []
        for index, each in enumerate(self.expiries):
            with Under("expiries", index):
                expiries.append(each.to_core())
        surface = pricing.Surface(
            expiries=expiries, volatility_of=self.volatility_of, sticky=self.sticky
        )
        return ReadSurface(surface, self.warnings())

    def warnings(self) -> Warnings:
        """One for each kind of slip, since a slip of unit is in every quote."""
        quotes = [quote for each in self.expiries for quote in each.quotes]
        strikes = next(filter(None, (quote.strike.warnings() for quote in quotes)), ())
        smiles = ([q.volatility for q in each.quotes if q.volatility] for each in self.expiries)
        lowest = [min(smile) for smile in smiles if smile]
        volatilities = self._volatility_warnings(median(lowest)) if lowest else ()
        return strikes + _premium_warnings(quotes) + volatilities

    def _volatility_warnings(self, lowest: float) -> Warnings:
        of_price = self.volatility_of == pricing.VolatilityOf.PRICE
        if in_percent := volatility_warnings(lowest):
            return in_percent
        if of_price and lowest > _HIGHEST_USUAL_PRICE_VOLATILITY:
            other = pricing.VolatilityOf.SPREAD
        elif not of_price and lowest < _LOWEST_USUAL_SPREAD_VOLATILITY:
            other = pricing.VolatilityOf.PRICE
        else:
            return ()
        detail = (
            f"The surface's volatilities, from about {lowest:.3g}, were read as the "
            f"{self.volatility_of}'s. If they are the {other}'s, set volatility_of to \"{other}\"."
        )
        return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def _premium_warnings(quotes: list[SurfaceQuote]) -> Warnings:
    """A run's dearest premium is tens of basis points, or hundreds where strikes are prices."""
    given = (each for quote in quotes for each in (quote.payer_bp, quote.receiver_bp))
    sides = (side for each in given for side in (each if isinstance(each, list) else [each]))
    highest = max(filter(None, sides), default=0.0)
    are_prices = all(isinstance(quote.strike.to_core(), pricing.UpfrontStrike) for quote in quotes)
    if not 0 < highest < (_LEAST_USUAL_BP_BY_PRICE if are_prices else _LEAST_USUAL_BP_BY_SPREAD):
        return ()
    detail = (
        f"The surface's premiums, up to {highest:g}, were read as basis points, which are cents. "
        "If they are in points, multiply them by 100."
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


class ReadSurface(NamedTuple):
    surface: pricing.Surface
    warnings: Warnings
