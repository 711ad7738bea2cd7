"""The names in an index, as market data."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from pricing.arguments import as_labels, set_fields
from pricing.market.data import UNNAMED, Item, Move, Names
from pricing.market.market import Market
from pricing.market.moves import Default


@dataclass(frozen=True, kw_only=True)
class Constituent:
    market: Market
    weight: float = 1.0
    """Only its share of the total matters."""
    names: Collection[str] = ()
    """What a scenario may call it."""

    def __post_init__(self) -> None:
        set_fields(self, names=as_labels(self.names))


@dataclass(frozen=True, kw_only=True, eq=False)
class Members(Item):
    """The names that an index option is written on, whether or not they are listed."""

    constituents: Sequence[Constituent]
    expiry: date
    unlisted_defaults: int = 0

    kind = "index"

    def moved(self, move: Move, names: Names) -> Self:
        """Rates, recovery and time move for every name. Spreads move on the index's own curve."""
        markets = [
            each.market.moved(move, frozenset(each.names) if isinstance(move, Default) else UNNAMED)
            for each in self.constituents
        ]
        if all(market is each.market for market, each in zip(markets, self.constituents)):
            return super().moved(move, names)
        moved = [replace(each, market=market) for market, each in zip(markets, self.constituents)]
        return replace(self, constituents=moved)


@dataclass(frozen=True)
class DefaultOneMember(Move):
    """The name that is likeliest to default before expiry does so today."""

    acts_on = Members

    def apply(self, item: Members, names: Names) -> Members:
        if not item.constituents:
            return replace(item, unlisted_defaults=item.unlisted_defaults + 1)
        members = list(item.constituents)
        survival = [
            each.market.survival.value(each.market.years_to(item.expiry)) for each in members
        ]
        weakest = survival.index(min(survival))
        label = frozenset(["the weakest"])
        market = Default(label).apply(members[weakest].market, label)
        members[weakest] = replace(members[weakest], market=market)
        return replace(item, constituents=members)
