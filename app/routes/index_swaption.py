from typing import cast

from fastapi import APIRouter

from app import examples
from app.http.routing import ThisCall, job
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.index_option import (
    IndexSwaptionAnswer,
    IndexSwaptionRequest,
    IndexVolatilityRequest,
)
from pricing.io.products.option_answers import ImpliedVolatility

router = APIRouter(tags=["Index options"])


@router.post("/index-swaption/price", summary="Price an index option")
@job(errors=CURVE_ERRORS, examples=examples.INDEX_OPTIONS)
def price_index_swaption(request: IndexSwaptionRequest, call: ThisCall) -> IndexSwaptionAnswer:
    """A European option on an index. Defaults never cancel it: a payer who exercises collects them.

    `curve` is the index's own, as if it were one name.
    """
    return cast(IndexSwaptionAnswer, single_trades.answer_trade(request, call))


@router.post("/index-swaption/implied-volatility", summary="Implied volatility of an index option")
@job(errors=[*CURVE_ERRORS, "premium_out_of_range"], examples=examples.INDEX_PREMIUMS)
def imply_index_volatility(request: IndexVolatilityRequest, call: ThisCall) -> ImpliedVolatility:
    """The volatility at which `/index-swaption/price` would answer this premium, by this method."""
    return single_trades.answer_implied_volatility(request, call)
