"""The unit of work: all the trades on one curve. A task and its result pickle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pricing.engine.book import Block
from pricing.engine.measures import MEASURES, measure_names
from pricing.engine.profits import Profits, scenario_profits
from pricing.engine.results import Part
from pricing.engine.revaluation import MovedMarkets, Revaluation, checked
from pricing.engine.scenario_sets import CurveScenarios, Workload
from pricing.errors import PricingError, Warnings, as_pricing_error
from pricing.lazy import lazy
from pricing.market.costs import rebuild_cost, stacked_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.stack import can_stack
from pricing.products.figures import Column, Errors, Figures, Table, take
from pricing.supervision import MICROSECOND, checkpoint

_COST_OF_A_BLOCK = 100 * MICROSECOND
_LONGEST_TASK = 0.25  # seconds


class Cost(NamedTuple):
    """Roughly, in seconds of one core."""

    interpreted: float
    compiled: float
    """In kernels that let other threads run."""


class TaskResult(NamedTuple):
    parts: list[Part]
    errors: dict[int, PricingError]
    """By row of the book, for the trades that have no price."""
    scenario_warnings: dict[int, Warnings]


@dataclass(frozen=True, kw_only=True, eq=False)
class Task:
    curve: str
    blocks: Sequence[Block]
    data: MarketData
    """Only the items that the blocks need."""
    measures: tuple[str, ...]
    scenarios: CurveScenarios | None
    keeps_trades: bool = True
    """Whether the result holds each trade's profits, and not only their sums."""

    def __len__(self) -> int:
        return sum(len(block.rows) for block in self.blocks)

    @lazy
    def cost(self) -> Cost:
        valuing, building = self._costs
        return Cost(*map(sum, zip(building, *valuing)))

    @property
    def takes_stacks(self) -> bool:
        if not (self.scenarios and any(block.pricer.takes_stacks for block in self.blocks)):
            return False
        return can_stack(self.data.item(Market, self.curve))

    def pieces(self) -> list["Task"]:
        """A long task as several short ones, so that the trades on one curve can share the cores.

        The cut depends only on the inputs, since the order of a sum decides its last digit.
        """
        valuing, building = self._costs
        longest = max(_LONGEST_TASK, sum(building))  # each piece builds the moved curves again
        # Whether a default reaches every trade on the curve is checked within one task.
        has_defaults = self.scenarios and self.scenarios.workload.has_defaults
        if sum(map(sum, valuing)) <= 2 * longest or has_defaults:
            return [self]
        pieces = []
        for block, cost in zip(self.blocks, valuing):
            count = min(math.ceil(sum(cost) / longest), len(block.rows))
            for rows in np.array_split(np.arange(len(block.rows)), count):
                own = block._replace(terms=block.terms.take(rows), rows=block.rows[rows])
                pieces.append(replace(self, blocks=[own]))
        return pieces

    @lazy
    def _costs(self) -> tuple[list[Cost], Cost]:
        """Of valuing each block, and of building the moved curves."""
        market = self.data.item(Market, self.curve)
        workload = self.scenarios.workload if self.scenarios else Workload(0, 0)
        can_be_stacked = workload.stacked if self.takes_stacks else 0
        valuing, most_rebuilds = [], 0
        for block in self.blocks:
            measures = (MEASURES[name] for name in self._measures_of(block))
            kinds = block.pricer.kinds_of_data
            bumps = sum(each.cost(market) for each in measures if each.needs in kinds)
            stacked = can_be_stacked if block.pricer.takes_stacks else 0
            rebuilds = bumps + workload.stacked + workload.other - stacked
            once = block.pricer.cost(block.terms, market)
            interpreted = _COST_OF_A_BLOCK + (block.pricer.details_cost + rebuilds) * once
            valuing.append(Cost(interpreted, stacked * once))
            most_rebuilds = max(most_rebuilds, rebuilds)
        # A plain price builds no curve, so it does not wait for these estimates.
        alone = most_rebuilds * rebuild_cost(market) if most_rebuilds else 0.0
        in_stacks = can_be_stacked * stacked_cost(market) if can_be_stacked else 0.0
        building = Cost(alone + can_be_stacked * workload.seconds_to_stack, in_stacks)
        return valuing, building

    def run(self) -> TaskResult:
        markets = MovedMarkets(self.data)
        errors: dict[int, PricingError] = {}
        priced: list[tuple[Block, Revaluation, Table]] = []
        for block in self.blocks:
            checkpoint()
            try:
                trades, details = self._price(block, markets)
            except (PricingError, ArithmeticError) as error:
                errors |= dict.fromkeys(block.rows.tolist(), as_pricing_error(error))
                continue
            errors |= _by_book_row(block, details.errors)
            if len(trades.rows):
                priced.append((block, trades, details))
        profits, warnings = scenario_profits([trades for _, trades, _ in priced], self.scenarios)
        parts = [self._part(*each, own) for each, own in zip(priced, profits)]
        return TaskResult(parts, errors, warnings)

    def _measures_of(self, block: Block) -> tuple[str, ...]:
        if block.measures and self.measures:
            return measure_names(self.measures + block.measures)
        return self.measures or block.measures

    def _price(self, block: Block, markets: MovedMarkets) -> tuple[Revaluation, Table]:
        """The block's details, and the trades in it that have a price."""
        pricer = block.pricer(block.terms, self.curve, self.data)
        rows = np.arange(pricer.count)
        details = pricer.details() | pricer.statuses(self.data, rows) | pricer.since_trade()
        present_values = Figures(np.asarray(details.columns["present_value"]), details.errors)
        errors = {**checked(lambda: present_values, pricer.count, rows).errors, **details.errors}
        if errors:
            details = Table(details.columns, errors, details.warnings)
            rows = np.delete(rows, list(errors))
        return Revaluation(pricer, markets, rows), details

    def _part(self, block: Block, trades: Revaluation, details: Table, profits: Profits) -> Part:
        pricer, rows = trades.pricer, trades.rows
        columns: dict[str, Column] = dict(details.columns)
        cell_errors: dict[str, Errors] = {}
        for name in self._measures_of(block):
            measure = MEASURES[name]
            if measure.needs in pricer.kinds_of_data and len(own := measure.rows(pricer, rows)):
                columns[name], errors = measure.measure(trades.only(own))
                cell_errors[name] = _by_book_row(block, errors)
        pnl = profits.values
        if details.errors:
            columns, pnl = {name: take(each, rows) for name, each in columns.items()}, pnl[:, rows]
        warned = details.warnings.keys() | trades.warnings.keys()
        return Part(
            curve=self.curve,
            pricer=block.pricer,
            rows=block.rows[rows],
            columns=columns,
            cell_errors=cell_errors,
            curve_warnings=pricer.market.warnings,
            warnings={
                int(block.rows[row]): (
                    *details.warnings.get(row, ()),
                    *trades.warnings.get(row, ()),
                )
                for row in warned
            },
            pnl=pnl if self.keeps_trades else pnl[:0].copy(),
            pnl_sums=(np.nansum if profits.errors else np.sum)(pnl, axis=1),
            scenario_errors={
                index: _by_book_row(block, own) for index, own in profits.errors.items()
            },
        )


def _by_book_row(block: Block, errors: Errors) -> dict[int, PricingError]:
    return {int(block.rows[row]): error for row, error in errors.items()}
