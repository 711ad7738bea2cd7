"""An option's volatility and forward from a surface, today and after its curve moves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from pricing.errors import PricingError, Warnings, require
from pricing.market.market import Market
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.methods import IndexMethod
from pricing.products.index_option.state import IndexState
from pricing.products.options.contract import Option
from pricing.products.options.surface import Reading, SurfaceCache
from pricing.surfaces.checks import auction_warnings
from pricing.surfaces.expiry_fit import FittedExpiry
from pricing.surfaces.fitted import FittedSurface, fit_surface, is_in_the_surface
from pricing.surfaces.formulas import Formula, SurfaceUnderlying
from pricing.surfaces.quotes import Sticky, SurfaceQuotes, VolatilityOf
from pricing.surfaces.smile import Smile

_METHODS = {
    VolatilityOf.SPREAD: IndexMethod.PEDERSEN,
    VolatilityOf.PRICE: IndexMethod.FORWARD_PRICE,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class SmileReading(Reading):
    fitted: FittedSurface[SurfaceQuotes]
    smile: Smile
    cache: SurfaceCache

    def model_on(self, market: Market) -> Black:
        fitted, option = self.fitted, self.option
        if not self.follows_spreads or market is fitted.market or market.default is not None:
            return Black(volatility=self.volatility)
        maturity = option.maturity_date(market)
        cds = self.cache.underlyings.get(market, option.expiry, maturity, option.legs)
        moved = fitted.underlying.formula_on(cds, fitted.quoted.volatility_of)
        moved = replace(moved, gap=self.smile.formula.gap)
        return Black(volatility=self.at_moneyness(moved.moneyness(_level(option, moved))))

    def at_moneyness(self, moneyness: float) -> float:
        return self.smile.volatility(self.smile.formula.strike_at(moneyness))


def read(surface: SurfaceQuotes, option: Option, market: Market, cache: SurfaceCache) -> Reading:
    option = option.on(market)
    option.maturity_date(market)
    fitted = _fitted(surface, market, SurfaceUnderlying.of(option), cache)
    smile = fitted.smile(option.expiry)
    formula = smile.formula
    terms: dict[str, object] = {"forward_gap": formula.forward_gap}
    if isinstance(option, IndexOption):
        if option.method != IndexMethod.PEDERSEN:  # the default, which may mean that none was given
            require_method(surface.volatility_of, option.method)
        terms["method"] = _METHODS[surface.volatility_of]
    level = _level(option, formula)
    return SmileReading(
        option=replace(option, **terms),  # type: ignore[arg-type]
        volatility=smile.volatility(level),
        expiries=[each.expiry for each in fitted.expiries],
        shares=_shares_of_vega(fitted.weights(option.expiry), formula, level),
        follows_spreads=surface.sticky == Sticky.MONEYNESS,
        warnings=fitted.warnings(option.expiry) + _default_warnings(option, market),
        fitted=fitted,
        smile=smile,
        cache=cache,
    )


def _shares_of_vega(
    weights: Sequence[tuple[FittedExpiry, float]], formula: Formula, level: float
) -> dict[date, float]:
    """The variance is the sum of w v^2 over the expiries, so each moves it in proportion to w v."""
    if len(weights) == 1:
        return {weights[0][0].expiry: 1.0}
    moneyness = formula.moneyness(level)
    slopes = {
        each.expiry: weight * each.smile.volatility(each.formula.strike_at(moneyness))
        for each, weight in weights
    }
    total = sum(slopes.values())
    return {expiry: slope / total for expiry, slope in slopes.items()}


def require_method(volatility_of: VolatilityOf, given: IndexMethod) -> None:
    require(
        given == _METHODS[volatility_of],
        f"The surface's volatility_of is {volatility_of}, which is for the "
        f"{_METHODS[volatility_of]} method, not {given}. Leave method out.",
        "method",
    )


def _fitted(
    surface: SurfaceQuotes, market: Market, underlying: SurfaceUnderlying, cache: SurfaceCache
) -> FittedSurface[SurfaceQuotes]:
    key = surface, market, underlying
    if key not in cache.built:
        try:
            cache.built[key] = fit_surface(surface, market, underlying)
        except PricingError as error:
            cache.built[key] = (
                error.under("model", "surface") if is_in_the_surface(error) else error
            )
    fitted: FittedSurface[SurfaceQuotes] | PricingError = cache.built[key]
    if isinstance(fitted, PricingError):
        raise fitted.under()
    return fitted


def _default_warnings(option: Option, market: Market) -> Warnings:
    """About the option's own constituents. The fit warns of those on the curve."""
    if isinstance(option, IndexOption) and option.constituents:
        return auction_warnings(option.members_on(market))
    return ()


def live_level(level: float, state: IndexState) -> float:
    """The strike of an option traded today that has the same payoff, on the live notional."""
    return (state.struck_factor * level - state.realised_loss) / state.factor


def _level(option: Option, formula: Formula) -> float:
    level = formula.level(option.strike)
    return live_level(level, option.index) if isinstance(option, IndexOption) else level
