"""The annuity of a CDS at its trade date as a function of its spread, tabulated once.

Options evaluate this function hundreds of times, and each exact value would take a root search.
The table samples it at Chebyshev points in the hazard rate, and keeps one polynomial a panel in
ln(spread + shift).
"""

import math

import numpy as np

from pricing.curves.curve import Knots, exponent_at
from pricing.legs.flat import flat_survival
from pricing.legs.integrals import integrate_legs
from pricing.legs.schedule import END, PAY, Schedule
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import inlined, kernel
from pricing.numerics.roots import SEARCHING, advance, start_search

AnnuityTable = Floats
"""Indexed [panel, part, point], with the parts below. Its values are 1 / annuity."""

_SPREADS, _ABSCISSAS, _COEFFICIENTS = range(3)
_PANELS, _POINTS = 7, 14
_TOP_HAZARD = 400.0


@kernel
def exact_annuity_table(rows: Schedule, legs: int, discount: Knots, loss: float) -> AnnuityTable:
    """The standard model's annuity on a flat hazard, valued at cash settlement."""
    settled = math.exp(exponent_at(discount, rows[0, PAY]))
    # Without accrual on default the clean annuity is zero at a finite hazard: stop short of it.
    top = _TOP_HAZARD
    while top > 0.1:
        default_leg, annuity = integrate_legs(rows, legs, discount, flat_survival(rows, top))
        if default_leg < 2 * top * annuity:
            break
        top *= 0.7

    hazards = _chebyshev_points(1 / (rows[-1, END] - rows[0, END]), top)
    spreads, annuities = np.empty_like(hazards), np.empty_like(hazards)
    survival = flat_survival(rows, 0.0)
    for i in range(len(hazards)):
        survival[1, 1] = hazards[i] * (survival[0, 1] - survival[0, 0])
        default_leg, annuity = integrate_legs(rows, legs, discount, survival)
        spreads[i], annuities[i] = loss * default_leg / annuity, settled * annuity
    return _tabulate(spreads, annuities)


@kernel
def martin_annuity_table(tenor: float, rate: float, loss: float) -> AnnuityTable:
    """Martin's continuous annuity (1 - exp(-k tenor)) / k, with k = rate + spread / loss."""
    hazards = _chebyshev_points(1 / tenor, 10 * _TOP_HAZARD)
    annuities = np.empty_like(hazards)
    for i in range(len(hazards)):
        k = rate + hazards[i]
        annuities[i] = -math.expm1(-k * tenor) / k if k != 0 else tenor
    return _tabulate(loss * hazards, annuities)


@inlined
def highest_spread(table: AnnuityTable) -> float:
    """Past this spread the protection leg is taken as constant."""
    spread: float = table[-1, _SPREADS, -1]
    return spread


@inlined
def inverse_annuity(table: AnnuityTable, spread: float) -> tuple[float, float, float]:
    """1 / annuity at a spread, and its first two derivatives.

    A negative spread, which some models allow, gets the riskless annuity.
    """
    within = min(max(spread, 0.0), highest_spread(table))
    panel = 0
    while within > table[panel, _SPREADS, -1]:
        panel += 1
    shifted = within + _shift(table[0, _SPREADS, -1])
    x = math.log(shifted)
    value, slope, bend = table[panel, _COEFFICIENTS, -1], 0.0, 0.0
    for k in range(_POINTS - 2, -1, -1):
        gap = x - table[panel, _ABSCISSAS, k]
        bend = bend * gap + 2 * slope
        slope = slope * gap + value
        value = value * gap + table[panel, _COEFFICIENTS, k]
    # The polynomial is 1 / annuity divided by the shifted spread, which keeps it bounded.
    if spread < 0:
        return value * shifted, 0.0, 0.0
    if spread > within:
        return value * shifted * spread / within, value * shifted / within, 0.0
    return value * shifted, value + slope, (slope + bend) / shifted


@inlined
def annuity_at(table: AnnuityTable, spread: float) -> float:
    return 1 / inverse_annuity(table, spread)[0]


@kernel
def break_even_spread(table: AnnuityTable, coupon: float, upfront: float) -> tuple[float, int]:
    """The spread at which the contract is worth `upfront`, and the root finder's status."""
    slope = 1 / inverse_annuity(table, coupon)[0]
    highest = 4 * highest_spread(table)
    search = start_search(coupon + upfront / slope, slope, -1e6, highest, 0.001, 0.0)
    while search.status == SEARCHING:
        value = (search.x - coupon) / inverse_annuity(table, search.x)[0]
        search = advance(search, value - upfront)
    return search.x, search.status


@inlined
def _shift(first_panel_end: float) -> float:
    return 0.5 * first_panel_end


@kernel
def _chebyshev_points(scale: float, top: float) -> Floats:
    """Hazard rates from 0 to `top`, with panels of equal width in ln(hazard + scale)."""
    width = math.log1p(top / scale) / _PANELS
    hazards = np.empty(_PANELS * (_POINTS - 1) + 1)
    for i in range(len(hazards)):
        panel, point = divmod(i, _POINTS - 1)
        within = 0.5 - 0.5 * math.cos(math.pi * point / (_POINTS - 1))
        hazards[i] = scale * math.expm1(width * (panel + within))
    return hazards


@kernel
def _tabulate(spreads: Floats, annuities: Floats) -> AnnuityTable:
    """Newton's divided differences on each panel."""
    table = np.empty((_PANELS, 3, _POINTS))
    shift = _shift(spreads[_POINTS - 1])
    for panel in range(_PANELS):
        x, coefficients = table[panel, _ABSCISSAS], table[panel, _COEFFICIENTS]
        for k in range(_POINTS):
            i = panel * (_POINTS - 1) + k
            table[panel, _SPREADS, k] = spreads[i]
            x[k] = math.log(spreads[i] + shift)
            coefficients[k] = 1 / (annuities[i] * (spreads[i] + shift))
        for order in range(1, _POINTS):
            for k in range(_POINTS - 1, order - 1, -1):
                coefficients[k] = (coefficients[k] - coefficients[k - 1]) / (x[k] - x[k - order])
    return table
