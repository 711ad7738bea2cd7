"""An option on the default intensity."""

from typing import Annotated, Literal

from pydantic import Field

from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import Answer, AnswerWarning, AnyCase, Date, Notional, Number
from pricing.products.cds.contract import STANDARD_NOTIONAL


class IntensityOptionRequest(OnCurve):
    option_type: Annotated[Literal["call", "put"], AnyCase]
    """A `call` pays notional × (intensity - strike) at expiry, if positive and no default."""
    expiry: Date
    """On or after the valuation date."""
    strike: Annotated[Number, Field(ge=0, le=10)]
    """A hazard rate, as a decimal."""
    notional: Notional = STANDARD_NOTIONAL
    """In the curve's currency."""


class SurvivalMeasure(Answer):
    """Today's values. They reach the curve's own by expiry, and the premium allows for it."""

    kappa: float
    """The speed of mean reversion, per year."""
    theta: float
    """The long-run intensity, as a decimal."""


class IntensityOptionAnswer(Answer):
    premium: float
    """An amount, on the valuation date."""
    defaultable_discount_factor: float
    """Today's value of 1 paid at expiry if the name is alive."""
    forward_intensity: float
    """The mean intensity at expiry under the survival measure, as a decimal."""
    survival_measure: SurvivalMeasure
    """The intensity's parameters under the survival measure of the expiry."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped."""
