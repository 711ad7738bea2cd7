"""What the trades on one curve gain under each scenario."""

from collections.abc import Sequence
from functools import partial, reduce

import numpy as np

from pricing.engine.revaluation import Revaluation, checked
from pricing.engine.scenarios import Step
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.market.data import MarketData
from pricing.market.defaults import DefaultInIndex, DefaultNames
from pricing.market.market import Market
from pricing.products.figures import Figures
from pricing.supervision import checkpoint
from pricing.wording import compose


def scenario_profits(
    blocks: Sequence[Revaluation], scenarios: Sequence[Sequence[Step]]
) -> tuple[list[list[Figures]], dict[int, Warnings]]:
    """Each block's profits in each scenario; and by scenario, warnings about the shocked curve."""
    profits: list[list[Figures]] = [[] for _ in blocks]
    warnings = {}
    for index, steps in enumerate(scenarios if blocks else ()):
        checkpoint()
        # A shocked market serves every block, and is then let go: scenarios may be thousands.
        ends = [
            reduce(MarketData.moved, step.moves, blocks[0].markets.after(step.start))
            for step in steps
        ]
        for own, trades in zip(profits, blocks):
            own.append(
                checked(partial(_profit, trades, steps, ends), trades.pricer.count, trades.rows)
            )
        found = [
            each for step, end in zip(steps, ends) for each in _reach_warnings(blocks, step, end)
        ]
        if found := found + (_curve_warnings(blocks[0], ends[-1]) if ends else []):
            warnings[index] = tuple(found)
    return profits, warnings


def _profit(trades: Revaluation, steps: Sequence[Step], ends: Sequence[MarketData]) -> Figures:
    pricer = trades.pricer
    profit = Figures(np.zeros(pricer.count))
    for step, end in zip(steps, ends):
        try:
            end.item(Market, pricer.curve)
        except PricingError as error:
            template = "Under this scenario the curve does not build. {cause}"
            raise type(error)(compose(template, cause=error.detail)) from None
        values = pricer.clean_values if step.is_clean else pricer.values
        profit += values(end, trades.rows) - trades.after(step.start, values)
    return profit


def _reach_warnings(
    blocks: Sequence[Revaluation], step: Step, end: MarketData
) -> list[PricingWarning]:
    """A default that reaches an option but not its hedge shows a profit that nobody would make."""
    if not any(isinstance(move, DefaultNames | DefaultInIndex) for move in step.moves):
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


def _curve_warnings(trades: Revaluation, end: MarketData) -> list[PricingWarning]:
    curve = trades.pricer.curve
    try:
        shocked = end.item(Market, curve)
    except PricingError:
        return []
    if shocked.survival is trades.pricer.market.survival:
        return []
    return [
        PricingWarning(code, compose("{curve}: {detail}", curve=curve, detail=detail))
        for code, detail in shocked.warnings
    ]
