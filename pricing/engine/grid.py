"""A dealer's run: payers and receivers on an index at each expiry and strike, with their deltas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from pricing.arguments import as_list_of, require_instance
from pricing.dates.expiries import as_expiry
from pricing.engine.measures import MEASURES
from pricing.engine.revaluation import MovedMarkets, Revaluation
from pricing.errors import PricingError, Warnings, require, require_finite
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.models.base import Model
from pricing.models.black import Black
from pricing.numerics.arrays import Floats
from pricing.products.cds.contract import Side
from pricing.products.cds.functions import ONLY_CURVE
from pricing.products.figures import entries
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.products.option_prices import ModelOrSurface
from pricing.products.options.implied import black_equivalent
from pricing.products.options.strikes import OptionType, Strike
from pricing.products.options.surface import VolatilitySurface
from pricing.products.options.trade import OptionTrade
from pricing.products.position import Position
from pricing.products.pricer import Positions
from pricing.supervision import checkpoint
from pricing.surfaces.ladder import Ladder, has_ladder

_SIDES = OptionType.PAYER, OptionType.RECEIVER


class GridStrike(NamedTuple):
    """One strike of a `Grid`. Deltas are a holder's, as shares of the live notional."""

    strike: Strike
    """As it was given."""
    payer: float
    """The payer's premium, per unit notional."""
    receiver: float
    """The receiver's premium, per unit notional."""
    volatility: float | None
    """Black's. None if no volatility gives the model's premium, or on a surface's expiry day."""
    payer_delta: float | None
    """Positive. None if it cannot be measured."""
    receiver_delta: float | None
    """Negative. None if it cannot be measured."""


class GridExpiry(NamedTuple):
    """One expiry of a `Grid`."""

    expiry: date
    """The options' expiry."""
    forward_price: float
    """Per 100."""
    at_the_money_spread: float | None
    """The spread strike at which the payer and the receiver are worth the same."""
    strikes: list[GridStrike]
    """One for each strike."""


class Grid(NamedTuple):
    """What `price_grid` answers: premiums and deltas by expiry and strike."""

    expiries: list[GridExpiry]
    """One for each expiry."""
    warnings: Warnings
    """About the terms, the model or the surface."""


def price_grid(
    option: IndexOption,
    market: Market,
    model: ModelOrSurface,
    *,
    expiries: Sequence[date | str],
    strikes: Sequence[Strike],
) -> Grid:
    """Payers, receivers and their deltas at each expiry and strike.

    `option` gives every other term.
    """
    require_instance(option, IndexOption, "option", "an IndexOption")
    require_instance(model, Model | VolatilitySurface, "model", "a model or a Surface")
    expiries = [expiries] if isinstance(expiries, date | str) else list(expiries)
    require(expiries, "Give at least one expiry.", "expiries")
    strikes = as_list_of(strikes, Strike, "strikes", "PriceStrike(107)")
    require(strikes, "Give a list of strikes, such as PriceStrike(107).", "strikes")
    require(
        len(expiries) == 1 or not option.has_own_forward,
        "One forward cannot hold for several expiries. Give each expiry of a surface its own, or "
        "ask for one expiry at a time.",
        "expiries",
    )
    option = replace(option.on(market), side=Side.BUY, notional=1.0)
    as_ladder = has_ladder(option, model)
    priced = strikes[:1] if as_ladder else strikes
    options = _options(option, expiries, priced)
    positions = Positions(
        [Position(curve=ONLY_CURVE, contract=each, model=model) for each in options]
    )
    data = MarketData({ONLY_CURVE: market})
    pricer = IndexOptionPricer(positions, ONLY_CURVE, data)
    trades = Revaluation(pricer, MovedMarkets(data), np.arange(pricer.count))
    premiums, width = trades.after(()), len(_SIDES) * len(priced)
    for row, error in sorted(premiums.errors.items()):
        raise _located(error, expiry=row // width, strike=row % width // len(_SIDES))
    require_finite(*premiums.values)
    deltas = entries(MEASURES["unit_delta"].measure(trades).column)

    rows = []
    warnings = [warning for own in trades.warnings.values() for warning in own]
    for first in range(0, pricer.count, width):
        trade = pricer.trades[first]
        details, own = pricer.trade_details(trade)
        if as_ladder:
            cells = list(_ladder(pricer, trade, strikes, *deltas[first : first + 2]))
        else:
            payers = range(first, first + width, len(_SIDES))
            cells = [_priced_cell(pricer, row, premiums.values, deltas) for row in payers]
        if isinstance(model, VolatilitySurface) and trade.reading is None:  # it expires today
            cells = [cell._replace(volatility=None) for cell in cells]
        forward = details["forward_price"], details["at_the_money_spread"]
        rows.append(GridExpiry(trade.option.expiry, *forward, cells))
        warnings += own
    # The first and the last strike stand for the others in the warnings about terms.
    last = replace(pricer.trades[0].option, strike=strikes[-1])
    warnings += last.resolve(market, pricer.underlyings).term_warnings()
    return Grid(rows, tuple(dict.fromkeys(warnings)))


def _options(
    option: IndexOption, expiries: Sequence[date | str], strikes: Sequence[Strike]
) -> Iterator[IndexOption]:
    for index, expiry in enumerate(expiries):
        day = as_expiry(expiry, "expiries", index)
        for strike, side in product(strikes, _SIDES):
            yield replace(option, expiry=day, strike=strike, option_type=side)


def _ladder(
    pricer: IndexOptionPricer,
    trade: OptionTrade[IndexOption],
    strikes: Sequence[Strike],
    payer_delta: float | None,
    receiver_delta: float | None,
) -> Iterator[GridStrike]:
    """From the payer at one strike, and the deltas of both sides there."""
    ladder = Ladder(
        trade.option,
        pricer.market,
        pricer.underlyings,
        volatility=cast(Black, trade.model).volatility,
        reading=trade.reading,
    )
    for index, strike in enumerate(strikes):
        checkpoint()
        try:
            payer, receiver, volatility, slope = ladder.rung(strike)
        except PricingError as error:
            raise _located(error, expiry=0, strike=index) from None
        if payer_delta is None or receiver_delta is None:
            yield GridStrike(strike, payer, receiver, volatility, None, None)
        else:
            forward = payer_delta - receiver_delta
            yield GridStrike(
                strike, payer, receiver, volatility, forward * slope, forward * (slope - 1)
            )


def _priced_cell(
    pricer: IndexOptionPricer, row: int, premiums: Floats, deltas: Sequence[float | None]
) -> GridStrike:
    """From a payer's row, and the receiver's that follows it."""
    trade, (payer, receiver) = pricer.trades[row], premiums[row : row + 2].tolist()
    resolved = trade.option.resolve(pricer.market, pricer.underlyings)
    volatility = black_equivalent(resolved, trade.model, payer)
    return GridStrike(
        trade.option.strike, payer, receiver, volatility, deltas[row], deltas[row + 1]
    )


def _located(error: PricingError, *, expiry: int, strike: int) -> PricingError:
    """An error in one option's expiry or strike points at that item of the list."""
    paths = {"expiry": ("expiries", expiry), "strike": ("strikes", strike)}
    return type(error)(error.detail, *paths.get(str(next(iter(error.path), "")), error.path))
