"""One expiry's volatility at every strike, read so that no arbitrage is created.

Premiums are interpolated, not volatilities, because freedom from arbitrage is a property of
premiums: a payer is convex in the strike, with a slope between -1 and 0.

1. Each quote gets a slope: that of a smooth smile through it, held between the slopes of the
   chords to its neighbours.
2. Between two quotes, the payer is a multiple of the formula's own premium at one volatility, plus
   a convex quadratic spline (Schumaker 1983) that makes up both values and both slopes.
3. Beyond the last quote, it is a multiple of the formula's premium at the volatility that
   continues the slope.

Each piece is convex and they share their slopes, so the whole is convex wherever the quotes are.
Next to a quote that breaks convexity the payer is the chord, which adds no arbitrage of its own.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pricing.lazy import lazy
from pricing.models.base import PAYER, RECEIVER
from pricing.numerics.roots import find_root
from pricing.products.options.implied import HIGHEST_VOLATILITY
from pricing.surfaces.formulas import LOWEST_VOLATILITY, Formula

NEGLIGIBLE = 1e-12
"""A time value too small to tell one volatility from another."""

_LEAST_READ = 1e-15  # of a time value
_SAME_STRIKE = 1e-13
_SLOPE_STEP = 1e-4  # of the distance over which premiums change
_WIDEST_DEVIATION = 4.0  # volatility times the root of time, in a wing
_WING_MARGIN = 1.5
_SLOWEST_DECAY = 0.25  # of the decay at a constant volatility, unless the quotes need less

_Piece = Callable[[float], float]
"""The time value by strike, on one interval or wing."""


@dataclass(frozen=True, eq=False)
class Smile:
    formula: Formula
    strikes: Sequence[float]
    """Rising, in the formula's unit."""
    volatilities: Sequence[float]

    def volatility(self, strike: float) -> float:
        above = bisect_left(self.strikes, strike - _SAME_STRIKE)
        if above < len(self.strikes) and self.strikes[above] <= strike + _SAME_STRIKE:
            return self.volatilities[above]
        linear = self._linear_volatility(strike, above)
        if self._is_flat or not self.formula.reaches(strike):
            return linear
        wanted = self._piece(above)(strike)
        if wanted < _LEAST_READ and self.formula.time_value(strike, linear) < _LEAST_READ:
            return linear
        return self.formula.implied(strike, max(wanted, _LEAST_READ), linear).x

    def time_value(self, strike: float) -> float:
        """The time value at `volatility(strike)`, without the search for that volatility."""
        if self._is_flat or not self.formula.reaches(strike):
            return self.formula.time_value(strike, self.volatility(strike))
        return max(self._piece(bisect_left(self.strikes, strike))(strike), 0.0)

    @lazy
    def time_values(self) -> list[float]:
        return list(map(self.formula.time_value, self.strikes, self.volatilities))

    def end(self, side: float) -> int:
        """The index of the quote at which this side is furthest out of the money."""
        return len(self.strikes) - 1 if side == PAYER else 0

    def value_at(self, side: float, index: int) -> float:
        return self.time_values[index] + self.formula.intrinsic(side, self.strikes[index])

    def least_decay(self, side: float) -> float:
        """The slowest that a wing can fall, as a share of its value for each unit of strike."""
        return self._least_decays[side]

    @lazy
    def _least_decays(self) -> dict[float, float]:
        return {
            side: self._decay(side, max(self._widest_volatility, self.volatilities[self.end(side)]))
            for side in (PAYER, RECEIVER)
        }

    def safe_decay(self, side: float) -> float:
        """A rate of decay that a wing can have, however a repair moves the quotes."""
        return _WING_MARGIN * self._decay(side, self._widest_volatility)

    @lazy
    def _is_flat(self) -> bool:
        return min(self.volatilities) == max(self.volatilities)

    @lazy
    def _widest_volatility(self) -> float:
        return min(_WIDEST_DEVIATION / math.sqrt(self.formula.cds.start), HIGHEST_VOLATILITY)

    @lazy
    def _skews(self) -> list[float]:
        """The slope of volatility in the strike, from the parabola through three quotes."""
        skews: list[float] = np.gradient(self.volatilities, self.strikes).tolist()
        return skews

    @lazy
    def _built(self) -> dict[int, _Piece]:
        return {}

    def _piece(self, above: int) -> _Piece:
        """The piece below the quote with this index. Each is built when it is first read."""
        if above not in self._built:
            if 0 < above < len(self.strikes):
                self._built[above] = self._interval(above - 1, above)
            else:
                self._built[above] = self._wing(PAYER if above else RECEIVER)
        return self._built[above]

    def _linear_volatility(self, strike: float, above: int) -> float:
        if not 0 < above < len(self.strikes):
            return self.volatilities[-1 if above else 0]
        start, end = self.strikes[above - 1 : above + 1]
        first, second = self.volatilities[above - 1 : above + 1]
        return first + (second - first) * (strike - start) / (end - start)

    def _chord(self, index: int) -> float:
        """The payer's slope from this quote to the next."""
        rise = self.value_at(PAYER, index + 1) - self.value_at(PAYER, index)
        return rise / (self.strikes[index + 1] - self.strikes[index])

    def _tangent(self, index: int, volatility: float, skew: float = 0.0) -> float:
        """The payer's slope at a quote's strike, if it had this volatility and skew."""
        formula, strike = self.formula, self.strikes[index]
        lowest, highest = formula.limits
        step = _SLOPE_STEP * min(self._scale, strike - lowest, highest - strike)
        if skew:
            step = min(step, _SLOPE_STEP * volatility / abs(skew))
        # The side that is out of the money is small, so its difference keeps more digits.
        side = PAYER if strike >= formula.forward else RECEIVER
        up = formula.value(side, strike + step, volatility + skew * step)
        down = formula.value(side, strike - step, volatility - skew * step)
        return 0.5 * (up - down) / step - (side == RECEIVER)

    @lazy
    def _scale(self) -> float:
        at_the_money = self.formula.time_value(self.formula.forward, min(self.volatilities))
        return max(at_the_money, NEGLIGIBLE)

    def _decay(self, side: float, volatility: float) -> float:
        """How fast a wing falls at its quote with a constant volatility, relative to its value."""
        index = self.end(side)
        slope = self._tangent(index, volatility)
        value = self.formula.value(side, self.strikes[index], volatility)
        return max(_outward_fall(side, slope), 0.0) / value if value > _LEAST_READ else math.inf

    def _slope(self, index: int) -> float:
        """The payer's slope at a quote."""
        if index not in self._slopes:
            self._slopes[index] = self._bounded_slope(index)
        return self._slopes[index]

    @lazy
    def _slopes(self) -> dict[int, float]:
        return {}

    def _bounded_slope(self, index: int) -> float:
        slope = self._tangent(index, self.volatilities[index], self._skews[index])
        last = len(self.strikes) - 1
        if index == 0:
            slope = max(slope, self._least_fall(RECEIVER) - 1)
        if index == last:
            slope = min(slope, -self._least_fall(PAYER))
        if index > 0:
            slope = max(slope, self._chord(index - 1))
        if index < last:
            slope = min(slope, self._chord(index))
        return min(max(slope, -1.0), 0.0)

    def _least_fall(self, side: float) -> float:
        """Keeps noise in the last two quotes from making a wing that hardly falls."""
        index = self.end(side)
        value = self.value_at(side, index)
        if value < NEGLIGIBLE:
            return 0.0
        usual = self._decay(side, self.volatilities[index])
        return value * max(_SLOWEST_DECAY * usual, self.least_decay(side))

    def _interval(self, left: int, right: int) -> _Piece:
        formula, start = self.formula, self.strikes[left]
        width, chord = self.strikes[right] - start, self._chord(left)
        first = self.value_at(PAYER, left)
        # How far the slope at each end is from the chord's: the premium's bends, and the formula's.
        bends = chord - self._slope(left), self._slope(right) - chord
        if min(bends) <= 0:
            return lambda strike: (
                first + chord * (strike - start) - formula.intrinsic(PAYER, strike)
            )

        volatility = 0.5 * (self.volatilities[left] + self.volatilities[right])
        own_first, own_last = (formula.value(PAYER, k, volatility) for k in (start, start + width))
        own_chord = (own_last - own_first) / width
        own_bends = (
            own_chord - self._tangent(left, volatility),
            self._tangent(right, volatility) - own_chord,
        )
        multiple = 0.0
        if min(own_bends) * width > NEGLIGIBLE:
            # The lower ratio is the most that leaves a convex rest. Less keeps that rest smooth.
            low, high = sorted(bend / own for bend, own in zip(bends, own_bends))
            multiple = low * low / high
        rest = [max(bend - multiple * own, 0.0) for bend, own in zip(bends, own_bends)]

        def time_value(strike: float) -> float:
            along = strike - start
            own_sag = own_first + own_chord * along - formula.value(PAYER, strike, volatility)
            sag = multiple * own_sag + width * _spline_sag(along / width, *rest)
            return first + chord * along - sag - formula.intrinsic(PAYER, strike)

        return time_value

    def _wing(self, side: float) -> _Piece:
        formula, index = self.formula, self.end(side)
        value, volatility, multiple = self.value_at(side, index), self.volatilities[index], 1.0
        fall = _outward_fall(side, self._slope(index))
        # Quotes that do not fall towards the wing are an arbitrage. The last volatility then holds.
        if value > NEGLIGIBLE and fall > 0.5 * value * self.least_decay(side):
            volatility = find_root(
                lambda tried: 1 / max(self._decay(side, tried), NEGLIGIBLE) - value / fall,
                guess=volatility,
                low=LOWEST_VOLATILITY,
                high=max(self._widest_volatility, volatility),
                unit=0.05,
                close_enough=1e-8 * value / fall,
            ).x
            own = formula.value(side, self.strikes[index], volatility)
            multiple = value / own if own > 0 else 0.0
        return lambda strike: (
            multiple * formula.value(side, strike, volatility) - formula.intrinsic(side, strike)
        )


def _outward_fall(side: float, payer_slope: float) -> float:
    """How fast a side's value falls as its strike moves out of the money."""
    return -payer_slope if side == PAYER else 1 + payer_slope


def _spline_sag(share: float, left_bend: float, right_bend: float) -> float:
    """How far below its chord a convex spline of two parabolas lies, on an interval of width 1."""
    if min(left_bend, right_bend) <= 0:
        return 0.0
    knot = right_bend / (left_bend + right_bend)  # where the spline is parallel to the chord
    if share < knot:
        return left_bend * share * (1 - 0.5 * share / knot)
    return right_bend * (1 - share) * (1 - 0.5 * (1 - share) / max(1 - knot, NEGLIGIBLE))
