"""Paths of Brigo's (2004) one-period spreads: the LIBOR market model in spread / loss.

The state of a period is x = Q(its start) / Q(its end) - 1. It is lognormal, and freezes when the
period starts. The numeraire is a rolled one-period bond with no recovery, so survival along a path
carries the knock-out and no default is drawn.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.exercise.rights import ExerciseRights
from pricing.legs.schedule import COUPON, END, PAY, START
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import inlined, long_kernel

VALUE, SIZE, LEVEL, FRONT, ALIVE = range(5)
"""What a path records on each exercise date: the buyer's value of exercising and a positive scale
for it, both deflated; the par and front spreads, mapped into (-1/2, 1/2); and survival so far."""

_NEAR = 5.5 / 365
_HIGHEST_STATE = 1e12
_LEAST_DRAWS = 64


class PathSetup(NamedTuple):
    times: Floats
    states: Floats
    volatilities: Floats
    links: Floats
    """Each period's correlation with the one before."""
    exercise_steps: Ints
    weights: Floats
    """[exercise date, (protection, annuity, upfront), time]: each as a sum over survival."""
    forwards: Floats
    coupon: float
    skipped_draws: int
    """Random numbers that each pair of paths passes over before its first step."""


def path_setup(rights: ExerciseRights, volatilities: Floats, correlation_decay: float) -> PathSetup:
    """`volatilities` has one entry for each of the rights' coupon periods."""
    exercise, ends = rights.times, rights.period_ends
    # A period ends the day before its coupon date. Exercise on that date stands in for that end.
    apart = np.abs(ends[:, None] - exercise).min(axis=1) > _NEAR
    times = np.unique(np.concatenate([[0.0, ends[-1]], exercise, ends[apart]]))
    curves = rights.underlyings[0].curves
    exponents = curves.survival.exponents(times)
    steps = np.searchsorted(times, exercise)
    middles = 0.5 * (times[1:] + times[:-1])

    weights = np.zeros((len(exercise), 3, len(times)))
    for k, (cds, upfront) in enumerate(zip(rights.underlyings, rights.upfronts)):
        rows = cds.schedule
        paid = curves.discount.values(rows[:, PAY].copy())
        for leg, column, amounts in (
            (0, START, cds.loss * paid),
            (0, END, -cds.loss * paid),
            (1, END, rows[:, COUPON] * paid),
        ):
            # Survival over the few days to the nearest time of the grid is taken as today's.
            wanted = rows[:, column].copy()
            nearest = np.maximum(np.searchsorted(middles, wanted), steps[k])
            ratios = np.exp(exponents[nearest] - curves.survival.exponents(wanted))
            np.add.at(weights[k, leg], nearest, amounts * ratios)
        weights[k, 2, steps[k]] = upfront * cds.discount_factor

    links = np.exp(-correlation_decay * np.diff(middles, prepend=middles[0]))
    return PathSetup(
        times=times,
        states=np.minimum(np.expm1(np.diff(exponents)), _HIGHEST_STATE),
        volatilities=volatilities[np.searchsorted(ends[:-1], middles)],
        links=links,
        exercise_steps=steps,
        weights=weights,
        forwards=np.array([cds.par_spread for cds in rights.underlyings]),
        coupon=float(rights.coupon),
        skipped_draws=_padding(links, int(steps[-1])) if rights.has_added_dates else 0,
    )


def _padding(links: Floats, steps: int) -> int:
    """What rounds a pair's draws up to a power of two.

    A day later an American may have one date fewer. Padded, its paths still end on the same random
    numbers, which about halves the noise in theta.
    """
    draws = sum(1 + int((links[step + 2 :] < 1).sum()) for step in range(steps))
    return max(1 << draws.bit_length(), _LEAST_DRAWS) - draws


@long_kernel
def simulate(setup: PathSetup, random: np.random.Generator, pairs: int) -> Floats:
    """Antithetic pairs of paths, indexed [path, exercise date, record]."""
    periods, last = len(setup.states), setup.exercise_steps[-1]
    paths = np.empty((2 * pairs, len(setup.exercise_steps), 5))
    states, shocks, alive = np.empty((2, periods)), np.empty(periods), np.empty(2)
    for pair in range(pairs):
        for twin in range(2):
            alive[twin] = 1.0
            for i in range(periods):
                states[twin, i] = setup.states[i]
        for _ in range(setup.skipped_draws):
            random.standard_normal()
        date = 0
        for step in range(last + 1):
            if step == setup.exercise_steps[date]:
                for twin in range(2):
                    _record(setup, date, states[twin], alive[twin], paths[2 * pair + twin, date])
                date += 1
            if step == last:
                break
            # Correlation exp(-decay * gap) makes each period's shock a blend with the one before.
            shock = 0.0
            for i in range(step + 1, periods):
                link = setup.links[i] if i > step + 1 else 0.0
                if link < 1:
                    shock = link * shock + math.sqrt(1 - link * link) * random.standard_normal()
                shocks[i] = shock
            for twin in range(2):
                alive[twin] /= 1 + states[twin, step]
                _evolve(setup, step, states[twin], shocks, 1.0 - 2 * twin)
    return paths


@inlined
def _evolve(setup: PathSetup, step: int, states: Floats, shocks: Floats, sign: float) -> None:
    """One log-Euler step, with the drift averaged between its start and a predicted end."""
    years = setup.times[step + 1] - setup.times[step]
    root_years = sign * math.sqrt(years)
    pull = predicted_pull = 0.0
    for i in range(step + 1, len(states)):
        volatility, state = setup.volatilities[i], states[i]
        pull = setup.links[i] * pull + volatility * state / (1 + state)
        state *= math.exp(volatility * ((pull - 0.5 * volatility) * years + shocks[i] * root_years))
        state = min(state, _HIGHEST_STATE)
        predicted_pull = setup.links[i] * predicted_pull + volatility * state / (1 + state)
        states[i] = state * math.exp(0.5 * volatility * (predicted_pull - pull) * years)


@inlined
def _record(setup: PathSetup, date: int, states: Floats, alive: float, record: Floats) -> None:
    step, weights = setup.exercise_steps[date], setup.weights[date]
    survival, protection, annuity = alive, alive * weights[0, step], alive * weights[1, step]
    for i in range(step, len(states)):
        survival /= 1 + states[i]
        protection += survival * weights[0, i + 1]
        annuity += survival * weights[1, i + 1]
    record[VALUE] = protection - setup.coupon * annuity - alive * weights[2, step]
    record[SIZE] = abs(protection) + setup.forwards[date] * abs(annuity) + 1e-300
    record[LEVEL] = protection / record[SIZE] - 0.5
    record[FRONT] = states[step] / (states[step] + setup.states[step] + 1e-300) - 0.5
    record[ALIVE] = alive
