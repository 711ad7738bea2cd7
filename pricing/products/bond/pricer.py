"""What bonds are worth."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple, cast

from pricing.errors import PricingWarning, Warnings, require, require_finite
from pricing.legs.bond import BondFlows, Claim
from pricing.market.costs import legs_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.products.bond.contract import Bond
from pricing.products.cds.contract import SIGNS
from pricing.products.life import SinceTrade, TradeStatus, trade_date_warnings
from pricing.products.position import Position
from pricing.products.pricer import Described, RowPricer
from pricing.supervision import MICROSECOND

_TRADED_FLAT = PricingWarning(
    "traded_after_default",
    "The bond was traded after its issuer's default, so its price is taken to have been flat. If "
    "accrued interest was paid as well, add it to traded_price.",
)


class BondPrice(NamedTuple):
    """A bond's value. Prices are per 100, settled on the valuation date."""

    clean_price: float
    """Without accrued interest."""
    dirty_price: float
    """With accrued interest."""
    accrued: float
    """The accrued interest, per 100."""
    present_value: float
    """Of the position: negative for a short one."""
    claim: Claim
    """What recovery was taken as a share of."""


@dataclass(frozen=True, kw_only=True, eq=False)
class _ResolvedBond:
    """Its methods take today's market or a later one. Their amounts are per unit of face."""

    bond: Bond
    face: float
    """Negative for a short position."""
    flows_by_day: dict[date, BondFlows] = field(default_factory=dict)

    @classmethod
    def of(cls, bond: Bond, market: Market) -> "_ResolvedBond":
        require(
            market.index is None, "A bond has one issuer, but this curve is an index's.", "curve"
        )
        resolved = cls(bond=bond, face=SIGNS[bond.side] * bond.notional)
        if bond.trade_date is None:
            resolved.flows(market.valuation_date)  # which refuses one that has matured
        return resolved

    def flows(self, day: date) -> BondFlows:
        if day not in self.flows_by_day:
            self.flows_by_day[day] = self.bond.flows(day)
        return self.flows_by_day[day]

    def status(self, market: Market) -> TradeStatus:
        if market.past_default is not None and market.past_default.date <= self.bond.maturity:
            return TradeStatus.DEFAULTED
        if market.valuation_date >= self.bond.maturity:
            return TradeStatus.MATURED
        return TradeStatus.LIVE if market.default is None else TradeStatus.DEFAULTED

    def last_day(self, market: Market) -> date:
        """Of interest so far. A default on the maturity date is a failure to redeem."""
        if market.default is None or self.status(market) is TradeStatus.MATURED:
            return market.valuation_date
        return min(market.default.date, self.bond.maturity - timedelta(days=1))

    def dirty(self, market: Market) -> float:
        if self.status(market) is TradeStatus.MATURED:
            return 0.0
        claim = self.bond.claim_on(market)
        if market.default is None:
            return self.flows(market.valuation_date).dirty_price(market, claim)
        # After the event, the recovery is the price of the bonds: a share of face, not of value.
        is_of_face = market.past_default is not None and claim is not Claim.FACE_PLUS_ACCRUED
        claimed = self.flows(self.last_day(market)).claimed(
            market, Claim.FACE if is_of_face else claim
        )
        return market.default.recovery * claimed

    def mark(self, market: Market) -> float:
        """The clean price, or the redemption. A default also loses the interest accrued."""
        if self.status(market) is TradeStatus.MATURED:
            return 1.0
        return self.dirty(market) - self.flows(self.last_day(market)).accrued

    def interest(self, start: date, market: Market) -> float:
        """Earned from `start`, whether it has been paid or has only accrued."""
        return self.bond.interest_after(start) - self.bond.interest_after(self.last_day(market))

    def price(self, market: Market) -> BondPrice:
        dirty, is_live = self.dirty(market), self.status(market) is TradeStatus.LIVE
        accrued = self.flows(market.valuation_date).accrued if is_live else 0.0
        require_finite(dirty)
        return BondPrice(
            clean_price=100 * (dirty - accrued),
            dirty_price=100 * dirty,
            accrued=100 * accrued,
            present_value=self.face * dirty + 0.0,
            claim=self.bond.claim_on(market),
        )


def price_bond(bond: Bond, market: Market) -> BondPrice:
    """A bond's price per 100, and the value of the position."""
    return _ResolvedBond.of(bond, market).price(market)


class BondPricer(RowPricer[_ResolvedBond]):
    def resolve(self, position: Position) -> _ResolvedBond:
        return _ResolvedBond.of(cast(Bond, position.contract), self.market)

    def trade_details(self, trade: _ResolvedBond) -> Described:
        price = trade.price(self.market)
        details = {"price": price, **price._asdict()}
        details["accrued_per_100"] = details.pop("accrued")  # a CDS's accrued is an amount
        return details, ()

    def trade_value(self, trade: _ResolvedBond, data: MarketData) -> float:
        return trade.face * trade.dirty(data.item(Market, self.curve))

    def trade_mark(self, trade: _ResolvedBond, data: MarketData) -> float:
        return trade.face * trade.mark(data.item(Market, self.curve))

    def trade_carry(self, trade: _ResolvedBond, data: MarketData) -> float:
        start = trade.last_day(self.market)
        return trade.face * trade.interest(start, data.item(Market, self.curve))

    def trade_status(self, trade: _ResolvedBond, data: MarketData) -> Described:
        return {"status": trade.status(data.item(Market, self.curve)).value}, ()

    def trade_profit(self, trade: _ResolvedBond) -> Described:
        """As for a CDS, a bond that ends is pulled to par, and a default's loss is from there."""
        market, traded_on, price = self.market, trade.bond.trade_date, trade.bond.traded_price
        if not (traded_on and price is not None and traded_on <= market.valuation_date):
            return {}, trade_date_warnings(traded_on, price is not None, market.valuation_date)
        mark, carry = trade.mark(market), trade.interest(traded_on, market)
        warnings: Warnings = ()
        if trade.status(market) is TradeStatus.DEFAULTED and traded_on > trade.last_day(market):
            mark, carry, loss, warnings = trade.dirty(market), 0.0, 0.0, (_TRADED_FLAT,)
        else:
            loss = mark - 1 if trade.status(market) is TradeStatus.DEFAULTED else 0.0
        amounts = (trade.face * each for each in (mark - loss - price / 100, carry, loss))
        return SinceTrade(*amounts).columns(), warnings

    @classmethod
    def trade_cost(cls, position: Position, market: Market) -> float:
        years = max(market.years_to(cast(Bond, position.contract).maturity), 0)
        return MICROSECOND * (60 + 3 * years) + 2 * legs_cost(market, years)
