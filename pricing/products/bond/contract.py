"""The terms of a bond position."""

from dataclasses import dataclass
from datetime import date

from pricing.arguments import as_choice, require_number, set_fields
from pricing.dates.reading import as_date
from pricing.errors import require
from pricing.legs.bond import BondTerms, Claim
from pricing.market.market import Market
from pricing.products.cds.contract import STANDARD_NOTIONAL, Side


@dataclass(frozen=True, kw_only=True)
class Bond(BondTerms):
    """A position in a zero-coupon or fixed-rate bullet bond."""

    claim: Claim | None = None
    """By default the face value; on a curve implied by bonds, that curve's own rule."""
    notional: float = STANDARD_NOTIONAL
    """The face value, an amount."""
    side: Side = Side.BUY
    """Whether the bond is bought or sold short."""
    trade_date: date | None = None
    """With it, a bond that has matured is worth 0."""
    traded_price: float | None = None
    """Clean, per 100."""

    def __post_init__(self) -> None:
        super().__post_init__()
        claim = None if self.claim is None else as_choice(self.claim, Claim, "claim")
        set_fields(self, claim=claim, side=as_choice(self.side, Side, "side"))
        require_number(self.notional, "notional")
        if self.trade_date is not None:
            set_fields(self, trade_date=as_date(self.trade_date, "trade_date"))
            detail = f"trade_date {self.trade_date} must be before the maturity {self.maturity}."
            require(self.trade_date < self.maturity, detail, "trade_date")
        if self.traded_price is not None:
            require_number(self.traded_price, "traded_price")

    def claim_on(self, market: Market) -> Claim:
        return Claim(self.claim or market.bond_claim)
