"""Many CDS as arrays. A book repeats a few sets of dates, so each set is kept once."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date
from functools import lru_cache
from numbers import Real
from operator import attrgetter, mul
from typing import Any, NamedTuple

import numpy as np

from pricing.arguments import as_choice, as_list_of, require_number
from pricing.dates.reading import as_date, as_maturity
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, require
from pricing.legs.integrals import Legs
from pricing.numerics.arrays import Floats, Ints
from pricing.products.cds.contract import SIGNS, AnyCds, Cds, CreditDefaultSwap, Side
from pricing.products.figures import Errors

_ALL_TERMS = attrgetter(*(field.name for field in fields(CreditDefaultSwap)))
_BEYOND_THE_TUPLE = (None,) * (len(fields(CreditDefaultSwap)) - len(Cds._fields))
_LEVELS = ("traded_upfront", "traded_price", "traded_spread")
_STAND_IN = Cds(maturity="5Y", coupon=0.0)

TRADED_UPFRONT, TRADED_SPREAD = range(2)


class LegTerms(NamedTuple):
    """The terms that settle a CDS's two legs, whatever its coupon and size."""

    maturity: Maturity | None
    accrual_start: date | None = None
    legs: Legs = Legs.STANDARD
    forward_start: date | None = None
    fixed_recovery: float | None = None
    trade_date: date | None = None


@dataclass(frozen=True, slots=True, eq=False)
class CdsColumns:
    leg_terms: Sequence[LegTerms]
    """The distinct ones."""
    legs_of_trade: Ints
    """Each trade's index in `leg_terms`."""
    coupons: Floats
    """NaN where it is left to the index."""
    notionals: Floats
    """Negative for a seller."""
    traded: Floats | None = None
    """Indexed [trade, TRADED_UPFRONT or TRADED_SPREAD], with NaN for none; None if none has one."""

    def __len__(self) -> int:
        return len(self.coupons)

    def take(self, rows: Ints) -> "CdsColumns":
        taken = self.legs_of_trade[rows]
        used = np.array(sorted(set(taken.tolist())), np.int64)  # quicker than np.unique on a few
        legs_of_trade = used.searchsorted(taken)
        leg_terms = [self.leg_terms[index] for index in used.tolist()]
        traded = None if self.traded is None else self.traded[rows]
        return CdsColumns(
            leg_terms, legs_of_trade, self.coupons[rows], self.notionals[rows], traded
        )


def cds_columns(contracts: Sequence[AnyCds]) -> tuple[CdsColumns, Errors]:
    """The columns, and the errors of the contracts whose rows only hold a stand-in."""
    try:
        return _read_together(contracts), {}
    except (AttributeError, TypeError, ValueError, LookupError):
        pass  # one of them needs a closer look
    checked, errors = [], {}
    for row, contract in enumerate(as_list_of(contracts, AnyCds, "contracts", 'Cds("5Y", 0.01)')):
        try:
            checked.append(_checked(contract))
        except PricingError as error:
            checked.append(_checked(_STAND_IN))
            errors[row] = error
    return _read_together(checked), errors


def _read_together(contracts: Sequence[AnyCds]) -> CdsColumns:
    if not contracts:
        return CdsColumns([], np.empty(0, np.int64), np.empty(0), np.empty(0))
    count = len(contracts)
    types = set(map(type, contracts))
    if types == {Cds}:
        columns, levels = list(zip(*contracts)), None
    else:
        terms_of = _ALL_TERMS if types == {CreditDefaultSwap} else _all_terms
        columns = list(zip(*map(terms_of, contracts)))
        columns, levels = columns[: -len(_LEVELS)], columns[-len(_LEVELS) :]
    maturities, coupons, notionals, sides, *more_leg_terms = columns
    keys = zip(maturities, *more_leg_terms)
    index_of: dict[tuple[Any, ...], int] = defaultdict(itertools.count().__next__)
    legs_of_trade = np.fromiter(map(index_of.__getitem__, keys), np.int64, count)
    read = CdsColumns(
        list(map(_leg_terms, index_of)),
        legs_of_trade,
        np.fromiter(coupons, float, count),
        np.fromiter(map(mul, notionals, map(SIGNS.__getitem__, sides)), float, count),
        _traded(levels) if levels else None,
    )
    # On a curve's worth of trades, counting is several times as quick as `any`.
    if np.count_nonzero(np.isinf(read.coupons) | ~np.isfinite(read.notionals)):
        raise ValueError("a coupon or a notional is not a finite number")
    return read


def _traded(levels: Sequence[tuple[Any, ...]]) -> Floats | None:
    if all(each.count(None) == len(each) for each in levels):
        return None
    upfronts, prices, spreads = table = np.array(levels, dtype=float)
    if np.isinf(table).any() or (np.isfinite(table).sum(axis=0) > 1).any() or (spreads < 0).any():
        raise ValueError("a traded level cannot be used")
    return np.column_stack([np.where(np.isnan(prices), upfronts, (100 - prices) / 100), spreads])


def _all_terms(contract: AnyCds) -> tuple[Any, ...]:
    return contract + _BEYOND_THE_TUPLE if isinstance(contract, Cds) else _ALL_TERMS(contract)


def _checked(contract: AnyCds) -> CreditDefaultSwap:
    maturity, coupon, notional, side, *rest = _all_terms(contract)
    if coupon is not None and coupon == coupon:  # NaN is a missing cell
        require_number(coupon, "coupon")
    require_number(notional, "notional")
    terms = _leg_terms.__wrapped__((maturity, *rest[: -len(_LEVELS)]))
    given = zip(_LEVELS, rest[-len(_LEVELS) :])
    levels = {name: level for name, level in given if level is not None and level == level}
    for name, level in levels.items():
        require_number(level, name)
        require(len(levels) == 1, f"Give only one of {' and '.join(levels)}.", name)
    require(levels.get("traded_spread", 0) >= 0, "A spread cannot be negative.", "traded_spread")
    return CreditDefaultSwap(
        coupon=coupon,
        notional=notional,
        side=as_choice(side, Side, "side"),
        **terms._asdict(),
        **levels,
    )


@lru_cache(maxsize=4096)  # the same few come up on every curve
def _leg_terms(given: tuple[Any, ...]) -> LegTerms:
    maturity, accrual_start, legs, forward_start, recovery, trade_date = LegTerms(*given)
    require(
        recovery is None or (isinstance(recovery, Real) and 0 <= float(recovery) < 1),
        "fixed_recovery must be a decimal, at least 0 and below 1.",
        "fixed_recovery",
    )
    return LegTerms(
        None if maturity is None else as_maturity(maturity, "maturity"),
        None if accrual_start is None else as_date(accrual_start, "accrual_start"),
        as_choice(legs, Legs, "legs"),
        None if forward_start is None else as_date(forward_start, "forward_start"),
        recovery,
        None if trade_date is None else as_date(trade_date, "trade_date"),
    )
