"""The ten families, as rules by series.

No rule book could be read. The table rests on a public library's reference data of March 2012
(DRIP), partly confirmed by Markit's notices, ORE's examples, Bloomberg screens and ICE's names of
2021 to 2026. Where those are silent the table has a gap, and the caller is asked.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

Value = TypeVar("Value")

BySeries = Mapping[int, Value | None]
"""Each value holds from its series until the next entry. None is not known."""


@dataclass(frozen=True, kw_only=True, eq=False)
class IndexFamily:
    """The terms that the series of one index share, such as those of CDX.NA.IG."""

    name: str
    """Without a series."""
    currency: str
    """Such as `"USD"`."""
    recovery: float
    """The conventional one, as a decimal."""
    coupons: BySeries[float]
    """By the first series to which each applies."""
    names: BySeries[int]
    """The number of names, in the same way."""
    spellings: str
    """Other ways to write its name, in capitals and without separators."""
    quoted_in: Literal["spread", "price"] = "spread"
    """How the market quotes it: `"spread"` or `"price"`."""
    first_series: int = 3
    """The first that keeps to the rule for maturities."""
    series_offset: int = 1
    """Not public: added to a series to count the half years since March 2003."""
    first_trading_day: int = 20
    """Of the month in which a series starts."""
    series_format: str = "{family} Series {series}"
    """Not public: how a series' name is written."""
    version_format: str = " Version {version}"
    """Not public: how its version is written."""


def in_series(table: BySeries[Value], series: int) -> Value | None:
    return next((table[first] for first in sorted(table, reverse=True) if first <= series), None)


FAMILIES = (
    IndexFamily(
        name="CDX.NA.IG",
        currency="USD",
        recovery=0.4,
        coupons={12: 0.01},
        names={1: 125},
        spellings="CDXIG IG",
        first_series=4,
        series_offset=0,
        series_format="{family}.{series}",
        version_format=".V{version}",
    ),
    IndexFamily(
        name="CDX.NA.HY",
        currency="USD",
        recovery=0.3,
        coupons={10: 0.05},
        names={1: 100},
        spellings="CDXHY HY",
        quoted_in="price",
        series_offset=0,
        first_trading_day=27,
        series_format="{family}.{series}",
        version_format=".V{version}",
    ),
    IndexFamily(
        name="CDX.EM",
        currency="USD",
        recovery=0.25,
        coupons={11: 0.05, 18: None, 41: 0.01},
        names={},  # their number varies, and their weights are unequal
        spellings="EM",
        quoted_in="price",
        first_series=2,
        series_format="{family}.{series}",
        version_format=".V{version}",
    ),
    IndexFamily(
        name="iTraxx Europe",
        currency="EUR",
        recovery=0.4,
        coupons={12: 0.01},
        names={1: 125},
        spellings="ITRAXXEUR ITRAXXMAIN ITRAXXEUROPEMAIN MAIN",
    ),
    IndexFamily(
        name="iTraxx Europe Crossover",
        currency="EUR",
        recovery=0.4,
        coupons={12: 0.05},
        names={12: 50, 15: 40, 16: 50, 21: 60, 22: None, 35: 75},
        spellings="ITRAXXCROSSOVER ITRAXXXOVER ITRAXXEURXOVER ITRAXXEUROPEXOVER CROSSOVER XOVER XO",
    ),
    IndexFamily(
        name="iTraxx Europe Senior Financials",
        currency="EUR",
        recovery=0.4,
        coupons={12: 0.01},
        names={1: 25, 18: None},
        spellings="ITRAXXSENIORFINANCIALS ITRAXXFINSEN ITRAXXSNRFIN SNRFIN",
    ),
    IndexFamily(
        name="iTraxx Europe Sub Financials",
        currency="EUR",
        recovery=0.2,
        coupons={12: 0.01, 16: 0.05, 18: None, 36: 0.01},
        names={1: 25, 18: None},
        spellings="ITRAXXEUROPESUBORDINATEDFINANCIALS ITRAXXSUBFINANCIALS ITRAXXFINSUB "
        "ITRAXXSUBFIN SUBFIN",
    ),
    IndexFamily(
        name="iTraxx Asia ex-Japan IG",
        currency="USD",
        recovery=0.4,
        coupons={12: 0.01},
        names={1: 50, 16: 40},
        spellings="ITRAXXASIAEXJAPAN ITRAXXASIAXJIG ITRAXXEXJPIG",
    ),
    IndexFamily(
        name="iTraxx Japan",
        currency="JPY",
        recovery=0.35,
        coupons={12: 0.01},
        names={1: 50, 18: None},
        spellings="",
    ),
    IndexFamily(
        name="iTraxx Australia",
        currency="USD",
        recovery=0.4,
        coupons={12: 0.01},
        names={1: 25},
        spellings="ITRAXXAUS",
    ),
)
