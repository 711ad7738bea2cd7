"""The credit of a curve that has slid forward with the date."""

from dataclasses import dataclass
from datetime import date

from pricing.curves.curve import Curve
from pricing.curves.inputs import CreditInput, Identity, Survival
from pricing.errors import PricingError
from pricing.market.cds_quotes import QuoteTable
from pricing.numerics.arrays import Ints


@dataclass(frozen=True, eq=False)
class SlidCredit(CreditInput):
    """An earlier day's hazard rates, at the same numbers of days ahead."""

    survival: Curve
    quotes: QuoteTable | None
    """The contracts that the curve was quoted on, for a move of spreads. Their levels are stale."""

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        return Survival(self.survival, () if self.quotes is None else self.quotes.maturities)

    def identity(self) -> Identity:
        raise PricingError("A curve that has been rolled down has no id.")
