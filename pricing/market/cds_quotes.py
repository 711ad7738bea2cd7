"""CDS quotes, and the standard model's bootstrap of a survival curve from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pricing.curves.curve import Curve, Knots, PiecewiseCurve
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.tenors import Maturity, cds_maturity, tenor_label
from pricing.errors import (
    NegativeHazardError,
    PricingError,
    PricingWarning,
    QuoteUnreachableError,
    require,
    require_finite,
)
from pricing.legs.flat import HIGHEST_HAZARD, fit_last_hazard, spread_of_upfront, upfront_of_spread
from pricing.legs.integrals import STANDARD
from pricing.legs.schedule import END, standard_rows
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel
from pricing.numerics.roots import ABOVE, BELOW, FOUND

BASIS_POINT = 1e-4


@dataclass(frozen=True, kw_only=True, slots=True)
class ParSpread:
    maturity: Maturity
    spread: float


@dataclass(frozen=True, kw_only=True, slots=True)
class QuotedSpread:
    """A spread that stands for an upfront, through the market's flat-curve conversion."""

    maturity: Maturity
    spread: float
    coupon: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Upfront:
    """Clean, as a fraction of notional. Positive: the buyer pays."""

    maturity: Maturity
    upfront: float
    coupon: float


CdsQuote = ParSpread | QuotedSpread | Upfront


class OnNegativeHazard(StrEnum):
    FAIL = "fail"
    FLOOR = "floor"


@dataclass(frozen=True, kw_only=True)
class CdsQuotes:
    quotes: Sequence[CdsQuote]
    on_negative_hazard: OnNegativeHazard = OnNegativeHazard.FAIL


class QuoteTable(NamedTuple):
    """Quotes in order of maturity, as the kernel takes them."""

    today: date
    maturities: tuple[date, ...]
    positions: tuple[int, ...]
    """Where each stands among the quotes as they were given."""
    days: Ints
    terms: Floats
    """A row a quote, with the columns below."""
    floor: bool


KIND, LEVEL, COUPON = range(3)
PAR_SPREAD, QUOTED_SPREAD, UPFRONT = range(3)


def tabulate(credit: CdsQuotes, today: date) -> QuoteTable:
    require(credit.quotes, "Give at least one credit quote.", "quotes")
    rows = []
    for i, quote in enumerate(credit.quotes):
        try:
            rows.append((cds_maturity(quote.maturity, today), i, _terms(quote)))
        except PricingError as error:
            raise error.under("quotes", i) from None
    rows.sort()
    maturities, positions, terms = zip(*rows)
    if len(set(maturities)) < len(maturities):
        day, position = next(row[:2] for before, row in pairwise(rows) if row[0] == before[0])
        raise PricingError(
            f"Two quotes mature on {day} ({tenor_label(day, today)}). Keep one of them.",
            "quotes",
            position,
        )
    days = np.array([day.toordinal() for day in maturities], dtype=np.int64)
    floor = credit.on_negative_hazard == OnNegativeHazard.FLOOR
    return QuoteTable(today, maturities, positions, days, np.array(terms, dtype=float), floor)


def _terms(quote: CdsQuote) -> tuple[int, float, float]:
    if isinstance(quote, ParSpread):
        terms = PAR_SPREAD, quote.spread, quote.spread
    elif isinstance(quote, QuotedSpread):
        terms = QUOTED_SPREAD, quote.spread, quote.coupon
    else:
        terms = UPFRONT, quote.upfront, quote.coupon
    if not (0 <= terms[COUPON] < math.inf and math.isfinite(terms[LEVEL])):
        raise PricingError("Spreads and coupons must be finite and cannot be negative.")
    return terms


def bootstrap(
    table: QuoteTable, *, discount: Curve, recovery: float, holidays: Ints
) -> tuple[PiecewiseCurve, tuple[PricingWarning, ...]]:
    """The hazard rates, constant between maturities, that give each quote its clean upfront."""
    knots, misfits, count = _bootstrap(
        table.today.toordinal(),
        table.days,
        table.terms,
        holidays,
        discount_knots(table, discount),
        1.0 - recovery,
        table.floor,
    )
    warnings = tuple(_explain(table, recovery, *misfit) for misfit in misfits[:count].tolist())
    return PiecewiseCurve(knots), warnings


def discount_knots(table: QuoteTable, discount: Curve) -> Knots:
    last_payment = (table.maturities[-1] - table.today).days + 14
    return discount.knots(last_payment / DAYS_PER_YEAR)


def _explain(
    table: QuoteTable, recovery: float, place: float, status: float, nearest: float
) -> PricingWarning:
    """A warning for a quote that was floored. Any other misfit is refused."""
    i = int(place)
    kind, level, _ = table.terms[i]
    name = f"The {tenor_label(table.maturities[i], table.today)} "
    name += ("par spread", "quoted spread", "upfront")[int(kind)]

    def shown(value: float) -> str:
        if kind == UPFRONT:
            return f"{100 * value:.10g}% (price {100 * (1 - value):.10g})"
        return f"{value / BASIS_POINT:.10g} bp"

    # Round towards the side that fits, so that the figure can be pasted back in.
    tick, rounded = 1e-6, (math.ceil if status == BELOW else math.floor)
    limit = shown(rounded(nearest / tick) * tick) if math.isfinite(nearest) else None
    path = ("quotes", table.positions[i])
    if status == ABOVE:
        cure = f"The highest that would fit is {limit}. " if limit else ""
        raise QuoteUnreachableError(
            f"{name} of {shown(level)} is more than protection can be worth with a recovery of "
            f"{recovery:g}, however soon the name defaults. {cure}Check it, and the recovery.",
            *path,
        )
    if status != BELOW:
        require_finite(math.nan)
    against = "the shorter quotes" if i else "a name that cannot default"
    fault = (
        f"{name} of {shown(level)} is too low beside {against}: it needs a negative hazard rate."
    )
    if table.floor:
        repriced = f", which prices it at {limit}" if limit else ""
        return PricingWarning("hazard_floored", f"{fault} Zero was used{repriced}.")
    cure = f"The lowest that would fit is {limit}. " if limit else ""
    raise NegativeHazardError(
        f'{fault} {cure}Correct the quotes, or set on_negative_hazard to "floor".', *path
    )


@kernel
def _bootstrap(
    today: int, days: Ints, terms: Floats, holidays: Ints, discount: Knots, loss: float, floor: bool
) -> tuple[Knots, Floats, int]:
    """The survival knots, and (place, status, nearest level that fits) of each misfit quote."""
    survival = np.zeros((2, 1))
    misfits, count = np.empty((len(days), 3)), 0
    for i in range(len(days)):
        rows = standard_rows(today, today, days[i], holidays)
        known = survival
        survival = np.empty((2, i + 2))
        for k in range(i + 1):
            survival[0, k], survival[1, k] = known[0, k], known[1, k]
        survival[0, -1] = rows[-1, END]

        kind, level, coupon = terms[i, KIND], terms[i, LEVEL], terms[i, COUPON]
        if kind == QUOTED_SPREAD and i == 0:
            kind, coupon = PAR_SPREAD, level  # the first segment is that quote's flat curve
        upfront = level if kind == UPFRONT else 0.0
        if kind == QUOTED_SPREAD:
            upfront = upfront_of_spread(rows, STANDARD, discount, loss, coupon, level)
            if math.isnan(upfront):
                upfront = HIGHEST_HAZARD if level > 0 else -HIGHEST_HAZARD
        status, protection, annuity = fit_last_hazard(
            rows, STANDARD, discount, survival, loss, coupon, upfront
        )
        if status == FOUND:
            continue

        nearest = protection / annuity if kind == PAR_SPREAD else protection - coupon * annuity
        if kind == QUOTED_SPREAD:
            nearest = spread_of_upfront(rows, STANDARD, discount, loss, coupon, nearest)
        misfits[count, 0], misfits[count, 1], misfits[count, 2] = i, status, nearest
        count += 1
        if not (floor and status == BELOW):
            break
    return survival, misfits, count
