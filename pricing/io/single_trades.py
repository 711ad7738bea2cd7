"""The answers to requests about one trade."""

from dataclasses import replace
from typing import Any, cast

import pricing
from pricing.engine.evaluation import Plan
from pricing.errors import PremiumOutOfRangeError
from pricing.indices.series import USUAL_TENOR
from pricing.io.answers import answer_rows, columns_shown
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import answer_warnings
from pricing.io.market import RequestMarket
from pricing.io.products.cds import ParSpreadAnswer, ParSpreadRequest
from pricing.io.products.index_option import IndexVolatilityRequest
from pricing.io.products.intensity_option import IntensityOptionAnswer, IntensityOptionRequest
from pricing.io.products.option_answers import ImpliedVolatility
from pricing.io.products.registry import KIND_OF_PRICER
from pricing.io.products.swaption import SwaptionVolatilityRequest
from pricing.io.products.trade import TradeTerms
from pricing.market.costs import legs_cost
from pricing.models.base import Model
from pricing.products.cds.functions import ONLY_CURVE
from pricing.products.options.underlyings import Underlyings
from pricing.products.registry import pricer_of
from pricing.units import decimal_warnings

_SEARCH_STEPS = 15
_TYPICAL_VOLATILITY = 0.5


def answer_trade(request: TradeTerms, context: Context) -> Any:
    """The answer of the trade's own route. The request also has a `curve`, whole or by id."""
    curve = find_curve(cast(OnCurve, request).curve, context, "curve")
    market = RequestMarket({}, context)
    position, warnings = request.position(ONLY_CURVE, curve, market)
    answer_type = KIND_OF_PRICER[pricer_of(type(position.contract))].answer
    shown = columns_shown(answer_type).intersection(position.measures)
    plan = Plan.of([replace(position, measures=())], {ONLY_CURVE: curve.market}, measures=shown)
    context.spend(plan.cost())
    results = plan.run()
    if results.errors:
        raise results.errors[0]
    (part,) = results.parts
    (answer,) = answer_rows(answer_type, part)
    answer["warnings"] = answer_warnings(
        dict.fromkeys(curve.warnings + warnings + part.warnings_of(0))
    )
    return answer


def answer_par_spread(request: ParSpreadRequest, context: Context) -> ParSpreadAnswer:
    curve = find_curve(request.curve, context, "curve")
    market = curve.market
    start, end = request.forward_start or market.valuation_date, request.maturity or request.tenor
    context.spend(
        legs_cost(market, context.horizon(market.valuation_date, end or USUAL_TENOR, start=start))
    )
    cds = pricing.forward_cds(market, maturity=end, start=start, legs=request.legs)
    return {
        "par_spread_bp": 1e4 * cds.par_spread,
        "risky_annuity": cds.annuity,
        "protection_leg": cds.protection,
        "maturity": market.maturity_of(end, start),
        "warnings": answer_warnings(curve.warnings),
    }


def answer_implied_volatility(
    request: SwaptionVolatilityRequest | IndexVolatilityRequest, context: Context
) -> ImpliedVolatility:
    def model(volatility: float) -> Model:
        return request.model.to_core(volatility=volatility)

    curve = find_curve(request.curve, context, "curve")
    option, warnings = request.option(curve, RequestMarket({}, context), request.model)
    trial = pricing.Position(curve=ONLY_CURVE, contract=option, model=model(_TYPICAL_VOLATILITY))
    context.spend(_SEARCH_STEPS * Plan.of([trial], {ONLY_CURVE: curve.market}).cost())
    premium = request.premium or 0.0
    if request.premium_bp is not None:
        premium = request.premium_bp / 1e4 * option.notional
    try:
        volatility = pricing.implied_volatility(option, curve.market, premium=premium, model=model)
    except PremiumOutOfRangeError as error:
        if error.path == ("premium",) and request.premium is None:
            error.path = ("premium_bp",)
        raise
    warnings += option.resolve(curve.market, Underlyings()).term_warnings()
    return {"volatility": volatility, "warnings": answer_warnings(curve.warnings, warnings)}


def answer_intensity_option(
    request: IntensityOptionRequest, context: Context
) -> IntensityOptionAnswer:
    curve = find_curve(request.curve, context, "curve")
    market = curve.market
    context.horizon(market.valuation_date, request.expiry, "expiry")
    options = pricing.price_intensity_options(
        market, expiry=market.years_to(request.expiry), strike=request.strike
    )
    unit_premium = options.call if request.option_type == "call" else options.put
    return {
        "premium": request.notional * unit_premium,
        "defaultable_discount_factor": options.defaultable_discount_factor,
        "forward_intensity": options.forward_intensity,
        "survival_measure": {"kappa": options.kappa, "theta": options.theta},
        "warnings": answer_warnings(
            curve.warnings, decimal_warnings("A strike", request.strike, usual_most=1.0)
        ),
    }
