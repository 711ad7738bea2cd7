"""One curve under many shocks at once, bootstrapped in compiled code.

Each row holds what the moves `ShiftRecovery`, `ShiftRates` and `ShiftSpreads` would build, in that
order and by the same kernels. A row that does not simply build is only marked, and is left to those
moves, which say why.
"""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from pricing.curves.curve import Knots, PiecewiseCurve
from pricing.curves.inputs import RateInput, rate_input
from pricing.dates.calendars import Holidays
from pricing.errors import PricingError
from pricing.market.bootstrap import COUPON, KIND, LEVEL, PAR_SPREAD, fit_quotes, quote_schedules
from pricing.market.costs import rates_cost
from pricing.market.market import Market, build_discount_curve
from pricing.market.moves import ShiftRates
from pricing.market.shifts import move_quotes, quotes_of, shifted_rates
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import inlined, long_kernel
from pricing.numerics.roots import BELOW
from pricing.supervision import checkpoint

BUILT, FLOORED, NOT_BUILT = range(3)

_MOST_RATE_INPUTS = 500  # a stack holds a discount curve for each row
_MOST_SHARED_RATES = 32


class Discounts(NamedTuple):
    """A discount curve for each row, laid end to end."""

    numbers: Floats
    spans: Ints
    """Where each row's knots start and stop. Today's come first, and a failed curve has none."""

    def take(self, rows: Ints | slice) -> Self:
        return self._replace(spans=self.spans[rows])


class CurveShocks(NamedTuple):
    """A row for each. A spread s becomes s * factor + change."""

    discounts: Discounts
    recovery_changes: Floats
    factors: Floats
    changes: Floats
    """These two are indexed [row, quote]."""

    @classmethod
    def of_each_quote(cls, market: Market, change: float) -> Self:
        """A row for each quote, which moves alone."""
        count, knots = quotes_of(market).size, market.discount.knots(0.0)
        discounts = Discounts(knots.ravel(), np.array(count * [(0, knots.size)]))
        return cls(discounts, np.zeros(count), np.ones((count, count)), change * np.eye(count))

    def take(self, rows: Ints | slice) -> "CurveShocks":
        return CurveShocks(self.discounts.take(rows), *(each[rows] for each in self[1:]))


class CurveStack(NamedTuple):
    """A row for each shocked curve. One that is `NOT_BUILT` holds today's."""

    discounts: Discounts
    survivals: Floats
    """Indexed by row, and then as `Knots`."""
    recoveries: Floats
    states: Ints


def can_stack(market: Market) -> bool:
    is_short = rate_input(market.rates).size <= _MOST_RATE_INPUTS
    return is_short and market.default is None and isinstance(market.discount, PiecewiseCurve)


def build_stack(market: Market, shocks: CurveShocks) -> CurveStack:
    """`market` has CDS quotes. A row is `FLOORED` if a spread or a hazard rate stopped at zero."""
    table, (numbers, spans) = quotes_of(market), shocks.discounts
    recoveries = market.recovery + shocks.recovery_changes
    todays = market.discount.knots(0.0).size
    spans = spans.copy()
    survivals, states = _bootstrap_rows(
        table.today.toordinal(),
        table.days,
        table.terms,
        market.holidays,
        market.survival.knots(0.0),
        numbers,
        spans,
        todays,
        float(market.recovery),
        *shocks[1:],
    )
    return CurveStack(Discounts(numbers, spans), survivals, recoveries, states)


class RateShifts:
    """Each scenario's moves of rates. Curves that have the same rates share the shocked ones."""

    def __init__(self, moves: Sequence[tuple[ShiftRates, ...]]) -> None:
        self._moves, self._count = moves, sum(map(bool, moves))
        self._first_users: dict[Hashable, Market] = {}
        self._built: dict[Hashable, Discounts] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_first_users": {}}

    def declare(self, market: Market) -> float:
        """Notes a curve that will ask for its discounts, and answers the seconds that this adds."""
        if not self._count or (key := _rates_key(market)) in self._first_users:
            return 0.0
        if len(self._first_users) < _MOST_SHARED_RATES:
            self._first_users[key] = market
        return self._count * rates_cost(market)

    def prepare(self) -> None:
        """Builds the shared curves, before tasks go their ways."""
        self._built = {key: self._build(market) for key, market in self._first_users.items()}

    def discounts(self, market: Market) -> Discounts:
        shared = self._built.get(_rates_key(market)) if self._built else None
        return shared or self._build(market)

    def _build(self, market: Market) -> Discounts:
        pieces = [market.discount.knots(0.0).ravel()]
        stop = pieces[0].size
        spans = np.tile([0, stop], (len(self._moves), 1))
        for row, moves in enumerate(self._moves if self._count else ()):
            if own := [move for move in moves if move.reaches_currency(market.currency)]:
                checkpoint()
                spans[row] = 0, 0
                with suppress(PricingError, ArithmeticError):
                    pieces.append(_shifted_knots(market, own).ravel())
                    spans[row] = stop, stop + pieces[-1].size
                    stop += pieces[-1].size
        return Discounts(np.concatenate(pieces), spans)


def _shifted_knots(market: Market, moves: Sequence[ShiftRates]) -> Knots:
    rates, today, currency = rate_input(market.rates), market.valuation_date, market.currency
    for move in moves:
        rates = shifted_rates(rates, move.change, today, currency)
    return build_discount_curve(rates, valuation_date=today, currency=currency).knots(0.0)


def _rates_key(market: Market) -> Hashable:
    rates: object = market.discount
    if isinstance(market.rates, RateInput):
        with suppress(PricingError):  # a curve that was given built has no name
            rates = repr(market.rates.identity(market.currency))
    return rates, market.currency, market.valuation_date


@inlined
def discount_of(numbers: Floats, spans: Ints, row: int) -> Knots:
    start, stop = spans[row, 0], spans[row, 1]
    return numbers[start:stop].reshape((2, (stop - start) // 2))


@long_kernel
def _bootstrap_rows(
    today: int,
    days: Ints,
    terms: Floats,
    holidays: Holidays,
    unshocked: Knots,
    numbers: Floats,
    spans: Ints,
    todays_stop: int,
    recovery: float,
    recovery_changes: Floats,
    factors: Floats,
    changes: Floats,
) -> tuple[Floats, Ints]:
    """Each row's survival knots and state. The span of a failed discount curve becomes today's."""
    schedules = quote_schedules(today, days, holidays)
    survivals = np.empty((len(spans), 2, len(days) + 1))
    states = np.empty(len(spans), np.int64)
    for row in range(len(spans)):
        survival, state, moved = unshocked, BUILT, terms
        own_recovery, moves_spreads = recovery + recovery_changes[row], False
        for i in range(len(days)):
            moves_spreads |= factors[row, i] != 1 or changes[row, i] != 0
        if spans[row, 1] == 0 or not 0 <= own_recovery < 1:
            spans[row, 0], spans[row, 1], state = 0, todays_stop, NOT_BUILT
        elif moves_spreads or spans[row, 0] > 0 or recovery_changes[row] != 0:
            discount, loss = discount_of(numbers, spans, row), 1.0 - own_recovery
            if moves_spreads:
                moved = move_quotes(today, days, terms, holidays, discount, loss, 0.0, 1.0, -1)
                state = _shock_spreads(moved, factors[row], changes[row])
            if state != NOT_BUILT:
                fitted, unfitted, count = fit_quotes(schedules, moved, discount, loss, True)
                if count:
                    state = FLOORED if unfitted[count - 1, 1] == BELOW else NOT_BUILT
                survival = unshocked if state == NOT_BUILT else fitted
        for k in range(len(days) + 1):
            survivals[row, 0, k], survivals[row, 1, k] = survival[0, k], survival[1, k]
        states[row] = state
    return survivals, states


@inlined
def _shock_spreads(terms: Floats, factors: Floats, changes: Floats) -> int:
    """Moves quotes that are all spreads, and answers the row's state so far."""
    state = BUILT
    for i in range(len(terms)):
        spread = terms[i, LEVEL] * factors[i] + changes[i]
        if not spread >= 0:
            spread, state = 0.0, max(state, FLOORED if spread < 0 else NOT_BUILT)
        terms[i, LEVEL] = spread
        if terms[i, KIND] == PAR_SPREAD:
            terms[i, COUPON] = spread
    return state
