"""Year fractions between two days."""

from enum import StrEnum

from pricing.dates.days import month_of, month_start
from pricing.numerics.kernels import kernel


class DayCount(StrEnum):
    """How the time between two dates is counted in years."""

    ACT_360 = "ACT/360"
    ACT_365F = "ACT/365F"
    ACT_ACT = "ACT/ACT"
    THIRTY_360 = "30/360"

    @property
    def code(self) -> int:
        """The form that kernels take."""
        return _CODES[self]


_CODES = {day_count: code for code, day_count in enumerate(DayCount)}
_ACT_360, _ACT_365F, _ACT_ACT, _THIRTY_360 = range(4)


@kernel
def year_fraction(start: int, end: int, day_count: int) -> float:
    if day_count == _ACT_360:
        return (end - start) / 360
    if day_count == _ACT_365F:
        return (end - start) / 365
    first, last = month_of(start), month_of(end)
    if day_count == _ACT_ACT:
        return last // 12 - first // 12 + _part_of_year(end, last) - _part_of_year(start, first)
    # The bond basis: a 31st at the end counts as the 30th only if the start is a 30th or 31st.
    start_day = min(start - month_start(first) + 1, 30)
    end_day = end - month_start(last) + 1
    if start_day == 30:
        end_day = min(end_day, 30)
    return (30 * (last - first) + end_day - start_day) / 360


@kernel
def _part_of_year(day: int, month: int) -> float:
    january = month - month % 12
    return (day - month_start(january)) / (month_start(january + 12) - month_start(january))
