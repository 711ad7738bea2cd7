"""What reading a request needs from whoever runs it: limits, and somewhere to keep curves."""

import sys
from collections.abc import Sized
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from datetime import date
from typing import NamedTuple

from pricing.dates.tenors import Maturity, parse_tenor
from pricing.errors import Warnings
from pricing.io.problems import TooLargeError
from pricing.market.market import Market

_LONGEST_YEAR_DAYS = 366  # so that a date N years ahead is never past a limit of N years
_LIBRARY_LIMITS = {"max_horizon_years": 200, "max_nesting": 32, "max_unpacked_bytes": 2**32}


class BuiltCurve(NamedTuple):
    id: str
    market: Market
    warnings: Warnings
    size: int
    """An upper estimate of its memory, in bytes."""
    cost: float = 0.0
    """Of building it, which a request pays even when it finds the curve built."""


class Context:
    """The library's context, which keeps nothing and limits next to nothing.

    The service subclasses it with its settings, its job lanes and its curve cache.
    """

    def spend(self, seconds: float) -> None:
        """Declare work, in seconds of one core, before doing it.

        A request declares each stage as a whole: reading its input, then valuing it.
        """

    def most(self, setting: str) -> int:
        """The limit with this name, such as `max_trades`."""
        return _LIBRARY_LIMITS.get(setting, sys.maxsize)

    def setting_note(self, setting: str) -> str:
        """Words to add to an error, which say where the limit can be changed."""
        return ""

    def field_name(self, field: str) -> str:
        """What the caller types to give a field of an import, such as `defaults.currency`."""
        return field

    def executor(self, seconds: float) -> AbstractContextManager[Executor | None]:
        """Where a book with this much work is valued. None is this machine's cores."""
        return nullcontext()

    def cached_curve(self, curve_id: str) -> BuiltCurve | None:
        return None

    def keep_curve(self, curve: BuiltCurve) -> None:
        pass

    def shared_definition(self, curve_id: str) -> object | None:
        """The definition that another replica stored under this id."""
        return None

    def limit(self, items: Sized | int, setting: str, what: str, *path: str | int) -> None:
        """Refuse more `items` than the named setting allows."""
        count, most = items if isinstance(items, int) else len(items), self.most(setting)
        if count > most:
            raise TooLargeError(
                f"There are {count:,} {what}; the limit is {most:,}{self.setting_note(setting)}.",
                *path,
            )

    def horizon(
        self, today: date, end: Maturity, *path: str | int, start: date | None = None
    ) -> float:
        """About the years from `today` to a date, or a tenor after `start`, within the limit."""
        if isinstance(end, date):
            years = (end - today).days / _LONGEST_YEAR_DAYS
        else:
            years_to_start = ((start or today) - today).days / _LONGEST_YEAR_DAYS
            years = years_to_start + parse_tenor(end).months / 12
        most = self.most("max_horizon_years")
        if years > most:
            raise TooLargeError(
                f"{end} is past the horizon of {most} years"
                f"{self.setting_note('max_horizon_years')}.",
                *(path or ["maturity" if isinstance(end, date) else "tenor"]),
            )
        return max(years, 0)
