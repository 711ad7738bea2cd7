"""Estimate a CIR intensity from a history of spreads, by maximum likelihood.

Each spread is read as an intensity through the credit triangle, spread / (1 - recovery), which
suits short tenors best. The estimate is of real-world dynamics: it holds no risk premium.
"""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import scipy

from pricing.arguments import as_number, as_pairs
from pricing.curves.cir import Cir
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.reading import as_date
from pricing.errors import PricingWarning, require
from pricing.numerics.arrays import Floats
from pricing.supervision import MICROSECOND, checkpoint

FEWEST_OBSERVATIONS = 20
_NAMES = ("kappa", "theta", "sigma")
_HIGHEST_INTENSITY = 10.0
_BOUNDS = np.array([(1e-3, 100.0), (1e-6, _HIGHEST_INTENSITY), (1e-4, 10.0)])
_LOG_BOUNDS = np.log(_BOUNDS)
_STEP = 1e-3


class HistoryFit(NamedTuple):
    """What `estimate_cir` answers."""

    cir: Cir
    """Its initial intensity is the latest observation's."""
    standard_errors: dict[str, float] | None
    """Of kappa, theta and sigma. None if the likelihood is too flat."""
    log_likelihood: float
    """Of the intensities, at the estimate."""
    warnings: tuple[PricingWarning, ...]
    """About the estimate."""


def history_fit_cost(observations: int) -> float:
    """Roughly, in seconds of one core."""
    return 0.05 + 300 * MICROSECOND * observations


def estimate_cir(history: Sequence[tuple[date, float]], *, recovery: float) -> HistoryFit:
    """CIR by maximum likelihood.

    `history` holds (date, spread) in any order; gaps may be uneven.
    """
    history = as_pairs(history, "history", '("2026-12-18", 0.011)')
    recovery = as_number(recovery, "recovery")
    detail = f"Give at least {FEWEST_OBSERVATIONS} observations."
    require(len(history) >= FEWEST_OBSERVATIONS, detail, "history")
    require(0 <= recovery < 1, "recovery must be a decimal, at least 0 and below 1.", "recovery")
    dated = ((as_date(day, "history", i), spread) for i, (day, spread) in enumerate(history))
    days, spreads = np.array(sorted((day.toordinal(), spread) for day, spread in dated)).T
    gaps, intensities = np.diff(days) / DAYS_PER_YEAR, spreads / (1 - recovery)
    twice = date.fromordinal(int(days[gaps.argmin()]))
    require(gaps.min() > 0, f"{twice} is given twice. Keep one of them.", "history")
    require(intensities.min() > 0, "Every spread must be above zero.", "history")
    require(
        intensities.max() <= _HIGHEST_INTENSITY,
        "With this recovery, a spread stands for over 10 defaults a year. Check their units.",
        "history",
    )
    before, after = intensities[:-1], intensities[1:]
    sigma = math.sqrt(np.mean((after - before) ** 2 / (before * gaps)))
    require(sigma > 1e-4, "These spreads hardly move, so there is nothing to estimate.", "history")

    def cost(logs: Floats) -> float:
        checkpoint()
        kappa, theta, sigma = np.exp(logs)
        scale = 4 * kappa / (sigma**2 * -np.expm1(-kappa * gaps))
        degrees, shift = 4 * kappa * theta / sigma**2, scale * before * np.exp(-kappa * gaps)
        densities = np.log(scale) + scipy.stats.ncx2.logpdf(scale * after, degrees, shift)
        return -float(np.nan_to_num(densities, nan=-1e6).clip(-1e6, 1e6).sum())

    start = np.log([1.0, intensities.mean(), sigma]).clip(*_LOG_BOUNDS.T)
    found = scipy.optimize.minimize(
        cost, start, method="Nelder-Mead", bounds=_LOG_BOUNDS.tolist(), options={"xatol": 1e-6}
    )
    estimates = np.exp(found.x).clip(*_BOUNDS.T)

    def curvature(a: Floats, b: Floats) -> float:
        x = found.x
        return (
            (cost(x + a + b) - cost(x + a - b) - cost(x - a + b) + cost(x - a - b)) / 4 / _STEP**2
        )

    steps = _STEP * np.eye(3)
    information = np.array([[curvature(a, b) for a in steps] for b in steps])
    errors, warnings = None, []
    if np.linalg.eigvalsh(information).min() > 1e-3:
        deviations = estimates * np.sqrt(np.diag(np.linalg.inv(information)))
        errors = dict(zip(_NAMES, deviations.tolist()))
    if errors is None or errors["kappa"] > estimates[0] / 2:
        detail = "This history is too short to settle kappa and theta; sigma is the firm estimate."
        warnings.append(PricingWarning("mean_reversion_uncertain", detail))
    for name, estimate, bounds in zip(_NAMES, estimates, _BOUNDS):
        if np.isclose(estimate, bounds, rtol=1e-4, atol=0).any():
            detail = f"{name} ended at {estimate:.4g}, the edge of its range. Look for outliers."
            warnings.append(PricingWarning("parameter_at_bound", detail))
    cir = Cir(**dict(zip(_NAMES, estimates.tolist())), initial_intensity=float(intensities[-1]))
    return HistoryFit(cir, errors, -float(found.fun), tuple(warnings))
