from collections.abc import Sequence
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Path, Query

from app import examples
from app.call import Call
from app.http.routing import ThisCall, job
from pricing.errors import PricingWarning
from pricing.io.context import BuiltCurve
from pricing.io.curves.answers import curve_answer, curve_points
from pricing.io.curves.lookup import find_curve
from pricing.io.curves.schemas import Curve, CurveAnswer
from pricing.io.fields import Date

router = APIRouter(tags=["Curves"])

_WORK_PER_POINT = 2e-6  # seconds

Dates = Annotated[
    Sequence[Date], Query(description="Dates at which to read the curve too. Repeat it for each.")
]


@router.post("/curves/bootstrap", summary="Build a curve")
@job(errors=["negative_hazard", "quote_unreachable"], examples=examples.CURVES)
def bootstrap_curve(request: Curve, call: ThisCall, dates: Dates = ()) -> CurveAnswer:
    """Finds the hazard rates that reprice every quote, and answers an id for later requests."""
    curve = find_curve(request, call)
    return _answer(curve, list(dates), call, *call.share({curve.id: request}))


@router.get("/curves/{curve_id}", summary="Read a curve back")
@job(errors=["curve_not_found", "store_unavailable"])
def get_curve(
    curve_id: Annotated[str, Path(description="As `/curves/bootstrap` answered it.")],
    call: ThisCall,
    dates: Dates = (),
) -> CurveAnswer:
    """The cache may drop a curve at any time. Bootstrapping it again gives the same id."""
    return _answer(find_curve(curve_id, call), list(dates), call)


def _answer(
    curve: BuiltCurve, dates: list[date], call: Call, *warnings: PricingWarning
) -> CurveAnswer:
    call.spend(_WORK_PER_POINT * (len(dates) + len(curve.market.node_dates)))
    answer = curve_answer(curve, *warnings)
    if dates:
        call.limit(dates, "max_points", "dates", "dates")
        call.horizon(curve.market.valuation_date, max(dates), "dates")
        answer["points"] = curve_points(curve.market, dates)
    return answer
