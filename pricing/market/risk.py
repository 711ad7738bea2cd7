"""Credit, rate and recovery risk of anything that can be valued on a market."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pricing.errors import PricingWarning
from pricing.market.bumps import Bump, Bumps, Pillar
from pricing.market.market import Market
from pricing.numerics.arrays import Floats
from pricing.supervision import checkpoint

Valuer = Callable[[Market], Floats]
"""The values of some positions on a market."""


class Risk(NamedTuple):
    """One-sided changes in value. A figure is None where the curve cannot be bumped either way."""

    cs01: float | None
    ir01: float | None
    recovery01: float | None
    jump_to_default: float
    cs01_buckets: Sequence[float | None]
    """One for each of `pillars`."""
    pillars: Sequence[Pillar]
    warnings: tuple[PricingWarning, ...]


def changes(value: Valuer, base: Market, bumps: Sequence[Bump]) -> Floats:
    """The change in each position (a row) under each bump (a column); NaN for a missing bump."""
    before = value(base)
    table = np.full((len(before), len(bumps)), np.nan)
    for column, bump in enumerate(bumps):
        checkpoint()
        if bump.market is not None:
            table[:, column] = bump.direction * (value(bump.market) - before) + 0.0
    return table


def as_rows(table: Floats) -> list[list[float | None]]:
    """Plain lists, with None for NaN."""
    rows: list[list[float | None]] = table.tolist()
    for row, column in zip(*(~np.isfinite(table)).nonzero()):
        rows[row][column] = None
    return rows


def measure_risk(value: Valuer, bumps: Bumps, *, jumps_to_default: Sequence[float]) -> list[Risk]:
    moves = [bumps.spreads, bumps.rates, bumps.recovery, *bumps.each_spread]
    warnings = tuple(warning for bump in moves for warning in bump.warnings)
    pillars = bumps.pillars
    return [
        Risk(row[0], row[1], row[2], jump, row[3:], pillars, warnings)
        for row, jump in zip(as_rows(changes(value, bumps.base, moves)), jumps_to_default)
    ]
