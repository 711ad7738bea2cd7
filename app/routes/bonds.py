from typing import cast

from fastapi import APIRouter

from app import examples
from app.http.routing import ThisCall, job
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.bond import (
    BondAnswer,
    BondRequest,
)
from pricing.io.products.intensity_option import IntensityOptionAnswer, IntensityOptionRequest

router = APIRouter(tags=["Bonds and intensity"])


@router.post("/bond/price", summary="Price a bond")
@job(errors=CURVE_ERRORS, examples=examples.BONDS)
def price_bond(request: BondRequest, call: ThisCall) -> BondAnswer:
    """A zero-coupon or fixed-rate bond that can default, on any curve."""
    return cast(BondAnswer, single_trades.answer_trade(request, call))


@router.post("/intensity-option/price", summary="Price an option on the intensity")
@job(errors=CURVE_ERRORS, examples=examples.INTENSITY_OPTIONS)
def price_intensity_option(
    request: IntensityOptionRequest, call: ThisCall
) -> IntensityOptionAnswer:
    """A call or put on the default intensity of a `cir` curve, knocked out by default."""
    return single_trades.answer_intensity_option(request, call)
