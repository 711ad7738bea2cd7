"""Errors and warnings, worded for the person who typed the input."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import ClassVar, NamedTuple, Self

from pricing.wording import compose

Path = tuple[str | int, ...]


class PricingError(ValueError):
    """An input that cannot be priced.

    It has the service's `code`, a `detail` in words, and a `path` that leads to the input, such as
    `("credit", "quotes", 2)`.
    """

    code: ClassVar[str] = "invalid_request"

    def __init__(self, detail: str, *path: str | int) -> None:
        super().__init__(detail)
        self.detail = detail
        self.path: Path = path

    def __reduce__(self) -> tuple[object, ...]:
        # By default an exception is unpickled through __init__, which subclasses may change.
        return type(self).__new__, (type(self), *self.args), self.__dict__

    def under(self, *parent: str | int) -> Self:
        """The same error, seen from the value that holds the bad one."""
        return type(self)(self.detail, *parent, *self.path)


class NegativeHazardError(PricingError):
    """A quote is an arbitrage against shorter ones."""

    code = "negative_hazard"


class QuoteUnreachableError(PricingError):
    """No hazard rate, however high, reaches a quote."""

    code = "quote_unreachable"


class PremiumOutOfRangeError(PricingError):
    """No volatility gives a premium."""

    code = "premium_out_of_range"


class WorkerError(RuntimeError):
    """An executor's workers cannot do the work as the caller would. No input is to blame."""


class Under:
    """A block whose errors concern the part of the request at `path`."""

    def __init__(self, *path: str | int) -> None:
        self.path = path

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, PricingError):
            raise error.under(*self.path) from None


class PricingWarning(NamedTuple):
    """Something to know about an answer that was given all the same."""

    code: str
    """A name that stays the same between releases, for programs to test."""
    detail: str
    """What happened, in words."""


Warnings = tuple[PricingWarning, ...]


def require(holds: object, detail: str, *path: str | int) -> None:
    if not holds:
        raise PricingError(detail, *path)


def require_within(value: float, low: float, high: float, *path: str | int) -> None:
    """Refuse a value outside [low, high], NaN, or what is no number."""
    try:
        is_within = low <= value <= high and math.isfinite(value)
    except TypeError:
        raise PricingError(f"{path[-1]} must be a number, not {value!r:.40}.", *path) from None
    if not is_within:
        span = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        detail = compose(
            "{name} is {value}; it must be {span}.", name=path[-1], value=f"{value:g}", span=span
        )
        raise PricingError(detail, *path)


def require_finite(*values: float) -> None:
    if not math.isfinite(sum(values)):
        raise too_extreme()


def too_extreme() -> PricingError:
    return PricingError(
        "These inputs are too extreme to give a finite value. "
        "Check the units of the rates, spreads and model parameters."
    )


def as_pricing_error(error: PricingError | ArithmeticError) -> PricingError:
    """Arithmetic only overflows on inputs far outside any market, so it is refused as such."""
    return error.with_traceback(None) if isinstance(error, PricingError) else too_extreme()


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """For a public function that prices outside a book, where nothing else would catch it."""
    try:
        yield
    except ArithmeticError:
        raise too_extreme() from None
