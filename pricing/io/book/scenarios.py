"""Scenarios, as a request gives them."""

from typing import Annotated, Self

from pydantic import Field, model_validator

import pricing
from pricing.io.fields import LONGEST_LIST, Label, Number, Schema, exactly_one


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
            curves=self.curves,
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
            defaults=self.defaults,
        )
