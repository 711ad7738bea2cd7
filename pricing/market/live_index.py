"""An index as it stands on one day: its factor, its past defaults and its names."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from pricing.arguments import as_number, set_fields
from pricing.dates.reading import as_date
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, require, require_within
from pricing.indices.series import IndexSeries
from pricing.market.members import Members

FACTOR_ROUNDING = 1e-4  # vendors publish factors to four places
_WEIGHT_ROUNDING = FACTOR_ROUNDING / 10  # an equal share of such a factor


@dataclass(frozen=True, kw_only=True)
class IndexDefault:
    """A credit event whose auction is over, so that the name has left the index."""

    date: datetime.date
    """The day of the credit event."""
    recovery: float
    """The auction's, as a decimal."""
    weight: float | None = None
    """Of the original notional; by default an equal share."""
    name: str | None = None
    """The name that defaulted."""
    auction_date: datetime.date | None = None
    """A trade done before this day holds the name. By default it is the day of the event."""

    def __post_init__(self) -> None:
        set_fields(self, date=as_date(self.date, "date"))
        if self.auction_date is not None:
            set_fields(self, auction_date=as_date(self.auction_date, "auction_date"))
        require(
            self.date <= self.removal_date,
            f"auction_date must be on or after the credit event of {self.date}.",
            "auction_date",
        )
        require_within(self.recovery, 0, 1, "recovery")
        require(
            self.weight is None or 0 < as_number(self.weight, "weight") < 1,
            "weight must be above 0 and below 1.",
            "weight",
        )

    @property
    def removal_date(self) -> datetime.date:
        """The first day on which the index trades without this name."""
        return self.auction_date or self.date


@dataclass(frozen=True, kw_only=True, eq=False)
class LiveIndex:
    """An `Index` on one day, with nothing left to a default."""

    series: IndexSeries | None
    coupon: float | None
    factor: float
    names: int | None
    """None if the catalogue does not know."""
    defaults: Sequence[IndexDefault]
    """Each has its weight."""
    members: Members

    def maturity(self, given: Maturity | None) -> Maturity:
        """On a named index a tenor is the series', and a trade that gives none takes its usual."""
        if self.series is not None and not isinstance(given, datetime.date):
            return self.series.maturity(given)
        if given is None:
            raise PricingError(
                "Give the maturity, or else give the curve's index its name.", "maturity"
            )
        return given

    def since(self, trade_date: datetime.date) -> tuple[float, float]:
        """The factor on that day, and the loss on defaults after it, of the original notional."""
        later = [
            (each.weight or 0.0, each.recovery)
            for each in self.defaults
            if each.removal_date > trade_date
        ]
        factor = min(self.factor + sum(weight for weight, _ in later), 1.0)
        return factor, sum(weight * (1 - recovery) for weight, recovery in later)

    @property
    def has_unlisted_defaults(self) -> bool:
        """Whether the factor is lower than `defaults` account for."""
        return self.factor < 1 - sum(each.weight or 0.0 for each in self.defaults) - FACTOR_ROUNDING

    def defaults_since(self, earlier: "LiveIndex") -> list[IndexDefault]:
        """Those that took the factor down from the earlier one's.

        Their dates cannot tell, since a name stays in the index from its event to its auction.
        """
        if self.defaults is earlier.defaults:
            return []
        _, unseen = self._matched_with(earlier)
        new, fall = [], earlier.factor - self.factor
        for each in sorted(unseen, key=lambda each: each.date, reverse=True):
            if fall > FACTOR_ROUNDING:
                new.append(each)
                fall -= each.weight or 0.0
        require(
            abs(fall) <= 2 * FACTOR_ROUNDING,
            f"The index's factor goes from {earlier.factor:g} to {self.factor:g}, which its new "
            "defaults do not account for. List each in the later curve's defaults, with its "
            "recovery.",
            "curve",
        )
        return new

    def uncounted_since(self, earlier: "LiveIndex", day: datetime.date) -> list[IndexDefault]:
        """Those that left after `day`, the earlier one's, with no fall in the factor."""
        new = self.defaults_since(earlier)
        return [each for each in self.defaults if each.removal_date > day and each not in new]

    def revised_since(self, earlier: "LiveIndex") -> list[tuple[IndexDefault, IndexDefault]]:
        """Each default that both list with different recoveries: as it was, and as it is."""
        if self.defaults is earlier.defaults:
            return []
        pairs, _ = self._matched_with(earlier)
        return [(old, new) for old, new in pairs if old.recovery != new.recovery]

    def restated_loss(self, earlier: "LiveIndex", trade_date: datetime.date) -> float:
        """The change in a trade's loss that is from no new default and no corrected recovery."""
        changes = [(each, 1 - each.recovery) for each in self.defaults_since(earlier)]
        changes += [(new, old.recovery - new.recovery) for old, new in self.revised_since(earlier)]
        explained = sum(
            (each.weight or 0.0) * loss for each, loss in changes if each.removal_date > trade_date
        )
        left = self.since(trade_date)[1] - earlier.since(trade_date)[1] - explained
        return left if abs(left) > _WEIGHT_ROUNDING else 0.0

    def _matched_with(
        self, earlier: "LiveIndex"
    ) -> tuple[list[tuple[IndexDefault, IndexDefault]], list[IndexDefault]]:
        """The pairs of defaults that both list, and those that only this one does."""
        pairs, unseen = [], list(self.defaults)
        for seen in earlier.defaults:
            alike = [
                each
                for each in unseen
                if each.date == seen.date or (seen.name and each.name == seen.name)
            ]
            alike.sort(key=lambda each: (each.name != seen.name, each.recovery != seen.recovery))
            if alike:
                pairs.append((seen, alike[0]))
                unseen.remove(alike[0])
        return pairs, unseen
