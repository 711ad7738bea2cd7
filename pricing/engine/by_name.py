"""Risk by name, which looks through index trades and options to their constituents."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pricing.engine.bumps import bumped
from pricing.engine.measure import Measure, Measured, own_quotes
from pricing.engine.revaluation import Revaluation
from pricing.errors import PricingError
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.defaults import DefaultNames
from pricing.market.market import Market
from pricing.market.members import Members
from pricing.market.moves import ShiftSpreads
from pricing.products.figures import Buckets, Figures


class Name(NamedTuple):
    name: str
    other_names: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True)
class ByName(Measure):
    """A bucket for the name on a trade's curve, or for each constituent of its index."""

    figure: str
    change: Callable[[Revaluation, str], Figures]

    def measure(self, trades: Revaluation) -> Measured:
        count = trades.pricer.count
        try:
            names = _names(trades)
        except PricingError as error:
            errors = dict.fromkeys(trades.rows.tolist(), error.with_traceback(None))
            return Measured(
                Buckets(self.figure, [], np.empty((count, 0)), are_columns=False), errors
            )
        values = np.empty((count, len(names)))
        errors = {}
        for index, (name, _) in enumerate(names):
            bucket = trades.figure(
                f"the {self.figure} of {name}", partial(self.change, trades, name)
            )
            values[:, index] = bucket.values
            errors |= bucket.errors
        return Measured(Buckets(self.figure, names, values, are_columns=False), errors)

    def cost(self, market: Market) -> int:
        return len(market.index.members.given) if market.index else 1


def cs01_of(trades: Revaluation, name: str) -> Figures:
    return bumped(
        trades, f"the cs01 of {name}", own_quotes(name), partial(ShiftSpreads, name), BASIS_POINT
    )


def jump_to_default_of(trades: Revaluation, name: str) -> Figures:
    return trades.change((), DefaultNames({name: None}))


def _names(trades: Revaluation) -> list[Name]:
    pricer = trades.pricer
    index = pricer.market.index
    if index is None and not len(pricer.depends_on(Members, trades.rows)):
        return [Name(pricer.curve)]
    if index is None or not index.members.given:
        raise PricingError("To look through this index, give its constituents on its curve.")
    names = [tuple(each.names) for each in index.members.given]
    if not all(names):
        raise PricingError("To look through this index, give each of its constituents a name.")
    # A name's bump reaches every constituent that has it, and none may be in two buckets.
    buckets: dict[str, Name] = {}
    for own in sorted(names, key=len):
        if buckets.keys().isdisjoint(own):
            buckets[own[0]] = Name(own[0], own[1:])
    return [buckets[name] for name in dict.fromkeys(own[0] for own in names) if name in buckets]
