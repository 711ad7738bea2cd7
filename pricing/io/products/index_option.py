from typing import Annotated, Literal, NotRequired, Self

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

import pricing
from pricing.errors import Warnings
from pricing.io.curves.credit import Credit
from pricing.io.curves.schemas import CurveOrId, OnCurve
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Date,
    Fraction,
    Label,
    Number,
    Price,
    Recovery,
    Schema,
    Tenor,
    Weight,
    Whole,
    exactly_one,
)
from pricing.io.products.models import Black
from pricing.io.products.options import Inverted, OptionAnswer, OptionTerms, Priced
from pricing.io.units import index_volatility_warnings

Factor = Annotated[Number, Field(ge=1e-6, le=1)]
IndexMethod = Annotated[pricing.IndexMethod, AnyCase]


class IndexState(Schema):
    """What defaults have done to the index."""

    names: Annotated[Whole, Field(ge=1, le=10**9)] | None = None
    """The names alive: by default 125, or the number of `constituents`."""
    factor: Factor = 1.0
    """The share of the original notional that is alive, as a decimal."""
    factor_at_trade: Factor | None = None
    """The factor on the option's trade date; by default today's."""
    realised_loss_pct: Annotated[Number, Field(ge=0, le=100)] = 0.0
    """Paid on defaults since the option's trade date, in percent of the original notional."""


class Constituent(Schema):
    """A live name, with its `credit` or its whole `curve`."""

    name: Label | None = None
    """Lets a book's scenario default this name."""
    weight: Weight = 1.0
    """Only its share of the total counts, so equal weights may be left out."""
    credit: Credit | None = None
    """The name's quotes, on the index's date, currency and discount curve. Or give `curve`."""
    curve: CurveOrId | None = None
    """A whole curve or a `curve_id`; in a book, also a label. Or give `credit`."""
    recovery: Recovery | None = None
    """A decimal. By default that of its `curve`, or with `credit` the index's."""

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        exactly_one(self, "credit", "curve")
        return self


class IndexTerms(Schema):
    method: IndexMethod = pricing.IndexMethod.PEDERSEN
    """`pedersen` is the market's standard for a spread volatility, and `forward_price` for a price
    volatility; both take `black` only. Liu and Jäckel's `adjusted_forward` and `copula` take any
    spread model."""
    index: IndexState = IndexState()
    """By default, 125 names and no default so far."""
    forward_price: Price | None = None
    """Per 100, with front-end protection and without realised loss, in place of the curve's."""
    correlation: Fraction | None = None
    """Of the names' defaults, as a decimal. The `copula` method needs it, and no other takes it."""
    constituents: (
        Annotated[list[Constituent], Field(min_length=1, max_length=LONGEST_LIST)] | None
    ) = None
    """The live names. Any method then reports the basis, and `copula` prices on them."""


class IndexOptionTerms(IndexTerms, OptionTerms):
    tenor: SkipJsonSchema[Tenor | None] = None  # accepted only to be refused with the reason
    maturity: Date | None = None
    """Of the index series. Required."""


class PricedIndexOption(Priced, IndexOptionTerms):
    def warnings(self) -> Warnings:
        doubts = super().warnings() + self.model.warnings()
        if isinstance(self.model, Black):
            doubts += index_volatility_warnings(self.model.volatility, self.method)
        return doubts


class IndexSwaptionRequest(PricedIndexOption, OnCurve):
    pass


class IndexVolatilityRequest(Inverted, IndexOptionTerms, OnCurve):
    pass


class IndexSwaptionAnswer(OptionAnswer):
    forward_price: float
    """The index's clean forward price at expiry, per 100, with front-end protection."""
    adjusted_forward_spread_bp: float
    """The forward spread with expected and realised losses spread over the annuity, in bp."""
    volatility_of: Literal["spread", "price"]
    """What the model's volatility refers to under this method."""
    default_count_probabilities: NotRequired[list[float]]
    """Copula only: the probability of 0, 1, 2, ... defaults before expiry."""
    intrinsic_spread_bp: NotRequired[float]
    """With constituents: the par spread to maturity of the names' own curves, in basis points."""
    basis_bp: NotRequired[float]
    """With constituents: the index's par spread less the intrinsic spread, in basis points."""
    hazard_scale: NotRequired[float]
    """With constituents: the factor on every name's hazard rate that reprices the index."""
    scaled_spread_bp: NotRequired[float]
    """With constituents: the intrinsic spread after that scaling, in basis points."""
