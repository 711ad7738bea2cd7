from typing import cast

from fastapi import APIRouter

from app import examples
from app.http.routing import ThisCall, job
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.cds import CdsAnswer, CdsRequest, ParSpreadAnswer, ParSpreadRequest

router = APIRouter(tags=["CDS"])


@router.post("/cds/price", summary="Price a CDS")
@job(errors=CURVE_ERRORS, examples=examples.CDS)
def price_cds(request: CdsRequest, call: ThisCall) -> CdsAnswer:
    """The upfront, accrued and cash amount of a contract traded on the valuation date.

    With one quoted spread at the contract's maturity, this is the market's upfront converter.
    """
    return cast(CdsAnswer, single_trades.answer_trade(request, call))


@router.post("/cds/par-spread", summary="Par spread, spot or forward")
@job(errors=CURVE_ERRORS, examples=examples.PAR_SPREADS)
def par_spread(request: ParSpreadRequest, call: ThisCall) -> ParSpreadAnswer:
    """The coupon at which a contract has no upfront, and its two legs."""
    return single_trades.answer_par_spread(request, call)
