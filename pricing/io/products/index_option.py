"""An index option: the fields of its requests and of its answer."""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

import pricing
from pricing.errors import Warnings, require
from pricing.io.context import BuiltCurve
from pricing.io.curves.credit import Term
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Date,
    Fraction,
    Number,
    Price,
    Schema,
    Tenor,
    Whole,
    field_error,
)
from pricing.io.market import RequestMarket
from pricing.io.problems import Under
from pricing.io.products.constituents import Constituent, read_constituents
from pricing.io.products.models import ModelSchema, SurfaceModel
from pricing.io.products.options import BookedOption, Inverted, OptionAnswer, OptionTerms, Priced
from pricing.io.products.trade import Kind
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.surfaces.reading import require_method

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


class IndexTerms(Schema):
    synonyms = dict.fromkeys(("forward_spread", "atm_spread"), "at_the_money_spread_bp")

    method: IndexMethod = pricing.IndexMethod.PEDERSEN
    """`pedersen` is the market's standard for a spread volatility, and `forward_price` for a price
    volatility; both take `black` only. Liu and Jäckel's `adjusted_forward` and `copula` take any
    spread model. A surface settles the method, so leave it out with one."""
    index: IndexState = IndexState()
    """By default, 125 names and no default so far."""
    forward_price: Price | None = None
    """Per 100, with front-end protection and without realised loss, in place of the curve's."""
    at_the_money_spread_bp: Annotated[Number, Field(gt=0, le=1e6)] | None = None
    """The forward as a spread, in place of `forward_price`: the strike, in basis points, at which
    a payer and a receiver traded today are worth the same."""
    realised_loss_in: Annotated[pricing.RealisedLossIn, AnyCase] = pricing.RealisedLossIn.STRIKE
    """Every method takes the realised loss off the `strike`. With `forward`, `adjusted_forward` and
    `copula` add it to the forward as Liu and Jäckel do, which gives known cash a volatility."""
    correlation: Fraction | None = None
    """Of the names' defaults, as a decimal. The `copula` method needs it, and no other takes it."""
    constituents: (
        Annotated[list[Constituent], Field(min_length=1, max_length=LONGEST_LIST)] | None
    ) = None
    """The live names. Any method then reports the basis, and `copula` prices on them."""

    def index_terms(
        self, curve: BuiltCurve, market: RequestMarket
    ) -> tuple[dict[str, Any], Warnings]:
        """The fields of an `IndexOption` beyond any option's, and warnings about its names."""
        given, state = self.constituents or [], self.index
        count = state.names or len(given) or pricing.IndexState.names
        market.context.limit(given, "max_names", "names", "constituents")
        market.context.limit(count, "max_names", "names", "index", "names")
        require(
            not given or count == len(given),
            f"index.names is {count}, but {len(given)} constituents are given. Leave names out.",
            "index",
            "names",
        )
        constituents, warnings = read_constituents(given, curve.market, market)
        with Under("index"):
            index = pricing.IndexState(
                names=count,
                factor=state.factor,
                factor_at_trade=state.factor_at_trade,
                realised_loss=state.realised_loss_pct / 100,
            )
        spread_bp = self.at_the_money_spread_bp
        fields = {
            "method": self.method,
            "index": index,
            "forward_price": self.forward_price,
            "at_the_money_spread": None if spread_bp is None else spread_bp / 1e4,
            "realised_loss_in": self.realised_loss_in,
            "correlation": self.correlation,
            "constituents": constituents,
        }
        return fields, warnings


def require_series_maturity(term: Term) -> None:
    if term.tenor is not None:
        raise field_error(
            "An index keeps its series' maturity: give that date as maturity, in place of a tenor.",
            "tenor",
        )
    if term.maturity is None:
        raise field_error("Give maturity: the date on which the index series matures.", "maturity")


class IndexOptionTerms(IndexTerms, OptionTerms):
    tenor: SkipJsonSchema[Tenor | None] = None  # accepted only to be refused with the reason
    maturity: Date | None = None
    """Of the index series. Required."""

    def check_end(self) -> None:
        require_series_maturity(self)

    def option(
        self, curve: BuiltCurve, market: RequestMarket, model: ModelSchema
    ) -> tuple[pricing.IndexOption, Warnings]:
        terms, warnings = self.index_terms(curve, market)
        option = pricing.IndexOption(**self.option_terms(), **terms)
        market.check_horizon(curve, self.end)
        if isinstance(model, SurfaceModel) and "method" in self.model_fields_set:
            require_method(model.quotes(market).surface.volatility_of, self.method)
        return option, warnings + self.warnings()


class PricedIndexOption(Priced, IndexOptionTerms):
    pass


class IndexSwaptionTrade(BookedOption, PricedIndexOption):
    """With the fields of `/index-swaption/price`."""

    kind: Literal["index_swaption"]
    """The kind of trade."""


class IndexSwaptionRequest(PricedIndexOption, OnCurve):
    pass


class IndexVolatilityRequest(Inverted, IndexOptionTerms, OnCurve):
    pass


class IndexSwaptionAnswer(OptionAnswer):
    forward_price: float
    """The index's clean forward price at expiry, per 100, with front-end protection."""
    at_the_money_spread_bp: float | None
    """The same forward as a spread: the strike, in basis points, at which a payer and a receiver
    traded today are worth the same. Null if no spread gives it."""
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


INDEX_OPTION = Kind(
    "index_swaption",
    IndexSwaptionTrade,
    IndexSwaptionAnswer,
    IndexOptionPricer,
    "indexoption cdsindexoption",
)
