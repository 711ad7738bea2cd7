"""The moves in which names default: on their own curves, and as members of indices."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pricing.curves.inputs import CreditEvent
from pricing.errors import require
from pricing.market.data import Item, Move, Names
from pricing.market.market import Market
from pricing.market.members import Members, UnnamedDefault

_AT_ITS_OWN_RECOVERY = UnnamedDefault()


@dataclass(frozen=True, eq=False)
class DefaultNames(Move):
    """These names default today, wherever they are found."""

    recoveries: Mapping[str, float | None]
    """By name. None is the name's own recovery, plus `recovery_change`."""
    recovery_change: float = 0.0

    acts_on = (Market, Members)

    def apply(self, item: Market | Members, names: Names) -> Item:
        if isinstance(item, Market):
            name = next((name for name in names if name in self.recoveries), None)
            if name is None or item.default is not None or item.index is not None:
                return item
            event = CreditEvent(date=item.valuation_date, recovery=self._recovery(name, item))
            return replace(item, default=event)
        hit = {
            row: self._recovery(name, item.given[row].market)
            for name in sorted(item.rows_by_name.keys() & self.recoveries.keys())
            for row in item.rows_by_name[name]
            if row not in item.defaults
        }
        return replace(item, defaults={**item.defaults, **hit}) if hit else item

    def _recovery(self, name: str, market: Market) -> float:
        given = self.recoveries[name]
        return recovered(market.recovery, self.recovery_change) if given is None else given


@dataclass(frozen=True)
class DefaultInIndex(Move):
    """So many of an index's members default today."""

    label: str
    default: UnnamedDefault = _AT_ITS_OWN_RECOVERY
    count: int = 1

    acts_on = Members

    def apply(self, item: Members, names: Names) -> Members:
        if self.label not in names:
            return item
        return replace(item, unnamed_defaults=item.unnamed_defaults + self.count * (self.default,))


@dataclass(frozen=True)
class DefaultOneName(Move):
    """The name on this curve defaults today. On an index, that is the member that matters most."""

    label: str

    acts_on = (Market, Members)

    def apply(self, item: Market | Members, names: Names) -> Item:
        if isinstance(item, Members):
            return DefaultInIndex(self.label).apply(item, names)
        return DefaultNames({self.label: None}).apply(item, names)


def recovered(recovery: float, change: float) -> float:
    require(0 <= recovery + change <= 1, f"This scenario takes recovery to {recovery + change:g}.")
    return recovery + change
