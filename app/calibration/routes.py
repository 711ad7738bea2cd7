import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Any, cast

from fastapi import Body

import pricing
from app import examples
from app.calibration.schemas import (
    CurveFit,
    FitToCds,
    FitToHistory,
    FitToOptions,
    HistoryFit,
    IntensityFitRequest,
    OptionFit,
    QuoteFit,
    SmileQuote,
    SmileRequest,
)
from app.call import Call
from app.curves.lookup import find_curve
from app.curves.schemas import CURVE_ERRORS
from app.fields import advice
from app.http.routing import Routes, ThisCall
from app.index_swaption.answers import index_terms
from app.index_swaption.schemas import IndexTerms
from app.options.answers import AnyOption
from app.problems import Under
from app.store.curves import StoredCurve
from app.units import Notices, doubt_spread, doubt_volatility
from app.work import MICROSECOND, fit_work
from pricing.errors import require
from pricing.models.base import Model

routes = Routes("Calibration")
_ERRORS = [*CURVE_ERRORS, "premium_out_of_range"]


@routes.add(
    "POST", "/volatility/calibrate", summary="Fit a smile", errors=_ERRORS, examples=examples.SMILES
)
def calibrate_volatility(request: SmileRequest, call: ThisCall) -> OptionFit:
    """Fits displaced diffusion, SABR, jump diffusion or Heston to one expiry's quotes.

    It minimises the weighted squared error in Black volatility.
    """
    curve = find_curve(request.curve, call, "curve")
    call.limit(request.quotes, "max_quotes", "quotes", "quotes")
    call.horizon(curve.market.valuation_date, request.end, start=request.expiry)
    index_fields = sorted(request.model_fields_set & {"quoted_method", *IndexTerms.model_fields})
    terms, warnings = request.underlying_terms(), curve.warnings
    options: list[AnyOption]
    if request.underlying == "index" or (request.underlying is None and index_fields):
        require(
            "knock_out" not in request.model_fields_set,
            "An index option never knocks out.",
            "knock_out",
        )
        more, about_names = index_terms(request, curve, call)
        options = [pricing.IndexOption(**terms, **more, **_own(quote)) for quote in request.quotes]
        warnings += about_names
    else:
        for field in index_fields:
            require(False, f"{field} is for an index, but underlying is single_name.", field)
        options = [
            pricing.Swaption(**terms, knock_out=request.knock_out, **_own(quote))
            for quote in request.quotes
        ]
    held = request.model.parameters()
    return _fit_options(
        request.model.name,
        request.model.core,
        held,
        request.quotes,
        options,
        curve,
        warnings,
        call,
        request.quoted_method,
    )


@routes.add(
    "POST",
    "/intensity/calibrate",
    summary="Fit an intensity model",
    errors=_ERRORS,
    examples=examples.INTENSITY_FITS,
)
def calibrate_intensity(
    request: Annotated[IntensityFitRequest, Body()], call: ThisCall
) -> CurveFit | OptionFit | HistoryFit:
    """Fits CIR to CDS quotes, fits CIR++ to option quotes, or estimates CIR from past spreads."""
    if isinstance(request, FitToCds):
        return _fit_curve(request, call)
    if isinstance(request, FitToHistory):
        return _fit_history(request, call)
    return _fit_cir_plus_plus(request, call)


def _fit_curve(request: FitToCds, call: Call) -> CurveFit:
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
        "rms_error_bp": _root_mean_square(errors),
        "warnings": advice(curve.warnings, fit.warnings),
    }


def _fit_history(request: FitToHistory, call: Call) -> HistoryFit:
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


def _fit_cir_plus_plus(request: FitToOptions, call: Call) -> OptionFit:
    curve = find_curve(request.curve, call, "curve")
    call.limit(request.quotes, "max_quotes", "quotes", "quotes")
    options = []
    for i, quote in enumerate(request.quotes):
        option = pricing.Swaption(
            **quote.underlying_terms(), knock_out=quote.knock_out, **_own(quote)
        )
        with Under("quotes", i):
            call.horizon(curve.market.valuation_date, quote.end, start=quote.expiry)
            option.maturity_date(curve.market)
            _ = option.running_coupon
        options.append(option)
    return _fit_options(
        "cir_plus_plus",
        pricing.CirPlusPlus,
        dict(request.fixed),
        request.quotes,
        options,
        curve,
        curve.warnings,
        call,
    )


def _fit_options(
    name: str,
    family: type[Model],
    held: dict[str, Any],
    quotes: Sequence[SmileQuote],
    options: Sequence[AnyOption],
    curve: StoredCurve,
    warnings: Notices,
    call: Call,
    quoted_method: pricing.IndexMethod | None = None,
) -> OptionFit:
    call.spend(fit_work(family, options))
    targets = [
        pricing.OptionQuote(
            option=option,
            volatility=quote.volatility,
            unit_premium=None if quote.premium_bp is None else quote.premium_bp / 1e4,
            weight=quote.weight,
            quoted_method=quoted_method,
        )
        for quote, option in zip(quotes, options)
    ]
    fixed = {parameter: value for parameter, value in held.items() if value is not None}
    fit = pricing.calibrate_to_options(family, targets, curve.market, fixed=fixed)
    fits: list[QuoteFit] = [
        {
            "strike": dict(quote.strike),
            "market_volatility": own.market_volatility,
            "model_volatility": own.model_volatility,
            "volatility_error": None
            if own.model_volatility is None
            else own.model_volatility - own.market_volatility,
            "market_premium_bp": 1e4 * own.market_premium,
            "model_premium_bp": 1e4 * own.model_premium,
            "premium_error_bp": 1e4 * (own.model_premium - own.market_premium),
        }
        for quote, own in zip(quotes, fit.quotes)
    ]
    # A premium that no volatility gives counts as wrong by the whole volatility.
    errors = [
        each["market_volatility"]
        if each["volatility_error"] is None
        else abs(each["volatility_error"])
        for each in fits
    ]
    doubts = (
        doubt_volatility(max(quote.volatility or 0.0 for quote in quotes))
        + quotes[0].strike.doubts()
    )
    return {
        "model": cast(Any, {"name": name, **fit.parameters}),
        "quotes": fits,
        "rms_volatility_error": _root_mean_square(errors),
        "max_volatility_error": max(errors),
        "warnings": advice(warnings, doubts, fit.warnings),
    }


def _own(quote: SmileQuote) -> dict[str, Any]:
    return {
        "option_type": quote.option_type or pricing.OptionType.PAYER,
        "strike": quote.strike.to_core(),
    }


def _credit(cir: pricing.Cir) -> Any:
    return {"cir": asdict(cir)}


def _root_mean_square(errors: Sequence[float]) -> float:
    return math.hypot(*errors) / math.sqrt(len(errors))
