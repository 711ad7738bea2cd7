import pricing
from app import examples
from app.cds.answers import cds_answer
from app.cds.schemas import CdsAnswer, CdsRequest, ParSpreadAnswer, ParSpreadRequest
from app.curves.lookup import find_curve
from app.curves.schemas import CURVE_ERRORS
from app.fields import advice
from app.http.routing import Routes, ThisCall
from app.work import legs_work, risk_work
from pricing.dates.tenors import cds_maturity

routes = Routes("CDS")


@routes.add("POST", "/cds/price", summary="Price a CDS", errors=CURVE_ERRORS, examples=examples.CDS)
def price_cds(request: CdsRequest, call: ThisCall) -> CdsAnswer:
    """The upfront, accrued and cash amount of a contract traded on the valuation date.

    With one quoted spread at the contract's maturity, this is the market's upfront converter.
    """
    curve = find_curve(request.curve, call, "curve")
    contract, market = request.to_core(), curve.market
    legs = legs_work(market, call.horizon(market.valuation_date, request.end))
    call.spend(10 * legs + (risk_work(market, legs) if request.risk else 0))
    price = pricing.price_cds(contract, market)
    risk = pricing.cds_risk(contract, market) if request.risk else None
    return cds_answer(contract, curve, price, risk, request.cashflows)


@routes.add(
    "POST",
    "/cds/par-spread",
    summary="Par spread, spot or forward",
    errors=CURVE_ERRORS,
    examples=examples.PAR_SPREADS,
)
def par_spread(request: ParSpreadRequest, call: ThisCall) -> ParSpreadAnswer:
    """The coupon at which a contract has no upfront, and its two legs."""
    curve = find_curve(request.curve, call, "curve")
    market = curve.market
    start = request.forward_start or market.valuation_date
    call.spend(legs_work(market, call.horizon(market.valuation_date, request.end, start=start)))
    cds = pricing.forward_cds(market, maturity=request.end, start=start, legs=request.legs)
    return {
        "par_spread_bp": 1e4 * cds.par_spread,
        "risky_annuity": cds.annuity,
        "protection_leg": cds.protection,
        "maturity": cds_maturity(request.end, start),
        "warnings": advice(curve.warnings),
    }
