"""Tenors, and the roll rules that turn one into a CDS maturity."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.reading import as_maturity
from pricing.errors import PricingError
from pricing.wording import Text

Maturity = date | str
"""A date, or a tenor such as `"5Y"`."""

TENOR_FIELD = Text("maturity", "tenor")
"""Where a CDS's tenor is given."""
NO_MATURITY = Text("Give the maturity, as a date or a tenor.", "Give tenor or maturity.")

_TENOR = re.compile(r"(?=\d)(?:(\d{1,3})Y)?(?:(\d{1,4})M)?|(\d{1,3})([WD])", re.ASCII)
_SEMI_ANNUAL_ROLL_FROM = date(2015, 12, 20)
ROLL_DAY = 20


class Tenor(NamedTuple):
    """Whole months or, for short money-market instruments, days."""

    months: int = 0
    days: int = 0

    @property
    def in_months(self) -> float:
        return self.months + 12 * self.days / DAYS_PER_YEAR

    def __str__(self) -> str:
        if self.days:
            return f"{self.days}D" if self.days % 7 else f"{self.days // 7}W"
        return f"{self.months}M" if self.months % 12 or not self.months else f"{self.months // 12}Y"


@lru_cache(maxsize=1024)
def parse_tenor(text: str) -> Tenor:
    """Read `5Y`, ` 6m`, `1Y6M` or `2W`."""
    match = _TENOR.fullmatch(text.strip().upper())
    if match is None:
        raise PricingError(f"{text[:20]!r} is not a tenor; write it like 6M or 5Y.", "tenor")
    years, months, count, unit = match.groups()
    if unit:
        return Tenor(days=int(count) * (7 if unit == "W" else 1))
    return Tenor(months=12 * int(years or 0) + int(months or 0))


def cds_maturity(maturity: Maturity, trade_date: date) -> date:
    """The maturity of a CDS traded on `trade_date`. Refuses one that has already matured."""
    if type(maturity) is str and len(maturity) < len("2026-12-18"):
        return _tenor_maturity(maturity, trade_date)  # too short for a date
    if type(maturity) is not date:
        maturity = as_maturity(maturity, "maturity")
    if isinstance(maturity, date):
        if maturity <= trade_date:
            raise PricingError(
                f"The maturity {maturity} must be after the trade date {trade_date}.", "maturity"
            )
        return maturity
    return _tenor_maturity(maturity, trade_date)


@lru_cache(maxsize=4096)  # the same few tenors come up on every curve
def _tenor_maturity(text: str, trade_date: date) -> date:
    try:
        tenor = parse_tenor(text)
    except PricingError as error:
        raise PricingError(error.detail, TENOR_FIELD) from None
    if tenor.days or tenor.months % 3:
        raise PricingError(
            f"{tenor} is not a standard CDS tenor: those are multiples of 3 months. "
            "Give a maturity date instead.",
            TENOR_FIELD,
        )
    year, month = divmod(_zero_tenor_month(trade_date) + tenor.months, 12)
    resolved = date(year, month + 1, ROLL_DAY)
    if resolved <= trade_date:
        raise PricingError(
            f"On {trade_date} the {tenor} contract has already matured ({resolved}). "
            "Leave it out, or use a longer tenor.",
            TENOR_FIELD,
        )
    return resolved


def tenor_label(maturity: date, trade_date: date) -> str:
    """`5Y` if that is the standard tenor with this maturity, otherwise the date."""
    months = 12 * maturity.year + maturity.month - 1 - _zero_tenor_month(trade_date)
    if maturity.day == ROLL_DAY and months >= 0 and months % 3 == 0:
        return str(Tenor(months))
    return maturity.isoformat()


def days_from_roll(day: date) -> int:
    """From the roll date of the day's own quarter: negative before it."""
    return (day - date(day.year, day.month + -day.month % 3, ROLL_DAY)).days


def _zero_tenor_month(trade_date: date) -> int:
    """The month in which the 0M contract matures."""
    month = 12 * trade_date.year + trade_date.month - 1 - (trade_date.day < ROLL_DAY)
    last_roll = month - (month + 1) % 3
    # Since December 2015 maturities roll only in March and September.
    if trade_date >= _SEMI_ANNUAL_ROLL_FROM and last_roll % 6 == 5:
        return last_roll
    return last_roll + 3


@lru_cache(maxsize=4096)  # the same few maturities come up on every curve
def rough_years(today: date, maturity: Maturity | None, start: date | None = None) -> float:
    """From today to a maturity, or to a tenor after `start`, for an estimate of cost."""
    try:
        return (cds_maturity(maturity or "5Y", start or today) - today).days / DAYS_PER_YEAR
    except PricingError:  # it fails at no cost
        return 0.0
