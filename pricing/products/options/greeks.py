"""An option's sensitivities, each by repricing, so they hold for every model and method.

A simulation reuses its seed, so every repricing sees the same random numbers.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning, require, require_finite
from pricing.market.bumps import Bump, Bumps, left_out
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.market import Market
from pricing.market.shifts import a_day_later, as_quoted, with_rates_moved
from pricing.models.base import Model, SpreadModel
from pricing.products.cds.contract import Cds
from pricing.products.cds.price import clean_upfronts
from pricing.products.options.contract import Option, Underlyings
from pricing.supervision import checkpoint

VOLATILITY_POINT = 0.01
_LEAST_HEDGE_CS01 = 1e-12


class Greeks(NamedTuple):
    """Amounts, for the position. A figure that cannot be measured is None, with a warning."""

    delta: float | None
    """The notional of bought protection, spot and to the same maturity, with the same cs01."""
    gamma: float | None
    """The change in delta for +10 bp on every credit quote."""
    vega: float | None
    """For one point more of volatility."""
    theta: float | None
    """For one calendar day, with the same quotes."""
    cs01: float | None
    ir01: float | None
    correlation01: float | None = None
    one_default: float | None = None
    warnings: tuple[PricingWarning, ...] = ()


class Repricer:
    """One position's value on its market and on moved ones."""

    def __init__(
        self, option: Option, model: Model, bumps: Bumps, underlyings: Underlyings
    ) -> None:
        self.option, self.model, self.bumps = option, model, bumps
        self.underlyings = underlyings
        self.warnings: list[PricingWarning] = []
        self._values: dict[Market, float] = {}

    def greeks(self) -> Greeks:
        base, spreads, rates = self.bumps.base, self.bumps.spreads, self.bumps.rates
        move_rates = partial(_as_quoted_with_rates_moved, change=rates.direction * BASIS_POINT)
        return Greeks(
            delta=self.figure("delta", self._delta, base, spreads),
            gamma=self.figure("gamma", self._gamma),
            vega=self.figure("vega", self._vega),
            theta=self.figure("theta", self._theta),
            cs01=self.figure("cs01", self._change, base, spreads),
            ir01=self.figure("ir01", self._change, base, rates, move_rates),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def cs01_buckets(self) -> list[float | None]:
        base = self.bumps.base
        return [self.figure("cs01", self._change, base, bump) for bump in self.bumps.each_spread]

    def figure(self, name: str, measure: Callable[..., float], *arguments: object) -> float | None:
        try:
            value = measure(*arguments)
            require_finite(value)
        except _UnbuildableError:
            return None
        except PricingError as error:
            self.warnings.append(left_out(name, error))
            return None
        return value + 0.0

    def value(self, market: Market, move: Callable[[Market], Market] | None = None) -> float:
        if market not in self._values:
            option = self.option.following(self.bumps.market, market, move)
            self._values[market] = self.value_of(option, market, self.model)
        return self._values[market]

    def value_of(self, option: Option, market: Market, model: Model) -> float:
        checkpoint()
        return option.signed_notional * option.resolve(market, self.underlyings).premium(model)

    def remember(self, value: float) -> None:
        """Take the value on the unmoved market from a pricing already done."""
        self._values[self.bumps.market] = value

    def more_volatile(self, change: float) -> Model:
        resolved = self.option.resolve(self.bumps.market, self.underlyings)
        model = resolved.bound(self.model) if isinstance(self.model, SpreadModel) else self.model
        cds = resolved.underlying
        return model.with_volatility_moved(change, forward=cds.par_spread, expiry=cds.start)

    def _built(self, bump: Bump) -> Market:
        self.warnings += bump.warnings
        if bump.market is None:
            raise _UnbuildableError
        return bump.market

    def _change(
        self, start: Market, bump: Bump, move: Callable[[Market], Market] | None = None
    ) -> float:
        return bump.direction * (self.value(self._built(bump), move) - self.value(start))

    def _delta(self, start: Market, bump: Bump) -> float:
        maturity = self.option.maturity_date(start)
        hedge = [Cds(maturity=maturity, coupon=self.option.running_coupon, notional=1.0)]
        moved = clean_upfronts(hedge, self._built(bump)) - clean_upfronts(hedge, start)
        require(abs(moved[0]) > _LEAST_HEDGE_CS01, "The underlying CDS does not move with spreads.")
        return self._change(start, bump) / (bump.direction * float(moved[0]))

    def _gamma(self) -> float:
        wide, wide_bump = self.bumps.wider
        here = self._delta(self.bumps.base, self.bumps.spreads)
        return wide.direction * (self._delta(self._built(wide), wide_bump) - here)

    def _vega(self) -> float:
        market, model = self.bumps.market, self.more_volatile(VOLATILITY_POINT)
        return self.value_of(self.option, market, model) - self.value(market)

    def _theta(self) -> float:
        return self._change(self.bumps.market, self.bumps.tomorrow, a_day_later)


class _UnbuildableError(Exception):
    """A bump has no market. Its own warning says why."""


def _as_quoted_with_rates_moved(market: Market, *, change: float) -> Market:
    return with_rates_moved(as_quoted(market), change)
