"""Vanilla prices from a characteristic function, by Lewis's (2001) integral.

With x = ln(spread at expiry / forward), the option that is out of the money is worth

    min(F, K) - sqrt(F K) / pi * integral from 0 to infinity of Re[exp(i u ln(F / K)) f(u)] du

where f(u) = E[exp((i u + 1/2) x)] / (u² + 1/4). If the law has a sharp edge, f oscillates and falls
little faster than 1 / u², and no even grid reaches its end. So panels double in width. On each, f
is a wave times a polynomial, which is integrated exactly against any strike's wave (Filon).
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from pricing.errors import too_extreme
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import inlined, long_kernel

Complexes = NDArray[np.complex128]
LogMoment = Callable[[Floats], Complexes]
"""ln E[exp((i u + 1/2) x)] for each u, with no jumps of 2 pi i."""

_ORDER = 20
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_LEGENDRE = legendre.legvander(_NODES, _ORDER - 1) * np.outer(_WEIGHTS, np.arange(_ORDER) + 0.5)
_EDGES = np.append(0.0, 2.0 ** np.arange(-1, 50))
_NEGLIGIBLE = 1e-15  # of the forward
_TOLERANCE = 1e-13  # of the forward, on each panel
_MOST_PANELS = 2000
_FAST_WAVE = 10.0  # radians in half a panel; Gauss's rule is exact for slower ones


class _Panels(NamedTuple):
    """On each, f(middle + half_width t) = exp(i frequency half_width t) envelope(t)."""

    middles: Floats
    half_widths: Floats
    frequencies: Floats
    envelopes: Complexes
    """Indexed [panel, Gauss node]."""
    coefficients: Complexes
    """The same, as Legendre series."""


def fourier_time_values(log_moment: LogMoment, forwards: Floats, strikes: Floats) -> Floats:
    return _time_values(_fit_panels(log_moment), forwards, strikes)


def _fit_panels(log_moment: LogMoment) -> _Panels:
    """Cover the range in which f matters, and halve each panel until a polynomial fits it."""
    tails = np.exp(log_moment(_EDGES[1:]).real) / _EDGES[1:]
    count = np.flatnonzero(tails > _NEGLIGIBLE).max(initial=0) + 2
    edges = _EDGES[: count + 1]
    middles, half_widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    while len(middles) <= _MOST_PANELS:
        offsets = np.outer(half_widths, _NODES)
        u = middles[:, None] + offsets
        exponents = log_moment(u)
        frequencies = (exponents[:, -1] - exponents[:, 0]).imag / (2 * offsets[:, -1])
        envelopes = np.exp(exponents - 1j * frequencies[:, None] * offsets) / (u * u + 0.25)
        coefficients = envelopes @ _TO_LEGENDRE
        rough = half_widths * np.abs(coefficients[:, -2:]).sum(axis=1) > _TOLERANCE
        if not rough.any():
            return _Panels(middles, half_widths, frequencies, envelopes, coefficients)
        quarters = half_widths[rough] / 2
        middles = np.hstack([middles[~rough], middles[rough] - quarters, middles[rough] + quarters])
        half_widths = np.hstack([half_widths[~rough], quarters, quarters])
    raise too_extreme()


@long_kernel
def _time_values(panels: _Panels, forwards: Floats, strikes: Floats) -> Floats:
    values = np.zeros(len(strikes))
    for i in range(len(strikes)):
        if strikes[i] <= 0:
            continue
        moneyness, integral = math.log(forwards[i] / strikes[i]), 0.0
        for k in range(len(panels.middles)):
            half_width = panels.half_widths[k]
            wave = (moneyness + panels.frequencies[k]) * half_width
            if abs(wave) < _FAST_WAVE:
                part = _against_slow_wave(panels.envelopes[k], wave)
            else:
                part = _against_fast_wave(panels.coefficients[k], wave)
            integral += half_width * (cmath.rect(1.0, moneyness * panels.middles[k]) * part).real
        capped = math.sqrt(forwards[i] * strikes[i]) * integral / math.pi
        lesser = min(forwards[i], strikes[i])
        # What is left of a difference below its rounding error would read as a volatility.
        noise = _TOLERANCE * math.sqrt(forwards[i] * strikes[i])
        values[i] = 0.0 if lesser - capped < noise else min(lesser - capped, lesser)
    return values


@inlined
def _against_slow_wave(envelope: Complexes, wave: float) -> complex:
    """The integral of envelope(t) exp(i wave t) over [-1, 1], by Gauss's symmetric nodes."""
    total = 0j
    for n in range(_ORDER // 2):
        turn = complex(math.cos(wave * _NODES[n]), math.sin(wave * _NODES[n]))
        total += _WEIGHTS[n] * (envelope[n] * turn + envelope[_ORDER - 1 - n] * turn.conjugate())
    return total


@inlined
def _against_fast_wave(coefficients: Complexes, wave: float) -> complex:
    """The same, where the nth Legendre polynomial gives 2 i^n times the nth spherical Bessel."""
    before, bessel = math.cos(wave) / wave, math.sin(wave) / wave
    total, power = 0j, 2 + 0j
    for n in range(_ORDER):
        total += coefficients[n] * power * bessel
        before, bessel = bessel, (2 * n + 1) / wave * bessel - before
        power *= 1j
    return total
