from typing import Annotated, Literal, NotRequired

from pydantic import Field

import pricing
from pricing.errors import require
from pricing.io.curves.credit import BondTerms
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import Advice, Answer, AnyCase, Date, Flag, Notional, Number, Side
from pricing.io.products.cds import Risk
from pricing.products.cds.contract import STANDARD_NOTIONAL


class BondPosition(BondTerms):
    recovery_of: Annotated[Literal["face", "market"], AnyCase] = "face"
    """Whether default recovers a share of the bond's claim, or of its value just before."""
    claim: Annotated[Literal["face", "face_plus_accrued", "no_default_value"], AnyCase] | None = (
        None
    )
    """With recovery of `face`, the claim. By default the face value alone; on a curve implied by
    bonds, that curve's own rule, so that its bonds reprice."""
    notional: Notional = STANDARD_NOTIONAL
    """The face amount, in the curve's currency."""
    side: Side = pricing.Side.BUY
    """`sell` is a short position."""
    risk: Flag = False
    """Whether to answer CS01, IR01, recovery01 and jump to default."""

    def to_core(self) -> pricing.Bond:
        at_market = self.recovery_of == "market"
        require(not (at_market and self.claim), "Recovery of market value has no claim.", "claim")
        claim = "market" if at_market else self.claim
        return pricing.Bond(
            maturity=self.maturity,
            coupon_rate=self.coupon_rate,
            frequency=self.frequency,
            day_count=self.day_count,
            claim=None if claim is None else pricing.Claim(claim),
            notional=self.notional,
            side=self.side,
        )


class BondRequest(BondPosition, OnCurve):
    pass


class BondAnswer(Answer):
    clean_price: float
    """Per 100, without accrued interest."""
    dirty_price: float
    """Per 100, settled on the valuation date."""
    accrued: float
    """Interest, per 100."""
    present_value: float
    """What the position is worth, an amount: negative for `sell`."""
    claim: pricing.Claim
    """What recovery was taken as a share of."""
    risk: NotRequired[Risk]
    """When asked for."""
    warnings: list[Advice]
    """Inputs that look mistyped, and bumps that had to change."""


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
    warnings: list[Advice]
    """Inputs that look mistyped."""
