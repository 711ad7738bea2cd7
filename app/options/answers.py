"""The steps and the parts of an answer that both kinds of option share."""

import pricing
from app.call import Call
from app.fields import advice
from app.options.schemas import Greeks, ImpliedVolatility, Inverted, OptionAnswer, OptionTerms
from app.store.curves import StoredCurve
from app.units import Notices
from app.work import greeks_work, option_work
from pricing.errors import PremiumOutOfRangeError
from pricing.models.base import Model
from pricing.options import greeks as core
from pricing.options.contract import OptionPrice

AnyOption = pricing.Swaption | pricing.IndexOption
_SEARCH_STEPS = 15


def premium_work(option: AnyOption, model: Model, market: pricing.Market, call: Call) -> float:
    """The cost of one premium. Refuses an option that is past the horizon."""
    years = call.horizon(market.valuation_date, option.maturity, start=option.expiry)
    return option_work(option, model, market, years)


def spend_on_price(
    option: AnyOption, model: Model, market: pricing.Market, call: Call, *, greeks: bool
) -> None:
    work = premium_work(option, model, market, call)
    call.spend(work + (greeks_work(market, work) if greeks else 0))


def option_answer(
    price: OptionPrice, greeks: core.Greeks | None, warnings: Notices
) -> OptionAnswer:
    answer: OptionAnswer = {
        "premium": price.premium,
        "premium_bp": 1e4 * price.unit_premium,
        "present_value": price.present_value,
        "black_equivalent_volatility": price.black_equivalent_volatility,
        "forward_spread_bp": 1e4 * price.forward_spread,
        "risky_annuity": price.risky_annuity,
        "survival_probability": price.survival_probability,
        "discount_factor": price.discount_factor,
        "time_to_expiry": price.time_to_expiry,
        "strike_upfront_pct": 100 * price.strike_upfront + 0.0,
        "front_end_protection": price.front_end_protection,
        "maturity": price.maturity,
        "warnings": advice(warnings, price.warnings, greeks.warnings if greeks else ()),
    }
    if greeks is not None:
        answer["greeks"] = Greeks(
            delta=greeks.delta,
            gamma=greeks.gamma,
            vega=greeks.vega,
            theta=greeks.theta,
            cs01=greeks.cs01,
            ir01=greeks.ir01,
        )
    return answer


def implied_answer(
    terms: OptionTerms, quote: Inverted, option: AnyOption, curve: StoredCurve, call: Call
) -> ImpliedVolatility:
    def model(volatility: float) -> Model:
        return quote.model.to_core(volatility=volatility)

    call.spend(_SEARCH_STEPS * premium_work(option, model(0.5), curve.market, call))
    premium = (
        (quote.premium or 0.0)
        if quote.premium_bp is None
        else quote.premium_bp / 1e4 * option.notional
    )
    try:
        volatility = pricing.implied_volatility(option, curve.market, premium=premium, model=model)
    except PremiumOutOfRangeError as error:
        if error.path == ("premium",) and quote.premium is None:
            error.path = ("premium_bp",)
        raise
    return {"volatility": volatility, "warnings": advice(curve.warnings, terms.doubts())}
