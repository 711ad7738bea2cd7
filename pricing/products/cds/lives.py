"""Where CDS stand in their lives on one day, and the coupons and losses that they are paid."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from pricing.curves.inputs import CreditEvent
from pricing.legs.integrals import Legs
from pricing.legs.schedule import STANDARD_START, coupon_boundaries
from pricing.market.live_index import IndexDefault
from pricing.market.market import Market
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.columns import LegTerms
from pricing.products.cds.schedules import AGREED_MATURITY, Schedules
from pricing.products.life import TradeStatus, as_days

_STATUSES = np.array(
    [TradeStatus.LIVE.value, TradeStatus.MATURED.value, TradeStatus.DEFAULTED.value], object
)


class CdsLives:
    """Every array has an entry for each schedule. A day means the end of that day."""

    def __init__(self, leg_terms: Sequence[LegTerms], schedules: Schedules, market: Market) -> None:
        self._leg_terms, self._schedules, self._market = leg_terms, schedules, market
        self.maturities: Ints = schedules.days[:, AGREED_MATURITY]
        self.trade_days = as_days([each.trade_date for each in leg_terms])
        self._forward_starts = as_days([each.forward_start for each in leg_terms])
        self._accrual_starts = as_days([each.accrual_start for each in leg_terms])
        self._earns_after = np.max(
            [self.trade_days, self._forward_starts, self._accrual_starts - 1], axis=0
        )
        self.is_defaulted = np.zeros(len(leg_terms), bool)
        self.is_settling = self.is_defaulted
        if (event := market.past_default) is not None:
            self.is_defaulted = event.date.toordinal() <= self.maturities
            self.is_settling = self._covers(event.date)
        self.has_ended = self.is_defaulted | (self.maturities <= market.valuation_date.toordinal())

    @property
    def statuses(self) -> NDArray[np.object_]:
        return np.asarray(_STATUSES[self.has_ended.astype(int) + self.is_defaulted])

    def accrued_to_default(self) -> tuple[Ints, Ints]:
        """The first day of the period in which the name defaulted, and the days to the event."""
        starts, days = self.maturities.copy(), np.zeros(len(self.maturities), np.int64)
        if (event := self._market.past_default) is not None:
            day = event.date.toordinal()
            for row in np.flatnonzero(self.is_settling).tolist():
                start = self._accrual_starts.item(row) or STANDARD_START
                starts[row] = coupon_boundaries(
                    day - 1, self.maturities.item(row), start, self._market.holidays
                )[0]
                days[row] = max(day + 1 - starts[row], 0)
        return starts, days

    @property
    def pays_accrued(self) -> NDArray[np.bool_]:
        """Whether a default still owes the premium accrued in its period."""
        return np.array([each.legs is Legs.STANDARD for each in self._leg_terms], bool)

    def days_earned(self, start: Ints | int, end: date) -> Floats:
        """The days of coupon after `start` and up to `end`, if there is no default."""

        def earned_by(day: Ints | int) -> Ints:
            last: Ints = np.minimum(np.maximum(day, self._earns_after), self.maturities)
            return last

        return (earned_by(end.toordinal()) - earned_by(start)).astype(float)

    def loss_on(self, default: IndexDefault | CreditEvent) -> Floats:
        """What a unit of protection on the name is paid."""
        return (1 - self._schedules.recoveries(default.recovery)) * self._covers(default.date)

    def _covers(self, event: date) -> NDArray[np.bool_]:
        return (self._forward_starts < event.toordinal()) & (event.toordinal() <= self.maturities)
