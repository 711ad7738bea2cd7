"""QuantLib's side: its ISDA helpers and engine, set up to match the standard model."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import QuantLib as ql  # noqa: N813
from fastapi import FastAPI, Request

from benchmarks import work
from benchmarks.harness import Run

_CALENDAR, _ACT_360, _ACT_365 = ql.WeekendsOnly(), ql.Actual360(), ql.Actual365Fixed()
_LAST_PERIOD, _QUARTERLY, _RULE = (
    ql.Actual360(True),
    ql.Period(ql.Quarterly),
    ql.DateGeneration.CDS2015,
)
_TODAY = ql.Date.from_date(work.TODAY)
_INDEX = ql.OvernightIndex("", 0, ql.EURCurrency(), _CALENDAR, _ACT_360)
ql.Settings.instance().evaluationDate = _TODAY


def _discount(rates: Mapping[str, float] = work.OIS) -> Any:
    helpers = [
        ql.OISRateHelper(
            2, ql.Period(tenor), rate, _INDEX,
            telescopicValueDates=True, paymentConvention=ql.ModifiedFollowing, endOfMonth=False,
        )
        for tenor, rate in rates.items()
    ]  # fmt: skip
    return ql.YieldTermStructureHandle(ql.PiecewiseLogLinearDiscount(_TODAY, helpers, _ACT_365))


def _survival(spreads: Mapping[str, Any], discount: Any) -> Any:
    helpers = [
        ql.SpreadCdsHelper(
            spread, ql.Period(tenor), 1, _CALENDAR, ql.Quarterly, ql.Following, _RULE, _ACT_360,
            work.RECOVERY, discount, True, True, ql.Date(), _LAST_PERIOD, True,
            ql.CreditDefaultSwap.ISDA,
        )
        for tenor, spread in spreads.items()
    ]  # fmt: skip
    curve = ql.PiecewiseFlatHazardRate(_TODAY, helpers, _ACT_365)
    curve.enableExtrapolation()
    return curve


def _swaps(trades: list[work.Trade], curves: list[Any], discount: Any) -> list[list[Any]]:
    """By curve. Trades share an engine, and a schedule where they can."""
    engines = [
        ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), work.RECOVERY, discount)
        for curve in curves
    ]
    schedules: dict[date, Any] = {}
    swaps: list[list[Any]] = [[] for _ in curves]
    step_in, claim = _TODAY + 1, ql.FaceValueClaim()
    for curve, maturity, coupon, notional, buys in trades:
        if maturity not in schedules:
            schedules[maturity] = ql.Schedule(
                _TODAY, ql.Date.from_date(maturity), _QUARTERLY, _CALENDAR,
                ql.Following, ql.Unadjusted, _RULE, False,
            )  # fmt: skip
        swap = ql.CreditDefaultSwap(
            ql.Protection.Buyer if buys else ql.Protection.Seller, notional, coupon,
            schedules[maturity], ql.Following, _ACT_360, True, True, step_in, claim,
            _LAST_PERIOD, True, _TODAY,
        )  # fmt: skip
        swap.setPricingEngine(engines[curve])
        swaps[curve].append(swap)
    return swaps


def _settled(discount: Any) -> float:
    """QuantLib's value is on the trade date; an upfront is at cash settlement."""
    return float(discount.discount(_CALENDAR.advance(_TODAY, 3, ql.Days)))


def bootstrap() -> Run:
    discount, spreads = _discount(), work.spreads_of(0)
    return lambda: [_survival(spreads, discount).survivalProbability(5.0)]


def book() -> Run:
    trades = work.book()

    def run() -> list[float]:
        discount = _discount()
        curves = [_survival(work.spreads_of(curve), discount) for curve in range(100)]
        settled = _settled(discount)
        return [swap.NPV() / settled for own in _swaps(trades, curves, discount) for swap in own]

    return run


def book_on(hazards: list[list[tuple[date, float]]]) -> list[float]:
    """The book on given curves, so that the engines can be compared apart from the bootstraps."""
    discount, curves = _discount(), []
    for nodes in hazards:
        # One node past the last maturity, since the engine stops protection at a curve's end.
        padded = [(work.TODAY, nodes[0][1]), *nodes, (date(2060, 1, 1), nodes[-1][1])]
        days, rates = [ql.Date.from_date(day) for day, _ in padded], [rate for _, rate in padded]
        curves.append(ql.HazardRateCurve(days, rates, _ACT_365))
    return [
        swap.NPV() / _settled(discount)
        for own in _swaps(work.book(), curves, discount)
        for swap in own
    ]


def cs01_by_quote() -> Run:
    """Each quote is bumped in place, so QuantLib redoes only that curve and its trades."""
    trades = work.book()

    def run() -> list[float]:
        discount, buckets = _discount(), []
        quotes = [
            {t: ql.SimpleQuote(s) for t, s in work.spreads_of(curve).items()}
            for curve in range(100)
        ]
        curves = [
            _survival({t: ql.QuoteHandle(q) for t, q in own.items()}, discount) for own in quotes
        ]
        settled = _settled(discount)
        for own, swaps in zip(quotes, _swaps(trades, curves, discount)):
            base = sum(swap.NPV() for swap in swaps)
            for quote in own.values():
                spread = quote.value()
                quote.setValue(spread + 1e-4)
                buckets.append((sum(swap.NPV() for swap in swaps) - base) / settled)
                quote.setValue(spread)
        return buckets

    return run


def value_at_risk(days: int) -> Run:
    """The first days' profits. Curves and trades are made untimed, and quotes move in place."""
    discount, history = _discount(), work.history(work.VAR_CURVES, work.VAR_DAYS)
    todays = [work.spreads_of(curve) for curve in history]
    quotes = [{tenor: ql.SimpleQuote(spread) for tenor, spread in own.items()} for own in todays]
    curves = [_survival({t: ql.QuoteHandle(q) for t, q in own.items()}, discount) for own in quotes]
    swaps = _swaps(work.book(work.VAR_TRADES, work.VAR_CURVES), curves, discount)
    today = sum(swap.NPV() for own in swaps for swap in own)

    def profit(day: int) -> float:
        for curve, by_tenor in history.items():
            for tenor, past in by_tenor.items():
                quotes[curve][tenor].setValue(todays[curve][tenor] * past[day + 1] / past[day])
        return float(sum(swap.NPV() for own in swaps for swap in own) - today)

    return lambda: [profit(day) for day in range(days)]


bare_app = FastAPI()
"""The least that a service on QuantLib could do: no validation, id, cache, log or metrics."""


@bare_app.get("/ready")
async def ready() -> dict[str, str]:
    return {}


@bare_app.post("/curves/bootstrap")
async def bootstrap_route(request: Request) -> dict[str, Any]:
    curve = await request.json()
    discount = _discount({quote["tenor"]: quote["rate"] for quote in curve["discount"]["quotes"]})
    survival = _survival(
        {q["tenor"]: q["par_spread_bp"] / 1e4 for q in curve["credit"]["quotes"]}, discount
    )
    return {
        "nodes": [{"date": day.ISO(), "hazard_rate": rate} for day, rate in survival.nodes()[1:]]
    }
