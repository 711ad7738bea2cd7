"""Past levels of spreads, rates and volatilities, and the scenarios that their changes make."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pricing.arguments import as_choice, as_whole, require_instance, set_fields
from pricing.dates.reading import as_date
from pricing.engine.revaluation import MovedMarkets, Moves
from pricing.engine.scenario_sets import CurveScenarios, Reach, ScenarioSet, Stack, Workload
from pricing.engine.scenarios import Step
from pricing.errors import PricingError, require
from pricing.indices.series import IndexSeries
from pricing.market.by_tenor import ByTenor, interpolate, maturity_days, tenor_months
from pricing.market.data import Move
from pricing.market.market import Market
from pricing.market.moves import (
    AllowFloors,
    HoldQuotedSpreads,
    Restate,
    ShiftRates,
    ShiftSpreadsByTenor,
)
from pricing.market.shifts import FLOOR_WARNING, quotes_of
from pricing.market.stack import CurveShocks, RateShifts
from pricing.market.volatility import ShiftVolatility
from pricing.numerics.arrays import Floats
from pricing.supervision import checkpoint
from pricing.wording import Text, compose

Levels = Sequence[float | None] | Floats
"""One for each date. None or NaN is a gap."""

SPREADS = Text("spreads", "spreads_bp")

_START: Moves = (Restate(), HoldQuotedSpreads(), AllowFloors())


class SpreadChanges(StrEnum):
    """Whether a past move in a spread is applied as a ratio or as a difference."""

    RELATIVE = "relative"
    ABSOLUTE = "absolute"


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """Past levels for `value_at_risk`, as decimals.

    Each series has a level for each date, or None.
    """

    dates: Sequence[date]
    """Oldest first."""
    spreads: Mapping[str, Mapping[str, Levels]] = field(default_factory=dict)
    """By a curve's label or a constituent's name, and by tenor."""
    rates: Mapping[str, Mapping[str, Levels]] = field(default_factory=dict)
    """By currency and tenor."""
    volatilities: Mapping[str, Levels] = field(default_factory=dict)
    """By the label of a curve or of a surface."""
    series: Mapping[str, IndexSeries] = field(default_factory=dict)
    """Not public: by label, of each index in a file that is one series throughout."""

    def __post_init__(self) -> None:
        require_instance(self.dates, Iterable, "dates", "a list of dates")
        for name in ("spreads", "rates", "volatilities"):
            detail = f"{name} must be a dict, with the levels of each label or currency."
            require(hasattr(getattr(self, name), "items"), detail, name)
        set_fields(self, dates=[as_date(day, "dates", i) for i, day in enumerate(self.dates)])
        for index, (before, day) in enumerate(pairwise(self.dates), start=1):
            detail = f"{day} follows {before}. Give each date once, oldest first."
            require(before < day, detail, "dates", index)


class Changes(NamedTuple):
    """Of one curve, currency or volatility."""

    months: tuple[float, ...]
    sizes: Floats
    """Indexed [scenario, tenor]. NaN where the tenor has a gap."""
    gaps: int
    """How many levels are missing."""

    def by_tenor(self, index: int) -> ByTenor | None:
        """None if nothing moves."""
        pairs = zip(self.months, self.sizes[index].tolist())
        known = [(months, size) for months, size in pairs if not math.isnan(size)]
        return ByTenor(*zip(*known)) if any(size for _, size in known) else None


class HistoricalScenarios(ScenarioSet):
    """One for each change over `horizon` observations. Longer ones overlap."""

    keeps_trades = False

    def __init__(self, history: History, *, horizon: int, spread_changes: str) -> None:
        horizon = as_whole(horizon, 1, math.inf, "horizon")
        require(
            len(history.dates) > horizon,
            f"A horizon of {horizon} needs at least {horizon + 1} dates, and the history has "
            f"{len(history.dates)}.",
            "history",
            "dates",
        )
        self.start_dates, self.dates = history.dates[:-horizon], history.dates[horizon:]
        self.names = [day.isoformat() for day in self.dates]
        self._history, self._horizon = history, horizon
        choice = as_choice(spread_changes, SpreadChanges, "spread_changes")
        self.is_relative = choice is SpreadChanges.RELATIVE
        self.spreads = {
            label: self._by_tenor(own, SPREADS, label, is_relative=self.is_relative)
            for label, own in history.spreads.items()
        }
        self.rates = {
            currency.upper(): self._by_tenor(own, "rates", currency, is_relative=False)
            for currency, own in history.rates.items()
        }
        is_distinct = len(self.rates) == len(history.rates)
        require(is_distinct, "A currency is given twice. Keep one.", "history", "rates")
        self.volatilities = {
            label: self._changes((0.0,), [self._levels(own, True, "volatilities", label)], True)
            for label, own in history.volatilities.items()
        }
        self._rate_moves: dict[str, list[tuple[ShiftRates, ...]]] = {}
        self._rate_shifts: dict[str, RateShifts] = {}

    def on(self, reach: Reach, market: Market) -> CurveScenarios:
        count, currency = len(self.names), market.currency
        if currency not in self._rate_shifts:
            rates = self.rates.get(currency)
            sizes = (rates and rates.by_tenor(index) for index in range(count))
            self._rate_moves[currency] = [(ShiftRates(size),) if size else () for size in sizes]
            self._rate_shifts[currency] = RateShifts(self._rate_moves[currency])
        own = self.spreads.get(reach.curve)
        members: dict[int | None, tuple[str, Changes]] = {
            row: (label, self.spreads[label])
            for row, label in enumerate(self.labels_of_members(reach.curve, market))
            if label is not None
        }
        return _Historical(
            count=count,
            workload=Workload(0, count * len(members)) if members else Workload(count, 0),
            rate_shifts=self._rate_shifts[currency],
            curve=reach.curve,
            spreads={None: (reach.curve, own)} if own else members,
            is_relative=self.is_relative,
            rate_moves=self._rate_moves[currency],
            volatilities={
                label: self.volatilities[label]
                for label in (reach.curve, *sorted(reach.surfaces))
                if label in self.volatilities
            },
        )

    def labels_of_members(self, curve: str, market: Market) -> list[str | None]:
        """The history that each constituent follows: that of the first of its names to have one.

        None at all if the index has a history of its own.
        """
        members = market.index.members.given if market.index and curve not in self.spreads else ()
        return [next(filter(self.spreads.__contains__, each.names), None) for each in members]

    def _by_tenor(
        self, given: Mapping[str, Levels], kind: str, label: str, *, is_relative: bool
    ) -> Changes:
        checkpoint()
        detail = 'Give the levels by tenor, as in {"5Y": [...]}.'
        require(hasattr(given, "keys"), detail, "history", kind, label)
        months = tenor_months(given.keys(), "history", kind, label, of_spreads=kind == SPREADS)
        levels = [self._levels(given[tenor], is_relative, kind, label, tenor) for tenor in months]
        return self._changes(tuple(months.values()), levels, is_relative)

    def _levels(self, given: Any, is_relative: bool, *path: str) -> Floats:
        dates = self._history.dates
        detail = "This series is not in the order of its own dates. Sort it, oldest first."
        require(not _has_unsorted_dates(given), detail, "history", *path)
        try:
            levels = np.asarray(given, float)
        except (TypeError, ValueError):
            raise PricingError("Levels are numbers, or None for a gap.", "history", *path) from None
        detail = f"There are {levels.size:,} levels for {len(dates):,} dates. Give one for each."
        require(levels.shape == (len(dates),), detail, "history", *path)
        is_bad = np.isinf(levels) | (levels <= 0) if is_relative else np.isinf(levels)
        if is_bad.any():
            index = int(is_bad.argmax())
            detail = compose(
                "The level of {day} must be {what}. For a gap, write {gap}.",
                day=dates[index],
                what="above zero, to give a relative change" if is_relative else "finite",
                gap=Text("None", "null"),
            )
            raise PricingError(detail, "history", *path, index)
        return levels

    def _changes(
        self, months: tuple[float, ...], by_tenor: Sequence[Floats], is_relative: bool
    ) -> Changes:
        levels = np.ascontiguousarray(np.transpose(by_tenor))
        is_missing = np.isnan(levels)
        if gaps := int(is_missing.sum()):
            # A date with no level at all keeps the last ones, so that the move is not lost.
            rows = np.where(is_missing.all(axis=1), 0, np.arange(len(levels)))
            levels = levels[np.maximum.accumulate(rows)]
        before, after = levels[: -self._horizon], levels[self._horizon :]
        with np.errstate(over="ignore"):
            return Changes(months, after / before - 1 if is_relative else after - before, gaps)


def _has_unsorted_dates(levels: Any) -> bool:
    """A pandas series brings dates of its own, but is read by position."""
    index: Any = getattr(levels, "index", None)
    is_dated = getattr(index, "inferred_type", None) in ("date", "datetime", "datetime64")
    return is_dated and not index.is_monotonic_increasing


@dataclass(kw_only=True, eq=False)
class _Historical(CurveScenarios):
    count: int
    workload: Workload
    rate_shifts: RateShifts
    curve: str
    spreads: Mapping[int | None, tuple[str, Changes]]
    """Each with its label: the curve's own under None, or else its constituents' by row."""
    is_relative: bool
    rate_moves: Sequence[tuple[ShiftRates, ...]]
    volatilities: Mapping[str, Changes]

    def indices(self) -> Sequence[int]:
        return range(self.count)

    def steps(self, index: int) -> Sequence[Step]:
        moves: list[Move] = [*self.rate_moves[index]]
        for row, (label, changes) in self.spreads.items():
            if size := changes.by_tenor(index):
                shock = (size, 0.0) if self.is_relative else (0.0, size)
                moves.append(
                    ShiftSpreadsByTenor(label, member=row, shocks=(shock,), stops_at_zero=True)
                )
        # An option follows its surface's own history, if there is one, and not its curve's too.
        surfaces = frozenset(self.volatilities) - {self.curve}
        for label, changes in self.volatilities.items():
            if size := changes.by_tenor(index):
                labels, factor = frozenset([label]), 1 + size.sizes[0]
                moves.append(
                    ShiftVolatility(factor=factor, labels=labels, unless=surfaces - labels)
                )
        return [Step(_START, tuple(moves))] if moves else []

    def stacks(self, markets: MovedMarkets) -> Iterator[Stack]:
        if not self.workload.stacked:
            return
        try:
            market = markets.after(_START).item(Market, self.curve)
        except PricingError:
            return  # each scenario fails with this error
        days = quotes_of(market).days.astype(float)
        sizes = still = np.zeros((self.count, len(days)))
        if None in self.spreads:
            _, own = self.spreads[None]
            sizes = interpolate(maturity_days(own.months, market), own.sizes, days)
        factors, changes = (1 + sizes, still) if self.is_relative else (1 + still, sizes)
        discounts = self.rate_shifts.discounts(market)
        shocks = CurveShocks(discounts, np.zeros(self.count), factors, changes)
        yield Stack(np.arange(self.count), _START, shocks, FLOOR_WARNING)
