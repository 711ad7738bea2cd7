"""Finite differences for V_t + kappa (theta - x) V_x + sigma² x V_xx / 2 = x V."""

import math

import numpy as np
from scipy.special import exprel

from pricing.curves.cir import Cir
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel, long_kernel

_INTERVALS = 960
_STEPS_A_YEAR = 120
_FEWEST_STEPS = 6
_REACH = 6.5  # standard deviations


def state_grid(cir: Cir, horizon: float) -> Floats:
    """States that are evenly spaced in sqrt(x), which diffuses at the constant rate sigma / 2."""
    mean_at_horizon = cir.theta + (cir.initial_intensity - cir.theta) * math.exp(
        -cir.kappa * horizon
    )
    reach = _REACH * cir.sigma / 2 * math.sqrt(horizon * float(exprel(-cir.kappa * horizon))) + 1e-3
    low = max(math.sqrt(min(cir.initial_intensity, mean_at_horizon)) - reach, 0.0)
    high = math.sqrt(max(cir.initial_intensity, mean_at_horizon)) + reach
    return np.linspace(low, high, _INTERVALS + 1) ** 2


def roll_back(cir: Cir, states: Floats, values: Floats, years: float) -> Floats:
    """E[exp(-integral of x) values(x `years` later)], from each state."""
    if years == 0:
        return values
    steps = max(math.ceil(years * _STEPS_A_YEAR), _FEWEST_STEPS)
    generator = _generator(states, float(cir.kappa), float(cir.theta), float(cir.sigma))
    return _march(generator, values, years / steps, steps)


@kernel
def smoothed_maximum(exercise: Floats, waiting: Floats) -> Floats:
    """The greater of the two, averaged over the cell in which they cross.

    This keeps the price from jumping as the crossing passes a grid point, which would spoil gamma.
    """
    held = np.empty(len(exercise))
    for i in range(len(held)):
        held[i] = max(exercise[i], waiting[i])
        if 0 < i < len(held) - 1:
            half = 0.25 * abs(exercise[i + 1] - waiting[i + 1] - exercise[i - 1] + waiting[i - 1])
            gap = abs(exercise[i] - waiting[i])
            if gap < half:
                held[i] += (half - gap) ** 2 / (4 * half)
    return held


@kernel
def _generator(x: Floats, kappa: float, theta: float, sigma: float) -> Floats:
    """The weights on the state below, the state itself and the state above."""
    weights = np.zeros((3, len(x)))
    for i in range(1, len(x) - 1):
        down, up = x[i] - x[i - 1], x[i + 1] - x[i]
        drift, variance = kappa * (theta - x[i]), sigma * sigma * x[i]
        weights[0, i] = (variance - drift * up) / (down * (down + up))
        weights[2, i] = (variance + drift * down) / (up * (down + up))
    # At the ends only an inward drift acts; at x = 0 that is the equation itself.
    weights[2, 0] = max(kappa * (theta - x[0]), 0.0) / (x[1] - x[0])
    weights[0, -1] = max(kappa * (x[-1] - theta), 0.0) / (x[-1] - x[-2])
    for i in range(len(x)):
        weights[1, i] = -weights[0, i] - weights[2, i] - x[i]
    return weights


@long_kernel
def _march(generator: Floats, start: Floats, step: float, steps: int) -> Floats:
    """Crank-Nicolson, started with implicit half steps that damp the kink (Rannacher)."""
    size, half = len(start), 0.5 * step
    pivots, above = np.empty(size), np.zeros(size + 1)
    for i in range(size):
        pivots[i] = 1 / (1 - half * generator[1, i] + half * generator[0, i] * above[i])
        above[i + 1] = -half * generator[2, i] * pivots[i]

    values, solved = start.copy(), np.empty(size)
    for n in range(steps + 2):
        carried = 0.0
        for i in range(size):
            carried = (values[i] + half * generator[0, i] * carried) * pivots[i]
            solved[i] = carried
        carried = 0.0
        for i in range(size - 1, -1, -1):
            carried = solved[i] - above[i + 1] * carried
            values[i] = carried if n < 4 else 2 * carried - values[i]
    return values
