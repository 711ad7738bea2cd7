from app import examples
from app.http.routing import Routes, ThisCall
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.options import ImpliedVolatility
from pricing.io.products.swaption import SwaptionAnswer, SwaptionRequest, SwaptionVolatilityRequest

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
    return single_trades.answer_swaption(request, call)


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
    return single_trades.answer_swaption_volatility(request, call)
