"""The forward that an expiry's payers and receivers imply."""

from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

_AGREEING = 2e-4  # per unit notional: forwards this near the median are averaged
_WIDEST_DISCOUNT_GAP = 0.05
_LEAST_STRIKES_FOR_A_SLOPE = 4


class Parity(NamedTuple):
    """In the quotes, payer - receiver = discount_ratio * (at_the_money - strike)."""

    at_the_money: float
    discount_ratio: float
    """The quotes' discount over the curve's. Some dealers do not discount at all."""
    forward: float
    """The forward that fits those quotes best, by least squares, with the curve's discount."""

    def intrinsic(self, side: float, strike: float) -> float:
        """What the quotes add to the time value on a side that is in the money."""
        return max(side * self.discount_ratio * (self.at_the_money - strike), 0.0)


def fit_parity(
    strikes: Sequence[float], differences: Sequence[float], *, curve_forward: float, unit: float
) -> Parity:
    """The line through payer less receiver at rising strikes, unmoved by a mistyped premium.

    `unit` is a premium of 1 as the `differences` measure it.
    """
    ratio, half = 1.0, len(strikes) // 2
    if len(strikes) >= _LEAST_STRIKES_FOR_A_SLOPE:
        slopes = [
            (differences[i] - differences[i + half]) / (strikes[i + half] - strikes[i])
            for i in range(len(strikes) - half)
        ]
        ratio = median([*slopes, 1.0] if len(slopes) % 2 == 0 else slopes)
        if abs(ratio - 1) > _WIDEST_DISCOUNT_GAP:
            ratio = 1.0
    forwards = [strike + difference / ratio for strike, difference in zip(strikes, differences)]
    # The curve decides between two that disagree. The mean near the median evens out rounding.
    middle = median([*forwards, curve_forward])
    centre = min(forwards, key=lambda forward: abs(forward - middle))
    agreeing = [
        i for i, forward in enumerate(forwards) if abs(forward - centre) <= _AGREEING * unit
    ]
    return Parity(
        at_the_money=fmean(forwards[i] for i in agreeing),
        discount_ratio=ratio,
        forward=fmean(strikes[i] + differences[i] for i in agreeing),
    )
