import pricing
from app import examples
from app.curves.lookup import find_curve
from app.curves.schemas import CURVE_ERRORS
from app.http.routing import Routes, ThisCall
from app.options.answers import implied_answer, spend_on_price
from app.options.schemas import ImpliedVolatility
from app.swaption.answers import swaption_answer
from app.swaption.schemas import SwaptionAnswer, SwaptionRequest, SwaptionVolatilityRequest

routes = Routes("Single-name options")


@routes.add(
    "POST",
    "/swaption/price",
    summary="Price a single-name option",
    errors=CURVE_ERRORS,
    examples=examples.SWAPTIONS,
)
def price_swaption(request: SwaptionRequest, call: ThisCall) -> SwaptionAnswer:
    """A payer, receiver or straddle on one name's CDS, under any model."""
    curve = find_curve(request.curve, call, "curve")
    option, model, market = request.to_core(request.model), request.model.to_core(), curve.market
    spend_on_price(option, model, market, call, greeks=request.greeks)
    price = pricing.price_option(option, market, model)
    greeks = pricing.option_greeks(option, market, model) if request.greeks else None
    return swaption_answer(option, curve.warnings + request.doubts(), price, greeks)


@routes.add(
    "POST",
    "/swaption/implied-volatility",
    summary="Implied volatility of a single-name option",
    errors=[*CURVE_ERRORS, "premium_out_of_range"],
    examples=examples.SWAPTION_PREMIUMS,
)
def imply_swaption_volatility(
    request: SwaptionVolatilityRequest, call: ThisCall
) -> ImpliedVolatility:
    """The volatility at which `/swaption/price` would answer this premium."""
    curve = find_curve(request.curve, call, "curve")
    return implied_answer(request, request, request.to_core(request.model), curve, call)
