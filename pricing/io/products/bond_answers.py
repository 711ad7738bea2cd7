"""A bond's answer, the same for one trade and for a book."""

from pricing.errors import Warnings
from pricing.io.fields import answer_warnings
from pricing.io.products.bond import BondAnswer
from pricing.io.products.cds_answers import risk_answer
from pricing.market.risk import Risk
from pricing.products.bond.contract import BondPrice


def bond_answer(warnings: Warnings, price: BondPrice, risk: Risk | None) -> BondAnswer:
    answer: BondAnswer = {
        "clean_price": price.clean_price,
        "dirty_price": price.dirty_price,
        "accrued": price.accrued,
        "present_value": price.present_value,
        "claim": price.claim,
        "warnings": answer_warnings(warnings, risk.warnings if risk else ()),
    }
    if risk is not None:
        answer["risk"] = risk_answer(risk)
    return answer
