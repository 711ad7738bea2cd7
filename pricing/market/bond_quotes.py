"""Default densities implied by bond prices (Hull and White, 2000)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import cast

import numpy as np

from pricing.arguments import as_choice, as_list_of, as_number, set_fields
from pricing.curves.curve import Curve, Curves
from pricing.curves.density import DensityCurve
from pricing.curves.inputs import SAMPLED_DAILY, CreditInput, Identity, Survival
from pricing.dates.days import DAYS_PER_YEAR
from pricing.errors import (
    NegativeHazardError,
    PricingError,
    QuoteUnreachableError,
    require,
    require_finite,
)
from pricing.legs.bond import BondFlows, BondTerms, Claim
from pricing.market.points import years_between
from pricing.numerics.arrays import Ints
from pricing.numerics.roots import find_root
from pricing.supervision import MICROSECOND, checkpoint

_LEAST_SURVIVING_SHARE = 1e-6
_FITS = 1e-12
_COST_OF_A_BOND_YEAR = 325 * MICROSECOND


@dataclass(frozen=True, kw_only=True)
class BondQuote(BondTerms):
    """A bond and its market price."""

    clean_price: float
    """Per 100."""


@dataclass(frozen=True, kw_only=True)
class BondQuotes(CreditInput):
    """A credit curve implied by the prices of one issuer's bonds (Hull and White 2000)."""

    bonds: Sequence[BondQuote]
    """One bond for each maturity."""
    claim: Claim = Claim.FACE_PLUS_ACCRUED
    """What a bondholder recovers a share of."""

    def __post_init__(self) -> None:
        bond = 'BondQuote(maturity="2031-11-15", coupon_rate=0.05, clean_price=101)'
        set_fields(self, bonds=as_list_of(self.bonds, BondQuote, "bonds", bond))

    @property
    def size(self) -> int:
        return len(self.bonds)

    @property
    def extra_knots(self) -> float:
        return SAMPLED_DAILY

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        require(self.bonds, "Give at least one bond.", "bonds")
        priced = []
        for i, bond in enumerate(self.bonds):
            try:
                flows = bond.flows(valuation_date)
            except PricingError as error:
                raise error.under("bonds", i) from None
            name = f"The {100 * bond.coupon_rate:g}% bond of {bond.maturity}"
            price = as_number(bond.clean_price, "bonds", i, "clean_price")
            priced.append((name, flows, price / 100 + flows.accrued))
        claim = as_choice(self.claim, Claim, "claim")
        curve = imply_densities(priced, discount=discount, recovery=recovery, claim=claim)
        maturities = tuple(sorted(bond.maturity for bond in self.bonds))
        return Survival(curve, maturities, bond_claim=claim)

    def fit_cost(self, valuation_date: date, knots_a_period: float) -> float:
        last = max((bond.maturity for bond in self.bonds), default=valuation_date)
        return _COST_OF_A_BOND_YEAR * self.size * max(years_between(valuation_date, last), 0)

    def rolled(self, valuation_date: date, day: date, built: Curve) -> CreditInput:
        """If the prices were held, the lost pull to par would pass for a move in spreads."""
        return _HeldDensities(cast(DensityCurve, built), valuation_date)

    def identity(self) -> Identity:
        bonds = [
            (
                bond.maturity.toordinal(),
                bond.coupon_rate + 0.0,
                bond.frequency,
                str(bond.day_count),
                bond.clean_price,
            )
            for bond in self.bonds
        ]
        return "bonds", str(self.claim), sorted(bonds)


@dataclass(frozen=True, eq=False)
class _HeldDensities(CreditInput):
    """An earlier day's curve, given that the name has survived since."""

    curve: DensityCurve
    start: date

    @property
    def extra_knots(self) -> float:
        return SAMPLED_DAILY

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        curve = self.curve.after(years_between(self.start, valuation_date))
        days = np.rint(DAYS_PER_YEAR * curve.breaks).tolist()
        return Survival(curve, tuple(valuation_date + timedelta(each) for each in days))

    def identity(self) -> Identity:
        raise PricingError("A curve on which time has passed has no id.")


def imply_densities(
    bonds: Sequence[tuple[str, BondFlows, float]], *, discount: Curve, recovery: float, claim: Claim
) -> DensityCurve:
    """The curve on which each (name, flows, dirty price per unit) reprices."""
    order = sorted(range(len(bonds)), key=lambda i: bonds[i][1].maturity)
    for before, i in pairwise(order):
        require(
            bonds[i][1].maturity > bonds[before][1].maturity,
            f"{bonds[i][0]} matures with another bond. Keep one of them.",
            "bonds",
            i,
        )

    def extended(curve: DensityCurve, maturity: float, share: float) -> DensityCurve:
        """`curve`, with this share of its survivors still alive at a new last node."""
        return DensityCurve(
            times=np.append(curve.times, maturity),
            survival=np.append(curve.survival, share * curve.survival[-1]),
        )

    def excess(curve: DensityCurve, flows: BondFlows, price: float, share: float) -> float:
        survival = extended(curve, flows.maturity, share)
        curves = Curves(discount=discount, survival=survival, recovery=recovery)
        return flows.dirty_price(curves, claim) - price

    curve = DensityCurve(times=np.zeros(1), survival=np.ones(1))
    for i in order:
        checkpoint()
        name, flows, price = bonds[i]
        miss = partial(excess, curve, flows, price)
        at_best, at_worst = miss(1.0), miss(_LEAST_SURVIVING_SHARE)
        require_finite(at_best, at_worst)
        if min(at_best, at_worst) > _FITS or max(at_best, at_worst) < -_FITS:
            raise _unfitted_bond(name, price - flows.accrued, at_best, at_worst).under("bonds", i)
        # Default helps a bond that is worth less than its recovery, so the slope has either sign.
        sign = math.copysign(1, at_best - at_worst)
        search = find_root(
            lambda share: sign * miss(share),  # noqa: B023 - used within this turn of the loop
            guess=1.0,
            low=_LEAST_SURVIVING_SHARE,
            high=1.0,
            unit=0.1,
            close_enough=_FITS / 100,
        )
        curve = extended(curve, flows.maturity, search.x)
    return curve


def _unfitted_bond(name: str, clean: float, at_best: float, at_worst: float) -> PricingError:
    low, high = sorted(100 * (clean + miss) for miss in (at_best, at_worst))
    fits = (
        f"Clean prices from {math.ceil(low * 1e4) / 1e4:.4f} to {math.floor(high * 1e4) / 1e4:.4f}"
    )
    if abs(at_best) < abs(at_worst):
        return NegativeHazardError(
            f"{name} at {100 * clean:g} implies a negative default density, given the discount "
            f"curve and any shorter bonds. {fits} would fit."
        )
    return QuoteUnreachableError(
        f"{name} at {100 * clean:g} implies a default probability above one. {fits} would fit; "
        "check the price and the recovery."
    )
