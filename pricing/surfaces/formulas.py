"""The formula that turns a volatility into a premium, for each way that options are quoted.

Every formula measures strikes in the unit in which the payoff is linear, which is the upfront paid
on exercise. So under each, payer - receiver = discount * (forward - strike), and a payer is convex
in the strike. Values here are premiums divided by that discount.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from pricing.arguments import as_choice, set_fields
from pricing.dates.reading import as_maturity
from pricing.dates.tenors import Maturity, cds_maturity
from pricing.errors import require
from pricing.lazy import lazy
from pricing.legs.annuity_table import annuity_at, break_even_spread, highest_spread
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.market import Market
from pricing.models.black import Black, black_time_value
from pricing.numerics.roots import FOUND, SEARCHING, Search, advance, start_search
from pricing.products.cds.forward import forward_cds
from pricing.products.index_option.checks import no_series_maturity
from pricing.products.index_option.contract import USUAL, IndexOption
from pricing.products.index_option.payoff import curve_forward_upfront
from pricing.products.index_option.pedersen import log_median, time_value_at_median
from pricing.products.options.contract import Option, coupon_needed
from pricing.products.options.implied import HIGHEST_VOLATILITY
from pricing.products.options.strikes import SpreadStrike, Strike
from pricing.products.swaption.european import EuropeanPayoff
from pricing.surfaces.quotes import VolatilityOf

LOWEST_VOLATILITY = 1e-6
_TINY = 1e-300


@dataclass(frozen=True, kw_only=True)
class SurfaceUnderlying:
    """The CDS that the quoted options deliver."""

    maturity: Maturity
    """A date, or a tenor. On a named index, that is the series' tenor."""
    coupon: float | None = None
    """By default an index's own. Without one, a single name's strike becomes its coupon."""
    single_name: bool = False
    """A single name's options are quoted as knocking out on default. An index's never do."""
    legs: Legs = Legs.STANDARD
    """What a default pays, and when."""

    def __post_init__(self) -> None:
        maturity, legs = as_maturity(self.maturity, "maturity"), as_choice(self.legs, Legs, "legs")
        set_fields(self, maturity=maturity, legs=legs)

    @classmethod
    def of(cls, option: Option) -> Self:
        """The underlying of this option."""
        single_name = not isinstance(option, IndexOption)
        return cls(
            maturity=option.maturity,
            coupon=option.coupon,
            single_name=single_name,
            legs=option.legs,
        )

    def on(self, market: Market) -> Self:
        """Not public: these terms, with what a named index gives filled in."""
        index = market.index
        if index is None and self.maturity == USUAL:
            raise no_series_maturity(has_tenor=False)
        if index is None or self.single_name:
            return self
        maturity = index.maturity(None if self.maturity == USUAL else self.maturity)
        return replace(
            self, maturity=maturity, coupon=index.coupon if self.coupon is None else self.coupon
        )

    def formula(self, market: Market, expiry: date, volatility_of: VolatilityOf) -> "Formula":
        """The formula at one expiry, on the curve's own forward."""
        maturity = cds_maturity(self.maturity, expiry)
        cds = forward_cds(market, maturity=maturity, start=expiry, legs=self.legs)
        return self.formula_on(cds, volatility_of)

    def formula_on(self, cds: ForwardCds, volatility_of: VolatilityOf) -> "Formula":
        if self.single_name:
            require(
                volatility_of == VolatilityOf.SPREAD,
                'A single name\'s options take a spread volatility: set volatility_of to "spread".',
                "volatility_of",
            )
            return (
                StrikeAsCoupon(cds, 0.0)
                if self.coupon is None
                else KnockOut(cds, float(self.coupon))
            )
        if self.coupon is None:
            raise coupon_needed("An index's surface")
        formula = Pedersen if volatility_of == VolatilityOf.SPREAD else LognormalPrice
        return formula(cds, float(self.coupon))


@dataclass(frozen=True, eq=False)
class Formula(ABC):
    """One expiry on one curve. By default the spread is lognormal and the strike is an upfront."""

    cds: ForwardCds
    coupon: float
    gap: float = 0.0
    """The forward less the curve's, in the unit of the strikes."""

    @property
    @abstractmethod
    def curve_forward(self) -> float: ...

    @abstractmethod
    def time_value(self, strike: float, volatility: float) -> float: ...

    @property
    def discount(self) -> float:
        return self.cds.discount_factor

    @property
    def upfront_per_unit(self) -> float:
        """The upfront at expiry that one unit of strike stands for."""
        return 1.0

    @property
    def forward_gap(self) -> float:
        """The forward price less the curve's, per unit notional, as an option or a quote has it."""
        return -self.gap * self.upfront_per_unit + 0.0

    @lazy
    def forward(self) -> float:
        return self.curve_forward + self.gap

    @property
    def forward_price(self) -> float | None:
        return 100 * (1 - self.forward)

    @lazy
    def limits(self) -> tuple[float, float]:
        """Strikes and the forward lie between these. No volatility matters outside them."""
        return self.strike_of_spread(0.0), self.strike_of_spread(self._highest_spread)

    def level(self, strike: Strike) -> float:
        """A contract's strike in this formula's unit."""
        if isinstance(strike, SpreadStrike):
            return self.cds.upfront_at(strike.spread, coupon=self.coupon)
        return float(strike.upfront)

    def strike_of_spread(self, spread: float) -> float:
        return (spread - self.coupon) * annuity_at(self.cds.annuity_table, spread)

    def spread_of_strike(self, strike: float) -> float:
        return break_even_spread(self.cds.annuity_table, float(self.coupon), strike)[0]

    def moneyness(self, strike: float) -> float:
        """ln(strike / forward) in spreads, or ln(forward / strike) in prices."""
        return math.log(max(self.spread_of_strike(strike), _TINY) / self._forward_spread)

    def strike_at(self, moneyness: float) -> float:
        return self.strike_of_spread(self._forward_spread * math.exp(moneyness))

    def reaches(self, strike: float) -> bool:
        return self.limits[0] < strike < self.limits[1]

    def intrinsic(self, side: float, strike: float) -> float:
        return max(side * (self.forward - strike), 0.0)

    def value(self, side: float, strike: float, volatility: float) -> float:
        return self.time_value(strike, volatility) + self.intrinsic(side, strike)

    def implied(self, strike: float, time_value: float, guess: float) -> Search:
        """The search for the volatility that gives a time value. Check its `status`."""
        # A time value spans many powers of ten, and its logarithm is far closer to a line.
        wanted = math.log(time_value)
        # Under Black's formula its slope is about this, `deviations` from the money.
        deviations = abs(self.moneyness(strike)) / (guess * self._root_of_time or _TINY)
        slope = (1 + deviations + deviations * deviations) / guess
        search = start_search(guess, slope, LOWEST_VOLATILITY, HIGHEST_VOLATILITY, 0.05, 1e-12)
        while search.status == SEARCHING:
            found = math.log(max(self.time_value(strike, search.x), _TINY))
            search = advance(search, found - wanted)
        return search

    def volatility(self, strike: float, time_value: float, guess: float) -> float | None:
        search = self.implied(strike, time_value, guess)
        return search.x if search.status == FOUND else None

    @lazy
    def _root_of_time(self) -> float:
        return math.sqrt(self.cds.start)

    @lazy
    def _forward_spread(self) -> float:
        return max(self.spread_of_strike(self.forward), _TINY)

    @property
    def _highest_spread(self) -> float:
        return highest_spread(self.cds.annuity_table)


class Pedersen(Formula):
    """An index with a spread volatility."""

    @property
    def curve_forward(self) -> float:
        return curve_forward_upfront(self.cds, self.coupon)

    def time_value(self, strike: float, volatility: float) -> float:
        law = self.cds.annuity_table, self.coupon, self.forward
        deviation = volatility * self._root_of_time
        if (median := self._medians.get(volatility)) is None:
            median = self._medians[volatility] = log_median(*law, deviation)
        return time_value_at_median(*law, strike, deviation, median)

    @lazy
    def _medians(self) -> dict[float, float]:
        """By volatility."""
        return {}


class LognormalPrice(Formula):
    """An index with a price volatility."""

    @property
    def curve_forward(self) -> float:
        return curve_forward_upfront(self.cds, self.coupon)

    @lazy
    def limits(self) -> tuple[float, float]:
        return -math.inf, 1.0

    def time_value(self, strike: float, volatility: float) -> float:
        return black_time_value(1 - self.forward, 1 - strike, volatility * self._root_of_time)

    def moneyness(self, strike: float) -> float:
        return math.log(max(1 - self.forward, _TINY) / max(1 - strike, _TINY))

    def strike_at(self, moneyness: float) -> float:
        return 1 - (1 - self.forward) * math.exp(-moneyness)


class KnockOut(Formula):
    """A single name with a fixed coupon."""

    @property
    def curve_forward(self) -> float:
        return self.cds.at_the_money_upfront(self.coupon)

    @property
    def discount(self) -> float:
        return self.cds.discount_factor * self.cds.survival_probability

    def time_value(self, strike: float, volatility: float) -> float:
        payoff = EuropeanPayoff(underlying=self._moved_cds, coupon=self.coupon, upfront=strike)
        return min(payoff.values(payoff.strip(Black(volatility=volatility)))) / self.discount

    @lazy
    def _moved_cds(self) -> ForwardCds:
        return self.cds.with_upfront_moved(self.gap)


class StrikeAsCoupon(Formula):
    """A single name whose strike becomes the coupon. The payoff is linear in that spread."""

    @property
    def curve_forward(self) -> float:
        return self.cds.par_spread

    @property
    def discount(self) -> float:
        return self.cds.annuity

    @property
    def forward_price(self) -> None:
        return None

    @property
    def upfront_per_unit(self) -> float:
        return self.cds.annuity / (self.cds.discount_factor * self.cds.survival_probability)

    def time_value(self, strike: float, volatility: float) -> float:
        return black_time_value(self.forward, strike, volatility * self._root_of_time)

    def level(self, strike: Strike) -> float:
        if isinstance(strike, SpreadStrike):
            return float(strike.spread)
        raise coupon_needed("An upfront or price strike")

    def strike_of_spread(self, spread: float) -> float:
        return spread

    def spread_of_strike(self, strike: float) -> float:
        return strike

    @property
    def _highest_spread(self) -> float:
        return math.inf
