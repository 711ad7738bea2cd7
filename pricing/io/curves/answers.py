"""A built curve, as answers show it."""

from collections.abc import Sequence
from datetime import date

import pricing
from pricing.io.context import BuiltCurve
from pricing.io.curves.schemas import CurveAnswer, CurvePoint
from pricing.io.fields import answer_warnings
from pricing.io.units import to_bp


def curve_answer(curve: BuiltCurve, *more_warnings: pricing.PricingWarning) -> CurveAnswer:
    market = curve.market
    answer: CurveAnswer = {
        "curve_id": curve.id,
        "valuation_date": market.valuation_date,
        "currency": market.currency,
        "recovery": market.recovery,
        "nodes": curve_points(market, market.node_dates),
        "warnings": answer_warnings(curve.warnings, more_warnings),
    }
    if index := market.index:
        answer["index"] = {
            "name": index.series.name if index.series else None,
            "coupon_bp": to_bp(index.coupon),
            "factor": index.factor,
            "names": index.names,
        }
    return answer


def curve_points(market: pricing.Market, dates: Sequence[date]) -> list[CurvePoint]:
    return [
        {
            "date": point.date,
            "hazard_rate": point.hazard_rate,
            "survival_probability": point.survival_probability,
            "discount_factor": point.discount_factor,
        }
        for point in market.points(dates)
    ]
