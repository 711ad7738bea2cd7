"""Mai's (2014) upfront-struck payoff as a strip of vanilla options on the spread.

Per unit of annuity the buyer's value at expiry is s - c - u g(s), where g is 1 / annuity. Any such
payoff is a sum of calls and puts weighted by its curvature (Carr and Madan), so every spread model
prices it through its vanilla prices alone. The curvature of g dies out, so fat tails do no harm.
"""

import math

import numpy as np

from pricing.legs.annuity_table import (
    AnnuityTable,
    break_even_spread,
    highest_spread,
    inverse_annuity,
)
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel
from pricing.numerics.quadrature import gauss_panels
from pricing.numerics.roots import FOUND

_LOWEST_EDGE = 2e-5
_WIDEST_PANEL = 1.2  # in ln(spread)
_NARROWEST_PANEL = 1e-4
_BODY = 8.0  # widths from the forward; panels grow freely in the tails beyond


@kernel
def curvature(table: AnnuityTable, forward: float, width: float, kinks: Floats) -> Floats:
    """Rows of strikes and weights such that E[g] = g(forward) + the weighted time values.

    `width` is roughly the standard deviation of ln(spread); panels also end at the `kinks`.
    """
    top = highest_spread(table)
    edges = np.empty(200 + len(kinks))
    edges[0], edges[1], count = 0.0, top, 2
    for kink in kinks:
        count = _insert(edges, count, kink)
    centre = min(max(forward, 1e-12), top)
    count = _insert(edges, count, centre)
    for direction in (-1.0, 1.0):
        edge, stride = centre, min(max(width, _NARROWEST_PANEL), _WIDEST_PANEL)
        while edge > _LOWEST_EDGE if direction < 0 else edge < top:
            edge *= math.exp(direction * stride)
            in_the_body = abs(math.log(edge / centre)) < _BODY * width
            stride = min(1.5 * stride, _WIDEST_PANEL) if in_the_body else 2 * stride
            count = _insert(edges, count, edge)

    strikes, weights = gauss_panels(edges[:count])
    strip = np.empty((2, len(strikes) + 2))
    for i in range(len(strikes)):
        strip[0, i], strip[1, i] = strikes[i], weights[i] * inverse_annuity(table, strikes[i])[2]
    # g is flat below zero and proportional to the spread above the table: its slope jumps there.
    strip[0, -2], strip[1, -2] = 0.0, inverse_annuity(table, 0.0)[1]
    jump = inverse_annuity(table, 2 * top)[1] - inverse_annuity(table, top)[1]
    strip[0, -1], strip[1, -1] = top, jump
    return strip


@kernel
def vanillas(
    table: AnnuityTable, forward: float, width: float, atoms: Floats, coupon: float, upfront: float
) -> tuple[Floats, Floats]:
    """The payer's calls and the receiver's puts: rows of strikes and weights, break-even first."""
    break_even, status = break_even_spread(table, coupon, upfront)
    # Far from the money, prices die out just past the break-even spread: put panels there.
    outwards = math.copysign(width, break_even - forward)
    kinks = np.empty(len(atoms) + 3)
    for i in range(len(kinks)):
        kinks[i] = break_even * math.exp(0.4 * i * i * outwards) if i < 3 else atoms[i - 3]
    strikes, weights = curvature(table, forward, width, kinks)

    above = 0
    for strike in strikes:
        above += strike > break_even
    calls, puts = np.empty((2, above + 1)), np.empty((2, len(strikes) - above + 1))
    slope = 1 - upfront * inverse_annuity(table, break_even)[1]
    calls[0, 0] = puts[0, 0] = break_even
    # No spread, however high, pays back an upfront above the loss: the payer then holds nothing.
    calls[1, 0], puts[1, 0] = slope * (status == FOUND), slope
    call = put = 0
    for i in range(len(strikes)):
        if strikes[i] > break_even:
            call += 1
            calls[0, call], calls[1, call] = strikes[i], -upfront * weights[i]
        else:
            put += 1
            puts[0, put], puts[1, put] = strikes[i], upfront * weights[i]
    return calls, puts


@kernel
def intrinsic_delta(strip: Floats, forward: float, step: float, are_puts: bool) -> float:
    """How the strip's intrinsic value moves with the forward, over a `step` on each side."""
    delta = 0.0
    for i in range(strip.shape[1]):
        in_the_money = min(max(forward - strip[0, i] + step, 0.0), 2 * step) / (2 * step)
        delta += strip[1, i] * (in_the_money - are_puts)
    return delta


@kernel
def _insert(edges: Floats, count: int, edge: float) -> int:
    """Keep the first `count` edges in order. One outside their range is ignored."""
    if not edges[0] < edge < edges[count - 1]:
        return count
    index = count
    while edges[index - 1] > edge:
        edges[index] = edges[index - 1]
        index -= 1
    edges[index] = edge
    return count + 1
