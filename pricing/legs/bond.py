"""A bond's cash flows as a schedule, so that the CDS leg integrals value its recovery."""

from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

import numpy as np

from pricing.arguments import as_choice, set_fields
from pricing.curves.curve import Curves
from pricing.dates.day_counts import DayCount, year_fraction
from pricing.dates.days import DAYS_PER_YEAR, add_months
from pricing.dates.reading import as_date
from pricing.errors import require, require_within
from pricing.legs.integrals import Legs, value_legs
from pricing.legs.schedule import ACCRUAL_RATE, ACCRUED, COLUMNS, COUPON, END, PAY, START, Schedule


class Claim(StrEnum):
    """What a bondholder recovers a share of."""

    FACE = "face"
    """The face value."""
    FACE_PLUS_ACCRUED = "face_plus_accrued"
    """The face value and accrued interest."""
    NO_DEFAULT_VALUE = "no_default_value"
    """The value that the remaining flows would have without default risk."""
    MARKET = "market"
    """The bond's value just before default."""


@dataclass(frozen=True, kw_only=True, eq=False)
class BondFlows:
    """Per unit of face. Row 0 of the schedule holds the accrued interest, as for a CDS."""

    schedule: Schedule
    coupon_rate: float

    @property
    def maturity(self) -> float:
        return float(self.schedule[-1, END])

    @property
    def accrued(self) -> float:
        return abs(self.coupon_rate * float(self.schedule[0, COUPON]))

    def riskless_price(self, curves: Curves) -> float:
        return float(self._discounted_flows(curves).sum())

    def dirty_price(self, curves: Curves, claim: Claim) -> float:
        flows, ends = self._discounted_flows(curves), self.schedule[1:, END].copy()
        if claim is Claim.MARKET:
            return float(flows @ curves.survival.scaled(1 - curves.recovery).values(ends))
        promised = float(flows @ curves.survival.values(ends))
        if claim is Claim.NO_DEFAULT_VALUE:
            return promised + curves.recovery * (float(flows.sum()) - promised)
        accruals = self.schedule[1:].copy()
        accruals[:, COUPON] = 0
        face, accrued = value_legs(accruals, replace(curves, recovery=0.0), Legs.STANDARD)
        claimed = face + self.coupon_rate * accrued * (claim is Claim.FACE_PLUS_ACCRUED)
        return promised + curves.recovery * claimed

    def claimed(self, curves: Curves, claim: Claim) -> float:
        """What a default today recovers a share of."""
        if claim is Claim.MARKET:
            return self.dirty_price(curves, claim)
        if claim is Claim.NO_DEFAULT_VALUE:
            return self.riskless_price(curves)
        return 1 + self.accrued * (claim is Claim.FACE_PLUS_ACCRUED)

    def _discounted_flows(self, curves: Curves) -> Schedule:
        amounts = self.coupon_rate * self.schedule[1:, COUPON]
        amounts[-1] += 1
        return amounts * curves.discount.values(self.schedule[1:, PAY].copy())


@dataclass(frozen=True, kw_only=True)
class BondTerms:
    """A fixed-rate bullet. Coupon dates count back from maturity and are not moved."""

    maturity: date
    """The day on which the face value is repaid."""
    coupon_rate: float
    """Per year, as a decimal."""
    frequency: int = 2
    """The number of coupons in a year."""
    day_count: DayCount = DayCount.THIRTY_360
    """How interest accrues."""

    def __post_init__(self) -> None:
        set_fields(
            self,
            maturity=as_date(self.maturity, "maturity"),
            day_count=as_choice(self.day_count, DayCount, "day_count"),
        )
        require_within(self.coupon_rate, 0, 1, "coupon_rate")
        require(self.frequency in (1, 2, 4, 12), "frequency must be 1, 2, 4 or 12.", "frequency")

    def interest_after(self, day: date) -> float:
        """Per unit of face, the interest that is still to be earned if there is no default."""
        if day >= self.maturity:
            return 0.0
        return self.coupon_rate * float(self.flows(day).schedule[:, COUPON].sum())

    def flows(self, valuation_date: date) -> BondFlows:
        require(
            self.maturity > valuation_date,
            f"The bond's maturity {self.maturity} must be after the valuation date "
            f"{valuation_date}.",
            "maturity",
        )
        today, days = valuation_date.toordinal(), [self.maturity.toordinal()]
        while days[-1] > today:
            days.append(add_months(days[0], -len(days) * 12 // self.frequency))
        days.reverse()

        times = (np.array(days) - today) / DAYS_PER_YEAR
        day_count = DayCount(self.day_count)
        if day_count in (DayCount.ACT_360, DayCount.ACT_365F):
            coupons = np.diff(days) * year_fraction(0, 1, day_count.code)
        else:
            coupons = np.full(len(days) - 1, 1 / self.frequency)
        if day_count is DayCount.THIRTY_360:
            accrued = year_fraction(days[0], today, day_count.code)
        else:  # for bonds, ACT/ACT means the share of the period's days
            accrued = coupons[0] * (today - days[0]) / (days[1] - days[0])

        rows = np.zeros((len(days), COLUMNS))
        rows[1:, END] = rows[1:, PAY] = times[1:]
        rows[2:, START] = times[1:-1]
        rows[:, COUPON] = np.append(-accrued, coupons)
        rows[1, ACCRUED] = accrued
        rows[1:, ACCRUAL_RATE] = (coupons - rows[1:, ACCRUED]) / (times[1:] - rows[1:, START])
        return BondFlows(schedule=rows, coupon_rate=self.coupon_rate)
