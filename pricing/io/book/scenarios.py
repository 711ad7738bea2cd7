"""Scenarios, as a request gives them."""

from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

import pricing
from pricing.io.fields import (
    LONGEST_LIST,
    Fraction,
    Label,
    Number,
    Schema,
    Whole,
    exactly_one,
    field_error,
)


class SpreadShock(Schema):
    """Moves every quote of some curves. Upfronts and prices move through their quoted spread."""

    absolute_bp: Annotated[Number, Field(ge=-1e5, le=1e5)] | None = None
    """Added to each spread, in basis points. Or give `relative`."""
    relative: Annotated[Number, Field(ge=-1, le=10)] | None = None
    """A decimal: 0.2 widens each spread by 20%. Or give `absolute_bp`."""
    curves: Annotated[list[Label], Field(min_length=1, max_length=LONGEST_LIST)] | None = None
    """The labels of the curves that move, or names of their constituents; by default all curves."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        exactly_one(self, "absolute_bp", "relative")
        return self

    def to_core(self) -> pricing.SpreadShock:
        return pricing.SpreadShock(
            absolute=(self.absolute_bp or 0.0) / 1e4,
            relative=self.relative or 0.0,
            curves=self.curves,
        )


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
    defaults: Annotated[list[NameOrDefault], Field(max_length=LONGEST_LIST)] = []
    """Names that default: labels of curves, or `name`s of index constituents. A constituent whose
    `curve` is a label defaults with it. An object can give a recovery, or a count."""

    def to_core(self) -> pricing.Scenario:
        return pricing.Scenario(
            name=self.name,
            spreads=[shock.to_core() for shock in self.spreads],
            rates=self.rates_bp / 1e4,
            volatility=self.volatility,
            recovery=self.recovery,
            defaults=[
                each if isinstance(each, str) else pricing.DefaultShock(**dict(each))
                for each in self.defaults
            ],
        )
