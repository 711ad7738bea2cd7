"""What the pricers of single-name and index options share."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, ClassVar, cast

import numpy as np

from pricing.dates.tenors import rough_years
from pricing.market.costs import legs_cost
from pricing.market.data import Item, Key, MarketData
from pricing.market.market import Market
from pricing.market.volatility import Volatility
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.contract import Cds
from pricing.products.cds.functions import cds_pricer
from pricing.products.cds.pricer import CdsPricer
from pricing.products.figures import Errors, Figures
from pricing.products.life import TradeStatus
from pricing.products.options.contract import OptionPrice
from pricing.products.options.find_surface import (
    find_surface,
    no_model,
    read_surface,
    surface_label,
)
from pricing.products.options.life import (
    ended_details,
    estimate_warning,
    has_time_value,
    require_exercisable,
    settlement_details,
    settlement_discount,
    since_trade,
    stated_exercise_value,
    status_on,
)
from pricing.products.options.moved_volatility import moved_premium
from pricing.products.options.surface import Reading, SurfaceCache, VolatilitySurface
from pricing.products.options.trade import AnyOption, OptionTrade
from pricing.products.options.underlyings import Underlyings
from pricing.products.position import Position
from pricing.products.pricer import Described, Positions, RowPricer
from pricing.supervision import MICROSECOND

Inputs = dict[type[Item], Any]
"""The market data of one option, by kind."""

_VALUATIONS_OF_THE_LEGS = 50  # for the forward, the strike and the annuity table
_COST_OF_READING_A_SURFACE = 100 * MICROSECOND
_ANY_VOLATILITY = Black(volatility=0.5)


class OptionPricer(RowPricer[OptionTrade[AnyOption]]):
    """Options with the same expiry and maturity share their underlying."""

    kinds_of_data: ClassVar[tuple[type[Item], ...]] = (Market, Volatility, VolatilitySurface)

    def __init__(self, terms: Positions, curve: str, data: MarketData) -> None:
        self.underlyings = Underlyings()
        self._surfaces = SurfaceCache(self.underlyings)
        self._hedges: dict[bytes, CdsPricer] = {}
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

    def quoted_curve(self, option: AnyOption, inputs: Inputs) -> Market:
        """The curve whose forward a smile follows."""
        return cast(Market, inputs[Market])

    def volatility_of(self, option: AnyOption, model: Model) -> str:
        return model.volatility_of

    @classmethod
    def read(cls, positions: Sequence[Position]) -> tuple[Positions, Errors]:
        kinds = Model | VolatilitySurface | str | None
        rows = (row for row, each in enumerate(positions) if not isinstance(each.model, kinds))
        return Positions(positions), dict.fromkeys(rows, no_model())

    @classmethod
    def needs(cls, terms: Positions, curve: str) -> set[Key]:
        labels = {label for each in terms.each if (label := surface_label(each)) is not None}
        return super().needs(terms, curve) | {Key(VolatilitySurface.kind, each) for each in labels}

    @classmethod
    def trade_cost(cls, position: Position, market: Market) -> float:
        option, model = cast(AnyOption, position.contract), position.model
        years = rough_years(market.valuation_date, option.maturity, option.expiry)
        underlying = 50 * MICROSECOND + _VALUATIONS_OF_THE_LEGS * legs_cost(market, years)
        if isinstance(model, Model):
            return underlying + cls.model_cost(option, model, market, years)
        pricing = cls.model_cost(option, _ANY_VOLATILITY, market, years)
        return underlying + _COST_OF_READING_A_SURFACE + pricing

    def resolve(self, position: Position) -> OptionTrade[AnyOption]:
        option = cast(AnyOption, position.contract).on(self.market)
        status = status_on(option, self.market)
        if status is TradeStatus.EXPIRED and option.trade_date is not None:
            return OptionTrade(option, _ANY_VOLATILITY, self.carried(option), status=status)
        option.maturity_date(self.market)
        if isinstance(position.model, Model):
            return OptionTrade(option, position.model, self.carried(option), status=status)
        if not has_time_value(option, self.market):
            return OptionTrade(option, _ANY_VOLATILITY, self.carried(option), status=status)
        return self._on_surface(position, option, self.data, self.market)

    def trade_details(self, trade: OptionTrade[AnyOption]) -> Described:
        option = trade.option
        if trade.status is not TradeStatus.LIVE:
            ended = ended_details(option, self.trade_value(trade, self.data))
            return ended | {"volatility_of": self.volatility_of(option, trade.model)}, ()
        price: OptionPrice = option.price(self.market, trade.model, self.underlyings)
        trade.known[self.market, *trade.carried] = price.present_value
        details = {"price": price, **vars(price), **self.more_details(option, price)}
        details["expiry"] = option.expiry
        details["volatility_of"] = self.volatility_of(option, trade.model)
        if trade.position and (label := surface_label(trade.position)):
            details["surface"] = label
        if isinstance(trade.model, Black) and trade.model is not _ANY_VOLATILITY:
            details["volatility"] = trade.model.volatility
        return details, details.pop("warnings") + (trade.reading.warnings if trade.reading else ())

    def trade_value(self, trade: OptionTrade[AnyOption], data: MarketData) -> float:
        if trade.status is TradeStatus.EXPIRED:
            return 0.0
        market, position = data.item(Market, self.curve), trade.position
        if position and not has_time_value(trade.option, market):
            trade = replace(trade, reading=None)
        elif position and find_surface(position, data) is not find_surface(position, self.data):
            # Other quotes, such as a later day's, are taken to be on the curve that is beside them.
            held = cast(AnyOption, position.contract).on(self.market).held_to(self.market, market)
            read = self._on_surface(position, held, data, market)
            return self._value(replace(read, carried=trade.carried), read.option, data)
        return self._value(trade, trade.option.held_to(self.market, market), data)

    def trade_mark(self, trade: OptionTrade[AnyOption], data: MarketData) -> float:
        has_expired = status_on(trade.option, data.item(Market, self.curve)) is TradeStatus.EXPIRED
        if has_expired and trade.status is not TradeStatus.EXPIRED:
            return self._exercise_value(trade, data)
        return self.trade_value(trade, data)

    def marks_on_the_way(self, data: MarketData, rows: Ints) -> Figures:
        def mark(trade: OptionTrade[AnyOption]) -> float:
            if trade.option.exercise_value is not None:
                trade = replace(trade, option=replace(trade.option, exercise_value=None))
            return self.trade_mark(trade, data)

        return self.figures(rows, mark)

    def trade_status(self, trade: OptionTrade[AnyOption], data: MarketData) -> Described:
        option, market = trade.option, data.item(Market, self.curve)
        status = status_on(option, market)
        figures: dict[str, Any] = {"status": status.value}
        if trade.status is TradeStatus.EXPIRED:
            return figures | {"exercise_value": stated_exercise_value(option)}, ()
        warnings = option.time_warnings(self.market.valuation_date, market.valuation_date)
        if market.valuation_date < option.expiry:
            return figures, warnings
        figures["exercise_value"] = value = self._exercise_value(trade, data)
        if market is self.market and status is TradeStatus.LIVE:
            figures |= settlement_details(option, option.resolve(market, self.underlyings), value)
        is_known = option.exercise_value is not None or option.expiry == self.market.valuation_date
        is_estimate = status is TradeStatus.EXPIRED and not is_known
        return figures, (*warnings, estimate_warning(option, market)) if is_estimate else warnings

    def trade_profit(self, trade: OptionTrade[AnyOption]) -> Described:
        return since_trade(trade.option, self.market, lambda: self.trade_value(trade, self.data))

    def _exercise_value(self, trade: OptionTrade[AnyOption], data: MarketData) -> float:
        """Of an option that has expired by the day of this data, or that expires on it."""
        option, market = trade.option, data.item(Market, self.curve)
        if market.valuation_date > option.expiry:
            if (stated := stated_exercise_value(option)) is not None:
                return stated
            if option.expiry == self.market.valuation_date:
                data, market = self.data, self.market
        require_exercisable(option, option.maturity_date(self.market), market)
        day = market.valuation_date
        expiring = option.held_to(self.market, market).expiring_on(day, self.market)
        inputs: Inputs = {type(item): item for item in self._inputs(trade, data)}
        premium = self.premium(expiring, _ANY_VOLATILITY, inputs)
        return option.signed_notional * premium / settlement_discount(market) + 0.0

    def _value(self, trade: OptionTrade[AnyOption], option: AnyOption, data: MarketData) -> float:
        items = self._inputs(trade, data)
        if items in trade.known:
            return trade.known[items]
        inputs: Inputs = {type(item): item for item in items}
        if trade.status is TradeStatus.LIVE:
            premium = self._live_premium(trade, option, inputs)
        else:
            premium = self.premium(option, trade.model, inputs)
        return option.signed_notional * premium + 0.0

    def live_rows(self, rows: Ints) -> Ints:
        return rows[[self.trades[row].status is TradeStatus.LIVE for row in rows.tolist()]]

    def depends_on(self, kind: type[Item], rows: Ints) -> Ints:
        def depends(row: int) -> bool:
            trade = self.trades[row]
            if kind is VolatilitySurface:
                return trade.reading is not None
            return any(isinstance(item, kind) for item in (self.market, *trade.carried))

        return np.array(list(filter(depends, rows.tolist())), dtype=np.int64)

    def moved_between(self, start: MarketData, end: MarketData, rows: Ints) -> Ints:
        trades = ((row, self.trades[row]) for row in rows.tolist())
        moved = [
            row for row, each in trades if self._inputs(each, start) != self._inputs(each, end)
        ]
        return np.array(moved, dtype=np.int64)

    def _inputs(self, trade: OptionTrade[AnyOption], data: MarketData) -> tuple[Item, ...]:
        """A move finds what a trade carries by the label of its curve, or of its surface."""
        surface = trade.position and surface_label(trade.position)
        names = frozenset([self.curve, surface or self.curve])
        return data.item(Market, self.curve), *(data.follow(item, names) for item in trade.carried)

    def hedge_values(self, data: MarketData, rows: Ints) -> Figures:
        """The clean upfront of one unit of each option's hedge, after a move of today's spreads.

        That is bought protection, on the spot CDS with the option's maturity and coupon.
        """
        if rows.tobytes() not in self._hedges:
            options = (self.trades[row].option for row in rows.tolist())
            hedges = [
                Cds(each.maturity_date(self.market), each.running_coupon, 1.0) for each in options
            ]
            self._hedges[rows.tobytes()] = cds_pricer(hedges, self.market)
        values = np.full(self.count, np.nan)
        values[rows] = self._hedges[rows.tobytes()].clean_upfronts(data.item(Market, self.curve))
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

    def expiry_shares(self, row: int) -> dict[tuple[date, str], float]:
        """By each expiry of its surface and what is lognormal: its share in the volatility."""
        trade = self.trades[row]
        reading, of = cast(Reading, trade.reading), self.volatility_of(trade.option, trade.model)
        return {(expiry, of): reading.shares.get(expiry, 0.0) for expiry in reading.expiries}

    def _on_surface(
        self, position: Position, option: AnyOption, data: MarketData, market: Market
    ) -> OptionTrade[AnyOption]:
        reading = read_surface(position, option, data, market, self._surfaces)
        option, model = cast(AnyOption, reading.option), Black(volatility=reading.volatility)
        return OptionTrade(option, model, self.carried(option), position=position, reading=reading)

    def _live_premium(
        self, trade: OptionTrade[AnyOption], option: AnyOption, inputs: Inputs
    ) -> float:
        model, volatility = trade.model, inputs[Volatility]
        if trade.reading and trade.reading.follows_spreads:
            model = trade.reading.model_on(self.quoted_curve(option, inputs))
        if not volatility.shifts:
            return self.premium(option, model, inputs)
        today = trade.option.resolve(self.market, self.underlyings)
        return moved_premium(partial(self.premium, option, inputs=inputs), model, volatility, today)
