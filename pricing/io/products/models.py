"""One schema a model. Each has the fields of its class in the core."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

import pricing
from pricing.errors import Under, Warnings
from pricing.exercise.market_model import DEFAULT_PATHS
from pricing.io.context import BuiltCurve
from pricing.io.curves.credit import CirParameters, Speed
from pricing.io.fields import (
    Fraction,
    Label,
    Number,
    Schema,
    SpreadBp,
    Volatility,
    Whole,
    tagged_by,
)
from pricing.io.market import RequestMarket
from pricing.io.surfaces.schemas import ReadSurface, Surface
from pricing.io.units import volatility_warnings
from pricing.models.base import Model
from pricing.products.options.contract import Option
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.units import decimal_warnings

_MOST_RATINGS = 50

Beta = Annotated[Number, Field(ge=0, le=100)]
JumpIntensity = Annotated[Number, Field(ge=0, le=100)]
JumpMean = Annotated[Number, Field(ge=-5, le=5)]
JumpVolatility = Annotated[Number, Field(ge=0, le=3)]
Alpha = Annotated[Number, Field(gt=0, le=10)]
Variance = Annotated[Number, Field(ge=0, le=25)]
Rho = Annotated[Number, Field(ge=-1, le=1)]


class ModelSchema(Schema):
    core: ClassVar[type[Model]]
    usual_legs: ClassVar[pricing.Legs] = pricing.Legs.STANDARD

    def parameters(self) -> dict[str, Any]:
        return {field: value for field, value in self.__dict__.items() if field != "name"}

    def to_core(self, **more: Any) -> Model:
        with Under("model"):
            return self.core(**self.parameters(), **more)

    def read(
        self, option: Option, curve: BuiltCurve, market: RequestMarket
    ) -> tuple[Model | pricing.Surface | str, Warnings]:
        """The `model` of this option's position, and warnings about it."""
        return self.to_core(), self.warnings()

    def warnings(self) -> Warnings:
        volatility = getattr(self, "volatility", None) or 0.0
        return volatility_warnings(max(volatility) if isinstance(volatility, list) else volatility)


class BlackShape(ModelSchema):
    """Black's model, without its volatility."""

    core = pricing.Black
    name: Literal["black"] = "black"
    """The model."""


class Black(BlackShape):
    """A lognormal spread: the market's quoting model."""

    volatility: Volatility
    """Per year, as a decimal: 0.5 is 50%. Of the price under the `forward_price` method."""


class DisplacedDiffusionShape(ModelSchema):
    """Displaced diffusion, without its volatility."""

    core = pricing.DisplacedDiffusion
    name: Literal["displaced_diffusion"]
    """The model."""
    beta: Beta
    """0 is normal and 1 lognormal. Above 1, Black volatility rises with the strike."""


class DisplacedDiffusion(DisplacedDiffusionShape):
    """dS = volatility (beta S + (1 - beta) S(0)) dW: a skew from one more parameter."""

    volatility: Volatility
    """Per year, as a decimal."""


class JumpDiffusionShape(ModelSchema):
    """Jump diffusion, without its volatility."""

    core = pricing.JumpDiffusion
    name: Literal["jump_diffusion"]
    """The model."""
    jump_intensity: JumpIntensity
    """The expected number of jumps a year."""
    jump_mean: JumpMean
    """The mean of a jump in ln(spread): 0.4 widens the spread by about half."""
    jump_volatility: JumpVolatility
    """The standard deviation of a jump in ln(spread)."""


class JumpDiffusion(JumpDiffusionShape):
    """A lognormal spread that also jumps (Merton)."""

    volatility: Volatility
    """Between jumps, per year, as a decimal."""


class RatingTransition(ModelSchema):
    """At expiry the spread is that of the rating reached (Schönbucher)."""

    core = pricing.RatingTransition
    name: Literal["rating_transition"]
    """The model."""
    spreads_bp: Annotated[list[SpreadBp], Field(min_length=1, max_length=_MOST_RATINGS)]
    """Each rating's spread, in basis points. They are scaled so that their mean is the forward."""
    probabilities: Annotated[list[Fraction], Field(max_length=_MOST_RATINGS + 1)] | None = None
    """Of each rating at expiry, as decimals. One more entry is default. Or give `generator`."""
    generator: (
        Annotated[
            list[
                Annotated[
                    list[Annotated[Number, Field(ge=-1000, le=1000)]],
                    Field(max_length=_MOST_RATINGS + 1),
                ]
            ],
            Field(max_length=_MOST_RATINGS + 1),
        ]
        | None
    ) = None
    """Transition rates per year; each row adds up to 0. One more row and column is default."""
    current_rating: Whole | None = None
    """Today's row of the generator, from 0."""
    annuities: (
        Annotated[list[Annotated[Number, Field(ge=1e-6, le=1000)]], Field(max_length=_MOST_RATINGS)]
        | None
    ) = None
    """Each rating's annuity at expiry, to weight its probability. With a default state they are
    by default those of the scaled spreads; without one, no weighting is needed."""

    def parameters(self) -> dict[str, Any]:
        parameters = super().parameters()
        parameters["spreads"] = [spread / 1e4 for spread in parameters.pop("spreads_bp")]
        return parameters


class Sabr(ModelSchema):
    """Stochastic volatility, by Hagan's lognormal expansion."""

    core = pricing.Sabr
    name: Literal["sabr"]
    """The model."""
    alpha: Alpha
    """For spreads as decimals: about the at-the-money volatility × forward^(1 - beta)."""
    beta: Fraction
    """The power of the spread in its own volatility, from 0 to 1."""
    rho: Annotated[Number, Field(gt=-1, lt=1)]
    """The correlation of spread and volatility."""
    nu: Volatility
    """The volatility of volatility per year, as a decimal."""


class Heston(ModelSchema):
    """Stochastic variance that reverts to a mean."""

    core = pricing.Heston
    name: Literal["heston"]
    """The model."""
    initial_variance: Variance
    """Today's volatility squared: 0.25 is 50%."""
    kappa: Speed
    """The speed of mean reversion, per year."""
    theta: Variance
    """The long-run variance."""
    sigma: Volatility
    """The volatility of variance, as a decimal."""
    rho: Rho
    """The correlation of spread and variance."""

    def warnings(self) -> Warnings:
        return decimal_warnings(
            "A variance", max(self.initial_variance, self.theta), usual_most=9.0
        )


class CirPlusPlus(CirParameters, ModelSchema):
    """A CIR intensity, shifted to fit the curve. Single names only; values early exercise."""

    core = pricing.CirPlusPlus
    name: Literal["cir_plus_plus"]
    """The model."""


class MarketModelShape(ModelSchema):
    """The one-period spread model, without its volatility."""

    core = pricing.MarketModel
    usual_legs = pricing.Legs.POSTPONED
    name: Literal["market_model"]
    """The model."""
    correlation_decay: Annotated[Number, Field(ge=0, le=1000)] = 0.0
    """Periods t years apart have correlation exp(-decay × t). 0 is one factor."""
    paths: Annotated[Whole, Field(ge=100, le=10**15)] = DEFAULT_PATHS
    """Pricing paths. The exercise rule is fitted on others."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    """The same seed gives the same answer, on any number of threads."""


class MarketModel(MarketModelShape):
    """Brigo's lognormal one-period spreads, by simulation. Single names and postponed legs only;
    values early exercise."""

    volatility: Annotated[
        Annotated[Volatility, Tag("<one>")]
        | Annotated[list[Volatility], Field(min_length=1, max_length=1000), Tag("<many>")],
        Discriminator(lambda value: "<many>" if isinstance(value, list) else "<one>"),
    ]
    """Per year, as a decimal: one, or one for each coupon period to maturity, counted from the
    valuation date or from the first exercise date."""


class SurfaceModel(ModelSchema):
    """The volatility and the forward that a surface has at the option's strike and expiry."""

    name: Literal["surface"]
    """The model."""
    surface: Annotated[
        Annotated[Surface, Tag("<whole>")] | Annotated[Label, Tag("<label>")],
        Discriminator(lambda value: "<label>" if isinstance(value, str) else "<whole>"),
    ]
    """The quotes, taken to be on the option's own curve, maturity and coupon. In a book, it may be
    a label in `surfaces`."""

    def quotes(self, market: RequestMarket) -> ReadSurface:
        if isinstance(self.surface, str):
            return market.surface(self.surface, "model", "surface")
        with Under("model", "surface"):
            return self.surface.read()

    def read(
        self, option: Option, curve: BuiltCurve, market: RequestMarket
    ) -> tuple[pricing.Surface | str, Warnings]:
        surface, warnings = self.quotes(market)
        market.declare_fit(surface, curve, SurfaceUnderlying.of(option), [option.expiry], "model")
        return self.surface if isinstance(self.surface, str) else surface, warnings


def _name_surfaces(model: object) -> object:
    return {"name": "surface", **model} if isinstance(model, dict) and "surface" in model else model


_Models = (
    Black
    | DisplacedDiffusion
    | JumpDiffusion
    | RatingTransition
    | Sabr
    | Heston
    | CirPlusPlus
    | MarketModel
)
AnyModel = Annotated[_Models, Field(discriminator="name"), tagged_by("name", default="black")]
ModelOrSurface = Annotated[
    _Models | SurfaceModel,
    Field(discriminator="name"),
    tagged_by("name", default="black"),
    BeforeValidator(_name_surfaces),
]
AnyShape = Annotated[
    BlackShape | DisplacedDiffusionShape | JumpDiffusionShape | MarketModelShape,
    Field(discriminator="name"),
    tagged_by("name", default="black"),
]
