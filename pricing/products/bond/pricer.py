"""What bonds are worth."""

from typing import Any, NamedTuple, cast

from pricing.errors import Warnings, require, require_finite
from pricing.legs.bond import BondFlows, Claim
from pricing.market.costs import legs_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.products.bond.contract import Bond
from pricing.products.cds.contract import SIGNS
from pricing.products.position import Position
from pricing.products.pricer import RowPricer
from pricing.supervision import MICROSECOND


class BondPrice(NamedTuple):
    """Prices are per 100, settled on the valuation date."""

    clean_price: float
    dirty_price: float
    accrued: float
    present_value: float
    """Of the position: negative for a short one."""
    claim: Claim


class _ResolvedBond(NamedTuple):
    flows: BondFlows
    claim: Claim
    """Settled on today's curve, so that restating the curve does not change it."""
    face: float
    """Negative for a short position."""

    @classmethod
    def of(cls, bond: Bond, market: Market) -> "_ResolvedBond":
        require(
            market.index is None, "A bond has one issuer, but this curve is an index's.", "curve"
        )
        face = SIGNS[bond.side] * bond.notional
        return cls(bond.flows(market.valuation_date), bond.claim_on(market), face)

    def price(self, market: Market) -> BondPrice:
        dirty, accrued = self.flows.dirty_price(market, self.claim), self.flows.accrued
        require_finite(dirty)
        return BondPrice(
            clean_price=100 * (dirty - accrued),
            dirty_price=100 * dirty,
            accrued=100 * accrued,
            present_value=self.face * dirty,
            claim=self.claim,
        )


def price_bond(bond: Bond, market: Market) -> BondPrice:
    return _ResolvedBond.of(bond, market).price(market)


class BondPricer(RowPricer[_ResolvedBond]):
    def resolve(self, position: Position) -> _ResolvedBond:
        return _ResolvedBond.of(cast(Bond, position.contract), self.market)

    def trade_details(self, trade: _ResolvedBond) -> tuple[dict[str, Any], Warnings]:
        price = trade.price(self.market)
        details = {"price": price, **price._asdict()}
        details["accrued_per_100"] = details.pop("accrued")  # a CDS's accrued is an amount
        return details, ()

    def trade_value(self, trade: _ResolvedBond, data: MarketData) -> float:
        market, flows = data.item(Market, self.curve), trade.flows
        if market.default is None:
            return trade.face * flows.dirty_price(market, trade.claim)
        return trade.face * market.default.recovery * flows.claimed(market, trade.claim)

    @classmethod
    def trade_cost(cls, position: Position, market: Market) -> float:
        years = max(market.years_to(cast(Bond, position.contract).maturity), 0)
        return MICROSECOND * (60 + 3 * years) + 2 * legs_cost(market, years)
