import datetime
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, model_validator

import pricing
from pricing.io.curves.credit import CirIntensity, Intensity, Speed
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import (
    LONGEST_LIST,
    Answer,
    AnswerWarning,
    AnyCase,
    Date,
    Flag,
    Fraction,
    Number,
    PremiumBp,
    Recovery,
    Schema,
    Volatility,
    Weight,
    exactly_one,
    field_error,
    tagged_by,
)
from pricing.io.products import models
from pricing.io.products.cds import TermOrSeries
from pricing.io.products.index_option import IndexMethod, IndexTerms
from pricing.io.products.options import AnyOptionType, OptionUnderlying
from pricing.io.products.strikes import Strike
from pricing.market.market import USUAL_RECOVERY


class DisplacedDiffusionToFit(models.ModelSchema):
    """Fits `volatility` and `beta`."""

    core = pricing.DisplacedDiffusion
    name: Literal["displaced_diffusion"]
    """The model."""
    volatility: Volatility | None = None
    """Held at this decimal, if given."""
    beta: models.Beta | None = None
    """Held at this value, if given."""


class SabrToFit(models.ModelSchema):
    """Fits `alpha`, `rho` and `nu`."""

    core = pricing.Sabr
    name: Literal["sabr"]
    """The model."""
    alpha: models.Alpha | None = None
    """Held at this value, if given."""
    beta: Fraction | None = None
    """Always held, since one smile cannot tell it from `rho`. By default 1."""
    rho: models.Rho | None = None
    """Held at this value, if given."""
    nu: Volatility | None = None
    """Held at this decimal, if given."""


class JumpDiffusionToFit(models.ModelSchema):
    """Fits the volatility and the three jump parameters."""

    core = pricing.JumpDiffusion
    name: Literal["jump_diffusion"]
    """The model."""
    volatility: Volatility | None = None
    """Held at this decimal, if given."""
    jump_intensity: models.JumpIntensity | None = None
    """Held at this many jumps a year, if given."""
    jump_mean: models.JumpMean | None = None
    """Held at this value, if given."""
    jump_volatility: models.JumpVolatility | None = None
    """Held at this value, if given."""


class HestonToFit(models.ModelSchema):
    """Fits all five parameters. One expiry does not settle them all: holding `kappa` helps."""

    core = pricing.Heston
    name: Literal["heston"]
    """The model."""
    initial_variance: models.Variance | None = None
    """Held at this value, if given."""
    kappa: Speed | None = None
    """Held at this rate per year, if given."""
    theta: models.Variance | None = None
    """Held at this value, if given."""
    sigma: Volatility | None = None
    """Held at this decimal, if given."""
    rho: models.Rho | None = None
    """Held at this value, if given."""


class SmileQuote(Schema):
    """One strike, with its Black volatility or its premium."""

    strike: Strike
    """A spread, an upfront or a price."""
    volatility: Volatility | None = None
    """Black's, of the spread, as a decimal. Or give `premium_bp`."""
    premium_bp: PremiumBp | None = None
    """In basis points of notional; needs `option_type`. Or give `volatility`."""
    option_type: AnyOptionType | None = None
    """With a volatility it only chooses which premium is reported: by default the payer's."""
    weight: Weight = 1.0
    """Of this quote's squared error."""

    @model_validator(mode="after")
    def _has_one_level(self) -> Self:
        exactly_one(self, "volatility", "premium_bp")
        if self.premium_bp is not None and self.option_type is None:
            raise field_error("A premium needs its option_type.", "option_type")
        return self


class SmileRequest(IndexTerms, OptionUnderlying, TermOrSeries, OnCurve):
    underlying: Annotated[Literal["single_name", "index"], AnyCase] | None = None
    """By default `index` if any index field is given or the curve has an `index`, and
    otherwise `single_name`."""
    method: IndexMethod = pricing.IndexMethod.ADJUSTED_FORWARD
    """For an index, the method that the model is fitted under: `adjusted_forward` or `copula`."""
    quoted_method: IndexMethod | None = None
    """For an index, the method that the volatilities are quoted under; by default `method`.
    Vendors' spread volatilities are `pedersen`, and price volatilities `forward_price`."""
    knock_out: Flag = True
    """For a single name, whether default cancels the options."""
    model: Annotated[
        DisplacedDiffusionToFit | SabrToFit | JumpDiffusionToFit | HestonToFit,
        Field(discriminator="name"),
        tagged_by("name"),
    ]
    """The model to fit, with any parameters to hold."""
    quotes: Annotated[list[SmileQuote], Field(min_length=1, max_length=LONGEST_LIST)]
    """At least as many as there are parameters to fit."""

    @property
    def index_fields(self) -> list[str]:
        """Those that were given."""
        return sorted(self.model_fields_set & {"quoted_method", *IndexTerms.model_fields})

    def is_index(self, market: pricing.Market) -> bool:
        if self.underlying is None:
            return bool(self.index_fields) or market.index is not None
        return self.underlying == "index"


class QuoteFit(Answer):
    """Volatilities are Black's, as decimals, under the method that was fitted."""

    strike: dict[str, float]
    """As given."""
    market_volatility: float
    """Of the quote."""
    model_volatility: float | None
    """Of the fitted model's premium. Null if no volatility gives it."""
    volatility_error: float | None
    """Model less market: 0.01 is one point."""
    market_premium_bp: float
    """In basis points of notional."""
    model_premium_bp: float
    """In basis points of notional."""
    premium_error_bp: float
    """Model less market, in basis points of notional."""


class OptionFit(Answer):
    model: models.AnyModel
    """Paste it into a pricing request."""
    quotes: list[QuoteFit]
    """The fit at each quote, in order."""
    rms_volatility_error: float
    """The root mean square of the volatility errors, unweighted: 0.01 is one point."""
    max_volatility_error: float
    """The largest in size."""
    warnings: list[AnswerWarning]
    """Parameters at the edge of their range, and limits of the model."""


class HeldCirParameters(Schema):
    """Any that are given are held, and the others fitted."""

    kappa: Speed | None = None
    """The speed of mean reversion, per year."""
    theta: Intensity | None = None
    """The long-run intensity, as a decimal."""
    sigma: Volatility | None = None
    """The volatility, as a decimal."""
    initial_intensity: Intensity | None = None
    """Today's intensity, as a decimal."""


class FitToCds(OnCurve):
    """Fit a CIR curve to the curve's par spreads at its quoted maturities."""

    fit: Literal["cds_quotes"]
    """What to fit."""
    fixed: HeldCirParameters = HeldCirParameters()
    """CDS spreads say little of `sigma`, so hold it if you can."""


class OptionQuote(SmileQuote, OptionUnderlying):
    """A European option on the curve's name, with its Black volatility or its premium."""

    knock_out: Flag = True
    """Whether default cancels the option."""


class FitToOptions(OnCurve):
    """Fit CIR++ to European options of any expiries. The shift keeps the curve exact."""

    fit: Literal["option_quotes"]
    """What to fit."""
    quotes: Annotated[list[OptionQuote], Field(min_length=1, max_length=LONGEST_LIST)]
    """At least as many as there are parameters to fit."""
    fixed: HeldCirParameters = HeldCirParameters()
    """With few quotes, hold all but `sigma`."""


class Observation(Schema):
    date: Date
    """Gaps may be uneven."""
    spread_bp: Annotated[Number, Field(ge=0.001, le=50_000)]
    """In basis points. It is read as the intensity spread / (1 - recovery)."""


class FitToHistory(Schema):
    """Estimate CIR from one tenor's past spreads, by maximum likelihood. The result describes how
    spreads moved: it holds no risk premium."""

    fit: Literal["spread_history"]
    """What to fit."""
    history: Annotated[list[Observation], Field(min_length=20, max_length=LONGEST_LIST)]
    """In any order."""
    recovery: Recovery = USUAL_RECOVERY
    """A decimal."""


IntensityFitRequest = Annotated[
    FitToCds | FitToOptions | FitToHistory, Discriminator("fit"), tagged_by("fit")
]


class SpreadFit(Answer):
    maturity: datetime.date
    """Of the quote."""
    market_spread_bp: float
    """The curve's par spread, in basis points."""
    model_spread_bp: float
    """The fitted curve's, in basis points."""
    error_bp: float
    """Model less market, in basis points."""


class CurveFit(Answer):
    credit: CirIntensity
    """Paste it into a curve as its `credit`."""
    feller_condition_holds: bool
    """Whether 2 kappa theta ≥ sigma², so that the intensity stays above zero. It need not."""
    quotes: list[SpreadFit]
    """The fit at each maturity."""
    rms_error_bp: float
    """The root mean square of the errors, in basis points."""
    warnings: list[AnswerWarning]
    """Parameters that the quotes do not settle."""


class HistoryFit(Answer):
    credit: CirIntensity
    """Paste it into a curve as its `credit`. The initial intensity is the latest observation's."""
    feller_condition_holds: bool
    """Whether 2 kappa theta ≥ sigma², so that the intensity stays above zero. It need not."""
    standard_errors: dict[str, float] | None
    """Of kappa, theta and sigma, in their own units. Null if the likelihood is too flat."""
    log_likelihood: float
    """Of the intensities, at the estimate."""
    observations: int
    """How many were used."""
    warnings: list[AnswerWarning]
    """Parameters that the history does not settle."""
