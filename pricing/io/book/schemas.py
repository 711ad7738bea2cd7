from typing import Annotated, Literal, NotRequired, Self

from pydantic import Discriminator, Field, SkipValidation, Tag, model_validator

import pricing
from pricing.io.curves.schemas import CurveOrId
from pricing.io.fields import (
    LONGEST_LIST,
    Advice,
    Answer,
    Flag,
    Label,
    Number,
    Schema,
    exactly_one,
    tagged_by,
)
from pricing.io.problems import Problem
from pricing.io.products.bond import BondAnswer, BondPosition
from pricing.io.products.cds import CdsAnswer, CdsTerms, Cs01Bucket
from pricing.io.products.index_option import IndexSwaptionAnswer, PricedIndexOption
from pricing.io.products.swaption import PricedSwaption, SwaptionAnswer

TradeId = Annotated[
    Annotated[Label, Tag("<text>")]
    | Annotated[int, Field(strict=True, ge=0, lt=2**63), Tag("<number>")],
    Discriminator(lambda value: "<number>" if type(value) is int else "<text>"),
]


class Booked(Schema):
    id: TradeId
    """Your own name for the trade. It is answered as it is."""
    curve: Label
    """A label in `curves`."""


class CdsTrade(CdsTerms, Booked):
    """With the fields of `/cds/price`."""

    kind: Literal["cds"]
    """The kind of trade."""


class SwaptionTrade(PricedSwaption, Booked):
    """With the fields of `/swaption/price`."""

    kind: Literal["swaption"]
    """The kind of trade."""


class IndexSwaptionTrade(PricedIndexOption, Booked):
    """With the fields of `/index-swaption/price`."""

    kind: Literal["index_swaption"]
    """The kind of trade."""


class BondTrade(BondPosition, Booked):
    """With the fields of `/bond/price`."""

    kind: Literal["bond"]
    """The kind of trade."""


AnyTrade = CdsTrade | SwaptionTrade | IndexSwaptionTrade | BondTrade
Trade = Annotated[AnyTrade, Field(discriminator="kind"), tagged_by("kind")]


class SpreadShock(Schema):
    """Moves every quote of some curves. Upfronts and prices move through their quoted spread."""

    absolute_bp: Annotated[Number, Field(ge=-1e5, le=1e5)] | None = None
    """Added to each spread, in basis points. Or give `relative`."""
    relative: Annotated[Number, Field(ge=-1, le=10)] | None = None
    """A decimal: 0.2 widens each spread by 20%. Or give `absolute_bp`."""
    curves: Annotated[list[Label], Field(min_length=1, max_length=LONGEST_LIST)] | None = None
    """The labels of the curves that move; by default all."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        exactly_one(self, "absolute_bp", "relative")
        return self

    def to_core(self) -> pricing.SpreadShock:
        return pricing.SpreadShock(
            absolute=(self.absolute_bp or 0.0) / 1e4,
            relative=self.relative or 0.0,
            curves=None if self.curves is None else frozenset(self.curves),
        )


class Scenario(Schema):
    """Shocks that happen together, today. Curves are bootstrapped again."""

    name: Label
    """Different for each scenario."""
    spreads: Annotated[list[SpreadShock], Field(max_length=10_000)] = []
    """Applied in order."""
    rates_bp: Annotated[Number, Field(ge=-2000, le=2000)] = 0.0
    """Added to every rate input, in basis points."""
    volatility: Annotated[Number, Field(ge=-2, le=2)] = 0.0
    """Added to every option's volatility as vega's bump is, as a decimal: 0.05 is 5 points."""
    recovery: Annotated[Number, Field(gt=-1, lt=1)] = 0.0
    """Added to every recovery, as a decimal: -0.1 takes 40% to 30%."""
    defaults: Annotated[list[Label], Field(max_length=LONGEST_LIST)] = []
    """Names that default: labels of curves, or `name`s of index constituents. A constituent whose
    `curve` is a label defaults with it."""

    def to_core(self) -> pricing.Scenario:
        return pricing.Scenario(
            name=self.name,
            spreads=[shock.to_core() for shock in self.spreads],
            rates=self.rates_bp / 1e4,
            volatility=self.volatility,
            recovery=self.recovery,
            defaults=frozenset(self.defaults),
        )


class PortfolioRequest(Schema):
    # Each curve and trade is validated on its own later, so that a bad one fails alone.
    curves: dict[Label, SkipValidation[CurveOrId]]
    """Whole curves or `curve_id`s, each under a label of your choice."""
    trades: list[SkipValidation[Trade]]
    """Of any kinds."""
    risk: Flag = False
    """Whether to answer every trade's risk or Greeks, and sum CS01 by curve and tenor."""
    scenarios: Annotated[list[Scenario], Field(max_length=LONGEST_LIST)] = []
    """Each is answered with its profit and loss."""


class TradeResult(Answer):
    """Has `result` or `error`."""

    id: str | int | None
    """The trade's. Null if it has no usable one."""
    result: NotRequired[CdsAnswer | SwaptionAnswer | IndexSwaptionAnswer | BondAnswer]
    """What the trade's own route answers."""
    error: NotRequired[Problem]
    """Why it failed. Its pointers lead to the trade, or to its curve."""


class Totals(Answer):
    """Of one currency."""

    present_value: float
    """The sum over the trades that were priced, an amount."""
    trades: int
    """How many are in it."""
    left_out: int
    """How many failed, and so are not."""
    cs01: NotRequired[float]
    """With `risk`: the amount gained for +1 bp on every credit quote."""
    ir01: NotRequired[float]
    """With `risk`: the amount gained for +1 bp on every rate input."""
    risk_left_out: NotRequired[int]
    """With `risk`: how many trades are missing from `cs01` or `ir01`."""


class CurveRisk(Answer):
    currency: str
    """Of the amounts."""
    cs01: float
    """The amount gained on this curve's trades for +1 bp on all its quotes."""
    cs01_buckets: list[Cs01Bucket]
    """The same for each quote alone. Null if any priced trade lacks the figure."""
    ir01: float
    """The amount gained for +1 bp on every rate input."""
    left_out: int
    """How many of the curve's trades are missing from `cs01` or `ir01`."""


class ScenarioTotals(Answer):
    """Of one currency."""

    pnl: float
    """The change in present value, an amount. Positive is a gain."""
    trades: int
    """How many are in it."""
    left_out: int
    """How many are not."""


class ScenarioFailure(Answer):
    positions: list[int]
    """The places in `results`, from 0, of trades with a price but no figure in this scenario."""
    error: Problem
    """Why."""


class ScenarioResult(Answer):
    name: str
    """As given."""
    totals: dict[str, ScenarioTotals]
    """By currency."""
    pnl: list[float | None]
    """Each trade's change in present value, in the order of `results`. Null if there is none."""
    failures: list[ScenarioFailure]
    """The reasons for nulls among trades that were priced."""
    warnings: list[Advice]
    """Curves that took the shock only by flooring a hazard rate."""


class PortfolioAnswer(Answer):
    failed: int
    """How many trades have an `error`."""
    totals: dict[str, Totals]
    """By currency. Currencies are never added together."""
    risk_by_curve: NotRequired[dict[str, CurveRisk]]
    """With `risk`: by label."""
    scenarios: NotRequired[list[ScenarioResult]]
    """When asked for, in order."""
    curve_errors: dict[str, Problem]
    """By label, the curves that did not build, whether or not a trade uses them."""
    warnings: list[Advice]
    """About the book as a whole."""
    results: list[TradeResult]
    """One for each trade, in order."""
