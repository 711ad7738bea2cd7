"""The steps and the parts of an answer that both kinds of option share."""

import pricing
from pricing.errors import PremiumOutOfRangeError, Warnings
from pricing.io.context import BuiltCurve, Context
from pricing.io.fields import answer_warnings
from pricing.io.products.options import (
    Greeks,
    ImpliedVolatility,
    Inverted,
    OptionAnswer,
    OptionTerms,
)
from pricing.io.work import greeks_work, option_work
from pricing.models.base import Model
from pricing.products.options import greeks as core
from pricing.products.options.contract import OptionPrice

AnyOption = pricing.Swaption | pricing.IndexOption
_SEARCH_STEPS = 15


def premium_work(
    option: AnyOption, model: Model, market: pricing.Market, context: Context
) -> float:
    """The cost of one premium. Refuses an option that is past the horizon."""
    years = context.horizon(market.valuation_date, option.maturity, start=option.expiry)
    return option_work(option, model, market, years)


def spend_on_price(
    option: AnyOption, model: Model, market: pricing.Market, context: Context, *, greeks: bool
) -> None:
    work = premium_work(option, model, market, context)
    context.spend(work + (greeks_work(market, work) if greeks else 0))


def option_answer(
    price: OptionPrice, greeks: core.Greeks | None, warnings: Warnings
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
        "warnings": answer_warnings(warnings, price.warnings, greeks.warnings if greeks else ()),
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
    terms: OptionTerms, quote: Inverted, option: AnyOption, curve: BuiltCurve, context: Context
) -> ImpliedVolatility:
    def model(volatility: float) -> Model:
        return quote.model.to_core(volatility=volatility)

    context.spend(_SEARCH_STEPS * premium_work(option, model(0.5), curve.market, context))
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
    return {"volatility": volatility, "warnings": answer_warnings(curve.warnings, terms.warnings())}
