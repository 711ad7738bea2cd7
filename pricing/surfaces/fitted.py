"""A surface fitted to one curve: a smile and a forward for every expiry."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Generic, Self, TypeVar

from pricing.arguments import require_instance
from pricing.dates.expiries import as_expiry
from pricing.errors import PricingError, Warnings
from pricing.lazy import lazy
from pricing.market.market import Market
from pricing.products.options.strikes import Strike
from pricing.supervision import checkpoint
from pricing.surfaces import checks
from pricing.surfaces.arbitrage import (
    Arbitrage,
    calendar_violations,
    strike_violations,
)
from pricing.surfaces.expiry_fit import FittedExpiry, fit_expiry
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import SurfaceQuotes
from pricing.surfaces.repair import repaired
from pricing.surfaces.report import SurfaceExpiryFit, as_volatilities, expiry_fit
from pricing.surfaces.smile import NEGLIGIBLE, Smile
from pricing.wording import compose

Quotes = TypeVar("Quotes", bound=SurfaceQuotes)

_WING_DEVIATIONS = (0.5, 1.5, 3.0, 5.0, 8.0)  # beyond the quotes, where a blend is also read
_LEAST_SPACING = 0.01  # of the at-the-money deviation, between the strikes of a new smile


@dataclass(frozen=True, kw_only=True, eq=False)
class FittedSurface(Generic[Quotes]):
    """A surface on one curve, with a smile and a forward for every expiry.

    `fit_surface` makes it.
    """

    quoted: Quotes
    """The surface as it was given."""
    market: Market
    """The curves that it was fitted on."""
    underlying: SurfaceUnderlying
    """The CDS that its options deliver."""
    expiries: Sequence[FittedExpiry]
    """Not public: the smiles by date. Each has at least one volatility."""
    quote_warnings: Warnings
    """About the quotes, such as those that were left out."""

    def volatility(self, expiry: date, strike: Strike) -> float:
        require_instance(strike, Strike, "strike", "a strike, such as PriceStrike(107)")
        smile = self.smile(as_expiry(expiry, "expiry"))
        return smile.volatility(smile.formula.level(strike))

    def smile(self, expiry: date) -> Smile:
        if expiry not in self._smiles:
            self._smiles[expiry] = self._smile_between(expiry)
        return self._smiles[expiry]

    def weights(self, expiry: date) -> list[tuple[FittedExpiry, float]]:
        """The quoted expiries that an expiry is read from, with their shares of its variance.

        Total variance is linear in time between two. Outside them the volatility holds.
        """
        after = bisect_left(self.expiries, expiry, key=lambda fitted: fitted.expiry)
        if after == len(self.expiries):
            return [(self.expiries[-1], 1.0)]
        if after == 0 or self.expiries[after].expiry == expiry:
            return [(self.expiries[after], 1.0)]
        earlier, later = self.expiries[after - 1 : after + 1]
        elapsed = (expiry - earlier.expiry) / (later.expiry - earlier.expiry)
        share = elapsed * later.formula.cds.start / self.market.years_to(expiry)
        return [(earlier, 1 - share), (later, share)]

    @lazy
    def arbitrage(self) -> list[Arbitrage]:
        """Every arbitrage in the mid premiums, by expiry."""
        found = [each for fitted in self.expiries for each in _within_one_expiry(fitted)]
        for earlier, later in pairwise(self.expiries):
            checkpoint()
            found += later.named(calendar_violations(earlier.smile, later.smile))
        return sorted(found, key=lambda each: each.expiry)

    def repaired(self) -> Self:
        """The nearest surface that is free of arbitrage in strike, inside bid and ask if it can."""
        return replace(self, expiries=[fitted.repaired() for fitted in self.expiries])

    def fits(self) -> list[SurfaceExpiryFit]:
        """Each expiry's forward, and how the surface meets each of its quotes."""
        return [expiry_fit(fitted) for fitted in self.expiries]

    def as_volatilities(self) -> Quotes:
        """The same surface as volatilities and forward gaps, which follow the curve."""
        return replace(self.quoted, expiries=[as_volatilities(each) for each in self.expiries])

    def warnings(self, expiry: date | None = None) -> Warnings:
        """The warnings for an option with this expiry, or for the whole surface."""
        if expiry is None:
            return self.quote_warnings + checks.arbitrage_warning(self.arbitrage)
        expiry = as_expiry(expiry, "expiry")
        if expiry not in self._warnings:
            sources = (fitted for fitted, _ in self.weights(expiry))
            found = [each for fitted in sources for each in _within_one_expiry(fitted)]
            self._warnings[expiry] = self.quote_warnings + checks.arbitrage_warning(found)
        return self._warnings[expiry]

    @lazy
    def _warnings(self) -> dict[date, Warnings]:
        return {}

    @lazy
    def _smiles(self) -> dict[date, Smile]:
        return {fitted.expiry: fitted.smile for fitted in self.expiries}

    def _gap(self, expiry: date) -> float:
        """Linear between expiries and from zero today, and held after the last."""
        days = [self.market.valuation_date, *(fitted.expiry for fitted in self.expiries)]
        gaps = [0.0, *(fitted.formula.gap for fitted in self.expiries)]
        after = max(bisect_left(days, expiry), 1)
        if after == len(days):
            return gaps[-1]
        elapsed = (expiry - days[after - 1]) / (days[after] - days[after - 1])
        return gaps[after - 1] + elapsed * (gaps[after] - gaps[after - 1])

    def _smile_between(self, expiry: date) -> Smile:
        formula = self.underlying.formula(self.market, expiry, self.quoted.volatility_of)
        formula = replace(formula, gap=self._gap(expiry))
        sources = self.weights(expiry)
        smiles = [(fitted.smile, weight) for fitted, weight in sources]
        strikes, volatilities = [], []
        for moneyness in _moneyness_to_blend(smiles):
            checkpoint()
            if formula.reaches(strike := formula.strike_at(moneyness)):
                strikes.append(strike)
                volatilities.append(_blend(smiles, moneyness))
        if not strikes or formula.cds.start == 0:
            return Smile(formula, [formula.forward], [_blend(smiles, 0.0)])
        smile = Smile(formula, strikes, volatilities)
        # Blending sound smiles, or holding one for longer, can itself break convexity.
        sound = not any(fitted.strike_arbitrage for fitted, _ in sources)
        return repaired(smile) if sound and strike_violations(smile, NEGLIGIBLE) else smile


def fit_surface(
    surface: Quotes, market: Market, underlying: SurfaceUnderlying
) -> FittedSurface[Quotes]:
    """Turn quotes into forwards and volatilities. Bad quotes are left out, with a warning."""
    require_instance(surface, SurfaceQuotes, "surface", "a Surface")
    require_instance(underlying, SurfaceUnderlying, "underlying", "SurfaceUnderlying.of(option)")
    underlying = underlying.on(market)
    expiries, warnings = [], []
    for index, quoted in sorted(enumerate(surface.expiries), key=lambda pair: pair[1].expiry):
        maturity = underlying.maturity
        if quoted.expiry <= market.valuation_date:
            warnings.append(
                checks.expiry_left_out(quoted.expiry, "it is not after the valuation date")
            )
        elif isinstance(maturity, date) and quoted.expiry >= maturity:
            warnings.append(checks.expiry_left_out(quoted.expiry, f"the CDS matures on {maturity}"))
        else:
            formula = underlying.formula(market, quoted.expiry, surface.volatility_of)
            try:
                fitted = fit_expiry(quoted, formula)
            except PricingError as error:
                raise type(error)(error.detail, "expiries", index) from None
            warnings += fitted.warnings
            if fitted.nodes:
                expiries.append(fitted)
                warnings += (*checks.gap_warnings(fitted), *checks.strike_warnings(fitted))
            else:
                warnings.append(
                    checks.expiry_left_out(quoted.expiry, "no quote gives a volatility")
                )
    if not expiries:
        template = "The surface has no quote that gives a volatility. {first}"
        raise PricingError(compose(template, first=warnings[0].detail), "expiries")
    if market.index is not None and not underlying.single_name:
        warnings += checks.auction_warnings(market.index.members)
    return FittedSurface(
        quoted=surface,
        market=market,
        underlying=underlying,
        expiries=expiries,
        quote_warnings=checks.shortened(warnings),
    )


def is_in_the_surface(error: PricingError) -> bool:
    """Whether an error of `fit_surface` points into the surface, and not at the underlying."""
    return error.path[:1] in (("expiries",), ("volatility_of",))


def _blend(smiles: Sequence[tuple[Smile, float]], moneyness: float) -> float:
    read = [
        (smile.volatility(smile.formula.strike_at(moneyness)), share) for smile, share in smiles
    ]
    if read[0][0] == read[-1][0]:
        return read[0][0]
    return math.sqrt(sum(share * volatility**2 for volatility, share in read))


def _moneyness_to_blend(smiles: Sequence[tuple[Smile, float]]) -> list[float]:
    """The quotes', rising, but no pair so close that the slope between them would be noise."""
    deviation = min(
        min(smile.volatilities) * math.sqrt(smile.formula.cds.start) for smile, _ in smiles
    )
    kept: list[float] = []
    for each in sorted(smile.formula.moneyness(k) for smile, _ in smiles for k in smile.strikes):
        if not kept or each - kept[-1] > _LEAST_SPACING * deviation:
            kept.append(each)
    if len(smiles) == 1:
        return kept
    # A wing drawn from the blend's last two quotes would not meet either expiry's own wing.
    beyond = [deviation * each for each in _WING_DEVIATIONS]
    return [
        *(kept[0] - each for each in reversed(beyond)),
        *kept,
        *(kept[-1] + each for each in beyond),
    ]


def _within_one_expiry(fitted: FittedExpiry) -> list[Arbitrage]:
    return [*fitted.strike_arbitrage, *fitted.parity_arbitrage]
