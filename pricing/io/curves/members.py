"""From the constituents in a request to the library's."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

import pricing
from pricing.errors import PricingError, PricingWarning, Under, Warnings
from pricing.io.context import Context
from pricing.io.curves.credit import read_credit
from pricing.io.curves.index import Member
from pricing.io.curves.single_name import PendingCurve, SingleNameCurve
from pricing.market.costs import build_cost
from pricing.market.market import Rates
from pricing.market.shifts import with_credit, with_recovery
from pricing.supervision import checkpoint
from pricing.units import SUSPICIOUS_UNIT
from pricing.wording import compose, some_of

_FEWEST_OTHER_WEIGHTS = 3
_LEAST_WEIGHT_LIKE_AN_AMOUNT = 10

FindCurve = Callable[[SingleNameCurve | str], PendingCurve]


class _PendingMember(NamedTuple):
    identity: object
    cost: float
    build: Callable[[pricing.Market], tuple[pricing.Market, Warnings]]
    """Takes the index's market."""


class PendingMembers:
    """Constituents that have been checked, and not yet built."""

    def __init__(
        self,
        given: Sequence[Member],
        *,
        today: date,
        rates: Rates,
        context: Context,
        find: FindCurve,
    ) -> None:
        context.limit(given, "max_names", "names", "constituents")
        self._given, self._pending = given, []
        for row, member in enumerate(given):
            with Under("constituents", row):
                self._pending.append(_prepare(member, today, rates, context, find))

    @property
    def cost(self) -> float:
        return sum(each.cost for each in self._pending)

    @property
    def identity(self) -> list[object]:
        return [
            (member.known_as, member.weight, member.recovery, pending.identity)
            for member, pending in zip(self._given, self._pending)
        ]

    def build(self, index: pricing.Market) -> tuple[list[pricing.Constituent], Warnings]:
        constituents, warnings = [], []
        for row, (member, pending) in enumerate(zip(self._given, self._pending)):
            checkpoint()
            with Under("constituents", row):
                market, own = pending.build(index)
            constituents.append(
                pricing.Constituent(market=market, weight=member.weight, names=member.known_as)
            )
            for code, detail in own:
                named = compose(
                    "Constituent {name}: {detail}", name=member.name or row, detail=detail
                )
                warnings.append(PricingWarning(code, named))
        return constituents, (*warnings, *_weight_warnings(self._given))


def _weight_warnings(members: Sequence[Member]) -> Warnings:
    """A weight that is left out is 1, which is far from an equal share among shares or amounts."""
    others = [each.weight for each in members if each.weight != 1]
    if len(others) < _FEWEST_OTHER_WEIGHTS or len(others) == len(members):
        return ()
    if sum(others) >= 1 and min(others) < _LEAST_WEIGHT_LIKE_AN_AMOUNT:
        return ()
    names = [each.name or str(row) for row, each in enumerate(members) if each.weight == 1]
    detail = (
        f"The weight of {some_of(names)} is the default of 1, which here is "
        f"{100 / (sum(others) + len(names)):.3g}% of the index. If it was left out, give it."
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def _prepare(
    member: Member, today: date, rates: Rates, context: Context, find: FindCurve
) -> _PendingMember:
    if (form := member.credit) is not None:
        credit = read_credit(form, today, context)

        def on_the_index(index: pricing.Market) -> tuple[pricing.Market, Warnings]:
            market = with_credit(index, credit, recovery=member.recovery)
            return market, form.warnings() + market.warnings

        return _PendingMember(credit.identity(), build_cost(rates, credit, today), on_the_index)

    with Under("curve"):
        pending = find(member.curve or "")

    def on_its_own(index: pricing.Market) -> tuple[pricing.Market, Warnings]:
        with Under("curve"):
            curve = pending.build()
        if member.recovery in (None, curve.market.recovery):
            return curve.market, curve.warnings
        try:
            return with_recovery(curve.market, member.recovery or 0.0), curve.warnings
        except PricingError as error:  # a cached curve's quotes may be in another caller's order
            raise type(error)(error.detail, "recovery") from None

    return _PendingMember(pending.id, pending.cost, on_its_own)
