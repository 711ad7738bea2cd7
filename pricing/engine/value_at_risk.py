"""Historical value at risk and expected shortfall, by full revaluation."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from pricing.arguments import require_number
from pricing.engine.book import Book
from pricing.engine.coverage import Coverage, price_level_warnings, unit_warnings
from pricing.engine.evaluation import Plan
from pricing.engine.history import HistoricalScenarios, History, SpreadChanges
from pricing.engine.index_history import with_index_labels
from pricing.engine.market_data import AnyMarketData, as_market_data
from pricing.engine.profits import about
from pricing.engine.results import Results
from pricing.engine.totals import (
    Total,
    left_out_warnings,
    mixed_date_warnings,
    totals_by_currency,
    totals_by_curve,
)
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.shifts import FLOOR_WARNING, count_floors
from pricing.numerics.arrays import Floats, Ints
from pricing.products.position import Position
from pricing.wording import compose, some_of

_LEAST_WORST_DATES = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class TailRisk:
    """The value at risk of the trades in one currency."""

    var: float
    """The value at risk, an amount that is positive for a loss."""
    expected_shortfall: float
    """The mean loss in the tail, with the same sign."""
    pnl: Floats
    """The profit in each scenario, oldest first."""
    pnl_missing: Ints
    """For each scenario, how many priced trades are not in its profit."""
    worst: Sequence[int]
    """The indices of the scenarios in the tail, and of at least five, from the worst."""
    shortfall_by_curve: Mapping[str, float]
    """Each curve's mean loss in the tail, from the largest. They add up to the shortfall."""
    present_value: float
    """Today's value of the trades."""
    trades: int
    """How many have a price."""
    failed: int
    """How many have none."""


class ScenarioFailures(NamedTuple):
    """Where trades on one curve have a price but no profit."""

    scenarios: Sequence[int]
    """The indices of those scenarios."""
    error: PricingError
    """The first error among them."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ValueAtRisk:
    """What `value_at_risk` answers."""

    totals: Mapping[str, TailRisk]
    """A `TailRisk` for each currency."""
    start_dates: Sequence[date]
    """The day on which each scenario's change starts."""
    dates: Sequence[date]
    """The day on which it ends."""
    tail: int
    """How many of the worst scenarios make up the shortfall."""
    gaps: Mapping[str, Mapping[str, int]]
    """Under `spreads`, `rates` and `volatilities`: by label, how many levels are missing."""
    without_history: Mapping[str, Sequence[str]]
    """Under the same: the curves, currencies and options' curves that are held still."""
    floored: Mapping[str, int]
    """By curve, in how many scenarios a spread or a hazard rate stopped at zero."""
    failures: Mapping[str, ScenarioFailures]
    """By curve, the scenarios in which some of its trades could not be valued."""
    errors: Mapping[int, PricingError]
    """By row, for the trades that have no price."""
    warnings: Warnings
    """About the history, the trades and their curves, and whatever was left out."""


def value_at_risk(
    book: Iterable[Position] | Book,
    market_data: AnyMarketData,
    history: History,
    *,
    confidence: float = 0.99,
    horizon: int = 1,
    spread_changes: SpreadChanges | str = SpreadChanges.RELATIVE,
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> ValueAtRisk:
    """Applies each past change over `horizon` observations to today's market, and values the book.

    With n scenarios and k = n (1 - confidence) rounded up, the value at risk is the k-th largest
    loss, and the expected shortfall is the mean of the k largest.
    """
    detail = "history must be a History. For a file or a table, call pricing.io.read_history."
    require(isinstance(history, History), detail, "history")
    require_number(confidence, "confidence")
    require(0.5 <= confidence < 1, "confidence must be from 0.5 to below 1, as 0.99.", "confidence")
    data = as_market_data(market_data)
    history = with_index_labels(history, data)
    scenarios = HistoricalScenarios(history, horizon=horizon, spread_changes=spread_changes)
    plan = Plan.of(book, data, scenarios=scenarios)
    results = plan.run(executor=executor, on_progress=on_progress)
    risk = tail_risk(results, plan.data, scenarios, confidence)
    markets = (plan.data.item(Market, part.curve) for part in results.parts)
    warnings = (
        *left_out_warnings(len(results.errors), len(results)),
        *mixed_date_warnings(markets),
        *risk.warnings,
        *unit_warnings(history, scenarios),
        *price_level_warnings(history, plan.data),
        *_trade_warnings(results),
    )
    return replace(risk, warnings=warnings)


def tail_risk(
    results: Results, data: MarketData, scenarios: HistoricalScenarios, confidence: float
) -> ValueAtRisk:
    """Its warnings are about the history and the scenarios. Those about the book are not in it."""
    # In floats, 100 (1 - 0.99) is a little over 1, and would round up to 2.
    exact_tail = len(scenarios.dates) * (1 - Fraction(str(float(confidence))))
    tail, by_curve = math.ceil(exact_tail), totals_by_curve(results)
    totals = {}
    for currency, total in totals_by_currency(results).items():
        own = {k: each for k, each in by_curve.items() if results.currencies[k] == currency}
        totals[currency] = _tail_risk(total, own, tail)
    coverage = Coverage(results, data, scenarios)
    floored = {
        curve: count
        for curve, by_scenario in results.warnings_by_curve.items()
        if (count := sum(count_floors(each) > 0 for each in by_scenario.values()))
    }
    failures = _failures(results)
    return ValueAtRisk(
        totals=totals,
        start_dates=scenarios.start_dates,
        dates=scenarios.dates,
        tail=tail,
        gaps=coverage.gaps,
        without_history=coverage.without_history,
        floored=floored,
        failures=failures,
        errors=results.errors,
        warnings=(
            *coverage.warnings(),
            *_scenario_warnings(floored, failures, scenarios.dates),
            *_length_warnings(exact_tail, len(scenarios.dates), confidence),
        ),
    )


def _tail_risk(total: Total, by_curve: Mapping[str, Total], tail: int) -> TailRisk:
    order = np.argsort(total.pnl, kind="stable")

    def mean_loss(pnl: Floats) -> float:
        return 0.0 - math.fsum(pnl[order[:tail]].tolist()) / tail

    shares = {curve: mean_loss(each.pnl) for curve, each in by_curve.items() if each.trades}
    return TailRisk(
        var=0.0 - total.pnl.item(order[tail - 1]),
        expected_shortfall=mean_loss(total.pnl),
        pnl=total.pnl,
        pnl_missing=total.pnl_missing,
        worst=order[: max(tail, _LEAST_WORST_DATES)].tolist(),
        shortfall_by_curve=dict(sorted(shares.items(), key=lambda share: -share[1])),
        present_value=total.figures["present_value"],
        trades=total.trades,
        failed=total.failed,
    )


def _trade_warnings(results: Results) -> Iterator[PricingWarning]:
    """No trade has a result of its own here, so the first warning of each kind stands for all."""
    first: dict[str, tuple[str, PricingWarning]] = {}
    for part in results.parts:
        for warning in chain(part.curve_warnings, *part.warnings.values()):
            first.setdefault(warning.code, (part.curve, warning))
    return (about(curve, warning) for curve, warning in first.values())


def _failures(results: Results) -> dict[str, ScenarioFailures]:
    by_curve: dict[str, dict[int, PricingError]] = {}
    for part in results.parts:
        for index, errors in part.scenario_errors.items():
            by_curve.setdefault(part.curve, {}).setdefault(index, next(iter(errors.values())))
    return {curve: ScenarioFailures(sorted(own), own[min(own)]) for curve, own in by_curve.items()}


def _scenario_warnings(
    floored: Mapping[str, int], failures: Mapping[str, ScenarioFailures], dates: Sequence[date]
) -> Iterator[PricingWarning]:
    if floored:
        counts = [f"{curve} in {count:,}" for curve, count in floored.items()]
        detail = "In some scenarios a spread or a hazard rate would be negative, and zero was used"
        yield PricingWarning(FLOOR_WARNING.code, f"{detail}: {some_of(counts)}.")
    if failures:
        counts = [f"{curve} in {len(own.scenarios):,}" for curve, own in failures.items()]
        first = next(iter(failures.values()))
        detail = compose(
            "Some scenarios leave out trades that could not be valued, so the risk may be "
            "understated: {counts}. On {day}: {cause}",
            counts=some_of(counts),
            day=dates[first.scenarios[0]],
            cause=first.error.detail,
        )
        yield PricingWarning("scenarios_left_out", detail)


def _length_warnings(tail: Fraction, count: int, confidence: float) -> Iterator[PricingWarning]:
    if tail < 1:
        yield PricingWarning(
            "short_history",
            f"A confidence of {confidence:g} needs {math.ceil(count / tail):,} scenarios, and "
            f"there are {count:,}. Both figures are the worst loss, which understates the risk.",
        )
