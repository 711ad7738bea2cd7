import pricing
from app import examples
from app.curves.lookup import find_curve
from app.curves.schemas import CURVE_ERRORS
from app.http.routing import Routes, ThisCall
from app.index_swaption.answers import index_answer, index_terms
from app.index_swaption.schemas import (
    IndexSwaptionAnswer,
    IndexSwaptionRequest,
    IndexVolatilityRequest,
)
from app.options.answers import implied_answer, spend_on_price
from app.options.schemas import ImpliedVolatility

routes = Routes("Index options")


@routes.add(
    "POST",
    "/index-swaption/price",
    summary="Price an index option",
    errors=CURVE_ERRORS,
    examples=examples.INDEX_OPTIONS,
)
def price_index_swaption(request: IndexSwaptionRequest, call: ThisCall) -> IndexSwaptionAnswer:
    """A European option on an index. Defaults never cancel it: a payer who exercises collects them.

    `curve` is the index's own, as if it were one name.
    """
    curve = find_curve(request.curve, call, "curve")
    terms, warnings = index_terms(request, curve, call)
    option = pricing.IndexOption(**request.option_terms(), **terms)
    model, market = request.model.to_core(), curve.market
    spend_on_price(option, model, market, call, greeks=request.greeks)
    price = pricing.price_option(option, market, model)
    greeks = pricing.option_greeks(option, market, model) if request.greeks else None
    return index_answer(option, curve.warnings + warnings + request.doubts(), price, greeks)


@routes.add(
    "POST",
    "/index-swaption/implied-volatility",
    summary="Implied volatility of an index option",
    errors=[*CURVE_ERRORS, "premium_out_of_range"],
    examples=examples.INDEX_PREMIUMS,
)
def imply_index_volatility(request: IndexVolatilityRequest, call: ThisCall) -> ImpliedVolatility:
    """The volatility at which `/index-swaption/price` would answer this premium, by this method."""
    curve = find_curve(request.curve, call, "curve")
    terms, _ = index_terms(request, curve, call)
    option = pricing.IndexOption(**request.option_terms(), **terms)
    return implied_answer(request, request, option, curve, call)
