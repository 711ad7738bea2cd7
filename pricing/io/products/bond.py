"""A bond: the fields of its requests and of its answer."""

from typing import Annotated, Literal, NotRequired

import pricing
from pricing.errors import require
from pricing.io.answers import FromColumn
from pricing.io.context import BuiltCurve
from pricing.io.curves.credit import BondTerms
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import AnswerWarning, AnyCase, Date, Flag, Notional, Price, Side
from pricing.io.market import RequestMarket
from pricing.io.products.cds import Risk
from pricing.io.products.life import LifeAnswer
from pricing.io.products.trade import Booked, Kind, ReadTrade, TradeTerms
from pricing.io.units import price_warnings
from pricing.products.bond.pricer import BondPricer
from pricing.products.cds.contract import STANDARD_NOTIONAL


class BondPosition(BondTerms, TradeTerms):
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
    trade_date: Date | None = None
    """With it, a bond that has matured since is worth 0."""
    traded_price: Price | None = None
    """With `trade_date`, for `since_trade`: the clean price that was paid, per 100."""
    risk: Flag = False
    """Whether to answer CS01, IR01, recovery01 and jump to default."""

    def read(self, curve: BuiltCurve, market: RequestMarket) -> ReadTrade:
        at_market = self.recovery_of == "market"
        require(not (at_market and self.claim), "Recovery of market value has no claim.", "claim")
        claim = "market" if at_market else self.claim
        market.check_horizon(curve, self.maturity)
        bond = pricing.Bond(
            maturity=self.maturity,
            coupon_rate=self.coupon_rate,
            frequency=self.frequency,
            day_count=self.day_count,
            claim=None if claim is None else pricing.Claim(claim),
            notional=self.notional,
            side=self.side,
            trade_date=self.trade_date,
            traded_price=self.traded_price,
        )
        about_price = price_warnings("A traded price", self.traded_price)
        return ReadTrade(bond, None, self.warnings() + about_price)

    def measures(self) -> tuple[str, ...]:
        return pricing.RISK if self.risk else ()


class BondRequest(BondPosition, OnCurve):
    pass


class BondTrade(BondPosition, Booked):
    """With the fields of `/bond/price`."""

    kind: Literal["bond"]
    """The kind of trade."""


class BondAnswer(LifeAnswer):
    clean_price: float
    """Per 100, without accrued interest."""
    dirty_price: float
    """Per 100, settled on the valuation date."""
    accrued: Annotated[float, FromColumn("accrued_per_100", in_table="accrued_per_100")]
    """Interest, per 100."""
    present_value: float
    """What the position is worth, an amount: negative for `sell`."""
    claim: pricing.Claim
    """What recovery was taken as a share of."""
    risk: NotRequired[Risk]
    """When asked for."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped, and bumps that had to change."""


BOND = Kind("bond", BondTrade, BondAnswer, BondPricer)
