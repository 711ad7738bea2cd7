"""The credit of a name that has defaulted."""

import datetime
from dataclasses import dataclass

from pricing.arguments import set_fields
from pricing.curves.curve import Curve, PiecewiseCurve
from pricing.curves.inputs import CreditEvent, CreditInput, Identity, Survival
from pricing.dates.reading import as_date
from pricing.errors import require, require_within
from pricing.legs.flat import HIGHEST_HAZARD
from pricing.numerics.arrays import Ints
from pricing.wording import Text


@dataclass(frozen=True, kw_only=True)
class Defaulted(CreditInput):
    """In place of quotes, for a name that has had a credit event."""

    date: datetime.date
    """Of the credit event."""
    recovery: float
    """The auction's, or until then the price at which the name's bonds trade."""

    def __post_init__(self) -> None:
        set_fields(self, date=as_date(self.date, "date"))
        require_within(self.recovery, 0, 1, "recovery")

    def fit(
        self, *, valuation_date: datetime.date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        require(
            self.date <= valuation_date,
            f"The credit event of {self.date} is after the valuation date {valuation_date}. To ask "
            "what a default would do, use a scenario.",
            Text("date", "defaulted"),
        )
        event = CreditEvent(date=self.date, recovery=self.recovery)
        return Survival(PiecewiseCurve.flat(HIGHEST_HAZARD), default=event)

    def identity(self) -> Identity:
        return "defaulted", self.date.toordinal(), self.recovery + 0.0
