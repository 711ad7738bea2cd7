"""Fit a CIR intensity to a curve's CDS spreads."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from pricing.arguments import require_instance
from pricing.calibration.least_squares import as_fixed, fit_parameters, require_known
from pricing.curves.cir import Cir
from pricing.curves.curve import Curves
from pricing.errors import PricingError, PricingWarning, require_finite
from pricing.market.costs import quote_count
from pricing.market.market import Market
from pricing.market.shifts import quotes_of
from pricing.models.base import Parameter
from pricing.numerics.arrays import Floats
from pricing.products.cds.columns import LegTerms
from pricing.products.cds.schedules import lay_out
from pricing.supervision import MICROSECOND


class SpreadFit(NamedTuple):
    """How a CIR curve meets one maturity."""

    maturity: date
    """The quote's maturity."""
    market_spread: float
    """The market's par spread."""
    model_spread: float
    """The fitted curve's par spread."""


class CurveFit(NamedTuple):
    """What `calibrate_cir` answers."""

    cir: Cir
    """The fitted curve, to give to `build_market` as `credit`."""
    quotes: list[SpreadFit]
    """The fit at each maturity."""
    warnings: tuple[PricingWarning, ...]
    """About the fit, such as a parameter at the edge of its range."""


def curve_fit_cost(market: Market) -> float:
    """Roughly, in seconds of one core."""
    years = market.years_to(market.node_dates[-1]) if market.node_dates else 30
    return 0.5 + 2000 * MICROSECOND * years * quote_count(market)


def calibrate_cir(market: Market, *, fixed: Mapping[str, float] | None = None) -> CurveFit:
    """The CIR curve with the least squared error in par spread at the quoted maturities.

    `fixed` holds parameters at given values.
    """
    require_instance(market, Market, "market", "what build_market answers")
    fixed, maturities = as_fixed(fixed), quotes_of(market).maturities
    schedules, _ = lay_out([LegTerms(day) for day in maturities], market)

    def spreads(curves: Curves) -> Floats:
        protection, annuity, _ = schedules.legs(curves)
        par_spreads: Floats = protection / annuity
        return par_spreads

    def cir_spreads(parameters: dict[str, float]) -> Floats:
        cir = Cir(**parameters)
        return spreads(Curves(discount=market.discount, survival=cir, recovery=market.recovery))

    quoted = spreads(market)
    require_finite(float(quoted.sum()))
    first, last = (quoted[[0, -1]] / (1 - market.recovery)).tolist()
    ranges = {
        "kappa": Parameter(1e-3, 10, [0.3, 0.05, 1]),
        "theta": Parameter(0, 10, [1.3 * last + 1e-4]),
        "sigma": Parameter(0, 3, [0.1, 0.05, 0.3]),
        "initial_intensity": Parameter(0, 10, [first + 1e-4]),
    }
    require_known(fixed, ranges)
    scale = float(quoted.mean()) + 1e-4
    try:
        fit = fit_parameters(
            lambda parameters: (cir_spreads(parameters) - quoted) / scale,
            ranges,
            fixed=fixed,
            quotes=len(quoted),
        )
    except PricingError as error:
        raise PricingError(error.detail, "curve") from None
    warnings = fit.warnings
    if "sigma" not in fixed:
        detail = (
            "CDS spreads barely depend on sigma, so this fit hardly settles it. Before pricing "
            "options, fix sigma or fit it to option quotes."
        )
        warnings += (PricingWarning("sigma_weakly_determined", detail),)
    fitted = cir_spreads(fit.parameters).tolist()
    return CurveFit(
        Cir(**fit.parameters), list(map(SpreadFit, maturities, quoted.tolist(), fitted)), warnings
    )
