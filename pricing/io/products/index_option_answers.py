"""An index option's terms in the core and its answer, the same for one trade and for a book."""

from collections.abc import Mapping
from typing import Any

import pricing
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.lookup import find_curve, read_credit
from pricing.io.problems import Under
from pricing.io.products.index_option import (
    Constituent,
    IndexSwaptionAnswer,
    IndexTerms,
)
from pricing.io.products.options_answers import option_answer
from pricing.io.work import curve_work
from pricing.market.shifts import with_credit, with_recovery
from pricing.products.index_option.contract import IndexOptionPrice
from pricing.products.options.greeks import Greeks

Labelled = Mapping[str, BuiltCurve | PricingError]


def index_terms(
    terms: IndexTerms, index: BuiltCurve, context: Context, labelled: Labelled | None = None
) -> tuple[dict[str, Any], Warnings]:
    """The fields of an `IndexOption` beyond any option's, and warnings about its names."""
    given, state = terms.constituents or [], terms.index
    count = state.names or len(given) or pricing.IndexState.names
    context.limit(given, "max_names", "names", "constituents")
    context.limit(count, "max_names", "names", "index", "names")
    require(
        not given or count == len(given),
        f"index.names is {count}, but {len(given)} constituents are given. Leave names out.",
        "index",
        "names",
    )
    names, warnings = [], []
    for i, each in enumerate(given):
        with Under("constituents", i):
            market, doubts = _market_of(each, index, context, labelled or {})
        known_as = [name for name in (each.name, each.curve) if isinstance(name, str)]
        names.append(pricing.Constituent(market=market, weight=each.weight, names=known_as))
        warnings += [
            PricingWarning(code, f"Constituent {each.name or i}: {detail}")
            for code, detail in doubts
        ]
    with Under("index"):
        resolved = pricing.IndexState(
            names=count,
            factor=state.factor,
            factor_at_trade=state.factor_at_trade,
            realised_loss=state.realised_loss_pct / 100,
        )
    fields = {
        "method": terms.method,
        "index": resolved,
        "forward_price": terms.forward_price,
        "correlation": terms.correlation,
        "constituents": names,
    }
    return fields, tuple(warnings)


def _market_of(
    name: Constituent, index: BuiltCurve, context: Context, labelled: Labelled
) -> tuple[pricing.Market, Warnings]:
    if name.credit is not None:
        credit, nodes, years = read_credit(name.credit, index.market.valuation_date, context)
        context.spend(
            curve_work(discount=index.market.rates, credit=credit, nodes=nodes, years=years)
        )
        market = with_credit(index.market, credit, recovery=name.recovery)
        return market, name.credit.warnings() + market.warnings
    curve = labelled.get(name.curve) if isinstance(name.curve, str) else None
    if isinstance(curve, PricingError):
        raise PricingError(f"The curve {name.curve!r} did not build. {curve.detail}", "curve")
    curve = curve or find_curve(name.curve or "", context, "curve")
    if name.recovery is None or name.recovery == curve.market.recovery:
        return curve.market, curve.warnings
    try:
        return with_recovery(curve.market, name.recovery), curve.warnings
    except PricingError as error:  # a cached curve's quotes may be in another caller's order
        raise type(error)(error.detail, "recovery") from None


def index_answer(
    option: pricing.IndexOption, warnings: Warnings, price: IndexOptionPrice, greeks: Greeks | None
) -> IndexSwaptionAnswer:
    of_price = option.method == pricing.IndexMethod.FORWARD_PRICE
    answer: IndexSwaptionAnswer = {
        **option_answer(price, greeks, warnings),  # type: ignore[typeddict-item]
        "forward_price": price.forward_price,
        "adjusted_forward_spread_bp": 1e4 * price.adjusted_forward_spread,
        "volatility_of": "price" if of_price else "spread",
    }
    if price.default_count_probabilities is not None:
        answer["default_count_probabilities"] = list(price.default_count_probabilities)
        if greeks is not None:
            answer["greeks"]["correlation01"] = greeks.correlation01
            answer["greeks"]["one_default"] = greeks.one_default
    if pool := price.pool:
        answer["intrinsic_spread_bp"] = 1e4 * pool.intrinsic_spread
        answer["basis_bp"] = 1e4 * pool.basis
        answer["hazard_scale"] = pool.hazard_scale
        answer["scaled_spread_bp"] = 1e4 * pool.scaled_spread
    return answer
