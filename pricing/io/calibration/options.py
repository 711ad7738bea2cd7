"""Fits to option quotes: a smile, or CIR++."""

import math
from collections.abc import Sequence
from typing import Any, cast

import pricing
from pricing.calibration.options import calibration_cost
from pricing.dates.tenors import NO_MATURITY
from pricing.errors import PricingError, Under, Warnings, require
from pricing.indices.series import USUAL_TENOR
from pricing.io.calibration.schemas import (
    FitToOptions,
    OptionFit,
    QuoteFit,
    SmileQuote,
    SmileRequest,
)
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.lookup import find_curve
from pricing.io.fields import answer_warnings
from pricing.io.market import RequestMarket
from pricing.io.units import from_bp, volatility_warnings
from pricing.models.base import Model
from pricing.products.index_option.contract import USUAL
from pricing.products.options.contract import Option
from pricing.products.options.strikes import as_option_type
from pricing.products.options.underlyings import Underlyings


def fit_smile(request: SmileRequest, context: Context) -> OptionFit:
    curve = find_curve(request.curve, context, "curve")
    context.limit(request.quotes, "max_quotes", "quotes", "quotes")
    context.horizon(curve.market.valuation_date, request.end or USUAL_TENOR, start=request.expiry)
    terms, warnings = request.underlying_terms(), curve.warnings
    quoted = [_type_and_strike(quote, i) for i, quote in enumerate(request.quotes)]
    options: list[Option]
    if request.is_index(curve.market):
        terms["maturity"] = request.end or USUAL
        require(
            "knock_out" not in request.model_fields_set,
            "An index option never knocks out.",
            "knock_out",
        )
        more, about_names = request.index_terms(curve, RequestMarket({}, context))
        options = [pricing.IndexOption(**terms, **more, **own) for own in quoted]
        warnings += about_names
    else:
        require(request.end, NO_MATURITY)
        if request.index_fields:
            field = request.index_fields[0]
            raise PricingError(f"{field} is for an index, but underlying is single_name.", field)
        options = [pricing.Swaption(**terms, knock_out=request.knock_out, **own) for own in quoted]
    held = request.model.parameters()
    return _fit_options(
        request.model.name,
        request.model.core,
        held,
        request.quotes,
        options,
        curve,
        warnings,
        context,
        request.quoted_method,
    )


def fit_cir_plus_plus(request: FitToOptions, context: Context) -> OptionFit:
    curve = find_curve(request.curve, context, "curve")
    context.limit(request.quotes, "max_quotes", "quotes", "quotes")
    options = []
    for i, quote in enumerate(request.quotes):
        option = pricing.Swaption(
            **quote.underlying_terms(), knock_out=quote.knock_out, **_type_and_strike(quote, i)
        )
        with Under("quotes", i):
            context.horizon(curve.market.valuation_date, quote.end, start=quote.expiry)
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
        context,
    )


def _fit_options(
    name: str,
    family: type[Model],
    held: dict[str, Any],
    quotes: Sequence[SmileQuote],
    options: Sequence[Option],
    curve: BuiltCurve,
    warnings: Warnings,
    context: Context,
    quoted_method: pricing.IndexMethod | None = None,
) -> OptionFit:
    context.spend(calibration_cost(family, options))
    targets = [
        pricing.OptionQuote(
            option=option,
            volatility=quote.volatility,
            unit_premium=from_bp(quote.premium_bp),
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
    unit_warnings = (
        volatility_warnings(max(quote.volatility or 0.0 for quote in quotes))
        + quotes[0].strike.warnings()
    )
    underlyings = Underlyings()
    about_terms = dict.fromkeys(
        warning
        for option in options
        for warning in option.resolve(curve.market, underlyings).term_warnings()
    )
    return {
        "model": cast(Any, {"name": name, **fit.parameters}),
        "quotes": fits,
        "rms_volatility_error": root_mean_square(errors),
        "max_volatility_error": max(errors),
        "warnings": answer_warnings(warnings, unit_warnings, about_terms, fit.warnings),
    }


def _type_and_strike(quote: SmileQuote, index: int) -> dict[str, Any]:
    strike = quote.strike.to_core()
    with Under("quotes", index):
        option_type = as_option_type(quote.option_type or pricing.OptionType.PAYER, strike)
    return {"option_type": option_type, "strike": strike}


def root_mean_square(errors: Sequence[float]) -> float:
    return math.hypot(*errors) / math.sqrt(len(errors))
