"""What the engine asks of a product.

A pricer values trades on whatever market data it is handed. It knows nothing of risk or scenarios.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

import numpy as np

from pricing.errors import PricingError, Warnings, as_pricing_error
from pricing.market.data import Item, Key, MarketData
from pricing.market.market import Market
from pricing.market.stack import CurveStack
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import Column, Errors, Figures, Table
from pricing.products.position import Position
from pricing.supervision import checkpoint


class Terms(Protocol):
    """The terms of many trades of one product. They pickle."""

    def __len__(self) -> int: ...

    def take(self, rows: Ints) -> Self: ...


OwnTerms = TypeVar("OwnTerms", bound=Terms)
Resolved = TypeVar("Resolved")
Result = TypeVar("Result")


class Pricer(ABC, Generic[OwnTerms]):
    """Trades of one product on one curve, with their dates resolved once.

    Where a method takes `rows`, only those are wanted, and the others may be left as NaN.
    """

    kinds_of_data: ClassVar[tuple[type[Item], ...]] = (Market,)
    """The kinds of market data that any of its trades may depend on."""
    details_cost: ClassVar[float] = 1.0
    """How many calls of `values` take as long as `details`."""
    takes_stacks: ClassVar[bool] = False
    """Whether it has `stacked_values`, which needs trades that depend on their curve alone."""

    def __init__(self, terms: OwnTerms, curve: str, data: MarketData) -> None:
        self.count, self.curve, self.data = len(terms), curve, data
        self.market = data.item(Market, curve)

    @classmethod
    @abstractmethod
    def read(cls, positions: Sequence[Position]) -> tuple[OwnTerms, Errors]:
        """The terms of all the positions, and the errors of those that cannot be used."""

    @classmethod
    def needs(cls, terms: OwnTerms, curve: str) -> set[Key]:
        """The named market data that these trades are valued on."""
        return {Key(Market.kind, curve)}

    @classmethod
    @abstractmethod
    def cost(cls, terms: OwnTerms, market: Market) -> float:
        """Roughly the seconds that one call of `values` takes."""

    @classmethod
    def member_names(cls, terms: OwnTerms) -> set[str]:
        """The names that a scenario may default among the market data that the trades carry."""
        return set()

    @abstractmethod
    def details(self) -> Table:
        """Today's `present_value`, and whatever else describes the price."""

    @abstractmethod
    def values(self, data: MarketData, rows: Ints) -> Figures:
        """Present values, on today's market data or on a move of it."""

    def stacked_values(self, data: MarketData, curves: CurveStack) -> Floats:
        """What `values` gives on each of many shocks to its curve in `data`: [shock, trade]."""
        raise NotImplementedError

    def clean_values(self, data: MarketData, rows: Ints) -> Figures:
        """The values that risk and defaults are measured on, if the product has others."""
        return self.values(data, rows)

    def depends_on(self, kind: type[Item], rows: Ints) -> Ints:
        """Those of the rows whose value depends on this kind of market data."""
        return rows if kind is Market else rows[:0]

    def moved_between(self, start: MarketData, end: MarketData, rows: Ints) -> Ints:
        """Those of the rows whose market data differs between the two."""
        is_same = start.item(Market, self.curve) is end.item(Market, self.curve)
        return rows[:0] if is_same else rows

    @classmethod
    def price_objects(cls, columns: dict[str, Column]) -> Sequence[Any]:
        """The details as the objects that `value_book` answers."""
        prices = columns["price"]
        assert isinstance(prices, list)
        return prices


@dataclass(frozen=True)
class Positions:
    """Terms that are kept as the positions themselves."""

    each: Sequence[Position]

    def __len__(self) -> int:
        return len(self.each)

    def take(self, rows: Ints) -> "Positions":
        return Positions([self.each[row] for row in rows.tolist()])


class RowPricer(Pricer[Positions], Generic[Resolved]):
    """A pricer that values its trades one at a time. A subclass says how to value one."""

    def __init__(self, terms: Positions, curve: str, data: MarketData) -> None:
        super().__init__(terms, curve, data)
        self.trades, self._unresolved = _each(dict(enumerate(terms.each)), self.resolve)

    @abstractmethod
    def resolve(self, position: Position) -> Resolved:
        """Whatever stays the same about a trade when its market moves."""

    @abstractmethod
    def trade_details(self, trade: Resolved) -> tuple[dict[str, Any], Warnings]: ...

    @abstractmethod
    def trade_value(self, trade: Resolved, data: MarketData) -> float: ...

    @classmethod
    @abstractmethod
    def trade_cost(cls, position: Position, market: Market) -> float: ...

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[Positions, Errors]:
        return Positions(positions), {}

    @classmethod
    def cost(cls, terms: Positions, market: Market) -> float:
        costs, _ = _each(dict(enumerate(terms.each)), lambda each: cls.trade_cost(each, market))
        return sum(costs.values())

    def details(self) -> Table:
        priced, errors = _each(self.trades, self.trade_details)
        rows = [priced[row][0] if row in priced else {} for row in range(self.count)]
        names = dict.fromkeys(name for row in rows for name in row)
        columns: dict[str, Column] = {name: [row.get(name) for row in rows] for name in names}
        columns["present_value"] = np.array([row.get("present_value", np.nan) for row in rows])
        warnings = {row: own for row, (_, own) in priced.items() if own}
        return Table(columns, self._unresolved | errors, warnings)

    def values(self, data: MarketData, rows: Ints) -> Figures:
        return self.figures(rows, lambda trade: self.trade_value(trade, data))

    def figures(self, rows: Ints, figure: Callable[[Resolved], float]) -> Figures:
        wanted = {row: self.trades[row] for row in rows.tolist() if row in self.trades}
        found, errors = _each(wanted, figure)
        values: Floats = np.array([found.get(row, np.nan) for row in range(self.count)])
        return Figures(values, self._unresolved | errors)


def _each(
    by_row: dict[int, Resolved], work: Callable[[Resolved], Result]
) -> tuple[dict[int, Result], dict[int, PricingError]]:
    """Does the work for each row. One that fails does so alone."""
    results, errors = {}, {}
    for row, given in by_row.items():
        checkpoint()
        try:
            results[row] = work(given)
        except (PricingError, ArithmeticError) as error:
            errors[row] = as_pricing_error(error)
    return results, errors
