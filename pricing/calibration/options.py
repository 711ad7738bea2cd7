"""Fit a model to option quotes, in terms of Black volatility."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np

from pricing.arguments import as_list_of, require_instance
from pricing.calibration.least_squares import as_fixed, fit_parameters, require_known
from pricing.errors import PricingError, PricingWarning, require, require_within
from pricing.exercise.rights import ExerciseModel
from pricing.market.market import Market
from pricing.models.base import Levels, Model, SpreadModel
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.methods import IndexMethod
from pricing.products.options.contract import Option, Resolved
from pricing.products.options.implied import black_equivalent, black_with, solve_volatility
from pricing.products.options.pricer import OptionPricer
from pricing.products.options.underlyings import Underlyings
from pricing.products.registry import pricer_of

_PREMIUMS_IN_A_FIT = 400
_LEAST_TIME_VALUE = 1e-12
_VOLATILITY_MULTIPLES = 1.1 ** np.arange(-24.0, 16.0)


@dataclass(frozen=True, kw_only=True)
class OptionQuote:
    """An option with either its premium, per unit notional, or its Black volatility."""

    option: Option
    """A `Swaption` or an `IndexOption`."""
    unit_premium: float | None = None
    """Its premium per unit notional."""
    volatility: float | None = None
    """Or its Black volatility, as a decimal."""
    weight: float = 1.0
    """Of its squared error in the fit."""
    quoted_method: IndexMethod | None = None
    """The method that an index volatility is quoted under, if not the option's own."""

    def __post_init__(self) -> None:
        require_instance(self.option, Option, "option", "a Swaption or an IndexOption")


class QuoteFit(NamedTuple):
    """How a model meets one option quote.

    Premiums are per unit notional, and volatilities are Black's, under the option's own method.
    """

    market_premium: float
    """The quote's premium."""
    model_premium: float
    """The fitted model's premium."""
    market_volatility: float
    """The quote's volatility."""
    model_volatility: float | None
    """That of the model's premium. None if no volatility gives it."""


class OptionFit(NamedTuple):
    """What `calibrate_to_options` answers."""

    model: Model
    """The fitted model, ready to price with."""
    parameters: dict[str, float]
    """Its parameters, by name."""
    quotes: list[QuoteFit]
    """The fit at each quote."""
    warnings: tuple[PricingWarning, ...]
    """About the fit, such as a parameter at the edge of its range."""


def calibrate_to_options(
    family: type[Model],
    quotes: Sequence[OptionQuote],
    market: Market,
    *,
    fixed: Mapping[str, float] | None = None,
) -> OptionFit:
    """The model with the least weighted squared error in Black volatility.

    `family` is its class, such as `Sabr`, and `fixed` holds parameters at given values.
    """
    is_family = isinstance(family, type) and issubclass(family, Model)
    require(is_family, "family must be a model's class, such as Sabr.", "family")
    quotes = as_list_of(quotes, OptionQuote, "quotes", "OptionQuote(option=..., volatility=0.5)")
    require(quotes, "Give at least one quote.", "quotes")
    underlyings, targets = Underlyings(), []
    for i, quote in enumerate(quotes):
        try:
            targets.append(_Target(quote, market, underlyings))
        except PricingError as error:
            own = error.path[:1] in (("strike",), ("premium",), ())
            raise (type(error)(error.detail, "quotes", i) if own else error) from None

    cds = targets[0].resolved.underlying
    level = float(np.median([target.volatility for target in targets]))
    fixed = {**family.held_by_default, **as_fixed(fixed)}
    hazard_rate = max(cds.par_spread / cds.loss, 1e-6)
    ranges = family.search_ranges(Levels(level, cds.par_spread, hazard_rate, fixed))
    require_known(fixed, ranges)
    build: Callable[..., Model] = family
    # Let a model that does not suit the contract say so, rather than fit badly.
    trial = build(**{name: each.starts[0] for name, each in ranges.items()} | fixed)
    targets[0].resolved.premium(trial)

    for index, quote in enumerate(quotes):
        require_within(quote.weight, 0, math.inf, "quotes", index, "weight")
    # A quote of no weight is reported, but settles no parameter.
    weighted = [target for target, quote in zip(targets, quotes) if quote.weight]
    weights = np.sqrt([quote.weight for quote in quotes if quote.weight])

    def errors(parameters: dict[str, float]) -> np.ndarray:
        model = build(**parameters)
        return weights * [target.volatility_error(model) for target in weighted]

    fit = fit_parameters(errors, ranges, fixed=fixed, quotes=len(weighted))
    model = build(**fit.parameters)
    warnings = fit.warnings
    if isinstance(model, SpreadModel):
        warnings += model.warnings(cds.par_spread, cds.start)
    elif isinstance(model, ExerciseModel):
        horizon = max(market.years_to(quote.option.maturity_date(market)) for quote in quotes)
        warnings += model.curve_warnings(market.survival, horizon)
    return OptionFit(model, fit.parameters, [target.report(model) for target in targets], warnings)


class _Target:
    """One quote, with a table that turns a premium into a volatility without a search."""

    def __init__(self, quote: OptionQuote, market: Market, underlyings: Underlyings) -> None:
        self.resolved: Resolved = quote.option.resolve(market, underlyings)
        if quote.volatility is not None and quote.unit_premium is None:
            quoted = quote.option
            if quote.quoted_method is not None and isinstance(quoted, IndexOption):
                is_copula = quote.quoted_method == IndexMethod.COPULA
                correlation = quoted.correlation if is_copula else None
                require(
                    not is_copula or correlation is not None,
                    "Volatilities quoted under the copula can be fitted only under it: set method "
                    'to "copula", with its correlation.',
                    "quoted_method",
                )
                quoted = replace(quoted, method=quote.quoted_method, correlation=correlation)
            self.premium = quoted.resolve(market, underlyings).premium(black_with(quote.volatility))
        elif quote.unit_premium is not None and quote.volatility is None:
            self.premium = quote.unit_premium
        else:
            raise PricingError("Give each quote either a volatility or a premium.")
        self.volatility = solve_volatility(self.resolved, self.premium, black_with)
        self.intrinsic = self.resolved.premium(Black(volatility=0.0))
        require(
            self.premium - self.intrinsic > _LEAST_TIME_VALUE,
            "This quote has no time value to speak of, so it says nothing of volatility. "
            "Leave it out.",
        )
        volatilities = self.volatility * _VOLATILITY_MULTIPLES
        premiums = [self.resolved.premium(black_with(each)) for each in volatilities.tolist()]
        self.table = np.maximum.accumulate([self._scale(each) for each in premiums]), volatilities

    def _scale(self, premium: float) -> float:
        """Nearly linear in volatility, near the money and far from it."""
        return float(np.cbrt(np.cbrt(premium - self.intrinsic)))

    def volatility_error(self, model: Model) -> float:
        scaled, (premiums, volatilities) = self._scale(self.resolved.premium(model)), self.table
        beyond = min(scaled - premiums[0], 0) + max(scaled - premiums[-1], 0)
        return float(np.interp(scaled, premiums, volatilities) + beyond) - self.volatility

    def report(self, model: Model) -> QuoteFit:
        premium = self.resolved.premium(model)
        volatility = black_equivalent(self.resolved, model, premium)
        return QuoteFit(self.premium, premium, self.volatility, volatility)


def calibration_cost(family: type[Model], options: Sequence[Option]) -> float:
    """Roughly, in seconds of one core."""
    pricers = (cast(type[OptionPricer[Any]], pricer_of(type(option))) for option in options)
    strikes = (pricer.strikes_priced(option) for pricer, option in zip(pricers, options))
    return _PREMIUMS_IN_A_FIT * sum(map(family.fit_cost, strikes))
