"""A CDS's answer, the same for one trade and for a book."""

from collections.abc import Sequence

import pricing
from app.cds.schemas import Cashflow, CdsAnswer, CdsTerms, Cs01Bucket, Risk
from app.fields import advice, in_bp
from app.store.curves import StoredCurve
from app.units import doubt_coupon
from pricing.cds.price import CdsPrice
from pricing.market import risk as core
from pricing.market.bumps import Pillar


def cds_answer(
    terms: CdsTerms, curve: StoredCurve, price: CdsPrice, risk: core.Risk | None
) -> CdsAnswer:
    warnings = curve.warnings + doubt_coupon(terms.coupon_bp) + (risk.warnings if risk else ())
    answer: CdsAnswer = {
        "clean_upfront": price.clean_upfront,
        "accrued": price.accrued,
        "cash_settlement": price.cash_settlement,
        "present_value": price.present_value,
        "clean_price": price.clean_price,
        "par_spread_bp": in_bp(price.par_spread),
        "quoted_spread_bp": in_bp(price.quoted_spread),
        "accrued_days": price.accrued_days,
        "maturity": price.maturity,
        "step_in_date": price.step_in_date,
        "cash_settlement_date": price.cash_settlement_date,
        "accrual_start": price.accrual_start,
        "warnings": advice(warnings) if warnings else [],
    }
    if terms.cashflows:
        flows = pricing.cds_cashflows(terms.to_core(), curve.market)
        answer["cashflows"] = [Cashflow(**flow._asdict()) for flow in flows]  # type: ignore[typeddict-item]
    if risk is not None:
        answer["risk"] = risk_answer(risk)
    return answer


def risk_answer(risk: core.Risk) -> Risk:
    return {
        "cs01": risk.cs01,
        "cs01_buckets": buckets(risk.pillars, risk.cs01_buckets),
        "ir01": risk.ir01,
        "recovery01": risk.recovery01,
        "jump_to_default": risk.jump_to_default,
    }


def buckets(pillars: Sequence[Pillar], figures: Sequence[float | None]) -> list[Cs01Bucket]:
    return [
        {"maturity": maturity, "tenor": tenor, "cs01": cs01}
        for (maturity, tenor), cs01 in zip(pillars, figures)
    ]
