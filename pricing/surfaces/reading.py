"""An option's volatility and forward from a surface, today and after its curve moves."""

from dataclasses import dataclass, replace

from pricing.errors import PricingError
from pricing.market.market import Market
from pricing.models.black import Black
from pricing.products.index_option.contract import IndexMethod, IndexOption
from pricing.products.options.contract import Option
from pricing.products.options.surface import Reading, SurfaceCache
from pricing.surfaces.fitted import FittedSurface, fit_surface
from pricing.surfaces.formulas import Formula, SurfaceUnderlying
from pricing.surfaces.quotes import Sticky, SurfaceQuotes, VolatilityOf
from pricing.surfaces.smile import Smile

METHODS = {VolatilityOf.SPREAD: IndexMethod.PEDERSEN, VolatilityOf.PRICE: IndexMethod.FORWARD_PRICE}


@dataclass(frozen=True, kw_only=True, eq=False)
class SmileReading(Reading):
    fitted: FittedSurface[SurfaceQuotes]
    smile: Smile
    cache: SurfaceCache

    def model_on(self, market: Market) -> Black:
        fitted, option = self.fitted, self.option
        holds = fitted.quoted.sticky == Sticky.STRIKE or market is fitted.market
        if holds or market.default is not None:
            return Black(volatility=self.volatility)
        maturity = option.maturity_date(market)
        cds = self.cache.underlyings.get(market, option.expiry, maturity, option.legs)
        moved = fitted.underlying.formula_on(cds, fitted.quoted.volatility_of)
        moved = replace(moved, gap=self.smile.formula.gap)
        moneyness = moved.moneyness(_level(option, moved))
        return Black(volatility=self.smile.volatility(self.smile.formula.strike_at(moneyness)))


def read(surface: SurfaceQuotes, option: Option, market: Market, cache: SurfaceCache) -> Reading:
    option.maturity_date(market)
    underlying = SurfaceUnderlying(
        maturity=option.maturity,
        coupon=option.coupon,
        single_name=not isinstance(option, IndexOption),
        legs=option.legs,
    )
    fitted = _fitted(surface, market, underlying, cache)
    smile = fitted.smile(option.expiry)
    formula = smile.formula
    terms: dict[str, object] = {"forward_gap": -formula.gap * formula.upfront_per_unit + 0.0}
    if isinstance(option, IndexOption):
        terms["method"] = method_for(surface.volatility_of, option.method)
    return SmileReading(
        option=replace(option, **terms),  # type: ignore[arg-type]
        volatility=smile.volatility(_level(option, formula)),
        expiries=[each.expiry for each in fitted.expiries],
        shares={each.expiry: share for each, share in fitted.weights(option.expiry)},
        warnings=fitted.warnings(option.expiry),
        fitted=fitted,
        smile=smile,
        cache=cache,
    )


def method_for(volatility_of: VolatilityOf, given: IndexMethod) -> IndexMethod:
    """Pedersen's is the default, so it may only mean that no method was given."""
    if given not in (METHODS[volatility_of], IndexMethod.PEDERSEN):
        raise other_method(volatility_of, given)
    return METHODS[volatility_of]


def other_method(volatility_of: VolatilityOf, given: IndexMethod) -> PricingError:
    return PricingError(
        f"The surface's volatility_of is {volatility_of}, which is for the "
        f"{METHODS[volatility_of]} method, not {given}. Leave method out.",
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
            is_in_the_surface = error.path[:1] in (("expiries",), ("volatility_of",))
            cache.built[key] = error.under("model", "surface") if is_in_the_surface else error
    fitted: FittedSurface[SurfaceQuotes] | PricingError = cache.built[key]
    if isinstance(fitted, PricingError):
        raise fitted.under()
    return fitted


def _level(option: Option, formula: Formula) -> float:
    """The strike of an option traded today that has the same payoff, on the live notional."""
    level = formula.level(option.strike)
    if isinstance(option, IndexOption):
        state = option.index
        return (state.struck_factor * level - state.realised_loss) / state.factor
    return level
