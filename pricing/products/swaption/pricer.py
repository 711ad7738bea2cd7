"""What single-name options are worth."""

from typing import Any

from pricing.exercise.rights import ExerciseModel
from pricing.market.costs import legs_cost
from pricing.market.market import Market
from pricing.models.base import Model
from pricing.products.options.pricer import Inputs, OptionPricer
from pricing.products.swaption.contract import Swaption, SwaptionPrice

_STRIKES_IN_A_STRIP = 1000


class SwaptionPricer(OptionPricer[Swaption]):
    def premium(self, option: Swaption, model: Model, inputs: Inputs) -> float:
        market: Market = inputs[Market]
        if market.default is not None:
            return option.after_default(market, model, recovery=market.default.recovery)
        return option.resolve(market, self.underlyings).premium(model)

    def more_details(self, option: Swaption, price: SwaptionPrice) -> dict[str, Any]:
        details: dict[str, Any] = {"legs": option.legs, "exercise_dates": None}
        if price.hedge is not None:
            details["hedge_forward_cds"], details["hedge_annuity"] = price.hedge
            details["hedge_coupon"] = price.coupon
        if price.exercise_dates and option.exercise is not None:
            best = max(each.european_unit_premium for each in price.exercise_dates)
            details["exercise_dates"] = price.exercise_dates
            details["best_european"] = best
            details["early_exercise_premium"] = price.unit_premium - best
        return details

    @classmethod
    def strikes_priced(cls, option: Swaption) -> int:
        return 1 if option.coupon is None else _STRIKES_IN_A_STRIP

    @classmethod
    def model_cost(cls, option: Swaption, model: Model, market: Market, years: float) -> float:
        if not isinstance(model, ExerciseModel):
            return super().model_cost(option, model, market, years)
        return model.cost(
            dates=option.rough_exercise_count(market, model),
            expiry=max(market.years_to(option.expiry), 0),
            maturity=years,
            legs=legs_cost(market, years),
        )
