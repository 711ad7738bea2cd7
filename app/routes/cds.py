from app import examples
from app.http.routing import Routes, ThisCall
from pricing.io import single_trades
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.products.cds import CdsAnswer, CdsRequest, ParSpreadAnswer, ParSpreadRequest

routes = Routes("CDS")


@routes.add("POST", "/cds/price", summary="Price a CDS", errors=CURVE_ERRORS, examples=examples.CDS)
def price_cds(request: CdsRequest, call: ThisCall) -> CdsAnswer:
    """The upfront, accrued and cash amount of a contract traded on the valuation date.

    With one quoted spread at the contract's maturity, this is the market's upfront converter.
    """
    return single_trades.answer_cds(request, call)


@routes.add(
    "POST",
    "/cds/par-spread",
    summary="Par spread, spot or forward",
    errors=CURVE_ERRORS,
    examples=examples.PAR_SPREADS,
)
def par_spread(request: ParSpreadRequest, call: ThisCall) -> ParSpreadAnswer:
    """The coupon at which a contract has no upfront, and its two legs."""
    return single_trades.answer_par_spread(request, call)
