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
from pricing.products.life import NO_DAY, TradeStatus, as_days
from pricing.products.position import Position
from pricing.supervision import checkpoint


class Terms(Protocol):
    """The terms of many trades of one product. They pickle."""

    def __len__(self) -> int: ...

    def take(self, rows: Ints) -> Self: ...


OwnTerms = TypeVar("OwnTerms", bound=Terms)
Resolved = TypeVar("Resolved")
Result = TypeVar("Result")

Described = tuple[dict[str, Any], Warnings]
"""One trade's figures by name, and the warnings about them."""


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

    def stacked_values(self, data: MarketData, curves: CurveStack, *, clean: bool) -> Floats:
        """`values` or `clean_values` on many shocks to its curve in `data`: [shock, trade]."""
        raise NotImplementedError

    def clean_values(self, data: MarketData, rows: Ints) -> Figures:
        """The values that risk and defaults are measured on, if the product has others."""
        return self.values(data, rows)

    def marks(self, data: MarketData, rows: Ints) -> Figures:
        """On today's data or a later day's: the clean value, and all but carry that has been paid.

        That is any loss, redemption or exercise since today.
        """
        return self.clean_values(data, rows)

    def marks_on_the_way(self, data: MarketData, rows: Ints) -> Figures:
        """`marks` on data that is only part of the way to a later day's.

        An amount that a trade is stated to have ended for holds on the later data alone.
        """
        return self.marks(data, rows)

    def carry(self, data: MarketData, rows: Ints) -> Figures:
        """The coupon earned from today to the day of this data."""
        return Figures(np.zeros(self.count))

    def gains(self, data: MarketData, rows: Ints) -> Figures:
        """The values that a profit through time is measured on."""
        return self.marks(data, rows) + self.carry(data, rows)

    def statuses(self, data: MarketData, rows: Ints) -> Table:
        """Each trade's `status` on the day of this data, and any amount that it has ended for."""
        return Table({"status": [TradeStatus.LIVE.value] * self.count})

    def since_trade(self) -> Table:
        """The columns of `SinceTrade`, if any trade has a trade date and a traded level."""
        return Table({})

    @classmethod
    def trade_days(cls, terms: OwnTerms) -> Ints:
        """Each trade date as an ordinal, or `NO_DAY`."""
        return np.full(len(terms), NO_DAY)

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
    def trade_details(self, trade: Resolved) -> Described: ...

    @abstractmethod
    def trade_value(self, trade: Resolved, data: MarketData) -> float: ...

    @classmethod
    @abstractmethod
    def trade_cost(cls, position: Position, market: Market) -> float: ...

    def trade_mark(self, trade: Resolved, data: MarketData) -> float:
        return self.trade_value(trade, data)

    def trade_carry(self, trade: Resolved, data: MarketData) -> float:
        return 0.0

    def trade_status(self, trade: Resolved, data: MarketData) -> Described:
        return {"status": TradeStatus.LIVE.value}, ()

    def trade_profit(self, trade: Resolved) -> Described:
        """Its row of `since_trade`."""
        return {}, ()

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[Positions, Errors]:
        return Positions(positions), {}

    @classmethod
    def cost(cls, terms: Positions, market: Market) -> float:
        costs, _ = _each(dict(enumerate(terms.each)), lambda each: cls.trade_cost(each, market))
        return sum(costs.values())

    def details(self) -> Table:
        table = self._table(self.trades, self.trade_details)
        values = table.columns.get("present_value", [None] * self.count)
        return table | Table({"present_value": np.array(values, dtype=float)})

    def statuses(self, data: MarketData, rows: Ints) -> Table:
        return self._table(self._resolved(rows), lambda trade: self.trade_status(trade, data))

    def since_trade(self) -> Table:
        return self._table(self.trades, self.trade_profit)

    @classmethod
    def trade_days(cls, terms: Positions) -> Ints:
        return as_days(getattr(each.contract, "trade_date", None) for each in terms.each)

    def _table(
        self, trades: dict[int, Resolved], describe: Callable[[Resolved], Described]
    ) -> Table:
        priced, errors = _each(trades, describe)
        rows = [priced[row][0] if row in priced else {} for row in range(self.count)]
        names = dict.fromkeys(name for row in rows for name in row)
        columns: dict[str, Column] = {name: [row.get(name) for row in rows] for name in names}
        warnings = {row: own for row, (_, own) in priced.items() if own}
        return Table(columns, self._unresolved | errors, warnings)

    def values(self, data: MarketData, rows: Ints) -> Figures:
        return self.figures(rows, lambda trade: self.trade_value(trade, data))

    def marks(self, data: MarketData, rows: Ints) -> Figures:
        return self.figures(rows, lambda trade: self.trade_mark(trade, data))

    def carry(self, data: MarketData, rows: Ints) -> Figures:
        return self.figures(rows, lambda trade: self.trade_carry(trade, data))

    def _resolved(self, rows: Ints) -> dict[int, Resolved]:
        return {row: self.trades[row] for row in rows.tolist() if row in self.trades}

    def figures(self, rows: Ints, figure: Callable[[Resolved], float]) -> Figures:
        found, errors = _each(self._resolved(rows), figure)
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
