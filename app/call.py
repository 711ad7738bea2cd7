"""What a route may use while it answers one request."""

import math
from collections.abc import Sized
from datetime import date

from app.problems import ServiceError, TooLargeError
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.dates.tenors import Maturity, parse_tenor


class OutgrownError(Exception):
    """The request is heavier than the place it runs in allows. It is started again elsewhere."""

    def __init__(self, work: float) -> None:
        self.work = work


class Call:
    def __init__(
        self, settings: Settings, store: CurveStore, *, allowance: float = math.inf
    ) -> None:
        self.settings, self.store = settings, store
        self._allowance, self._work = allowance, 0.0

    def spend(self, work: float) -> None:
        """Declare work, in seconds of one core, before doing it."""
        self._work += work
        if self._work > self.settings.max_work:
            raise ServiceError(
                "too_large",
                f"This request would take about {self._work:,.3g} seconds of computing, and the "
                f"limit is {self.settings.max_work:g} (PRICER_MAX_WORK). Use fewer paths, exercise "
                "dates, trades or scenarios, or split it.",
            )
        if self._work > self._allowance:
            raise OutgrownError(self._work)

    def limit(self, items: Sized | int, setting: str, what: str, *path: str | int) -> None:
        """Refuse more `items` than the named setting allows."""
        count, most = (
            items if isinstance(items, int) else len(items),
            getattr(self.settings, setting),
        )
        if count > most:
            raise TooLargeError(
                f"There are {count:,} {what}; the limit is {most:,} (PRICER_{setting.upper()}).",
                *path,
            )

    def horizon(
        self, today: date, end: Maturity, *path: str | int, start: date | None = None
    ) -> float:
        """About the years from `today` to a date, or a tenor after `start`, within the limit."""
        if isinstance(end, date):
            years = (end - today).days / 366
        else:
            years = ((start - today).days / 366 if start else 0) + parse_tenor(end).months / 12
        if years > self.settings.max_horizon_years:
            raise TooLargeError(
                f"{end} is past the horizon of {self.settings.max_horizon_years} years "
                "(PRICER_MAX_HORIZON_YEARS).",
                *(path or ["maturity" if isinstance(end, date) else "tenor"]),
            )
        return max(years, 0)
