"""The shocks that a scenario is made of. Sizes are decimals: 0.0001 is a basis point."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import cast

from pricing.arguments import as_labels, as_whole, require_instance, require_number, set_fields
from pricing.errors import require, require_within
from pricing.lazy import lazy
from pricing.market.by_tenor import GivenSize, Size, as_size
from pricing.market.moves import ShiftRates
from pricing.market.volatility import ShiftVolatility

_MOST_MEMBERS = 10_000


class Hold(StrEnum):
    """What an upfront or a price keeps when rates or recovery move."""

    QUOTE = "quote"
    """The upfront or price itself."""
    QUOTED_SPREAD = "quoted_spread"
    """Its quoted spread, as `ir01` does."""


@dataclass(frozen=True, kw_only=True)
class SpreadShock:
    """A move in spreads: each quoted spread s becomes s (1 + relative) + absolute.

    Either may be by tenor, as in `{"1Y": 0.0005, "5Y": 0.001}`. The shock is then flat beyond the
    ends, and between them linear in the days between those tenors' maturities.
    """

    absolute: GivenSize = 0.0
    """As a decimal: 0.001 is 10 bp."""
    relative: GivenSize = 0.0
    """As a share of the spread: 0.5 widens it by half."""
    curves: Collection[str] | None = None
    """The labels of the curves that move, or names of their constituents; by default all curves."""

    def __post_init__(self) -> None:
        for name in ("absolute", "relative"):
            set_fields(self, **{name: as_size(getattr(self, name), name, of_spreads=True)})
        if self.curves is not None:
            set_fields(self, curves=as_labels(self.curves, "curves"))

    @property
    def sizes(self) -> tuple[Size, Size]:
        return cast(Size, self.relative), cast(Size, self.absolute)


@dataclass(frozen=True, kw_only=True)
class RateShock:
    """A move in rates, for a `Scenario`."""

    absolute: GivenSize
    """Added to every rate input, as a decimal. Given by tenor, it is linear in months."""
    currencies: Collection[str] | None = None
    """The currencies that move; by default all."""

    def __post_init__(self) -> None:
        set_fields(self, absolute=as_size(self.absolute, "absolute", of_spreads=False))
        if self.currencies is not None:
            given = as_labels(self.currencies, "currencies")
            set_fields(self, currencies=tuple(str(each).upper() for each in given))

    @property
    def move(self) -> ShiftRates:
        currencies = None if self.currencies is None else frozenset(self.currencies)
        return ShiftRates(cast(Size, self.absolute), currencies)


@dataclass(frozen=True, kw_only=True)
class VolatilityShock:
    """Each volatility v becomes v (1 + relative) + absolute."""

    absolute: float = 0.0
    """As a decimal: 0.01 is one point."""
    relative: float = 0.0
    """As a share of the volatility."""
    curves: Collection[str] | None = None
    """The labels of the curves or surfaces whose options it reaches; by default all."""

    def __post_init__(self) -> None:
        require_number(self.absolute, "absolute")
        require_number(self.relative, "relative")
        if self.curves is not None:
            set_fields(self, curves=as_labels(self.curves, "curves"))

    def move_among(self, here: frozenset[str]) -> ShiftVolatility:
        """It keeps only the labels that matter `here`, since the shock may name thousands."""
        labels = None if self.curves is None else here & self._labels
        return ShiftVolatility(self.absolute, 1 + self.relative, labels=labels)

    @lazy
    def _labels(self) -> frozenset[str]:
        return frozenset(self.curves or ())


@dataclass(frozen=True, kw_only=True)
class DefaultShock:
    """The default of one `name`, or of `count` members of the index on `curve`."""

    name: str | None = None
    """The label of a curve, or the name of an index's constituent."""
    curve: str | None = None
    """The label of an index's curve."""
    count: int = 1
    """How many of that index's members default."""
    recovery: float | None = None
    """The auction's. It moves nothing else. By default the name's own."""

    def __post_init__(self) -> None:
        require((self.name is None) != (self.curve is None), "Give either name or curve.", "name")
        for field in ("name", "curve"):
            require_instance(getattr(self, field), str | None, field, "one label")
        set_fields(self, count=as_whole(self.count, 1, _MOST_MEMBERS, "count"))
        require(self.count == 1 or self.curve, "count goes with curve, not with name.", "count")
        if self.recovery is not None:
            require_within(self.recovery, 0, 1, "recovery")
