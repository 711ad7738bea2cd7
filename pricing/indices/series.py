"""One series of an index: its terms and its dates."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from pricing.arguments import require_instance
from pricing.dates.calendars import NO_HOLIDAYS
from pricing.dates.days import following
from pricing.dates.reading import as_date
from pricing.dates.tenors import ROLL_DAY, TENOR_FIELD, Tenor, parse_tenor, tenor_label
from pricing.errors import PricingError, require
from pricing.indices.families import FAMILIES, IndexFamily, in_series
from pricing.indices.spellings import read_index_name
from pricing.wording import Text, compose

MAIN_TENORS = ("3Y", "5Y", "7Y", "10Y")
USUAL_TENOR = "5Y"

_FIRST_YEAR = 2003
_LAST_SERIES = 500
_FIRST_REGULAR_START = date(2009, 9, 20)
_LATE_START = date(2014, 9, 20)  # this roll was put off, into October
_LATE_START_OVER = date(2014, 11, 1)


@dataclass(frozen=True, kw_only=True)
class IndexSeries:
    """One series of an index.

    A coupon, a number of names or a start date that the catalogue does not know is None.
    """

    family: IndexFamily
    """The index that it is a series of."""
    series: int
    """Its number."""
    version: int = 1
    """It rises with each default."""
    tenor: str = USUAL_TENOR
    """Of a trade that gives neither a tenor nor a maturity."""

    @property
    def name(self) -> str:
        """Its full name."""
        name = self.family.series_format.format(family=self.family.name, series=self.series)
        return name + (self.version > 1) * self.family.version_format.format(version=self.version)

    @property
    def currency(self) -> str:
        """Such as `"USD"`."""
        return self.family.currency

    @property
    def recovery(self) -> float:
        """The conventional one, as a decimal."""
        return self.family.recovery

    @property
    def coupon(self) -> float | None:
        """Per year, as a decimal."""
        return in_series(self.family.coupons, self.series)

    @property
    def names(self) -> int | None:
        """The number of names before any default."""
        return in_series(self.family.names, self.series)

    @property
    def roll_date(self) -> date:
        """The 20th of March or September from which it runs, business day or not."""
        years, is_september = divmod(self.series + self.family.series_offset, 2)
        return date(_FIRST_YEAR + years, 9 if is_september else 3, ROLL_DAY)

    @property
    def start_date(self) -> date | None:
        """The business day on which it starts. A high-yield series first trades a week later."""
        roll = self.roll_date
        return _business_day(roll) if _FIRST_REGULAR_START <= roll != _LATE_START else None

    def maturity(self, tenor: str | None = None) -> date:
        """The maturity of one of its tenors."""
        months, days = parse_tenor(str(tenor or self.tenor))
        require(
            months and not days and months % 12 == 0,
            f"{self.name} has no {tenor} tenor: an index's are whole years, such as 5Y. Give a "
            "maturity date instead.",
            TENOR_FIELD,
        )
        roll = self.roll_date
        return date(roll.year + months // 12, roll.month + 3, ROLL_DAY)


def latest_version(label: str, series: Mapping[str, IndexSeries]) -> str:
    """A label that names a series and no version stands for the latest one with its tenor.

    `series` are by label. Any other label stands for itself.
    """
    own = series.get(label)
    name = read_index_name(label) if own else None
    if own is None or name is None or name.version is not None:
        return label
    versions = {
        other: each.version
        for other, each in series.items()
        if each.series == own.series and each.tenor == own.tenor and each.family == own.family
    }
    latest = max(versions, key=versions.__getitem__)
    return latest if versions[latest] > own.version else label


def tenor_of(maturity: date, trade_date: date, series: IndexSeries | None) -> str:
    """The tenor with this maturity, or else the date. A series' tenors count from its start."""
    if series is None:
        return tenor_label(maturity, trade_date)
    first = series.maturity("1Y")
    months = 12 * (maturity.year - first.year + 1) + maturity.month - first.month
    is_standard = maturity.day == ROLL_DAY and months > 0 and months % 3 == 0
    return str(Tenor(months)) if is_standard else maturity.isoformat()


def index_series(name: str, *, on: date | None = None) -> IndexSeries:
    """The series with this name. If it has no series number, the one on the run `on` that day."""
    require_instance(name, str, "name", 'text, such as "CDX.NA.IG.47"')
    read = read_index_name(name)
    if read is None:
        families = ", ".join(family.name for family in FAMILIES)
        raise PricingError(
            f"{name[:60]!r} is not an index in the catalogue. Write it like CDX.NA.IG.47 or iTraxx "
            f"Europe Series 46. The families are {families}. For another index, leave the name "
            "out, and give maturities and coupons in full.",
            "name",
        )
    family = read.family
    number = _on_the_run(family, on) if read.series is None else read.series
    require(
        family.first_series <= number <= _LAST_SERIES,
        f"The dates of {family.name} are known from series {family.first_series} to "
        f"{_LAST_SERIES}, not for {number}. Leave the name out, and give maturities in full.",
        "name",
    )
    return IndexSeries(
        family=family, series=number, version=read.version or 1, tenor=read.tenor or USUAL_TENOR
    )


def _on_the_run(family: IndexFamily, on: date | None) -> int:
    field = Text("on", "date")
    if on is None:
        template = (
            "Give the series of {name}, or give {field} for the one that was then on the run."
        )
        raise PricingError(compose(template, name=family.name, field=field), field)
    day = as_date(on, field)
    require(
        day >= _FIRST_REGULAR_START and not _LATE_START <= day < _LATE_START_OVER,
        f"Which series of {family.name} was on the run on {day} is not known. Give its number.",
        "name",
    )
    half_years = 2 * (day.year - _FIRST_YEAR) - 1
    for month in (3, 9):
        half_years += day >= _business_day(date(day.year, month, family.first_trading_day))
    return half_years - family.series_offset


def _business_day(day: date) -> date:
    return date.fromordinal(following(day.toordinal(), NO_HOLIDAYS))
