"""A pricer's trades on moved market data. Every measure is made of these values."""

from collections import defaultdict
from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from pricing.errors import PricingError, PricingWarning, as_pricing_error, require, too_extreme
from pricing.market.data import MarketData, Move
from pricing.market.market import Market
from pricing.market.shifts import count_floors
from pricing.numerics.arrays import Ints
from pricing.products.figures import Figures
from pricing.products.pricer import Pricer
from pricing.supervision import checkpoint
from pricing.wording import compose

Moves = tuple[Move, ...]
"""Applied in order, from today's market data."""

Valuer = Callable[[MarketData, Ints], Figures]


class MovedMarkets:
    """Market data after any moves. The pricers of one curve share it, so each is built once."""

    def __init__(self, today: MarketData) -> None:
        self._after: dict[Moves, MarketData] = {(): today}

    def after(self, moves: Moves) -> MarketData:
        data = self._after.get(moves)
        if data is None:
            data = self._after[moves] = self.after(moves[:-1]).moved(moves[-1])
        return data


class Bump(NamedTuple):
    move: Move
    direction: int
    """-1 if the curve only built when it was moved down."""


class Revaluation:
    """Some rows of one pricer. It remembers their values, and gathers their warnings."""

    def __init__(self, pricer: Pricer[Any], markets: MovedMarkets, rows: Ints) -> None:
        self.pricer, self.markets, self.rows = pricer, markets, rows
        self.warnings: dict[int, list[PricingWarning]] = defaultdict(list)
        self._known: dict[tuple[Valuer, Moves], Figures] = {}
        self._subsets: dict[bytes, Self] = {}

    def only(self, rows: Ints) -> Self:
        if len(rows) == len(self.rows):
            return self
        if rows.tobytes() not in self._subsets:
            subset = self._subsets[rows.tobytes()] = copy(self)
            subset.rows, subset._known, subset._subsets = rows, {}, {}
        return self._subsets[rows.tobytes()]

    def after(self, moves: Moves, valuer: Valuer | None = None) -> Figures:
        """The clean values after these moves, or those of another of the pricer's methods."""
        key = valuer or self.pricer.clean_values, moves
        if key not in self._known:
            checkpoint()
            self._known[key] = key[0](self.markets.after(moves), self.rows)
        return self._known[key]

    def change(self, start: Moves, move: Move) -> Figures:
        return self.after((*start, move)) - self.after(start)

    def curve_after(self, moves: Moves) -> Market:
        return self.markets.after(moves).item(Market, self.pricer.curve)

    def require_builds(self, start: Moves, move: Move) -> None:
        # A quote that is floored does not move as asked, so the figure would be wrong.
        before, after = self.curve_after(start), self.curve_after((*start, move))
        require(
            count_floors(after.warnings) <= count_floors(before.warnings),
            "A hazard rate would be negative.",
        )

    def either_way(self, figure: str, start: Moves, move: Callable[[int], Move]) -> Bump:
        """The move in the direction 1, or else in -1, with a warning, if only that one builds."""
        try:
            self.require_builds(start, up := move(1))
        except PricingError as error:
            try:
                self.require_builds(start, down := move(-1))
            except PricingError:
                raise error from None
            detail = f"The curve does not build when bumped up, so {figure} is from a bump down."
            for row in self.rows.tolist():
                self.warnings[row].append(PricingWarning("bumped_down", detail))
            return Bump(down, -1)
        return Bump(up, 1)

    def figure(self, name: str, measure: Callable[[], Figures]) -> Figures:
        """The figure in each row, or else its error and a warning that says so."""
        figures = checked(measure, self.pricer.count, self.rows)
        for row, error in figures.errors.items():
            template = "No figure is given for {name}. After the bump: {cause}"
            detail = compose(template, name=name, cause=error.detail)
            self.warnings[row].append(PricingWarning("risk_left_out", detail))
        return figures


def checked(measure: Callable[[], Figures], count: int, rows: Ints) -> Figures:
    """The figures of these rows, each either finite or with an error. The others are NaN."""
    try:
        figures = measure()
    except (PricingError, ArithmeticError) as error:
        figures = Figures.failed(count, as_pricing_error(error))
    is_finite = np.isfinite(figures.values)
    if len(rows) == count and np.count_nonzero(is_finite) == count:  # quicker than `all` on a few
        return Figures(figures.values + 0.0)  # which turns -0.0 into 0.0
    known, unknown = rows[is_finite[rows]], rows[~is_finite[rows]].tolist()
    values = np.full(count, np.nan)
    values[known] = figures.values[known] + 0.0
    return Figures(values, {row: figures.errors.get(row) or too_extreme() for row in unknown})
