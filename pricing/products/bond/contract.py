"""Defaultable bonds on any curve."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from pricing.errors import require_finite
from pricing.legs.bond import BondTerms, Claim
from pricing.market.bond_quotes import BondQuotes
from pricing.market.bumps import Bumps
from pricing.market.market import Market
from pricing.market.risk import Risk, measure_risk
from pricing.products.cds.contract import SIGNS, STANDARD_NOTIONAL, Side


@dataclass(frozen=True, kw_only=True)
class Bond(BondTerms):
    claim: Claim | None = None
    """By default the face value; on a curve implied by bonds, that curve's own rule."""
    notional: float = STANDARD_NOTIONAL
    side: Side = Side.BUY

    def on(self, market: Market) -> Self:
        """This bond with its claim settled, so that restating the curve does not change it."""
        return replace(self, claim=self.claim_on(market))

    def claim_on(self, market: Market) -> Claim:
        implied = market.credit.claim if isinstance(market.credit, BondQuotes) else Claim.FACE
        return Claim(self.claim or implied)


class BondPrice(NamedTuple):
    """Prices are per 100, settled on the valuation date."""

    clean_price: float
    dirty_price: float
    accrued: float
    present_value: float
    """Of the position: negative for a short one."""
    claim: Claim


def price_bond(bond: Bond, market: Market) -> BondPrice:
    flows, claim = bond.flows(market.valuation_date), bond.claim_on(market)
    dirty = flows.dirty_price(market, claim)
    require_finite(dirty)
    return BondPrice(
        clean_price=100 * (dirty - flows.accrued),
        dirty_price=100 * dirty,
        accrued=100 * flows.accrued,
        present_value=SIGNS[bond.side] * bond.notional * dirty,
        claim=claim,
    )


def bond_risk(bond: Bond, market: Market, *, bumps: Bumps | None = None) -> Risk:
    """Changes in present value, with the bumps of a CDS's risk."""
    flows, claim = bond.flows(market.valuation_date), bond.claim_on(market)
    face = SIGNS[bond.side] * bond.notional
    return measure_risk(
        lambda bumped: np.array([face * flows.dirty_price(bumped, claim)]),
        bumps or Bumps(market),
        jumps_to_default=[bond_jump_to_default(bond, market, market.recovery)],
    )[0]


def bond_jump_to_default(bond: Bond, market: Market, recovery: float) -> float:
    flows, claim = bond.flows(market.valuation_date), bond.claim_on(market)
    dirty = flows.dirty_price(market, claim)
    claimed = {
        Claim.FACE: 1.0,
        Claim.FACE_PLUS_ACCRUED: 1 + flows.accrued,
        Claim.NO_DEFAULT_VALUE: flows.riskless_price(market),
        Claim.MARKET: dirty,
    }[claim]
    return SIGNS[bond.side] * bond.notional * (recovery * claimed - dirty)
