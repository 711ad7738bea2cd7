"""A bond's answer, the same for one trade and for a book."""

from app.bonds.schemas import BondAnswer
from app.cds.answers import risk_answer
from app.fields import advice
from app.units import Notices
from pricing.bonds import BondPrice
from pricing.market.risk import Risk


def bond_answer(warnings: Notices, price: BondPrice, risk: Risk | None) -> BondAnswer:
    answer: BondAnswer = {
        "clean_price": price.clean_price,
        "dirty_price": price.dirty_price,
        "accrued": price.accrued,
        "present_value": price.present_value,
        "claim": price.claim,
        "warnings": advice(warnings, risk.warnings if risk else ()),
    }
    if risk is not None:
        answer["risk"] = risk_answer(risk)
    return answer
