from typing import cast

from fastapi import APIRouter

from app import examples
from app.http.routing import ThisCall, job
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.option_answers import ImpliedVolatility
from pricing.io.products.swaption import SwaptionAnswer, SwaptionRequest, SwaptionVolatilityRequest

router = APIRouter(tags=["Single-name options"])


@router.post("/swaption/price", summary="Price a single-name option")
@job(errors=CURVE_ERRORS, examples=examples.SWAPTIONS)
def price_swaption(request: SwaptionRequest, call: ThisCall) -> SwaptionAnswer:
    """A payer, receiver or straddle on one name's CDS, under any model."""
    return cast(SwaptionAnswer, single_trades.answer_trade(request, call))


@router.post("/swaption/implied-volatility", summary="Implied volatility of a single-name option")
@job(errors=[*CURVE_ERRORS, "premium_out_of_range"], examples=examples.SWAPTION_PREMIUMS)
def imply_swaption_volatility(
    request: SwaptionVolatilityRequest, call: ThisCall
) -> ImpliedVolatility:
    """The volatility at which `/swaption/price` would answer this premium."""
    return single_trades.answer_implied_volatility(request, call)
