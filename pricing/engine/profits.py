"""What the trades on one curve gain under each scenario."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from pricing.engine.revaluation import Moves, Revaluation, checked
from pricing.engine.scenario_sets import CurveScenarios, Stack
from pricing.engine.scenarios import Basis, Step
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.market.data import MarketData
from pricing.market.defaults import DefaultInIndex, DefaultNames
from pricing.market.market import Market
from pricing.market.moves import ShiftRecovery
from pricing.market.stack import BUILT, FLOORED, build_stack, can_stack
from pricing.numerics.arrays import Floats
from pricing.products.figures import Errors, Figures, Table, entries
from pricing.products.life import EXPIRED_BETWEEN_DATES, TradeStatus
from pricing.supervision import checkpoint
from pricing.wording import compose, some_of

_MOST_CURVES_AT_ONCE = 256
_MOST_VALUES_AT_ONCE = 2**18

_Default = DefaultNames | DefaultInIndex
_EXPIRED = PricingWarning(
    EXPIRED_BETWEEN_DATES,
    "Options that expire in these days count at their exercise value after the scenario's shocks. "
    "Its defaults come too late for them.",
)


class Profits(NamedTuple):
    values: Floats
    """Indexed [scenario, trade]."""
    errors: dict[int, Errors]
    """By scenario."""


def scenario_profits(
    blocks: Sequence[Revaluation], scenarios: CurveScenarios | None
) -> tuple[list[Profits], dict[int, Warnings]]:
    """Each block's profits in each scenario; and by scenario, warnings about the shocked curve.

    Pricers that take stacks are handed those first. The rest is valued a scenario at a time.
    """
    count = scenarios.count if scenarios else 0
    profits = [Profits(np.zeros((count, trades.pricer.count)), {}) for trades in blocks]
    warnings: dict[int, Warnings] = {}
    if not (blocks and scenarios):
        return profits, warnings
    everything = list(zip(blocks, profits))
    stacking = [each for each in everything if each[0].pricer.takes_stacks]
    others = [each for each in everything if not each[0].pricer.takes_stacks]
    is_stacked = np.zeros(count, bool)
    if stacking and can_stack(blocks[0].pricer.market):
        for stack in scenarios.stacks(blocks[0].markets):
            is_stacked[_value_stack(stack, stacking, warnings)] = True
    indices = np.array(scenarios.indices(), np.int64)
    for index in (indices if others else indices[~is_stacked[indices]]).tolist():
        left = others if is_stacked[index] else everything
        if found := _value_scenario(index, scenarios.steps(index), left):
            warnings[index] = found
    return profits, warnings


def _value_stack(
    stack: Stack, blocks: Sequence[tuple[Revaluation, Profits]], warnings: dict[int, Warnings]
) -> list[int]:
    """Answers the scenarios in which every trade now has its profit."""
    first = blocks[0][0]
    start, curve = first.markets.after(stack.start), first.pricer.curve
    market, done = start.item(Market, curve), []
    most_trades = max(trades.pricer.count for trades, _ in blocks)
    at_once = max(min(_MOST_CURVES_AT_ONCE, _MOST_VALUES_AT_ONCE // most_trades), 1)
    for row in range(0, len(stack.indices), at_once):
        checkpoint()
        rows = slice(row, row + at_once)
        indices, curves = stack.indices[rows], build_stack(market, stack.shocks.take(rows))
        is_done = curves.states == BUILT
        if stack.floor_warning:
            is_floored = curves.states == FLOORED
            warning = about(curve, stack.floor_warning)
            warnings |= dict.fromkeys(indices[is_floored].tolist(), (warning,))
            is_done |= is_floored
        for trades, profits in blocks:
            before = trades.after(stack.start, trades.pricer.values).values
            with np.errstate(all="ignore"):
                changes = trades.pricer.stacked_values(start, curves, clean=False) - before + 0.0
            profits.values[indices] = changes
            is_done &= np.isfinite(changes[:, trades.rows]).all(axis=1)
        done += indices[is_done].tolist()
    return done


def _value_scenario(
    index: int, steps: Sequence[Step], blocks: Sequence[tuple[Revaluation, Profits]]
) -> Warnings:
    checkpoint()
    valued = [trades for trades, _ in blocks]
    ends = _ends(valued[0], steps)
    is_later = bool(steps) and steps[0].basis is Basis.GAINS
    statuses = [_statuses(trades, ends[0]) for trades in valued] if is_later else []
    for (trades, profits), table in zip_longest(blocks, statuses):
        found = _profits(trades, steps, ends)
        if table is not None and any(map(_has_defaults, steps)):
            found = _with_expired_options_spared(found, trades, steps, table)
        profits.values[index] = found.values
        if found.errors:
            profits.errors[index] = found.errors
    warnings = [
        each for step, end in zip(steps, ends) for each in _reach_warnings(valued, step, end)
    ]
    warnings += _held_recovery_warnings(valued[0], steps)
    warnings += _time_warnings(valued[0].pricer.curve, statuses)
    return (*warnings, *(_curve_warnings(valued[0], ends[-1]) if ends else ()))


def _ends(trades: Revaluation, steps: Sequence[Step]) -> list[MarketData]:
    """A shocked market serves every block, and is then let go: scenarios may be thousands."""
    return [
        reduce(MarketData.moved, step.moves, trades.markets.after(step.start)) for step in steps
    ]


def _statuses(trades: Revaluation, later: MarketData) -> Table:
    try:
        return trades.pricer.statuses(later, trades.rows)
    except PricingError:
        return Table({})  # the trades fail with this error


def _time_warnings(curve: str, statuses: Sequence[Table]) -> list[PricingWarning]:
    """One of each kind, however many options on this curve it is about."""
    found = {
        each.code: _EXPIRED if each.code == _EXPIRED.code else each
        for table in statuses
        for own in table.warnings.values()
        for each in own
    }
    return [about(curve, each) for each in found.values()]


def _has_defaults(step: Step) -> bool:
    return any(isinstance(move, _Default) for move in step.moves)


def _with_expired_options_spared(
    found: Figures, trades: Revaluation, steps: Sequence[Step], statuses: Table
) -> Figures:
    """The defaults come after the days, so they are too late for an option that has expired."""

    def spared(moves: Moves) -> Moves:
        return tuple(move for move in moves if not isinstance(move, _Default))

    column = entries(statuses.columns.get("status", []))
    rows = [row for row, status in enumerate(column) if status == TradeStatus.EXPIRED]
    if not rows:
        return found
    steps = [step._replace(start=spared(step.start), moves=spared(step.moves)) for step in steps]
    expired = _profits(trades.only(np.array(rows)), steps, _ends(trades, steps))
    values = found.values.copy()
    values[rows] = expired.values[rows]
    errors = {row: error for row, error in found.errors.items() if row not in rows}
    return Figures(values, {**errors, **expired.errors})


def _profits(trades: Revaluation, steps: Sequence[Step], ends: Sequence[MarketData]) -> Figures:
    return checked(partial(_sum_of_steps, trades, steps, ends), trades.pricer.count, trades.rows)


def _sum_of_steps(
    trades: Revaluation, steps: Sequence[Step], ends: Sequence[MarketData]
) -> Figures:
    pricer = trades.pricer
    profit = Figures(np.zeros(pricer.count))
    for step, end in zip(steps, ends):
        try:
            end.item(Market, pricer.curve)
        except PricingError as error:
            template = "Under this scenario the curve does not build. {cause}"
            raise type(error)(compose(template, cause=error.detail)) from None
        values = getattr(pricer, step.basis.value)
        profit += values(end, trades.rows) - trades.after(step.start, values)
    return profit


def _reach_warnings(
    blocks: Sequence[Revaluation], step: Step, end: MarketData
) -> list[PricingWarning]:
    """A default that reaches an option but not its hedge shows a profit that nobody would make."""
    if not _has_defaults(step):
        return []
    start, curve = blocks[0].markets.after(step.start), blocks[0].pricer.curve
    try:
        reached = sum(len(each.pricer.moved_between(start, end, each.rows)) for each in blocks)
    except PricingError:
        return []  # the trades fail with this error
    trades = sum(len(each.rows) for each in blocks)
    is_aimed_here = any(isinstance(move, DefaultInIndex) for move in step.moves)
    if reached == trades or not (reached or is_aimed_here):
        return []
    detail = (
        f"{curve}: the defaults reach {reached:,} of the {trades:,} trades on this curve, and the "
        "others feel nothing. For all to feel them, give the curve an index, with any constituents."
    )
    return [PricingWarning("default_misses_trades", detail)]


def _held_recovery_warnings(trades: Revaluation, steps: Sequence[Step]) -> list[PricingWarning]:
    market, curve = trades.pricer.market, trades.pricer.curve
    defaulted = [curve] if market.past_default else []
    if market.index is not None:
        members = market.index.members
        for row in members.defaults:
            defaulted += members.given[row].names or [f"constituent {row}"]
    moves = [move for step in steps for move in step.moves] if defaulted else []
    if not any(isinstance(move, ShiftRecovery) for move in moves):
        named = [move.recoveries for move in moves if isinstance(move, DefaultNames)]
        defaulted = [name for name in defaulted if any(own.get(name) is not None for own in named)]
    if not defaulted:
        return []
    detail = (
        f"{some_of(defaulted)} has already defaulted, and its recovery does not move. To try "
        "another, change it on the curve."
    )
    return [about(curve, PricingWarning("recovery_held", detail))]


def _curve_warnings(trades: Revaluation, end: MarketData) -> list[PricingWarning]:
    curve = trades.pricer.curve
    try:
        shocked = end.item(Market, curve)
    except PricingError:
        return []
    if shocked.survival is trades.pricer.market.survival:
        return []
    return [about(curve, warning) for warning in shocked.warnings]


def about(subject: str, warning: PricingWarning) -> PricingWarning:
    """The same warning, for a list that has those of many curves."""
    detail = compose("{subject}: {detail}", subject=subject, detail=warning.detail)
    return PricingWarning(warning.code, detail)
