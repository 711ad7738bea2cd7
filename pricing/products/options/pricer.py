"""What the pricers of single-name and index options share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from pricing.dates.tenors import rough_years
from pricing.errors import PricingError, Warnings
from pricing.market.costs import legs_cost
from pricing.market.data import Item, MarketData
from pricing.market.market import Market
from pricing.market.volatility import Volatility
from pricing.models.base import Model, SpreadModel
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.contract import Cds
from pricing.products.cds.functions import cds_pricer
from pricing.products.figures import Errors, Figures
from pricing.products.options.contract import Option, OptionPrice, Underlyings
from pricing.products.position import Position
from pricing.products.pricer import Positions, RowPricer
from pricing.supervision import MICROSECOND

AnyOption = TypeVar("AnyOption", bound=Option)

Inputs = dict[type[Item], Any]
"""The market data of one option, by kind."""

_VALUATIONS_OF_THE_LEGS = 50  # for the forward, the strike and the annuity table


@dataclass(eq=False)
class OptionTrade(Generic[AnyOption]):
    option: AnyOption
    model: Model
    carried: list[Item]
    """The market data that the trade brings itself."""
    known: dict[tuple[Item, ...], float] = field(default_factory=dict)
    """Its value on today's inputs, so that a move which misses them all costs nothing."""


class OptionPricer(RowPricer[OptionTrade[AnyOption]]):
    """Options with the same expiry and maturity share their underlying."""

    kinds_of_data: ClassVar[tuple[type[Item], ...]] = (Market, Volatility)

    def __init__(self, terms: Positions, curve: str, data: MarketData) -> None:
        self.underlyings = Underlyings()
        super().__init__(terms, curve, data)

    @abstractmethod
    def premium(self, option: AnyOption, model: Model, inputs: Inputs) -> float:
        """Per unit notional, on market data that may have moved."""

    @abstractmethod
    def more_details(self, option: AnyOption, price: Any) -> dict[str, Any]:
        """Figures beyond the fields of the price."""

    @classmethod
    @abstractmethod
    def strikes_priced(cls, option: AnyOption) -> int:
        """Roughly how many vanilla options make up one premium."""

    @classmethod
    def model_cost(cls, option: AnyOption, model: Model, market: Market, years: float) -> float:
        """Of one premium, once the underlying is built. `years` runs to its maturity."""
        return model.cost(cls.strikes_priced(option)) if isinstance(model, SpreadModel) else 0.0

    def carried(self, option: AnyOption) -> list[Item]:
        return [Volatility()]

    def volatility_of(self, option: AnyOption, model: Model) -> str:
        return model.volatility_of

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[Positions, Errors]:
        no_model = PricingError("An option needs a model, such as Black(volatility=0.5).", "model")
        rows = (row for row, each in enumerate(positions) if not isinstance(each.model, Model))
        return Positions(positions), dict.fromkeys(rows, no_model)

    @classmethod
    def trade_cost(cls, position: Position, market: Market) -> float:
        option, model = cast(AnyOption, position.contract), cast(Model, position.model)
        years = rough_years(market.valuation_date, option.maturity, option.expiry)
        underlying = 50 * MICROSECOND + _VALUATIONS_OF_THE_LEGS * legs_cost(market, years)
        return underlying + cls.model_cost(option, model, market, years)

    def resolve(self, position: Position) -> OptionTrade[AnyOption]:
        option, model = cast(AnyOption, position.contract), cast(Model, position.model)
        option.maturity_date(self.market)
        return OptionTrade(option, model, self.carried(option))

    def trade_details(self, trade: OptionTrade[AnyOption]) -> tuple[dict[str, Any], Warnings]:
        option = trade.option
        price: OptionPrice = option.price(self.market, trade.model, self.underlyings)
        trade.known[self.market, *trade.carried] = price.present_value
        details = {"price": price, **vars(price), **self.more_details(option, price)}
        details["volatility_of"] = self.volatility_of(option, trade.model)
        return details, details.pop("warnings")

    def trade_value(self, trade: OptionTrade[AnyOption], data: MarketData) -> float:
        items = (data.item(Market, self.curve), *map(data.follow, trade.carried))
        if items in trade.known:
            return trade.known[items]
        inputs: Inputs = {type(item): item for item in items}
        model = self._moved_model(trade, inputs[Volatility])
        return trade.option.signed_notional * self.premium(trade.option, model, inputs)

    def depends_on(self, kind: type[Item], rows: Ints) -> Ints:
        def depends(row: int) -> bool:
            return any(isinstance(item, kind) for item in (self.market, *self.trades[row].carried))

        return np.array(list(filter(depends, rows.tolist())), dtype=np.int64)

    def hedge_values(self, data: MarketData, rows: Ints) -> Figures:
        """The clean upfront of one unit of each option's hedge.

        That is bought protection, on the spot CDS with the option's maturity and coupon.
        """
        options = [self.trades[row].option for row in rows.tolist()]
        hedges = [
            Cds(each.maturity_date(self.market), each.running_coupon, 1.0) for each in options
        ]
        market = data.item(Market, self.curve)
        values = np.full(self.count, np.nan)
        values[rows] = cds_pricer(hedges, market).clean_upfronts(market)
        return Figures(values)

    def live_notionals(self, rows: Ints) -> Floats:
        """The amount of the hedge that each option is written on."""
        return self.figures(rows, lambda trade: trade.option.notional).values

    def spread_steps(self, rows: Ints) -> Floats:
        """For each option, a move in spreads that is small enough to measure a derivative."""

        def step(trade: OptionTrade[AnyOption]) -> float:
            cds = trade.option.resolve(self.market, self.underlyings).underlying
            return trade.model.spread_step(forward=cds.par_spread, expiry=cds.start)

        return self.figures(rows, step).values

    def _moved_model(self, trade: OptionTrade[AnyOption], volatility: Volatility) -> Model:
        """The move is sized on today's forward, whatever has happened to the curve."""
        model = trade.model
        if not volatility.change:
            return model
        resolved = trade.option.resolve(self.market, self.underlyings)
        model, cds = (
            resolved.bound(model) if isinstance(model, SpreadModel) else model,
            resolved.underlying,
        )
        return model.with_volatility_moved(
            volatility.change, forward=cds.par_spread, expiry=cds.start
        )
