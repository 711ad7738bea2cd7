"""A curve as it is sent, and as it is answered."""

import datetime
from typing import Annotated, NotRequired, Self

from pydantic import Tag, model_validator

import pricing
from pricing.arguments import set_fields
from pricing.errors import PricingError
from pricing.io.curves.index import Index, IndexOrName
from pricing.io.curves.single_name import INLINE_OR_ID, CurveId, SingleNameCurve
from pricing.io.fields import (
    Answer,
    AnswerWarning,
    Schema,
    field_error,
)
from pricing.wording import in_request

CURVE_ERRORS = ("negative_hazard", "quote_unreachable", "curve_not_found", "store_unavailable")
"""What any route that takes a curve may answer."""


class Curve(SingleNameCurve):
    """One name's or one index's market on one day."""

    index: IndexOrName | None = None
    """Makes it an index's curve: a name such as `CDX.NA.IG.47`, or an object. A name gives the
    currency, the recovery, and the coupon and tenors of the quotes and trades."""

    @model_validator(mode="after")
    def _takes_the_series_terms(self) -> Self:
        if isinstance(self.index, str):
            set_fields(self, index=Index(name=self.index))
        if isinstance(self.index, Index) and self.index.name is not None:
            try:
                series = pricing.index_series(self.index.name, on=self.valuation_date)
            except PricingError as error:
                raise field_error(in_request(error.detail), "index") from None
            left_out = {"currency", "recovery"} - self.model_fields_set
            set_fields(self, **{field: getattr(series, field) for field in left_out})
        return self


CurveOrId = Annotated[Annotated[Curve, Tag("<inline>")] | CurveId, INLINE_OR_ID]


class OnCurve(Schema):
    curve: CurveOrId
    """A whole curve, or the `curve_id` of one. Both give the same answer."""


class CurvePoint(Answer):
    date: datetime.date
    """The figures are for the end of this day."""
    hazard_rate: float
    """Defaults per year, as a decimal, just before the date."""
    survival_probability: float
    """Of no default from the valuation date."""
    discount_factor: float
    """The value on the valuation date of 1 paid on this one."""


class CurveIndex(Answer):
    name: str | None
    """The series that the name was read as. Null for an index with no name."""
    coupon_bp: float | None
    """For trades that give none, in basis points."""
    factor: float
    """The share of the original notional that is alive."""
    names: int | None
    """How many are alive. Null if it is not known."""


class CurveAnswer(Answer):
    curve_id: str
    """A hash of the curve's inputs: equal curves have this id on every server."""
    valuation_date: datetime.date
    """As given."""
    currency: str
    """As given, in capitals."""
    recovery: float
    """A decimal."""
    index: NotRequired[CurveIndex]
    """For an index's curve."""
    nodes: list[CurvePoint]
    """One for each credit quote, bond or survival probability, by date."""
    points: NotRequired[list[CurvePoint]]
    """One for each of the `dates` asked for, in their order."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped, and hazard rates that were floored."""
