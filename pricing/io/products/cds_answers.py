"""A CDS's answer, the same for one trade and for a book."""

from collections.abc import Sequence

import pricing
from pricing.io.context import BuiltCurve
from pricing.io.fields import answer_warnings
from pricing.io.products.cds import Cashflow, CdsAnswer, Cs01Bucket, Risk
from pricing.io.units import coupon_warnings
from pricing.market import risk as core
from pricing.market.bumps import Pillar
from pricing.products.cds.price import CdsPrice


def cds_answer(
    contract: pricing.Cds,
    curve: BuiltCurve,
    price: CdsPrice,
    risk: core.Risk | None,
    with_cashflows: bool,
) -> CdsAnswer:
    clean, accrued, cash, value, points, par, quoted, days, maturity, start, step_in, paid = price
    warnings = curve.warnings + coupon_warnings(1e4 * contract.coupon)
    if risk is not None:
        warnings += risk.warnings
    answer: CdsAnswer = {
        "clean_upfront": clean,
        "accrued": accrued,
        "cash_settlement": cash,
        "present_value": value,
        "clean_price": points,
        "par_spread_bp": None if par is None else 1e4 * par,
        "quoted_spread_bp": None if quoted is None else 1e4 * quoted,
        "accrued_days": days,
        "maturity": maturity,
        "step_in_date": step_in,
        "cash_settlement_date": paid,
        "accrual_start": start,
        "warnings": answer_warnings(warnings) if warnings else [],
    }
    if with_cashflows:
        flows = pricing.cds_cashflows(contract, curve.market)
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
