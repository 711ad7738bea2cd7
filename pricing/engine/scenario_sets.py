"""Many scenarios, as the engine takes them: first as a set, and then as they fall on one curve."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.engine import scenario_checks as checks
from pricing.engine.results import Part
from pricing.engine.revaluation import MovedMarkets, Moves
from pricing.engine.scenarios import Scenario, Step
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.members import RowsByName
from pricing.market.moves import (
    HoldQuotedSpreads,
    Restate,
    ShiftRates,
    ShiftRecovery,
    ShiftSpreads,
)
from pricing.market.shifts import quotes_of
from pricing.market.stack import CurveShocks, RateShifts
from pricing.market.volatility import ShiftVolatility
from pricing.numerics.arrays import Ints
from pricing.products.figures import entries
from pricing.supervision import MICROSECOND

_NO_CURVE = ""  # a label that no scenario can name
_SECONDS_TO_STACK = 8 * MICROSECOND


class Reach(NamedTuple):
    """The labels by which a shock may reach the trades on one curve."""

    curve: str
    members: RowsByName
    surfaces: Collection[str]


class Stack(NamedTuple):
    """Scenarios that only shock the curve itself, each in one step from the same start."""

    indices: Ints
    start: Moves
    shocks: CurveShocks
    floor_warning: PricingWarning | None = None
    """With none, a curve that floors is built again alone, to say which quote did."""


class Workload(NamedTuple):
    """How many valuations the scenarios take."""

    stacked: int
    other: int
    has_defaults: bool = False
    seconds_to_stack: float = 0.0
    """For each of those that are stacked, to put its shocks into arrays."""


class CurveScenarios(ABC):
    """What the scenarios of a set do to the trades on one curve. It pickles."""

    count: int
    """Of the whole set."""
    workload: Workload
    rate_shifts: RateShifts

    @abstractmethod
    def indices(self) -> Sequence[int]:
        """Of those that may move anything here."""

    @abstractmethod
    def steps(self, index: int) -> Sequence[Step]: ...

    @abstractmethod
    def stacks(self, markets: MovedMarkets) -> Iterator[Stack]:
        """The same as `steps` give, for the scenarios that can be stacked."""


class ScenarioSet(ABC):
    names: Sequence[str]
    keeps_trades: bool = True
    """Whether the results hold each trade's profit, and not only the sums."""

    @abstractmethod
    def on(self, reach: Reach, market: Market) -> CurveScenarios: ...

    def warnings(self, parts: Sequence[Part], data: MarketData) -> list[Warnings]:
        """For each scenario, about what it does to the book as a whole."""
        return [()] * len(self.names)


class ListedScenarios(ScenarioSet):
    def __init__(self, scenarios: Sequence[Scenario]) -> None:
        self._scenarios, self.names = scenarios, [scenario.name for scenario in scenarios]
        general = [scenario.steps(_NO_CURVE) for scenario in scenarios]
        self._rate_shifts = RateShifts([_rate_moves(steps) for steps in general])
        self._general = {index: steps for index, steps in enumerate(general) if steps}
        self._unstacked = {
            index: len(steps)
            for index, steps in self._general.items()
            if not _can_stack(steps, _NO_CURVE)
        }
        self._has_defaults = any(scenario.defaults for scenario in scenarios)
        self._naming: dict[str, set[int]] = defaultdict(set)
        for index, scenario in enumerate(scenarios):
            for label in scenario.labels():
                self._naming[label].add(index)

    def on(self, reach: Reach, market: Market) -> CurveScenarios:
        def naming(labels: Collection[str]) -> set[int]:
            return {index for label in labels for index in self._naming.get(label, ())}

        through_members = naming(reach.members)
        indices = through_members.union(self._general, naming([reach.curve, *reach.surfaces]))
        unstacked = dict.fromkeys(through_members, 1) | self._unstacked
        workload = Workload(
            len(indices) - len(unstacked),
            sum(unstacked.values()),
            self._has_defaults,
            _SECONDS_TO_STACK,
        )
        steps = _StepsOnDemand(self._scenarios, sorted(indices), reach)
        return _Listed(len(self.names), workload, self._rate_shifts, reach.curve, steps)

    def warnings(self, parts: Sequence[Part], data: MarketData) -> list[Warnings]:
        kinds: dict[str, set[str]] = defaultdict(set)
        for part in parts:
            of = entries(part.columns.get("volatility_of", []))
            kinds[part.curve].update(of)
            for surface, kind in zip(entries(part.columns.get("surface", [])), of):
                kinds[surface or part.curve].add(kind)
        kinds = {label: own for label, own in kinds.items() if own}
        indices = {part.curve: data.item(Market, part.curve).index for part in parts}
        traded_members = {
            label: index.members.rows_by_name.keys() & indices.keys()
            for label, index in indices.items()
            if index is not None
        }
        with_copulas = {
            part.curve: index.members.rows_by_name.keys()
            for part in parts
            if (index := indices[part.curve]) is not None
            and any(entries(part.columns.get("default_count_probabilities", [])))
        }
        return [
            (
                *checks.unit_warnings(scenario),
                *checks.volatility_warnings(scenario, kinds),
                *checks.unnamed_default_warnings(scenario, traded_members),
                *checks.member_shock_warnings(scenario, with_copulas),
            )
            for scenario in self._scenarios
        ]


@dataclass(eq=False)
class _StepsOnDemand(Mapping[int, Sequence[Step]]):
    """By scenario. Only these travel with a task: a scenario may name thousands of other curves."""

    scenarios: Sequence[Scenario]
    indices: Sequence[int]
    reach: Reach

    def __getitem__(self, index: int) -> Sequence[Step]:
        return self.scenarios[index].steps(*self.reach)

    def __iter__(self) -> Iterator[int]:
        return iter(self.indices)

    def __len__(self) -> int:
        return len(self.indices)

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (list(self.items()),)


@dataclass(eq=False)
class _Listed(CurveScenarios):
    count: int
    workload: Workload
    rate_shifts: RateShifts
    curve: str
    all_steps: Mapping[int, Sequence[Step]]

    def indices(self) -> Sequence[int]:
        return list(self.all_steps)

    def steps(self, index: int) -> Sequence[Step]:
        return self.all_steps[index]

    def stacks(self, markets: MovedMarkets) -> Iterator[Stack]:
        by_start: dict[Moves, dict[int, Moves]] = defaultdict(dict)
        for index, steps in self.all_steps.items():
            if _can_stack(steps, self.curve):
                by_start[steps[0].start][index] = steps[0].moves
        for start, moves in by_start.items():
            try:
                market = markets.after(start).item(Market, self.curve)
            except PricingError:
                continue  # each scenario fails with this error
            indices = np.array(list(moves))
            yield Stack(indices, start, self._shocks(market, indices, list(moves.values())))

    def _shocks(self, market: Market, indices: Ints, moves: Sequence[Moves]) -> CurveShocks:
        shape = len(moves), quotes_of(market).size
        recoveries, factors, changes = np.zeros(len(moves)), np.ones(shape), np.zeros(shape)
        for row, own in enumerate(moves):
            for move in own:
                if isinstance(move, ShiftSpreads):
                    factors[row], changes[row] = move.by_quote(market)
                elif isinstance(move, ShiftRecovery):
                    recoveries[row] = move.change
        discounts = self.rate_shifts.discounts(market).take(indices)
        return CurveShocks(discounts, recoveries, factors, changes)


def _can_stack(steps: Sequence[Step], curve: str) -> bool:
    """A scenario moves recovery, rates and its own spreads once each, in the order of a stack."""
    if len(steps) != 1 or steps[0] != Step(steps[0].start, steps[0].moves) or not steps[0].start:
        return False
    start, moves = steps[0][:2]
    return all(isinstance(move, Restate | HoldQuotedSpreads) for move in start) and all(
        move.label == curve
        if isinstance(move, ShiftSpreads)
        else isinstance(move, ShiftRecovery | ShiftRates | ShiftVolatility)
        for move in moves
    )


def _rate_moves(steps: Sequence[Step]) -> tuple[ShiftRates, ...]:
    moves = steps[0].moves if _can_stack(steps, _NO_CURVE) else ()
    return tuple(move for move in moves if isinstance(move, ShiftRates))
