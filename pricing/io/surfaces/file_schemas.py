"""The form that carries a surface file, and the answer."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

import pricing
from pricing.io.fields import Answer, AnswerWarning, AnyCase, Label
from pricing.io.files.cells import Unit
from pricing.io.files.schemas import AnyUnit, ReadAs, RowError, Upload
from pricing.io.surfaces.schemas import Surface

_PREMIUM_UNITS = {"cents": Unit.BP, "c": Unit.BP, "points": Unit.PERCENT, "pts": Unit.PERCENT}

StrikeType = Literal["spread", "upfront", "price"]
PremiumUnit = Annotated[
    Literal["cents", "points", "bp", "percent", "decimal"],
    BeforeValidator(lambda value: str(value).strip().lower()),
]


class SurfaceUpload(Upload):
    name: Label | None = None
    """The surface's label, if the file has no column of names. By default `surface`."""
    strike_type: Annotated[StrikeType, AnyCase] | None = None
    """What strikes are, if their heading does not say. One in basis points is a spread."""
    premium_unit: PremiumUnit | None = None
    """Of premiums whose cells and headings do not say. Cents are bp, and points are percent."""
    volatility_unit: AnyUnit | None = None
    """Of volatilities whose cells and headings do not say. By default they are decimals."""
    holds: Annotated[Literal["volatility", "payer", "receiver"], AnyCase] | None = None
    """What the cells of a grid hold, if its headings do not say."""
    prefer: Annotated[Literal["premiums", "volatility"], AnyCase] = "premiums"
    """What to read where a strike has both."""
    volatility_of: Annotated[pricing.VolatilityOf, AnyCase] | None = None
    """By default `spread`, unless the only volatilities are headed as the price's."""
    sticky: Annotated[pricing.Sticky, AnyCase] = pricing.Sticky.STRIKE
    """For every surface."""

    @property
    def unit_of_premiums(self) -> Unit | None:
        given = self.premium_unit
        return None if given is None else _PREMIUM_UNITS.get(given) or Unit(given)


class ImportedSurfaces(Answer):
    surfaces: dict[str, Surface]
    """By name, ready for a book's `surfaces` or an option's `model`."""
    errors: list[RowError]
    """The cells that did not load."""
    warnings: list[AnswerWarning]
    """What was assumed about the file as a whole."""
    read_as: ReadAs
    """How the file was read. `layout` is `row_per_strike`, `strikes_by_expiries` or
    `expiries_by_strikes`."""
