"""An index and its names, as a request gives them."""

import datetime
from typing import Annotated, Self

from pydantic import Discriminator, Field, Tag, model_validator

import pricing
from pricing.io.curves.credit import Credit
from pricing.io.curves.single_name import SingleNameCurveOrId
from pricing.io.fields import (
    LONGEST_LIST,
    Date,
    Fraction,
    Label,
    Number,
    Recovery,
    Schema,
    SpreadBp,
    Weight,
    Whole,
    exactly_one,
)
from pricing.io.units import from_bp

Factor = Annotated[Number, Field(ge=1e-6, le=1)]
NameCount = Annotated[Whole, Field(ge=1, le=10**9)]


class Member(Schema):
    """A name in an index, with its `credit` or its whole `curve`."""

    name: Label | None = None
    """Lets a book's scenario shock or default this name."""
    weight: Weight = 1.0
    """Only its share of the total counts, so equal weights may be left out."""
    credit: Credit | None = None
    """The name's quotes, on the index's date, currency and discount curve; `defaulted` while it
    awaits its auction. Or give `curve`."""
    curve: SingleNameCurveOrId | None = None
    """A whole curve or a `curve_id`; in a book, also a label. Or give `credit`."""
    recovery: Recovery | None = None
    """A decimal. By default that of its `curve`, or with `credit` the index's."""

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        exactly_one(self, "credit", "curve")
        return self

    @property
    def known_as(self) -> list[str]:
        return [name for name in (self.name, self.curve) if isinstance(name, str)]


class IndexDefault(Schema):
    """A credit event whose auction is over, so that the name has left the index."""

    date: Date
    """Of the credit event."""
    recovery: Fraction
    """The auction's, as a decimal."""
    weight: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """Of the original notional, as a decimal; by default an equal share."""
    name: Label | None = None
    """Of the company or country."""
    auction_date: Date | None = None
    """A trade done before this day holds the name, and has its loss. By default it is `date`."""


class Index(Schema):
    name: Label | None = None
    """In any vendor's spelling, such as `CDX.NA.IG.47` or `ITRX XOVER CDSI S46`; see `/indices`.
    With no series it is the one on the run. It gives the currency, recovery and coupon."""
    defaults: Annotated[list[IndexDefault], Field(max_length=1000)] = []
    """Since the series began."""
    factor: Factor | None = None
    """The share of the original notional that is alive; by default what `defaults` leave. A
    version above 1 needs this, or all its `defaults`."""
    names: NameCount | None = None
    """How many are alive; by default what `defaults` leave of the series', or else of 125."""
    coupon_bp: SpreadBp | None = None
    """For quotes and trades that give none; by default the series'."""
    constituents: Annotated[list[Member], Field(min_length=1, max_length=LONGEST_LIST)] | None = (
        None
    )
    """The live names. Trades then answer the basis, and feel each name's spreads and default."""

    def to_core(self) -> pricing.Index:
        """Without its constituents, which are built on the index's own market."""
        return pricing.Index(
            name=self.name,
            defaults=[pricing.IndexDefault(**dict(each)) for each in self.defaults],
            factor=self.factor,
            names=self.names,
            coupon=from_bp(self.coupon_bp),
        )

    def identity(self, today: datetime.date) -> tuple[object, ...]:
        """What it means, but for its constituents."""
        series = self.to_core().series(today)
        defaults = sorted(
            (each.date.toordinal(), each.recovery + 0.0, each.weight or 0.0, each.name or "")
            + ((each.auction_date.toordinal(),) if each.auction_date else ())
            for each in self.defaults
        )
        name = series and (series.name, series.tenor)
        return name, defaults, self.factor, self.names, self.coupon_bp


IndexOrName = Annotated[
    Annotated[Label, Tag("<text>")] | Annotated[Index, Tag("<object>")],
    Discriminator(lambda value: "<text>" if isinstance(value, str) else "<object>"),
]
