"""Scenarios, as a request gives them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

import pricing
from pricing.engine.scenarios import MOST_DAYS
from pricing.errors import Under
from pricing.io.fields import (
    LONGEST_LIST,
    AnyCase,
    Currency,
    Flag,
    Fraction,
    Label,
    Number,
    Schema,
    Tenor,
    Whole,
    exactly_one,
    field_error,
)
from pricing.market.by_tenor import Size, as_size
from pricing.supervision import checkpoint

_MOST_TENORS = 500


def _or_by_tenor(number: Any) -> Any:
    by_tenor = Annotated[dict[Tenor, number], Field(min_length=1, max_length=_MOST_TENORS)]
    return Annotated[
        Annotated[number, Tag("<number>")] | Annotated[by_tenor, Tag("<object>")],
        Discriminator(lambda value: "<object>" if isinstance(value, dict) else "<number>"),
    ]


if TYPE_CHECKING:
    SpreadSize = float | dict[str, float]
    Share = SpreadSize
    RateSize = SpreadSize
else:
    SpreadSize = _or_by_tenor(Annotated[Number, Field(ge=-1e5, le=1e5)])
    Share = _or_by_tenor(Annotated[Number, Field(ge=-1, le=10)])
    RateSize = _or_by_tenor(Annotated[Number, Field(ge=-2000, le=2000)])

VolatilityChange = Annotated[Number, Field(ge=-2, le=2)]
Labels = Annotated[list[Label], Field(min_length=1, max_length=LONGEST_LIST)]


def _size(given: float | dict[str, float] | None, name: str, *, of_spreads: bool) -> Size:
    scale = 1e4 if name.endswith("_bp") else 1.0
    if isinstance(given, dict):
        sizes = {tenor: size / scale for tenor, size in given.items()}
        return as_size(sizes, name, of_spreads=of_spreads)
    return (given or 0.0) / scale


class SpreadShock(Schema):
    """Moves every quote of some curves. Upfronts and prices move through their quoted spread.

    A size may be by tenor, `{"1Y": 5, "5Y": 10}`: flat beyond the ends, and linear between, in the
    days between those tenors' maturities.
    """

    absolute_bp: SpreadSize | None = None
    """Added to each spread, in basis points. Or give `relative`."""
    relative: Share | None = None
    """A decimal: 0.2 widens each spread by 20%. Or give `absolute_bp`."""
    curves: Labels | None = None
    """The labels of the curves that move, or names of their constituents; by default all curves."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        exactly_one(self, "absolute_bp", "relative")
        return self

    def to_core(self) -> pricing.SpreadShock:
        return pricing.SpreadShock(
            absolute=_size(self.absolute_bp, "absolute_bp", of_spreads=True),
            relative=_size(self.relative, "relative", of_spreads=True),
            curves=self.curves,
        )


class RateShock(Schema):
    absolute_bp: RateSize
    """Added to rate inputs, in basis points. It may be by tenor, as `rates_bp` may."""
    currencies: Annotated[list[Currency], Field(min_length=1, max_length=200)] | None = None
    """Those that move; by default all. No two shocks may name the same one."""

    def to_core(self) -> pricing.RateShock:
        size = _size(self.absolute_bp, "absolute_bp", of_spreads=False)
        return pricing.RateShock(absolute=size, currencies=self.currencies)


class VolatilityShock(Schema):
    absolute: VolatilityChange | None = None
    """Added to each volatility, as a decimal: 0.05 is 5 points. Or give `relative`."""
    relative: Annotated[Number, Field(ge=-1, le=10)] | None = None
    """A decimal: 0.2 takes 50% to 60%. Or give `absolute`."""
    curves: Labels | None = None
    """The labels of the curves or surfaces whose options it reaches; by default all."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        exactly_one(self, "absolute", "relative")
        return self

    def to_core(self) -> pricing.VolatilityShock:
        return pricing.VolatilityShock(
            absolute=self.absolute or 0.0, relative=self.relative or 0.0, curves=self.curves
        )


ChangeOrShocks = Annotated[
    Annotated[VolatilityChange, Tag("<number>")]
    | Annotated[list[VolatilityShock], Field(max_length=10_000), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<number>"),
]


class DefaultShock(Schema):
    """The default of one `name`, or of `count` members of the index on `curve`."""

    name: Label | None = None
    """The label of a curve, or the name of a constituent. Or give `curve`."""
    curve: Label | None = None
    """The label of an index's curve. With constituents, those that move a trade most default."""
    count: Annotated[Whole, Field(ge=1, le=10_000)] = 1
    """With `curve`: how many members default."""
    recovery: Fraction | None = None
    """The auction's, as a decimal. It moves nothing else. By default the name's own."""

    @model_validator(mode="after")
    def _has_one_subject(self) -> Self:
        exactly_one(self, "name", "curve")
        if self.name is not None and self.count != 1:
            raise field_error("count goes with curve, not with name.", "count")
        return self


NameOrDefault = Annotated[
    Annotated[Label, Tag("<text>")] | Annotated[DefaultShock, Tag("<object>")],
    Discriminator(lambda value: "<text>" if isinstance(value, str) else "<object>"),
]


class Scenario(Schema):
    """Shocks that happen together, today or after some `days`. Curves are bootstrapped again."""

    name: Label
    """Different for each scenario."""
    spreads: Annotated[list[SpreadShock], Field(max_length=10_000)] = []
    """Applied in order."""
    rates_bp: RateSize = 0.0
    """Added to every rate input, in basis points. It may be by tenor, `{"2Y": 10, "10Y": -5}`:
    flat beyond the ends, and linear in months between."""
    rates: Annotated[list[RateShock], Field(max_length=200)] = []
    """Shocks for some currencies. They come on top of `rates_bp`."""
    volatility: ChangeOrShocks = 0.0
    """Added to every option's volatility as vega's bump is, as a decimal: 0.05 is 5 points. Or a
    list of shocks, applied in order."""
    recovery: Annotated[Number, Field(gt=-1, lt=1)] = 0.0
    """Added to every recovery, as a decimal: -0.1 takes 40% to 30%."""
    defaults: Annotated[list[NameOrDefault], Field(max_length=LONGEST_LIST)] = []
    """Names that default: labels of curves, or `name`s of index constituents. A constituent whose
    `curve` is a label defaults with it. An object can give a recovery, or a count."""
    hold: Annotated[pricing.Hold, AnyCase] = pricing.Hold.QUOTE
    """What an upfront or a price keeps when rates or recovery move: its own level, or its
    `quoted_spread`, as in IR01."""
    days: Annotated[Whole, Field(ge=0, le=MOST_DAYS)] = 0
    """Calendar days that pass first. Quotes keep their spreads and maturity dates, and rate inputs
    their tenors. The profit is then the change in clean value, plus carry."""
    roll_down: Flag = False
    """Whether hazard curves slide forward over those days, keeping their shape in days ahead."""

    def to_core(self) -> pricing.Scenario:
        everywhere = pricing.RateShock(absolute=_size(self.rates_bp, "rates_bp", of_spreads=False))
        volatility = self.volatility
        return pricing.Scenario(
            name=self.name,
            spreads=each_to_core(self.spreads, "spreads"),
            rates=[*each_to_core(self.rates, "rates"), everywhere],
            volatility=each_to_core(volatility, "volatility")
            if isinstance(volatility, list)
            else volatility,
            hold=self.hold,
            days=self.days,
            roll_down=self.roll_down,
            recovery=self.recovery,
            defaults=[
                each if isinstance(each, str) else pricing.DefaultShock(**dict(each))
                for each in self.defaults
            ],
        )


def each_to_core(given: Sequence[Any], field: str) -> list[Any]:
    """An error points at the item of `field` that it is about."""
    converted = []
    for index, each in enumerate(given):
        checkpoint()
        with Under(field, index):
            converted.append(each.to_core())
    return converted
