"""Fits of a CIR curve: to CDS quotes, or to a history of spreads."""

from dataclasses import asdict
from typing import Any

import pricing
from app.calibration.options import root_mean_square
from app.calibration.schemas import (
    CurveFit,
    FitToCds,
    FitToHistory,
    HistoryFit,
)
from app.call import Call
from app.curves.lookup import find_curve
from app.fields import advice
from app.units import doubt_spread
from app.work import MICROSECOND


def fit_curve(request: FitToCds, call: Call) -> CurveFit:
    curve = find_curve(request.curve, call, "curve")
    market = curve.market
    years = market.years_to(market.node_dates[-1]) if market.node_dates else 30
    call.spend(0.5 + 2000 * MICROSECOND * years * max(len(market.node_dates), 11))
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
        "warnings": advice(curve.warnings, fit.warnings),
    }


def fit_history(request: FitToHistory, call: Call) -> HistoryFit:
    call.limit(request.history, "max_points", "observations", "history")
    call.spend(0.05 + 300 * MICROSECOND * len(request.history))
    history = [(each.date, each.spread_bp / 1e4) for each in request.history]
    fit = pricing.estimate_cir(history, recovery=request.recovery)
    doubts = doubt_spread("A spread", max(each.spread_bp for each in request.history))
    return {
        "credit": _credit(fit.cir),
        "feller_condition_holds": fit.cir.feller_condition_holds,
        "standard_errors": fit.standard_errors,
        "log_likelihood": fit.log_likelihood,
        "observations": len(history),
        "warnings": advice(doubts, fit.warnings),
    }


def _credit(cir: pricing.Cir) -> Any:
    return {"cir": asdict(cir)}
