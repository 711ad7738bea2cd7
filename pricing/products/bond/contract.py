"""The terms of a bond position."""

from dataclasses import dataclass

from pricing.arguments import as_choice, require_number, set_fields
from pricing.legs.bond import BondTerms, Claim
from pricing.market.bond_quotes import BondQuotes
from pricing.market.market import Market
from pricing.products.cds.contract import STANDARD_NOTIONAL, Side


@dataclass(frozen=True, kw_only=True)
class Bond(BondTerms):
    claim: Claim | None = None
    """By default the face value; on a curve implied by bonds, that curve's own rule."""
    notional: float = STANDARD_NOTIONAL
    side: Side = Side.BUY

    def __post_init__(self) -> None:
        super().__post_init__()
        claim = None if self.claim is None else as_choice(self.claim, Claim, "claim")
        set_fields(self, claim=claim, side=as_choice(self.side, Side, "side"))
        require_number(self.notional, "notional")

    def claim_on(self, market: Market) -> Claim:
        implied = market.credit.claim if isinstance(market.credit, BondQuotes) else Claim.FACE
        return Claim(self.claim or implied)
