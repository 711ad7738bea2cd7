"""The catalogue of indices, as answers show it."""

import datetime
from typing import Literal

import pricing
from pricing.indices.families import FAMILIES, IndexFamily
from pricing.indices.series import MAIN_TENORS
from pricing.io.fields import Answer
from pricing.io.units import to_bp


class SeriesAnswer(Answer):
    name: str
    """The series' usual name, which any request takes."""
    family: str
    """As `/indices` lists it."""
    series: int
    """Its number."""
    version: int
    """Rises after a default. The factor cannot be told from it."""
    currency: str
    """Of its trades."""
    coupon_bp: float | None
    """In basis points. Null if it is not known: give it in the request."""
    recovery: float
    """The one that its quotes assume, as a decimal."""
    names: int | None
    """Before any default. Null if it is not known."""
    quoted_in: Literal["spread", "price"]
    """How dealers quote it, and strike its options."""
    start_date: datetime.date | None
    """When it began to accrue. Null if it is not known."""
    maturities: dict[str, datetime.date]
    """By tenor."""


class FamilyAnswer(Answer):
    name: str
    """Add a series number to it, or ask `/indices/{name}?date=` for the one on the run."""
    example: str
    """The name of one series."""
    currency: str
    """Of its trades."""
    coupon_bp: float | None
    """Of its latest series, in basis points."""
    recovery: float
    """The one that its quotes assume, as a decimal."""
    names: int | None
    """In its latest series. Null if it is not known."""
    quoted_in: Literal["spread", "price"]
    """How dealers quote it, and strike its options."""


class Families(Answer):
    families: list[FamilyAnswer]
    """Every family in the catalogue."""


_A_RECENT_SERIES = 46


def families_answer() -> Families:
    return {"families": list(map(_family_answer, FAMILIES))}


def series_answer(name: str, day: datetime.date | None) -> SeriesAnswer:
    series = pricing.index_series(name, on=day)
    tenors = sorted({*MAIN_TENORS, series.tenor}, key=series.maturity)
    return {
        "name": series.name,
        "family": series.family.name,
        "series": series.series,
        "version": series.version,
        "currency": series.currency,
        "coupon_bp": to_bp(series.coupon),
        "recovery": series.recovery,
        "names": series.names,
        "quoted_in": series.family.quoted_in,
        "start_date": series.start_date,
        "maturities": {tenor: series.maturity(tenor) for tenor in tenors},
    }


def _family_answer(family: IndexFamily) -> FamilyAnswer:
    recent = pricing.IndexSeries(family=family, series=_A_RECENT_SERIES)
    return {
        "name": family.name,
        "example": recent.name,
        "currency": family.currency,
        "coupon_bp": to_bp(recent.coupon),
        "recovery": family.recovery,
        "names": recent.names,
        "quoted_in": family.quoted_in,
    }
