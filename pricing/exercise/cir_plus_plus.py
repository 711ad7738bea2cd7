"""CIR++ (Brigo and Alfonsi): intensity = a CIR state + the shift that fits the market's curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self

import numpy as np
import scipy

from pricing.curves.cir import Cir
from pricing.curves.curve import Curve, Knots
from pricing.errors import PricingWarning, require_finite
from pricing.exercise.cir_grid import roll_back, smoothed_maximum, state_grid
from pricing.exercise.rights import ExerciseModel, ExerciseRights, ExerciseValue
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import LEG_CODES, integrate_legs
from pricing.legs.schedule import END, Schedule, horizon_of
from pricing.models.base import Levels, Parameter
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import long_kernel
from pricing.numerics.roots import FOUND, find_root
from pricing.supervision import MICROSECOND, checkpoint

_AMERICAN_SPACING_DAYS = 7
_SAMPLES_A_YEAR = 24
_HIGHEST_STATE = 1e3
_PAYOFF_STRIDE = 12  # exercise values are smooth, so a spline fills in the states between


@dataclass(frozen=True, kw_only=True)
class CirPlusPlus(ExerciseModel):
    """A CIR intensity with a shift that fits the curve exactly. It values early exercise."""

    kappa: float
    """The speed of mean reversion, per year."""
    theta: float
    """The long-run level of the CIR part, in defaults per year."""
    sigma: float
    """The volatility of the CIR part."""
    initial_intensity: float
    """Today's level of the CIR part, in defaults per year."""

    american_dates_a_year = 56

    volatility_of = "intensity"

    def __post_init__(self) -> None:
        _ = self.cir

    @property
    def cir(self) -> Cir:
        return Cir(
            kappa=self.kappa,
            theta=self.theta,
            sigma=self.sigma,
            initial_intensity=self.initial_intensity,
        )

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        hazard, highest = levels.hazard_rate, min(5 * levels.hazard_rate, 10)
        return {
            "kappa": Parameter(0.01, 5, [0.3, 0.1]),
            "theta": Parameter(0, highest, [0.7 * hazard, 0.4 * hazard]),
            "sigma": Parameter(1e-3, 5, [2 * levels.volatility * math.sqrt(hazard)]),
            "initial_intensity": Parameter(0, highest, [0.5 * hazard]),
        }

    def solving_cost(self, *, dates: float, expiry: float, maturity: float, legs: float) -> float:
        """States times dates."""
        return dates * (MICROSECOND * (1500 + 300 * maturity) + 200 * legs)

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        return replace(self, sigma=self.sigma + change)

    def american_dates(self, fixed: Sequence[date], *, today: date, maturity: date) -> list[date]:
        offsets = range(0, (fixed[-1] - fixed[0]).days, _AMERICAN_SPACING_DAYS)
        return [fixed[-1] - timedelta(days=offset) for offset in offsets]

    def value(self, rights: ExerciseRights, signs: Sequence[float]) -> ExerciseValue:
        cir = self.cir
        dates = [
            _Exercise(cir, underlying, rights.coupon, upfront)
            for underlying, upfront in zip(rights.underlyings, rights.upfronts)
        ]
        time_values = np.array([exercise.time_value() for exercise in dates])
        forward_values = np.array([exercise.forward_value for exercise in dates])
        premium, europeans = 0.0, np.zeros(len(dates))
        for sign in signs:
            by_date = time_values + np.maximum(sign * forward_values, 0)
            by_date += rights.front_end_protection(sign)
            europeans += by_date
            early = _bermudan(cir, rights, dates, sign) if len(dates) > 1 else 0.0
            require_finite(early)
            premium += max(float(by_date.max()), early)
        last = rights.underlyings[-1]
        warnings = self.curve_warnings(last.curves.survival, last.schedule[-1, END])
        return ExerciseValue(premium, europeans, None, warnings)

    def lowest_shift(self, survival: Curve, horizon: float) -> tuple[float, float]:
        """The shift's minimum up to `horizon`, and the time at which it is reached."""
        breaks = survival.breaks[survival.breaks < horizon]
        times = np.concatenate([np.linspace(0, horizon, 200), breaks, breaks + 1e-9])
        shifts = survival.rates(times) - self.cir.rates(times)
        return float(shifts.min()), float(times[shifts.argmin()])

    def curve_warnings(self, survival: Curve, horizon: float) -> tuple[PricingWarning, ...]:
        shift, time = self.lowest_shift(survival, horizon)
        if shift >= -1e-9:
            return ()
        detail = (
            f"The shift that fits the curve falls to {shift:.4%} after {time:.2f} years, so the "
            "intensity can go negative. Lower theta or initial_intensity to avoid it."
        )
        return (PricingWarning("negative_shift", detail),)


class _Exercise:
    """One date's payoff as a function of the state. Values are in today's money."""

    def __init__(self, cir: Cir, underlying: ForwardCds, coupon: float, upfront: float) -> None:
        self.cir, self.underlying, self.coupon = cir, underlying, coupon
        self.paid = upfront * underlying.discount_factor
        self.forward_value = underlying.value(coupon) - self.paid * underlying.survival_probability
        self.times = _sample_times(underlying)
        self.market = underlying.curves.survival.exponents(self.times)
        shift = self.market - cir.exponents(self.times)
        self.shift = float(shift[0])
        level, self.loading = cir.affine_terms(self.times - self.times[0])
        self.level = level + shift - self.shift

    def payoffs(self, states: Floats) -> Floats:
        """The buyer's value of exercising, given survival to the date and the state then."""
        return self._value_on(self.level + np.outer(states, self.loading))

    def time_value(self) -> float:
        """The European option on the side that is out of the money.

        The legs are linear in survival. So the option is worth the contract on the curve
        Q(u) P(exercise | survival to u), and that probability is a chi-square tail.
        """
        checkpoint()
        expiry = self.underlying.start
        if expiry == 0 or self.cir.is_deterministic:
            return 0.0
        search = find_root(
            lambda state: float(self.payoffs(np.array([state]))[0]),
            guess=self.cir.initial_intensity,
            low=0.0,
            high=_HIGHEST_STATE,
            unit=0.01,
        )
        if search.status != FOUND:
            return 0.0
        is_payer = self.forward_value <= 0
        law = self.cir.law_at(expiry, surviving=self.times - expiry)
        exercised = np.maximum(law.tail(search.x, upper=is_payer), 1e-250)
        value = float(self._value_on((self.market - np.log(exercised))[None, :])[0])
        return max(value if is_payer else -value, 0.0)

    def _value_on(self, exponents: Floats) -> Floats:
        cds = self.underlying
        discount = cds.curves.discount.knots(horizon_of(cds.schedule))
        legs = _smooth_legs(cds.schedule, LEG_CODES[cds.legs], discount, self.times, exponents)
        contract: Floats = cds.loss * legs[0] - self.coupon * legs[1]
        return contract - self.paid * np.exp(-exponents[:, 0])


def _bermudan(cir: Cir, rights: ExerciseRights, dates: Sequence[_Exercise], sign: float) -> float:
    """Step back from the last date, taking the better of exercising and waiting."""
    if cir.is_deterministic:
        states = cir.rates(rights.times)  # one path: each date's payoff is known today
    else:
        states = state_grid(cir, float(rights.times[-1]))
    on_default = rights.best_on_default(sign)
    waiting = np.zeros(len(states))
    for k in reversed(range(len(dates))):
        checkpoint()
        time, before = dates[k].underlying.start, dates[k - 1].underlying.start if k else 0.0
        shifted = math.exp((dates[k - 1].shift if k else 0.0) - dates[k].shift)
        if cir.is_deterministic:
            held = np.maximum(sign * dates[k].payoffs(states[k : k + 1]), waiting)
            survived = (held - on_default[k]) * cir.value(time) / cir.value(before)
        else:
            sampled = states[::_PAYOFF_STRIDE]
            payoffs = dates[k].payoffs(sampled)
            require_finite(float(payoffs.sum()))
            exercised = scipy.interpolate.CubicSpline(sampled, payoffs)(states)
            held = smoothed_maximum(sign * exercised, waiting)
            survived = roll_back(cir, states, held - on_default[k], time - before)
        waiting = shifted * survived + on_default[k]
    if cir.is_deterministic:
        return float(waiting[0])
    return float(np.interp(cir.initial_intensity, states, waiting))


def _sample_times(underlying: ForwardCds) -> Floats:
    """A grid through every period end and jump in hazard, with its midpoints in the odd indices."""
    ends, breaks = underlying.schedule[:, END], underlying.curves.survival.breaks
    even = np.linspace(ends[0], ends[-1], math.ceil((ends[-1] - ends[0]) * _SAMPLES_A_YEAR) + 1)
    times = np.concatenate([ends, even, breaks[(ends[0] < breaks) & (breaks < ends[-1])]])
    times.sort()
    times = times[np.diff(times, prepend=-1.0) > 1e-9]
    fine: Floats = np.interp(np.arange(2 * len(times) - 1) / 2, np.arange(len(times)), times)
    return fine


@long_kernel
def _smooth_legs(
    rows: Schedule, legs: int, discount: Knots, times: Floats, exponents: Floats
) -> Floats:
    """The legs on each smooth curve, by Richardson extrapolation from two samplings of it."""
    values = np.empty((2, len(exponents)))
    fine, coarse = np.empty((2, len(times))), np.empty((2, len(times) // 2 + 1))
    for curve in range(len(exponents)):
        for i in range(len(times)):
            fine[0, i], fine[1, i] = times[i], exponents[curve, i]
            if i % 2 == 0:
                coarse[0, i // 2], coarse[1, i // 2] = times[i], exponents[curve, i]
        near = integrate_legs(rows, legs, discount, fine)
        far = integrate_legs(rows, legs, discount, coarse)
        values[0, curve], values[1, curve] = (4 * near[0] - far[0]) / 3, (4 * near[1] - far[1]) / 3
    return values
