"""Bounded least squares over a model's named parameters, from several starting points."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from pricing.arguments import as_number, require_instance
from pricing.errors import PricingError, PricingWarning, require
from pricing.models.base import Parameter
from pricing.numerics.arrays import Floats
from pricing.supervision import checkpoint

_MOST_STEPS = 60
_UNPRICEABLE = 1e3
_EXACT = 1e-18


class Fit(NamedTuple):
    parameters: dict[str, float]
    warnings: tuple[PricingWarning, ...]


def as_fixed(given: Mapping[str, float] | None) -> dict[str, float]:
    require_instance(given, Mapping | None, "fixed", "a dict of values by parameter")
    return {name: as_number(value, "fixed", name) for name, value in (given or {}).items()}


def require_known(fixed: Mapping[str, float], parameters: Mapping[str, Parameter]) -> None:
    """A misspelt name would leave its parameter free."""
    for name in fixed:
        detail = f"{name!r} is not a parameter of this fit. They are {', '.join(parameters)}."
        require(name in parameters, detail, "fixed", name)


def fit_parameters(
    errors: Callable[[dict[str, float]], Floats],
    parameters: Mapping[str, Parameter],
    *,
    fixed: Mapping[str, float],
    quotes: int,
) -> Fit:
    """Minimise the squared `errors`. The `fixed` parameters keep their values."""
    free = {name: each for name, each in parameters.items() if name not in fixed}
    require(
        quotes >= len(free),
        f"{quotes} quote(s) cannot settle {len(free)} parameters ({', '.join(free)}). Give more "
        "quotes, or give the values of some parameters to hold them.",
        "quotes",
    )

    def named(values: Sequence[float]) -> dict[str, float]:
        chosen = {**dict(zip(free, values)), **fixed}
        return {name: float(chosen[name]) for name in parameters}

    def residuals(values: Floats) -> Floats:
        checkpoint()
        try:
            return np.nan_to_num(errors(named(values.tolist())), nan=_UNPRICEABLE).clip(-1e6, 1e6)
        except PricingError:
            return np.full(quotes, _UNPRICEABLE)

    if not free:
        return Fit(named([]), ())
    low, high = np.array([each[:2] for each in free.values()]).T
    attempts = []
    for attempt in range(max(len(each.starts) for each in free.values())):
        start = np.array([each.starts[attempt % len(each.starts)] for each in free.values()])
        start = start.clip(low, high)
        found = scipy.optimize.least_squares(
            residuals,
            start,
            bounds=(low, high),
            x_scale=np.maximum(np.abs(start), (high - low) / 100),
            max_nfev=_MOST_STEPS,
            gtol=1e-12,
        )
        attempts.append((found.cost, found.x.tolist()))
        if found.cost < _EXACT:
            break
    best = named(min(attempts)[1])
    warnings = tuple(
        PricingWarning(
            "parameter_at_bound",
            f"{name} ended at {best[name]:.4g}, the edge of its range {each.low:.4g} to "
            f"{each.high:.4g}. The model may not have the shape of these quotes.",
        )
        for name, each in free.items()
        if min(best[name] - each.low, each.high - best[name]) < 1e-6 * (each.high - each.low)
    )
    return Fit(best, warnings)
