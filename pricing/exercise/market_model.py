"""Early exercise in the one-period spread model, by least squares (Longstaff and Schwartz 2001).

The exercise rule is fitted on paths of its own, so the premium is a lower bound on the true one.
"""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from pricing.arguments import as_whole, set_fields
from pricing.dates.days import DAYS_PER_YEAR
from pricing.errors import PricingWarning, require, require_finite, require_within
from pricing.exercise.market_paths import (
    ALIVE,
    FRONT,
    LEVEL,
    SIZE,
    VALUE,
    PathSetup,
    path_setup,
    simulate,
)
from pricing.exercise.rights import ExerciseModel, ExerciseRights, ExerciseValue
from pricing.legs.integrals import Legs
from pricing.market.cds_quotes import BASIS_POINT
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import inlined, long_kernel
from pricing.supervision import MICROSECOND, checkpoint, in_parallel
from pricing.wording import Text, compose

DEFAULT_PATHS = 200_000

# Each block has its own random stream, so neither threads nor their order change the answer.
_BLOCK_PAIRS = 1000
_FITTING, _PRICING = range(2)
_MOST_FITTING_BLOCKS = 16
_MOST_FITTING_PATHS = 2 * _BLOCK_PAIRS * _MOST_FITTING_BLOCKS
_BLOCKS_IN_A_WAVE = 256  # so that memory stays level
_MOST_FITTING_RECORDS = 1_500_000
_TERMS = 8
_TRUSTED_DEVIATION = 2.6
_MOST_AMERICAN_DATES = 30
_MOST_MOVES = 1.6e8  # of one period's spread over one step, on all paths: about three seconds
_PERIODS_A_YEAR = 4


@dataclass(frozen=True, kw_only=True)
class MarketModel(ExerciseModel):
    """Lognormal one-period spreads with correlation exp(-`correlation_decay` * years apart).

    `volatility` is one number, or one for each coupon period: counted from today, or from the first
    exercise date.
    """

    volatility: float | Sequence[float]
    """Per year, as a decimal."""
    correlation_decay: float = 0.0
    """Per year. At 0 all the spreads move together."""
    paths: int = DEFAULT_PATHS
    """The number of paths that are simulated."""
    seed: int = 0
    """The same seed gives the same premium."""

    def __post_init__(self) -> None:
        for volatility in np.ravel(self.volatility).tolist():
            require_within(volatility, 0, math.inf, "volatility")
        require_within(self.correlation_decay, 0, math.inf, "correlation_decay")
        set_fields(
            self,
            paths=as_whole(self.paths, 4, math.inf, "paths"),
            seed=as_whole(self.seed, 0, math.inf, "seed"),
        )

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        return replace(self, volatility=(np.array(self.volatility) + change).tolist())

    def american_dates(
        self, fixed: Sequence[datetime.date], *, today: datetime.date, maturity: datetime.date
    ) -> list[datetime.date]:
        """Dates that split the gaps evenly. Each adds a step and a period to every path, so with
        very many paths there are fewer."""
        before = _PERIODS_A_YEAR * (fixed[0] - today).days / DAYS_PER_YEAR
        after = _PERIODS_A_YEAR * (maturity - fixed[-1]).days / DAYS_PER_YEAR
        paths = self.paths + _MOST_FITTING_PATHS
        for count in range(_MOST_AMERICAN_DATES, len(fixed), -1):
            steps = before + count
            if paths * steps * (steps / 2 + after) <= _MOST_MOVES:
                return _split_gaps(fixed, count)
        return []

    def spread_step(self, *, forward: float, expiry: float) -> float:
        """A tenth of the spread's deviation. Under a smaller step, the few paths that change
        their exercise date would drown the rest in noise."""
        deviation = forward * float(np.mean(self.volatility)) * math.sqrt(expiry)
        least = super().spread_step(forward=forward, expiry=expiry)
        return min(max(deviation / 10, least), BASIS_POINT)

    def solving_cost(self, *, dates: float, expiry: float, maturity: float, legs: float) -> float:
        """Paths times steps times the periods still to come."""
        steps, periods = (max(_PERIODS_A_YEAR * years, dates) + 1 for years in (expiry, maturity))
        paths = self.paths + _MOST_FITTING_PATHS
        return paths * 0.02 * MICROSECOND * steps * (periods - steps / 2 + 3)

    def value(self, rights: ExerciseRights, signs: Sequence[float]) -> ExerciseValue:
        require(
            rights.underlyings[0].legs is Legs.POSTPONED,
            compose(
                '{this} values the postponed CDS only: set legs to "postponed", or use {other}, '
                "which takes any legs.",
                this=Text("MarketModel", "market_model"),
                other=Text("CirPlusPlus", "cir_plus_plus"),
            ),
            "legs",
        )
        setup = path_setup(rights, self._volatilities(rights), self.correlation_decay)
        sides = np.array(signs, dtype=float)
        on_default = np.array([rights.best_on_default(sign) for sign in signs])
        rules = self._fit_rules(setup, sides, on_default)

        pairs = (self.paths + 1) // 2

        def block_sums(block: int) -> Floats:
            size = min(_BLOCK_PAIRS, pairs - block * _BLOCK_PAIRS)
            paths = simulate(setup, self._stream(_PRICING, block), size)
            return _follow(paths, sides, on_default, rules)

        sums = np.zeros((2, len(rights.underlyings) + 1))
        blocks = range(math.ceil(pairs / _BLOCK_PAIRS))
        for first in blocks[::_BLOCKS_IN_A_WAVE]:
            wave = blocks[first : first + _BLOCKS_IN_A_WAVE]
            sums += np.sum(in_parallel(block_sums, wave), axis=0)
        means = sums[0] / pairs
        errors = np.sqrt(np.maximum(sums[1] / pairs - means**2, 0) / (pairs - 1))
        means[:-1] += sum(rights.front_end_protection(sign) for sign in signs)
        require_finite(float(means.sum()))
        # Holding to one date is a rule too: never answer less than the best of those.
        best = int(means.argmax()) if len(means) > 2 else 0
        warnings = _warnings(float(setup.volatilities.max()) * math.sqrt(rights.times[-1]))
        return ExerciseValue(float(means[best]), means[:-1], float(errors[best]), warnings)

    def _volatilities(self, rights: ExerciseRights) -> Floats:
        periods = len(rights.period_ends)
        given = np.array(self.volatility, dtype=float).reshape(-1)
        from_exercise = len(rights.underlyings[0].schedule) - 1
        require(
            len(given) in (1, periods, from_exercise),
            f"{len(given)} volatilities were given. Give one, or one for each coupon period: "
            f"{periods} from the valuation date, or {from_exercise} from the first exercise date.",
            "model",
            "volatility",
        )
        return np.pad(given, (periods - len(given), 0), mode="edge")

    def _stream(self, purpose: int, block: int) -> np.random.Generator:
        return np.random.Generator(np.random.PCG64([purpose, block, self.seed]))

    def _fit_rules(self, setup: PathSetup, sides: Floats, on_default: Floats) -> Floats:
        """For each side and date, the regression of the value of waiting on the path's state."""
        dates = len(setup.exercise_steps)
        rules = np.zeros((len(sides), dates, _TERMS))
        if dates == 1:
            return rules
        count = min(_MOST_FITTING_RECORDS // (2 * _BLOCK_PAIRS * dates) + 1, _MOST_FITTING_BLOCKS)
        blocks = in_parallel(
            lambda block: simulate(setup, self._stream(_FITTING, block), _BLOCK_PAIRS), range(count)
        )
        for side, sign in enumerate(sides):
            cash = np.zeros((count, 2 * _BLOCK_PAIRS))
            for date in reversed(range(1, dates)):
                checkpoint()
                equations = np.zeros((_TERMS + 1, _TERMS + 1))
                for paths, block_cash in zip(blocks, cash):
                    rule, owed = rules[side, date], on_default[side, date]
                    _step_back(paths, date, sign, rule, owed, block_cash, equations)
                require_finite(float(equations.sum()))
                fit = np.linalg.lstsq(equations[:-1, :-1], equations[:-1, -1], rcond=1e-11)
                rules[side, date - 1] = fit[0]
        return rules


def _split_gaps(fixed: Sequence[datetime.date], count: int) -> list[datetime.date]:
    """The dates to add so that there are at most about `count`, and none is near another."""
    window, added = (fixed[-1] - fixed[0]).days, []
    for start, end in pairwise(fixed):
        days = (end - start).days
        parts = min(days * (count - 1) // window, days)
        added += [start + datetime.timedelta(days * k // parts) for k in range(1, parts)]
    return added


def _warnings(deviation: float) -> tuple[PricingWarning, ...]:
    if deviation <= _TRUSTED_DEVIATION:
        return ()
    detail = (
        f"Volatility times the root of the time to expiry is {deviation:.2f}. Above "
        f"{_TRUSTED_DEVIATION:g}, quarterly steps bias the premium by more than its standard error."
    )
    return (PricingWarning("coarse_time_steps", detail),)


@inlined
def _terms(record: Floats) -> tuple[float, ...]:
    level, front = record[LEVEL], record[FRONT]
    square = level * level
    return 1.0, level, square, square * level, square * square, front, front * front, level * front


@inlined
def _exercises(record: Floats, sign: float, rule: Floats) -> bool:
    waiting, terms = 0.0, _terms(record)
    for k in range(_TERMS):
        waiting += rule[k] * terms[k]
    pays: bool = sign * record[VALUE] > max(waiting, 0.0) * record[SIZE]
    return pays


@long_kernel
def _step_back(
    paths: Floats,
    date: int,
    sign: float,
    rule: Floats,
    on_default: float,
    cash: Floats,
    equations: Floats,
) -> None:
    """Apply this date's rule to `cash`, and add to the normal equations of the date before."""
    for path in range(len(paths)):
        now, before = paths[path, date], paths[path, date - 1]
        if _exercises(now, sign, rule):
            cash[path] = sign * now[VALUE]
        cash[path] += (before[ALIVE] - now[ALIVE]) * on_default
        if sign * before[VALUE] > 0 and before[SIZE] > 1e-100:
            row = (*_terms(before), cash[path] / before[SIZE])
            for i in range(_TERMS):
                for j in range(_TERMS + 1):
                    equations[i, j] += row[i] * row[j]


@long_kernel
def _follow(paths: Floats, sides: Floats, on_default: Floats, rules: Floats) -> Floats:
    """Sums, and sums of squares, over pairs: each date's European, then the fitted rule."""
    dates = paths.shape[1]
    sums, payoffs = np.zeros((2, dates + 1)), np.zeros(dates + 1)
    for path in range(len(paths)):
        for side in range(len(sides)):
            alive, holding = 1.0, True
            for date in range(dates):
                record = paths[path, date]
                payoffs[date] += 0.5 * max(sides[side] * record[VALUE], 0.0)
                if holding:
                    payoffs[-1] += 0.5 * (alive - record[ALIVE]) * on_default[side, date]
                    alive = record[ALIVE]
                    if _exercises(record, sides[side], rules[side, date]):
                        payoffs[-1] += 0.5 * sides[side] * record[VALUE]
                        holding = False
        if path % 2:
            for k in range(dates + 1):
                sums[0, k] += payoffs[k]
                sums[1, k] += payoffs[k] ** 2
                payoffs[k] = 0.0
    return sums
