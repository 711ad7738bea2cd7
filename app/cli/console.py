"""What a command tells its user, on standard error and in its exit status."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from pricing.errors import PricingError, Warnings, as_pricing_error
from pricing.io.problems import ServiceError
from pricing.wording import in_request

PRICED, SOME_FAILED, UNUSABLE, INTERRUPTED = 0, 1, 2, 130

_MOST_LINES = 10


class UnusableError(Exception):
    """Stops the command with one line."""


@contextmanager
def about(file: Path | str) -> Iterator[None]:
    """A block whose errors concern this file."""
    try:
        yield
    except OSError as error:
        raise UnusableError(f"{error.filename or file}: {error.strerror}.") from None
    except ServiceError as error:
        raise UnusableError(f"{file}: {error.detail.replace('The body', 'The file')}") from None
    except (PricingError, ArithmeticError) as failure:
        cause = as_pricing_error(failure)
        source = "defaults" if cause.path[:1] == ("defaults",) else file
        raise UnusableError(f"{source}: {in_request(cause.detail)}") from None


def say_all(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def say(lines: Iterable[str]) -> None:
    """The first few, and how many more there are."""
    lines = list(lines)
    say_all(lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        print(f"... and {len(lines) - _MOST_LINES:,} more.", file=sys.stderr)


def say_warned(ids: Sequence[object], warnings: Mapping[int, Warnings]) -> None:
    """A trade's own warnings are in its row, where a reader of the totals would miss them."""
    if warnings:
        row = min(warnings)
        first = f"{ids[row]}: {in_request(warnings[row][0].detail)}"
        say([f"{len(warnings):,} trade(s) have warnings in the results. The first is {first}"])
