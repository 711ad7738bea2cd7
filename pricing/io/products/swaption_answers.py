"""A single-name option's answer, the same for one trade and for a book."""

import pricing
from pricing.errors import Warnings
from pricing.io.products.options_answers import option_answer
from pricing.io.products.swaption import SwaptionAnswer
from pricing.products.options.greeks import Greeks
from pricing.products.swaption.contract import SwaptionPrice


def swaption_answer(
    option: pricing.Swaption, warnings: Warnings, price: SwaptionPrice, greeks: Greeks | None
) -> SwaptionAnswer:
    answer: SwaptionAnswer = {
        **option_answer(price, greeks, warnings),  # type: ignore[typeddict-item]
        "at_the_money_upfront_pct": 100 * price.at_the_money_upfront,
        "legs": option.legs,
    }
    if price.hedge is not None and price.annuity_scale is not None:
        held, annuity = price.hedge
        answer["hedge"] = {"forward_cds": held, "annuity": annuity, "coupon_bp": 1e4 * price.coupon}
        answer["annuity_scale"] = price.annuity_scale
    if price.standard_error is not None:
        answer["standard_error_bp"] = 1e4 * price.standard_error
    if price.exercise_dates and option.exercise is not None:
        best = 1e4 * max(each.european_unit_premium for each in price.exercise_dates)
        answer["best_european_bp"] = best
        answer["early_exercise_premium_bp"] = answer["premium_bp"] - best
        answer["exercise_dates"] = [
            {"date": day, "strike_upfront_pct": 100 * upfront, "european_premium_bp": 1e4 * premium}
            for day, upfront, premium in price.exercise_dates
        ]
    return answer
