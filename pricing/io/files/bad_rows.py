"""The errors of a file's rows, with those that repeat summed up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingError
from pricing.io.files.cells import BadRowError, Row
from pricing.io.files.schemas import RowError
from pricing.io.files.values import row_error
from pricing.io.problems import TooLargeError
from pricing.wording import in_request

_MOST_OF_A_CAUSE = 10
_SETTLING_FIELDS = ("rate_unit", "date_order", "decimal_mark", "encoding")


class BadRow(NamedTuple):
    row: int
    error: BadRowError
    day: date | None = None
    """That of its quotes, if it could be read."""


def summed_up(bad_rows: Iterable[BadRow]) -> list[RowError]:
    """In the order of the file. Past the first few with one cause, one error counts the rest."""
    # In a column per security, one bad date fails every cell of its row.
    distinct = {(bad.row, bad.error.column, bad.error.detail): bad for bad in bad_rows}
    by_cause = defaultdict(list)
    for bad in sorted(distinct.values(), key=lambda bad: bad.row):
        by_cause[bad.error.code].append(bad)
    errors = []
    for alike in by_cause.values():
        errors += [row_error(bad.row, bad.error) for bad in alike[:_MOST_OF_A_CAUSE]]
        if rest := alike[_MOST_OF_A_CAUSE:]:
            errors[-1]["repeats"] = len(rest)
            errors[-1]["detail"] += f" {len(rest):,} more like this follow, to row {rest[-1].row}."
    return sorted(errors, key=lambda error: error["row"])


@contextmanager
def in_other_file(field: str) -> Iterator[None]:
    """A block that reads the file in this field, and not the form's `file`."""
    try:
        yield
    except PricingError as error:
        # An error that a field of the form would settle still points at that field.
        path = error.path[0] if error.path and error.path[0] in _SETTLING_FIELDS else field
        kind = TooLargeError if isinstance(error, TooLargeError) else PricingError
        raise kind(
            f"The file of {field} cannot be used. {in_request(error.detail)}", path
        ) from None


@contextmanager
def failing_the_file(row: Row) -> Iterator[None]:
    """A block that reads a row which its file cannot do without."""
    try:
        yield
    except BadRowError as error:
        raise PricingError(describe(row_error(row.number, error)), "file") from None


def describe(error: RowError) -> str:
    column = f", column {error['column']!r}" if error["column"] else ""
    return f"Row {error['row']}{column}: {error['detail']}"
