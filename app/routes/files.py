from typing import Annotated, Any

from fastapi import APIRouter, Body, Query
from fastapi.responses import PlainTextResponse

from app.http.routing import FORM, ThisCall, job
from pricing.io.curves.answers import curve_answer
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.fields import answer_warnings
from pricing.io.files.curves import read_curves
from pricing.io.files.query import PriceQuery, answer_query, check_query, figure_as_text
from pricing.io.files.schemas import ImportedCurves, ImportedTrades, QuoteUpload, TradeUpload
from pricing.io.files.trades import read_trades
from pricing.io.products.registry import TradeAnswer

router = APIRouter(tags=["Files"])


@router.post("/curves/import", summary="Build curves from a quote file")
@job(answer=ImportedCurves, takes_books=True)
def import_curves(
    request: Annotated[QuoteUpload, Body(media_type=FORM)], call: ThisCall
) -> dict[str, Any]:
    """Reads CSV, xlsx or JSON with a row per curve or quote, or a column per security or name.

    Discount rates come from `defaults`, or from a file such as ISDA's, sent as `rates`.

    A bad row is listed in `errors`, and the rest load. Units and the order of day and month are
    never guessed: a file that leaves one open is refused, pointing at the field that settles it.
    """
    file = read_curves(request, call)
    unshared = call.share({curve.built.id: curve.definition for curve in file.curves.values()})
    curves = [
        {
            "name": name,
            **curve_answer(curve.built, *curve.warnings, *unshared),
            "definition": curve.definition.model_dump(mode="json", exclude_none=True),
        }
        for name, curve in file.curves.items()
    ]
    return {
        "curves": curves,
        "errors": file.errors,
        "warnings": answer_warnings(file.warnings),
        "read_as": file.read_as,
    }


@router.post("/portfolio/import", summary="Read trades from a file")
@job(answer=ImportedTrades, takes_books=True)
def import_portfolio(
    request: Annotated[TradeUpload, Body(media_type=FORM)], call: ThisCall
) -> dict[str, Any]:
    """Reads CSV or xlsx with a row per trade, headed as the fields of `/portfolio/price` are.

    A bad row is listed in `errors`, and the rest load. Nothing is priced or kept.
    """
    file = read_trades(request, call)
    loaded = [row for row in file.rows if row.error is None]
    return {
        "trades": [row.trade for row in loaded],
        "rows": [row.number for row in loaded],
        "errors": [row.error for row in file.rows if row.error],
        "warnings": answer_warnings(file.warnings),
        "read_as": file.read_as,
    }


@router.get(
    "/price",
    summary="Price one trade, for a worksheet's cell",
    responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}},
)
@job(answer=TradeAnswer, errors=CURVE_ERRORS)
def price_query(request: Annotated[PriceQuery, Query()], call: ThisCall) -> Any:
    """One row of a trade file as the query, on a `curve_id` or on one quote and a flat rate.

    Any other column of a trade file is a parameter too, such as `option_type`, `expiry`,
    `strike_bp` and `vol`. Without `field`, it answers as the trade's own route.
    """
    figure = (request.field or "").strip().lower()
    if figure == "check":
        return PlainTextResponse(check_query(request, call))
    answer = answer_query(request, call, figure=figure)
    if not figure:
        return answer
    # A cell cannot see a warning beside its figure, but other clients can.
    codes = ", ".join(dict.fromkeys(warning["code"] for warning in answer["warnings"]))
    headers = {"X-Warnings": codes} if codes else None
    return PlainTextResponse(figure_as_text(answer, figure), headers=headers)
