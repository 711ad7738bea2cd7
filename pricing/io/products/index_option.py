"""An index option: the fields of its requests and of its answer."""

import datetime
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field

import pricing
from pricing.dates.tenors import Maturity
from pricing.errors import Under, Warnings, require
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.index import Factor, Member, NameCount
from pricing.io.curves.lookup import find_member
from pricing.io.curves.members import PendingMembers
from pricing.io.curves.schemas import CurveOrId, OnCurve
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Date,
    Fraction,
    Number,
    Price,
    Schema,
    Tenor,
)
from pricing.io.market import RequestMarket
from pricing.io.products.cds import TermOrSeries
from pricing.io.products.models import ModelSchema, SurfaceModel
from pricing.io.products.option_answers import OptionAnswer
from pricing.io.products.options import BookedOption, Inverted, OptionTerms, Priced
from pricing.io.products.trade import Kind
from pricing.io.units import from_bp
from pricing.products.index_option.checks import no_series_maturity
from pricing.products.index_option.contract import USUAL
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.products.index_option.state import NO_DEFAULTS
from pricing.surfaces.reading import require_method

IndexMethod = Annotated[pricing.IndexMethod, AnyCase]


class IndexState(Schema):
    """What defaults have done to the index."""

    names: NameCount | None = None
    """The names alive: by default 125, or the number of `constituents`."""
    factor: Factor = 1.0
    """The share of the original notional that is alive, as a decimal."""
    factor_at_trade: Factor | None = None
    """The factor on the option's trade date; by default today's."""
    realised_loss_pct: Annotated[Number, Field(ge=0, le=100)] = 0.0
    """Paid on defaults since the option's trade date, in percent of the original notional."""


class Constituent(Member):
    """A live name, with its `credit` or its whole `curve`."""

    curve: CurveOrId | None = None
    """A whole curve or a `curve_id`; in a book, also a label. Or give `credit`."""


class IndexTerms(Schema):
    synonyms = dict.fromkeys(("forward_spread", "atm_spread"), "at_the_money_spread_bp")

    method: IndexMethod = pricing.IndexMethod.PEDERSEN
    """`pedersen` is the market's standard for a spread volatility, and `forward_price` for a price
    volatility; both take `black` only. Liu and Jäckel's `adjusted_forward` and `copula` take any
    spread model. A surface settles the method, so leave it out with one."""
    index: IndexState = IndexState()
    """Each field is by default that of the curve's `index`, or else 125 names with no default."""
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
        self, curve: BuiltCurve, market: RequestMarket, trade_date: datetime.date | None = None
    ) -> tuple[dict[str, Any], Warnings]:
        """The fields of an `IndexOption` beyond any option's, and warnings about its names."""
        find = partial(find_member, context=market.context, labelled=market.curves)
        members = PendingMembers(
            self.constituents or (),
            today=curve.market.valuation_date,
            rates=curve.market.rates,
            context=market.context,
            find=find,
        )
        with Under("index"):
            state = self._state(curve.market, market.context, trade_date)
        market.context.spend(members.cost)
        constituents, warnings = members.build(curve.market)
        fields = {
            "method": self.method,
            "index": state,
            "trade_date": trade_date,
            "forward_price": self.forward_price,
            "at_the_money_spread": from_bp(self.at_the_money_spread_bp),
            "realised_loss_in": self.realised_loss_in,
            "correlation": self.correlation,
            "constituents": constituents,
        }
        return fields, warnings

    def _state(
        self, market: pricing.Market, context: Context, trade_date: datetime.date | None
    ) -> pricing.IndexState:
        """The fields that are given, over those of the curve's index."""
        given, listed = self.index, len(self.constituents or ())
        context.limit(given.names or 0, "max_names", "names", "names")
        require(
            not listed or given.names in (None, listed),
            f"index.names is {given.names}, but {listed} constituents are given. Leave names out.",
            "names",
        )
        stated = {
            **given.model_dump(exclude_unset=True, exclude_none=True),
            **({"names": listed} if listed else {}),
        }
        if "realised_loss_pct" in stated:
            stated["realised_loss"] = stated.pop("realised_loss_pct") / 100
        if market.index is None or not stated:
            return replace(NO_DEFAULTS, **stated) if stated else NO_DEFAULTS
        usual = pricing.IndexState.of(market.index, trade_date)
        if usual.factor_at_trade == usual.factor:
            stated.setdefault("factor_at_trade", stated.get("factor", usual.factor))
        return replace(usual, **stated)


class IndexOptionTerms(IndexTerms, OptionTerms, TermOrSeries):
    tenor: Tenor | None = None
    """Of the series, if the curve names its index; by default `5Y`. Or give `maturity`."""
    maturity: Date | None = None
    """Of the index series. Required, unless the curve names its index."""
    trade_date: Date | None = None
    """The curve's `defaults` after this day count as the option's realised loss."""

    @property
    def end(self) -> Maturity:
        return self.maturity or self.tenor or USUAL

    def require_own_terms(self) -> None:
        if self.maturity is None:
            raise no_series_maturity(has_tenor=self.tenor is not None)

    def option(
        self, curve: BuiltCurve, market: RequestMarket, model: ModelSchema
    ) -> tuple[pricing.IndexOption, Warnings]:
        terms, warnings = self.index_terms(curve, market, self.trade_date)
        option = pricing.IndexOption(**self.option_terms() | terms)
        market.check_horizon(curve, self.maturity or self.tenor)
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
    forward_price: float | None
    """The index's clean forward price at expiry, per 100, with front-end protection."""
    at_the_money_spread_bp: float | None
    """The same forward as a spread: the strike, in basis points, at which a payer and a receiver
    traded today are worth the same. Null if no spread gives it."""
    adjusted_forward_spread_bp: float | None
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
