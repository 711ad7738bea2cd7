import pricing
from app import examples
from app.bonds.answers import bond_answer
from app.bonds.schemas import BondAnswer, BondRequest, IntensityOptionAnswer, IntensityOptionRequest
from app.curves.lookup import find_curve
from app.curves.schemas import CURVE_ERRORS
from app.fields import advice
from app.http.routing import Routes, ThisCall
from app.units import doubt_decimal
from app.work import bond_work, risk_work

routes = Routes("Bonds and intensity")


@routes.add(
    "POST", "/bond/price", summary="Price a bond", errors=CURVE_ERRORS, examples=examples.BONDS
)
def price_bond(request: BondRequest, call: ThisCall) -> BondAnswer:
    """A zero-coupon or fixed-rate bond that can default, on any curve."""
    curve = find_curve(request.curve, call, "curve")
    bond, market = request.to_core(), curve.market
    work = bond_work(market, call.horizon(market.valuation_date, bond.maturity))
    call.spend(work + (risk_work(market, work) if request.risk else 0))
    price = pricing.price_bond(bond, market)
    risk = pricing.bond_risk(bond, market) if request.risk else None
    return bond_answer(curve.warnings + request.doubts(), price, risk)


@routes.add(
    "POST",
    "/intensity-option/price",
    summary="Price an option on the intensity",
    errors=CURVE_ERRORS,
    examples=examples.INTENSITY_OPTIONS,
)
def price_intensity_option(
    request: IntensityOptionRequest, call: ThisCall
) -> IntensityOptionAnswer:
    """A call or put on the default intensity of a `cir` curve, knocked out by default."""
    curve = find_curve(request.curve, call, "curve")
    market = curve.market
    call.horizon(market.valuation_date, request.expiry, "expiry")
    options = pricing.price_intensity_options(
        market, expiry=market.years_to(request.expiry), strike=request.strike
    )
    return {
        "premium": request.notional
        * (options.call if request.option_type == "call" else options.put),
        "defaultable_discount_factor": options.defaultable_discount_factor,
        "forward_intensity": options.forward_intensity,
        "survival_measure": {"kappa": options.kappa, "theta": options.theta},
        "warnings": advice(
            curve.warnings, doubt_decimal("A strike", request.strike, usual_most=1.0)
        ),
    }
