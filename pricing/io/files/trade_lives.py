"""The columns of a trade file that say when a trade was done, and at what level.

Blotters hold these for their own reasons, and a trade has a value without them. So a cell that
cannot be read is left out with a warning, unless an amount would change.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any

from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingError, PricingWarning
from pricing.io.files.cells import BadRowError, Column, Row
from pricing.io.files.values import AmbiguousDateError, locate
from pricing.wording import in_request

TRADE_DATE = "trade_date"
TRADED_LEVELS = ("traded_upfront_pct", "traded_price", "traded_spread_bp", "traded_premium_bp")
"""The most exact first. A trade takes only the first that it has."""

LIFE_FIELDS = (*TRADED_LEVELS, "exercise_value", TRADE_DATE)
"""In the order in which they are read, after all the trade's other cells."""


def has_level(trade: dict[str, Any]) -> bool:
    return any(name in trade for name in TRADED_LEVELS)


def can_do_without_date(trade: dict[str, Any], error: Exception, *, is_on_index: bool) -> bool:
    """Whether no amount needs the trade date. A tenor is given its maturity, if that is known."""
    if has_level(trade):
        return False
    if trade["kind"] != "cds" or "tenor" not in trade or "forward_start" in trade or is_on_index:
        return True
    maturities: set[date] = set()
    if isinstance(error, AmbiguousDateError):
        with suppress(PricingError):
            maturities = {cds_maturity(trade["tenor"], day) for day in error.readings}
    if len(maturities) != 1:
        return False
    del trade["tenor"]
    trade["maturity"] = maturities.pop().isoformat()
    return True


class UnreadCells:
    def __init__(self) -> None:
        self._first: dict[Column, str] = {}

    def add(self, row: Row, column: Column, error: BadRowError | PricingError) -> None:
        where = locate(row, column) if isinstance(error, BadRowError) else ""
        self._first.setdefault(column, where + in_request(error.detail))

    def warnings(self) -> Iterator[PricingWarning]:
        for column, first in self._first.items():
            detail = (
                f"The column {column.heading!r} was left unread in some trades, which are valued "
                f"without it. {first}"
            )
            yield PricingWarning("cells_unread", detail)
