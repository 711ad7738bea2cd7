"""The answers to requests about one trade."""

import pricing
from pricing.dates.tenors import cds_maturity
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve
from pricing.io.fields import answer_warnings
from pricing.io.products.bond import (
    BondAnswer,
    BondRequest,
    IntensityOptionAnswer,
    IntensityOptionRequest,
)
from pricing.io.products.bond_answers import bond_answer
from pricing.io.products.cds import CdsAnswer, CdsRequest, ParSpreadAnswer, ParSpreadRequest
from pricing.io.products.cds_answers import cds_answer
from pricing.io.products.index_option import (
    IndexSwaptionAnswer,
    IndexSwaptionRequest,
    IndexVolatilityRequest,
)
from pricing.io.products.index_option_answers import index_answer, index_terms
from pricing.io.products.options import ImpliedVolatility
from pricing.io.products.options_answers import implied_answer, spend_on_price
from pricing.io.products.swaption import SwaptionAnswer, SwaptionRequest, SwaptionVolatilityRequest
from pricing.io.products.swaption_answers import swaption_answer
from pricing.io.units import decimal_warnings
from pricing.io.work import bond_work, legs_work, risk_work


def answer_cds(request: CdsRequest, context: Context) -> CdsAnswer:
    curve = find_curve(request.curve, context, "curve")
    contract, market = request.to_core(), curve.market
    legs = legs_work(market, context.horizon(market.valuation_date, request.end))
    context.spend(10 * legs + (risk_work(market, legs) if request.risk else 0))
    price = pricing.price_cds(contract, market)
    risk = pricing.cds_risk(contract, market) if request.risk else None
    return cds_answer(contract, curve, price, risk, request.cashflows)


def answer_par_spread(request: ParSpreadRequest, context: Context) -> ParSpreadAnswer:
    curve = find_curve(request.curve, context, "curve")
    market = curve.market
    start = request.forward_start or market.valuation_date
    context.spend(
        legs_work(market, context.horizon(market.valuation_date, request.end, start=start))
    )
    cds = pricing.forward_cds(market, maturity=request.end, start=start, legs=request.legs)
    return {
        "par_spread_bp": 1e4 * cds.par_spread,
        "risky_annuity": cds.annuity,
        "protection_leg": cds.protection,
        "maturity": cds_maturity(request.end, start),
        "warnings": answer_warnings(curve.warnings),
    }


def answer_bond(request: BondRequest, context: Context) -> BondAnswer:
    curve = find_curve(request.curve, context, "curve")
    bond, market = request.to_core(), curve.market
    work = bond_work(market, context.horizon(market.valuation_date, bond.maturity))
    context.spend(work + (risk_work(market, work) if request.risk else 0))
    price = pricing.price_bond(bond, market)
    risk = pricing.bond_risk(bond, market) if request.risk else None
    return bond_answer(curve.warnings + request.warnings(), price, risk)


def answer_intensity_option(
    request: IntensityOptionRequest, context: Context
) -> IntensityOptionAnswer:
    curve = find_curve(request.curve, context, "curve")
    market = curve.market
    context.horizon(market.valuation_date, request.expiry, "expiry")
    options = pricing.price_intensity_options(
        market, expiry=market.years_to(request.expiry), strike=request.strike
    )
    return {
        "premium": request.notional
        * (options.call if request.option_type == "call" else options.put),
        "defaultable_discount_factor": options.defaultable_discount_factor,
        "forward_intensity": options.forward_intensity,
        "survival_measure": {"kappa": options.kappa, "theta": options.theta},
        "warnings": answer_warnings(
            curve.warnings, decimal_warnings("A strike", request.strike, usual_most=1.0)
        ),
    }


def answer_swaption(request: SwaptionRequest, context: Context) -> SwaptionAnswer:
    curve = find_curve(request.curve, context, "curve")
    option, model, market = request.to_core(request.model), request.model.to_core(), curve.market
    spend_on_price(option, model, market, context, greeks=request.greeks)
    price = pricing.price_option(option, market, model)
    greeks = pricing.option_greeks(option, market, model) if request.greeks else None
    return swaption_answer(option, curve.warnings + request.warnings(), price, greeks)


def answer_swaption_volatility(
    request: SwaptionVolatilityRequest, context: Context
) -> ImpliedVolatility:
    curve = find_curve(request.curve, context, "curve")
    return implied_answer(request, request, request.to_core(request.model), curve, context)


def answer_index_option(request: IndexSwaptionRequest, context: Context) -> IndexSwaptionAnswer:
    curve = find_curve(request.curve, context, "curve")
    terms, warnings = index_terms(request, curve, context)
    option = pricing.IndexOption(**request.option_terms(), **terms)
    model, market = request.model.to_core(), curve.market
    spend_on_price(option, model, market, context, greeks=request.greeks)
    price = pricing.price_option(option, market, model)
    greeks = pricing.option_greeks(option, market, model) if request.greeks else None
    return index_answer(option, curve.warnings + warnings + request.warnings(), price, greeks)


def answer_index_volatility(request: IndexVolatilityRequest, context: Context) -> ImpliedVolatility:
    curve = find_curve(request.curve, context, "curve")
    terms, _ = index_terms(request, curve, context)
    option = pricing.IndexOption(**request.option_terms(), **terms)
    return implied_answer(request, request, option, curve, context)
