"""Fits of a CIR curve: to CDS quotes, or to a history of spreads."""

from dataclasses import asdict
from typing import Any

import pricing
from pricing.calibration.cir_curve import curve_fit_cost
from pricing.calibration.cir_history import history_fit_cost
from pricing.io.calibration.options import root_mean_square
from pricing.io.calibration.schemas import (
    CurveFit,
    FitToCds,
    FitToHistory,
    HistoryFit,
)
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve
from pricing.io.fields import answer_warnings
from pricing.io.units import spread_warnings


def fit_curve(request: FitToCds, context: Context) -> CurveFit:
    curve = find_curve(request.curve, context, "curve")
    market = curve.market
    context.spend(curve_fit_cost(market))
    fit = pricing.calibrate_cir(market, fixed=request.fixed.model_dump(exclude_none=True))
    errors = [1e4 * (model - quoted) for _, quoted, model in fit.quotes]
    return {
        "credit": _credit(fit.cir),
        "feller_condition_holds": fit.cir.feller_condition_holds,
        "quotes": [
            {
                "maturity": day,
                "market_spread_bp": 1e4 * quoted,
                "model_spread_bp": 1e4 * model,
                "error_bp": error,
            }
            for (day, quoted, model), error in zip(fit.quotes, errors)
        ],
        "rms_error_bp": root_mean_square(errors),
        "warnings": answer_warnings(curve.warnings, fit.warnings),
    }


def fit_history(request: FitToHistory, context: Context) -> HistoryFit:
    context.limit(request.history, "max_points", "observations", "history")
    context.spend(history_fit_cost(len(request.history)))
    history = [(each.date, each.spread_bp / 1e4) for each in request.history]
    fit = pricing.estimate_cir(history, recovery=request.recovery)
    unit_warnings = spread_warnings("A spread", max(each.spread_bp for each in request.history))
    return {
        "credit": _credit(fit.cir),
        "feller_condition_holds": fit.cir.feller_condition_holds,
        "standard_errors": fit.standard_errors,
        "log_likelihood": fit.log_likelihood,
        "observations": len(history),
        "warnings": answer_warnings(unit_warnings, fit.warnings),
    }


def _credit(cir: pricing.Cir) -> Any:
    return {"cir": asdict(cir)}
