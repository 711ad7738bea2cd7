"""A dealer's run: payers and receivers on an index at each expiry and strike, with their deltas."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.dates.expiries import as_expiry
from pricing.engine.measures import MEASURES
from pricing.engine.revaluation import MovedMarkets, Revaluation
from pricing.errors import PricingError, PricingWarning, Warnings, require, require_finite
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.products.cds.contract import Side
from pricing.products.cds.functions import ONLY_CURVE
from pricing.products.figures import entries
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.products.option_prices import ModelOrSurface
from pricing.products.options.contract import OptionType, Strike
from pricing.products.options.implied import black_equivalent
from pricing.products.position import Position
from pricing.products.pricer import Positions


class GridStrike(NamedTuple):
    """Premiums are per unit notional, and deltas are a holder's, as shares of the live notional."""

    strike: Strike
    payer: float
    receiver: float
    volatility: float | None
    """Black's. None if no volatility gives the model's premium."""
    payer_delta: float | None
    receiver_delta: float | None


class GridExpiry(NamedTuple):
    expiry: date
    forward_price: float
    at_the_money_spread: float | None
    strikes: list[GridStrike]


class Grid(NamedTuple):
    expiries: list[GridExpiry]
    warnings: Warnings


def price_grid(
    option: IndexOption,
    market: Market,
    model: ModelOrSurface,
    *,
    expiries: Sequence[date | str],
    strikes: Sequence[Strike],
) -> Grid:
    """`option` gives every term but the expiry, strike, type and side."""
    require(expiries, "Give at least one expiry.", "expiries")
    require(strikes, "Give at least one strike.", "strikes")
    require(
        len(expiries) == 1 or not option.has_own_forward,
        "One forward cannot hold for several expiries. Give each expiry of a surface its own, or "
        "ask for one expiry at a time.",
        "expiries",
    )
    positions = _positions(option, model, expiries, strikes)
    data = MarketData({ONLY_CURVE: market})
    pricer = IndexOptionPricer(Positions(positions), ONLY_CURVE, data)
    trades = Revaluation(pricer, MovedMarkets(data), np.arange(pricer.count))
    premiums, width = trades.after(()), len(strikes) + 1
    for row, error in sorted(premiums.errors.items()):
        raise _located(error, expiry=row // width, strike=row % width % len(strikes))
    require_finite(*premiums.values)
    deltas = np.asarray(MEASURES["unit_delta"].measure(trades).column)

    rows = []
    warnings: list[PricingWarning] = []
    for first in range(0, pricer.count, width):
        payers = slice(first, first + len(strikes))
        # The first and last strikes stand for the others in the warnings about terms.
        for row in (payers.stop - 1, first):
            details, own = pricer.trade_details(pricer.trades[row])
            warnings += own
        # Payer less receiver is a forward, whose delta is the same at every strike.
        receiver_deltas = deltas[payers] - (deltas[first] - deltas[payers.stop])
        columns = premiums.values[payers].tolist(), *map(entries, (deltas[payers], receiver_deltas))
        cells = [_cell(pricer, row, *each) for row, each in enumerate(zip(*columns), start=first)]
        expiry = pricer.trades[first].option.expiry
        rows.append(
            GridExpiry(expiry, details["forward_price"], details["at_the_money_spread"], cells)
        )
    warnings += (warning for own in trades.warnings.values() for warning in own)
    return Grid(rows, tuple(dict.fromkeys(warnings)))


def _positions(
    option: IndexOption,
    model: ModelOrSurface,
    expiries: Sequence[date | str],
    strikes: Sequence[Strike],
) -> list[Position]:
    """For each expiry, a payer at every strike and then one receiver. Parity gives the others."""
    payer = replace(option, option_type=OptionType.PAYER, side=Side.BUY, notional=1.0)
    options = []
    for index, expiry in enumerate(expiries):
        try:
            day = as_expiry(expiry, "expiry")
            payers = [replace(payer, expiry=day, strike=strike) for strike in strikes]
        except PricingError as error:
            raise _located(error, expiry=index, strike=0) from None
        options += [*payers, replace(payers[0], option_type=OptionType.RECEIVER)]
    return [Position(curve=ONLY_CURVE, contract=each, model=model) for each in options]


def _cell(
    pricer: IndexOptionPricer,
    row: int,
    payer: float,
    payer_delta: float | None,
    receiver_delta: float | None,
) -> GridStrike:
    trade = pricer.trades[row]
    resolved = trade.option.resolve(pricer.market, pricer.underlyings)
    receiver = max(payer - trade.option.index.factor * resolved.payoff.forward_value, 0.0)
    volatility = black_equivalent(resolved, trade.model, payer)
    return GridStrike(trade.option.strike, payer, receiver, volatility, payer_delta, receiver_delta)


def _located(error: PricingError, *, expiry: int, strike: int) -> PricingError:
    """An error in one option's expiry or strike points at that item of the list."""
    paths = {"expiry": ("expiries", expiry), "strike": ("strikes", strike)}
    return type(error)(error.detail, *paths.get(str(next(iter(error.path), "")), error.path))
