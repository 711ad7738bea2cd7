"""The request that shows how a surface fits its quotes, and the answer."""

from datetime import date
from typing import Annotated, Any, Literal, NotRequired

import pricing
from pricing.errors import PricingError, Under
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.lookup import find_curve
from pricing.io.curves.schemas import OnCurve
from pricing.io.fields import Answer, AnswerWarning, AnyCase, Flag, SpreadBp, answer_warnings
from pricing.io.market import RequestMarket
from pricing.io.products.cds import TermAndLegs, TermOrSeries
from pricing.io.products.strikes import Strike, strike_answer
from pricing.io.spreadsheet import write_rows
from pricing.io.surfaces.schemas import Surface
from pricing.io.units import coupon_warnings, from_bp
from pricing.products.index_option.checks import no_series_maturity
from pricing.surfaces.costs import readings_cost
from pricing.surfaces.expiry_fit import ForwardSource
from pricing.surfaces.fitted import is_in_the_surface

_READINGS_OF_A_QUOTE = 3  # its mid, bid and ask


class SurfaceRequest(TermOrSeries, OnCurve):
    surface: Surface
    """The quotes."""
    coupon_bp: SpreadBp | None = None
    """The CDS's fixed coupon, in basis points. For a single name, leave it out if each strike is
    the coupon."""
    kind: Annotated[Literal["index_swaption", "swaption"], AnyCase] = "index_swaption"
    """Of the quoted options. A single name's (`swaption`) are taken to knock out on default."""
    repair: Flag = False
    """Whether to answer the nearest surface that is free of arbitrage in strike. It stays inside
    bid and ask where it can."""

    def check_end(self) -> None:
        if self.kind == "swaption":
            TermAndLegs.check_end(self)
        else:
            super().check_end()

    def underlying(self, curve: BuiltCurve) -> pricing.SurfaceUnderlying:
        maturity, index = self.end, curve.market.index
        coupon = from_bp(self.coupon_bp)
        series = index.series if index and self.kind == "index_swaption" else None
        if series:
            maturity = self.maturity or series.maturity(self.tenor)
            coupon = index.coupon if index and coupon is None else coupon
        elif self.kind == "index_swaption" and self.maturity is None:
            raise no_series_maturity(has_tenor=self.tenor is not None)
        return pricing.SurfaceUnderlying(
            maturity=maturity,
            coupon=coupon,
            single_name=self.kind == "swaption",
            legs=self.legs,
        )


class SurfaceQuoteFit(Answer):
    """The surface at a quote's strike."""

    strike: Strike
    """As quoted."""
    volatility: float
    """Per year, as a decimal."""
    payer_bp: float
    """The premium at that volatility, in basis points of notional."""
    receiver_bp: float
    """The same for the receiver."""
    used: bool
    """False for a quote that was left out, or that only bounds the premium."""
    outside_bid_ask_bp: float
    """The most by which either premium misses its quoted bid and ask, or its one quoted figure."""
    repair_move_bp: float
    """What `repair` added to both premiums."""
    bid_volatility: float | None
    """What the bid implies, on the side that is out of the money if both are quoted. Null for a
    quoted volatility, and for a bid that is missing or has no time value."""
    ask_volatility: float | None
    """The same for the ask."""


class SurfaceExpiryFit(Answer):
    expiry: date
    """As a date."""
    forward_price: float | None
    """Per 100. Null for a single name without a coupon."""
    at_the_money_spread_bp: float
    """The spread strike at which the payer and the receiver are worth the same."""
    forward_gap_bp: float
    """The forward price less the curve's, in cents."""
    forward_from: ForwardSource
    """Whether the forward was `given`, follows from put-call `parity`, or is the `curve`'s."""
    at_the_money_volatility: float
    """Per year, as a decimal."""
    quotes: list[SurfaceQuoteFit]
    """In the order quoted, without any whose strike no spread gives."""


class Arbitrage(Answer):
    kind: pricing.ArbitrageKind
    """A `butterfly` with a negative price; a `payer_spread` or `receiver_spread` with one; a `wing`
    that falls too slowly to reach zero; a miss of put-call `parity` beyond bid and ask; or a
    `calendar` spread with a negative price, at an equal distance from the forward."""
    expiry: date
    """For a calendar spread, the later one."""
    strike: Strike
    """Of the quote at fault."""
    size_bp: float
    """How far that quote's premium must move to end it, in basis points of notional."""


class SurfaceAnswer(Answer):
    surface: Surface
    """Volatilities only, to paste into requests. Each forward is kept as its gap to the curve's, so
    that it follows the market."""
    expiries: list[SurfaceExpiryFit]
    """By date, without any that was left out."""
    arbitrage: list[Arbitrage]
    """In the mid premiums. After a repair, those left: normally only calendar spreads."""
    arbitrage_before_repair: NotRequired[list[Arbitrage]]
    """With `repair`."""
    warnings: list[AnswerWarning]
    """Quotes that were left out, inputs that look mistyped, and a summary of `arbitrage`."""


def answer_surface(request: SurfaceRequest, context: Context) -> dict[str, Any]:
    curve = find_curve(request.curve, context, "curve")
    underlying, market = request.underlying(curve), RequestMarket({}, context)
    with Under("surface"):
        surface, warnings = request.surface.read()
    market.check_horizon(curve, underlying.maturity)
    market.declare_fit(surface, curve, underlying, [], "surface")
    quotes = sum(len(each.quotes) for each in surface.expiries)
    context.spend((_READINGS_OF_A_QUOTE + request.repair) * readings_cost(underlying, quotes))
    try:
        quoted = pricing.fit_surface(surface, curve.market, underlying)
    except PricingError as error:
        raise (error.under("surface") if is_in_the_surface(error) else error) from None
    with Under("surface"):
        fitted = quoted.repaired() if request.repair else quoted
    before = {"arbitrage_before_repair": _arbitrage(quoted.arbitrage)} if request.repair else {}
    return {
        "surface": _surface(fitted.as_volatilities()),
        "expiries": list(map(_expiry, fitted.fits())),
        "arbitrage": _arbitrage(fitted.arbitrage),
        **before,
        "warnings": answer_warnings(
            curve.warnings, coupon_warnings(request.coupon_bp), warnings, fitted.warnings()
        ),
    }


def surface_csv(answer: dict[str, Any]) -> bytes:
    return by_strike_csv(answer, "quotes")


def by_strike_csv(answer: dict[str, Any], strikes: str) -> bytes:
    """A row for each item of every expiry's list of `strikes`. The first has the warnings."""
    rows = []
    for expiry in answer["expiries"]:
        shared = {name: value for name, value in expiry.items() if name != strikes}
        for cell in expiry[strikes]:
            ((form, level),) = cell["strike"].items()
            figures = {name: value for name, value in cell.items() if name != "strike"}
            rows.append({"expiry": expiry["expiry"], f"strike_{form}": level} | figures | shared)
    rows[0]["warnings"] = " ".join(each["detail"] for each in answer["warnings"]) or None
    return write_rows(rows)


def _surface(surface: pricing.Surface) -> dict[str, Any]:
    expiries = [
        {
            "expiry": each.expiry,
            "forward_gap_bp": 1e4 * (each.forward_gap or 0.0),
            "quotes": [
                {"strike": strike_answer(quote.strike), "volatility": quote.volatility}
                for quote in each.quotes
            ],
        }
        for each in surface.expiries
    ]
    return {"volatility_of": surface.volatility_of, "sticky": surface.sticky, "expiries": expiries}


def _expiry(fit: pricing.SurfaceExpiryFit) -> SurfaceExpiryFit:
    return {
        "expiry": fit.expiry,
        "forward_price": fit.forward_price,
        "at_the_money_spread_bp": 1e4 * fit.at_the_money_spread,
        "forward_gap_bp": 1e4 * fit.forward_gap,
        "forward_from": fit.forward_source,
        "at_the_money_volatility": fit.at_the_money_volatility,
        "quotes": [
            {
                "strike": strike_answer(quote.strike),
                "volatility": quote.volatility,
                "payer_bp": 1e4 * quote.payer,
                "receiver_bp": 1e4 * quote.receiver,
                "used": quote.used,
                "outside_bid_ask_bp": 1e4 * quote.outside_bid_ask,
                "repair_move_bp": 1e4 * quote.repair_move,
                "bid_volatility": quote.bid_volatility,
                "ask_volatility": quote.ask_volatility,
            }
            for quote in fit.quotes
        ],
    }


def _arbitrage(found: list[pricing.Arbitrage]) -> list[Arbitrage]:
    return [
        {"kind": kind, "expiry": expiry, "strike": strike_answer(strike), "size_bp": 1e4 * size}
        for kind, expiry, strike, size in found
    ]
