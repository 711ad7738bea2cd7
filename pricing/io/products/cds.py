"""A CDS: the fields of its requests and of its answer."""

from datetime import date
from typing import Literal, NotRequired, Self

from pydantic import model_validator

import pricing
from pricing.dates.tenors import NO_MATURITY
from pricing.errors import require
from pricing.io.context import BuiltCurve
from pricing.io.curves.credit import Term
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import (
    Answer,
    AnswerWarning,
    Date,
    Flag,
    Legs,
    Notional,
    Price,
    Recovery,
    Side,
    SpreadBp,
    UpfrontPct,
    exactly_one,
)
from pricing.io.market import RequestMarket
from pricing.io.products.life import LifeAnswer
from pricing.io.products.trade import Booked, Kind, ReadTrade, TradeTerms
from pricing.io.units import coupon_warnings, from_bp, price_warnings, spread_warnings
from pricing.market.cds_quotes import no_coupon
from pricing.products.cds.contract import STANDARD_NOTIONAL
from pricing.products.cds.pricer import CdsPricer


class TermAndLegs(Term):
    legs: Legs = pricing.Legs.STANDARD
    """`standard` pays protection and accrued premium at default; `no_default_accrual` drops the
    accrued premium; `postponed` (Brigo) also pays protection on the next coupon date. The curve
    itself is always bootstrapped with standard legs."""


class TermOrSeries(TermAndLegs):
    def check_end(self) -> None:
        """A named index needs neither a tenor nor a maturity, and only the curve can tell."""
        if self.tenor is not None and self.maturity is not None:
            super().check_end()


class ParSpreadRequest(TermOrSeries, OnCurve):
    forward_start: Date | None = None
    """Makes it the standard contract traded on this later day, void if default comes first."""


class ParSpreadAnswer(Answer):
    par_spread_bp: float
    """The coupon at which the clean upfront is zero, in basis points."""
    risky_annuity: float
    """The clean value on the valuation date of a coupon of 1 a year, per unit notional."""
    protection_leg: float
    """The value of protection on the valuation date, per unit notional."""
    maturity: date
    """The last day of protection."""
    warnings: list[AnswerWarning]
    """About the curve."""


class CdsTerms(TermOrSeries, TradeTerms):
    coupon_bp: SpreadBp | None = None
    """The fixed coupon, in basis points a year. Required, unless the curve is an index's."""
    notional: Notional = STANDARD_NOTIONAL
    """In the curve's currency. Always positive: `side` gives the direction. On an index it is the
    original notional, and amounts run on notional × factor."""
    side: Side = pricing.Side.BUY
    """`buy` or `sell` protection."""
    accrual_start: Date | None = None
    """For a non-standard contract: when premium starts to accrue. Coupon dates then count back
    from maturity, with a short first period."""
    forward_start: Date | None = None
    """Makes it the standard contract traded on this later day, void if default comes first."""
    fixed_recovery: Recovery | None = None
    """What this contract recovers, as a decimal. The curve is still built with its own."""
    trade_date: Date | None = None
    """A `tenor` counts from it, and a trade that has matured since is worth 0."""
    traded_upfront_pct: UpfrontPct | None = None
    """With `trade_date`, for `since_trade`: the clean upfront that the buyer of protection paid, in
    percent of the notional that was live then. The same for both sides."""
    traded_price: Price | None = None
    """Or the clean price, per 100."""
    traded_spread_bp: SpreadBp | None = None
    """Or the quoted spread, in basis points. It is converted with today's rate inputs."""
    risk: Flag = False
    """Whether to answer CS01, IR01, recovery01 and jump to default."""
    cashflows: Flag = False
    """Whether to list the coupons."""

    @model_validator(mode="after")
    def _has_one_level_at_most(self) -> Self:
        if (self.traded_upfront_pct, self.traded_price, self.traded_spread_bp) != (None,) * 3:
            exactly_one(self, "traded_upfront_pct", "traded_price", "traded_spread_bp")
        return self

    def require_own_terms(self) -> None:
        require(self.end, NO_MATURITY)
        if self.coupon_bp is None:
            raise no_coupon("A CDS")

    def read(self, curve: BuiltCurve, market: RequestMarket) -> ReadTrade:
        maturity = self.maturity or self.tenor
        require(maturity or curve.market.index, NO_MATURITY)
        market.check_horizon(curve, maturity, start=self.forward_start or self.trade_date)
        upfront_pct = self.traded_upfront_pct
        contract = pricing.CreditDefaultSwap(
            maturity=maturity,
            coupon=from_bp(self.coupon_bp),
            notional=self.notional,
            side=self.side,
            accrual_start=self.accrual_start,
            legs=self.legs,
            forward_start=self.forward_start,
            fixed_recovery=self.fixed_recovery,
            trade_date=self.trade_date,
            traded_upfront=None if upfront_pct is None else upfront_pct / 100,
            traded_price=self.traded_price,
            traded_spread=from_bp(self.traded_spread_bp),
        )
        warnings = coupon_warnings(self.coupon_bp)
        if self.trade_date:
            warnings += spread_warnings("A traded spread", self.traded_spread_bp)
            warnings += price_warnings("A traded price", self.traded_price)
        return ReadTrade(contract, None, warnings)

    def measures(self) -> tuple[str, ...]:
        return (pricing.RISK if self.risk else ()) + (("cashflows",) if self.cashflows else ())


class CdsRequest(CdsTerms, OnCurve):
    pass


class CdsTrade(CdsTerms, Booked):
    """With the fields of `/cds/price`."""

    kind: Literal["cds"]
    """The kind of trade."""


class Cashflow(Answer):
    first_day: date
    """The first day that accrues."""
    last_day: date
    """The last day that accrues."""
    days: int
    """Both ends included."""
    pay_date: date
    """When it is paid, if there has been no default."""
    amount: float
    """Notional × coupon × days / 360. Positive: this side pays."""
    discount_factor: float
    """To the pay date."""
    survival_probability: float
    """To the last day."""


class Cs01Bucket(Answer):
    maturity: date
    """Of the quote that is bumped."""
    tenor: str
    """The standard tenor with that maturity, or else the date."""
    cs01: float | None
    """The amount gained for +1 bp on this quote alone."""


class Risk(Answer):
    """One-sided changes after bootstrapping again: in `clean_upfront` for a CDS, and in
    `present_value` for a bond. Positive is a gain. A curve with no CDS quotes is first restated as
    par spreads. A figure that no bump can give is null, with a warning."""

    cs01: float | None
    """The amount for +1 bp on every credit quote. Upfronts move through their quoted spread."""
    cs01_buckets: list[Cs01Bucket]
    """For each credit quote, by maturity."""
    ir01: float | None
    """The amount for +1 bp on every rate input, with quoted spreads held."""
    recovery01: float | None
    """The amount for +1 point of recovery, with quoted spreads held."""
    jump_to_default: float | None
    """The amount on default today. For a CDS buyer, (1 - recovery) × notional - clean upfront. On
    an index it is for one name: with constituents, the one that moves the trade most."""


class CdsAnswer(LifeAnswer):
    clean_upfront: float
    """An amount, at cash settlement, without accrued. Positive: this side pays."""
    accrued: float
    """The premium accrued to the step-in date, an amount. Positive: this side receives it."""
    cash_settlement: float
    """`clean_upfront` - `accrued`, an amount. Positive: this side pays."""
    present_value: float
    """What the position is worth: `cash_settlement` discounted to the valuation date. For a
    contract that starts later, it is `forward_value`. After a default it is what the trade settles
    for: the loss, which is then `clean_upfront`, less the premium accrued to the event."""
    clean_price: float
    """Per 100: 100 less the buyer's clean upfront in percent. The same for both sides."""
    par_spread_bp: float | None
    """The coupon that needs no upfront on this curve, in basis points. Null if there is none."""
    quoted_spread_bp: float | None
    """The spread that gives this upfront on a flat curve, in basis points. Null if none does."""
    accrued_days: int
    """From `accrual_start` to `step_in_date`."""
    maturity: date
    """The last day of protection."""
    step_in_date: date
    """The day after the valuation date."""
    cash_settlement_date: date
    """Three business days after the valuation date."""
    accrual_start: date
    """The first day of the current coupon period."""
    factor: NotRequired[float]
    """On an index: the share of the notional that is alive. Prices and spreads are for that."""
    intrinsic_spread_bp: NotRequired[float]
    """With constituents: the par spread to maturity of the names' own curves, in basis points."""
    basis_bp: NotRequired[float]
    """With constituents: `par_spread_bp` less the intrinsic spread, in basis points."""
    forward_value: NotRequired[float]
    """With `forward_start`: protection less clean premium, an amount valued today. The upfront,
    accrued, spreads and dates above are then those of a trade on that day, given no default."""
    cashflows: NotRequired[list[Cashflow]]
    """When asked for: the coupons still to be paid."""
    risk: NotRequired[Risk]
    """When asked for."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped, and bumps that had to change."""


CDS = Kind(
    "cds", CdsTrade, CdsAnswer, CdsPricer, "creditdefaultswap singlenamecds cdsindex indexcds"
)
