from typing import Annotated

from fastapi import APIRouter, Body

from app import examples
from app.http.routing import ThisCall, job
from pricing.io.calibration.intensity import fit_curve, fit_history
from pricing.io.calibration.options import fit_cir_plus_plus, fit_smile
from pricing.io.calibration.schemas import (
    CurveFit,
    FitToCds,
    FitToHistory,
    HistoryFit,
    IntensityFitRequest,
    OptionFit,
    SmileRequest,
)
from pricing.io.curves.schemas import CURVE_ERRORS

router = APIRouter(tags=["Calibration"])
_ERRORS = [*CURVE_ERRORS, "premium_out_of_range"]


@router.post("/volatility/calibrate", summary="Fit a smile")
@job(errors=_ERRORS, examples=examples.SMILES)
def calibrate_volatility(request: SmileRequest, call: ThisCall) -> OptionFit:
    """Fits displaced diffusion, SABR, jump diffusion or Heston to one expiry's quotes.

    It minimises the weighted squared error in Black volatility.
    """
    return fit_smile(request, call)


@router.post("/intensity/calibrate", summary="Fit an intensity model")
@job(errors=_ERRORS, examples=examples.INTENSITY_FITS)
def calibrate_intensity(
    request: Annotated[IntensityFitRequest, Body()], call: ThisCall
) -> CurveFit | OptionFit | HistoryFit:
    """Fits CIR to CDS quotes, fits CIR++ to option quotes, or estimates CIR from past spreads."""
    if isinstance(request, FitToCds):
        return fit_curve(request, call)
    if isinstance(request, FitToHistory):
        return fit_history(request, call)
    return fit_cir_plus_plus(request, call)
