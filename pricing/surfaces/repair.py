"""The nearest smile that is free of arbitrage in strike.

A linear program moves the premiums least in total, as in Cohen, Reisinger and Wang (2020). A sum of
absolute moves leaves sound quotes where they are, where least squares would move them all a little.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy import sparse

from pricing.errors import require
from pricing.models.base import PAYER, RECEIVER
from pricing.numerics.arrays import Floats
from pricing.surfaces.quotes import BidAsk
from pricing.surfaces.smile import NEGLIGIBLE, Smile

_BASIS_POINTS = 1e4  # the solver's tolerances are absolute, so it works in these
_OUTSIDE_COST = 1e4  # of a move outside bid and ask, against 1 inside
_LEAST_SHARE = 1e-3  # of its time value that a quote keeps, so that it still has a volatility
_UNMOVED = 1e-13


def repaired(smile: Smile, bands: Sequence[BidAsk] | None = None) -> Smile:
    """`bands` are each quote's bid and ask as time values. Without them all moves cost alike."""
    time_values = np.array(smile.time_values)
    bids, asks = (time_values, time_values) if bands is None else np.array(bands).T
    rows, room = _conditions(smile)

    # A move is the sum of four parts: up and down, each inside and outside bid and ask.
    most_down = (1 - _LEAST_SHARE) * time_values
    down_inside = np.clip(time_values - bids, 0.0, most_down)
    up_inside, unlimited = np.maximum(asks - time_values, 0.0), np.full(len(bids), np.inf)
    limits = np.concatenate([up_inside, unlimited, down_inside, most_down - down_inside])
    solution = scipy.optimize.linprog(  # type: ignore[call-overload]  # the stubs lack sparse rows
        np.repeat([1.0, _OUTSIDE_COST, 1.0, _OUTSIDE_COST], len(bids)),
        A_ub=sparse.hstack([rows, rows, -rows, -rows]),
        b_ub=_BASIS_POINTS * room,
        bounds=np.column_stack([np.zeros(len(limits)), _BASIS_POINTS * limits]),
        options={"primal_feasibility_tolerance": 1e-9},
    )
    require(
        solution.success,
        "These quotes are too far from any sound smile to be repaired. Check their units.",
    )
    moves = np.array([1, 1, -1, -1]) @ np.reshape(solution.x, (4, -1)) / _BASIS_POINTS
    volatilities = list(smile.volatilities)
    for i in np.flatnonzero(np.abs(moves) > _UNMOVED).tolist():
        wanted = max(time_values[i] + moves[i], NEGLIGIBLE)
        volatilities[i] = smile.formula.implied(smile.strikes[i], wanted, volatilities[i]).x
    return Smile(smile.formula, smile.strikes, volatilities)


def _conditions(smile: Smile) -> tuple[sparse.csr_array, Floats]:
    """Rows and limits such that rows @ moves <= limits leaves no arbitrage."""
    strikes, count = np.array(smile.strikes), len(smile.strikes)
    payers = np.array([smile.value_at(PAYER, i) for i in range(count)])
    share = (strikes[1:-1] - strikes[:-2]) / (strikes[2:] - strikes[:-2])
    rows, inner = np.zeros((count, count)), np.arange(1, count - 1)
    rows[inner, inner - 1], rows[inner, inner], rows[inner, inner + 1] = share - 1, 1.0, -share
    room = -rows @ payers

    # With convexity, a fall towards each wing keeps every slope between -1 and 0.
    for side in (PAYER, RECEIVER):
        end = smile.end(side)
        neighbour, decay = end - int(side), smile.safe_decay(side)
        fall = decay * abs(strikes[end] - strikes[neighbour])
        kept = 1 / (1 + fall) if np.isfinite(fall) else 1.0
        rows[end, end], rows[end, neighbour] = 1.0, -kept
        room[end] = kept * smile.value_at(side, neighbour) - smile.value_at(side, end)
    return sparse.csr_array(rows), room
