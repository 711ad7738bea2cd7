"""Shocks whose size differs by tenor: flat beyond the ends, and linear between."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from pricing.arguments import require_number
from pricing.dates.days import add_months
from pricing.dates.tenors import cds_maturity, parse_tenor
from pricing.errors import PricingError, require
from pricing.market.market import Market
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel

_ANCHOR, _ANCHOR_MONTHS = "5Y", 60
_LONGEST_MONTHS = 2400


@dataclass(frozen=True)
class ByTenor:
    months: tuple[float, ...]
    """Rising."""
    sizes: tuple[float, ...]

    def at_months(self, months: Floats) -> Floats:
        return interpolate(np.array(self.months), np.array([self.sizes]), months).ravel()

    def at_days(self, days: Floats, market: Market) -> Floats:
        """At these CDS maturities, as ordinals."""
        return interpolate(maturity_days(self.months, market), np.array([self.sizes]), days).ravel()


Size = float | ByTenor
GivenSize = Size | Mapping[str, float]
"""One number, or one for each tenor: `{"1Y": 0.0005, "5Y": 0.001}`."""


def as_size(given: GivenSize, name: str, *, of_spreads: bool) -> Size:
    if isinstance(given, ByTenor):
        return given
    if not isinstance(given, Mapping):
        require_number(given, name)
        return given
    tenors = tenor_months(given, name, of_spreads=of_spreads)
    for tenor, size in given.items():
        require_number(size, name, tenor)
    return ByTenor(tuple(tenors.values()), tuple(float(given[tenor]) for tenor in tenors))


def tenor_months(tenors: Iterable[str], *path: str, of_spreads: bool) -> dict[str, float]:
    """Each tenor's length, from the shortest up."""
    by_months: dict[float, str] = {}
    for text in tenors:
        try:
            tenor = parse_tenor(str(text))
        except PricingError as error:
            raise PricingError(error.detail, *path, text) from None
        months = tenor.in_months
        if of_spreads and tenor.days:
            raise PricingError(f"{tenor} is no CDS tenor. Write it like 6M or 5Y.", *path, text)
        require(months <= _LONGEST_MONTHS, f"{tenor} is longer than any curve.", *path, text)
        if (other := by_months.setdefault(months, text)) != text:
            raise PricingError(f"{other} and {text} are the same tenor. Keep one.", *path, text)
    require(by_months, 'Give at least one tenor, such as "5Y".', *path)
    return {by_months[months]: months for months in sorted(by_months)}


def maturity_days(months: tuple[float, ...], market: Market) -> Floats:
    """The maturities of CDS with these tenors, as ordinals. A named index has its series'."""
    anchor = market.index.maturity(_ANCHOR) if market.index else _ANCHOR
    day = anchor if isinstance(anchor, date) else cds_maturity(anchor, market.valuation_date)
    return _days_around(day.toordinal(), months)


@lru_cache(maxsize=256)
def _days_around(anchor: int, months: tuple[float, ...]) -> Floats:
    return np.array([add_months(anchor, int(each) - _ANCHOR_MONTHS) for each in months], float)


@kernel
def interpolate(known: Floats, rows: Floats, wanted: Floats) -> Floats:
    """Each row's values, given at `known`, at `wanted`. NaN is skipped, and a row of it gives 0."""
    found = np.zeros((len(rows), len(wanted)))
    for i in range(len(rows)):
        for j in range(len(wanted)):
            left = right = -1
            for k in range(len(known)):
                if not math.isnan(rows[i, k]):
                    if known[k] > wanted[j]:
                        right = k
                        break
                    left = k
            if left >= 0 and right >= 0:
                share = (wanted[j] - known[left]) / (known[right] - known[left])
                found[i, j] = rows[i, left] + share * (rows[i, right] - rows[i, left])
            elif max(left, right) >= 0:
                found[i, j] = rows[i, max(left, right)]
    return found
