"""Historical value at risk and expected shortfall, by full revaluation."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pricing.arguments import require_number
from pricing.engine.book import Book
from pricing.engine.evaluation import Plan
from pricing.engine.history import HistoricalScenarios, History, SpreadChanges
from pricing.engine.results import Results
from pricing.engine.totals import Total, totals_by_currency, totals_by_curve
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.market.data import Item, MarketData
from pricing.market.market import Market
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import entries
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
    """About the history, and whatever was left out."""


def value_at_risk(
    book: Iterable[Position] | Book,
    market_data: MarketData | Mapping[str, Item],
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
    scenarios = HistoricalScenarios(history, horizon=horizon, spread_changes=spread_changes)
    plan = Plan.of(book, market_data, scenarios=scenarios)
    results = plan.run(executor=executor, on_progress=on_progress)
    return tail_risk(results, plan.data, scenarios, confidence)


def tail_risk(
    results: Results, data: MarketData, scenarios: HistoricalScenarios, confidence: float
) -> ValueAtRisk:
    # In floats, 100 (1 - 0.99) is a little over 1, and would round up to 2.
    exact_tail = len(scenarios.dates) * (1 - Fraction(str(float(confidence))))
    tail, by_curve = math.ceil(exact_tail), totals_by_curve(results)
    totals = {}
    for currency, total in totals_by_currency(results).items():
        own = {k: each for k, each in by_curve.items() if results.currencies[k] == currency}
        totals[currency] = _tail_risk(total, own, tail)
    coverage = _Coverage(results, data, scenarios)
    floored = {
        curve: count
        for curve, by_scenario in results.warnings_by_curve.items()
        if (count := sum(map(_has_floor, by_scenario.values())))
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


def _has_floor(warnings: Warnings) -> bool:
    return any(warning.code == "hazard_floored" for warning in warnings)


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


class _Coverage:
    """Which of the history the book uses, and what of the book has none."""

    def __init__(self, results: Results, data: MarketData, scenarios: HistoricalScenarios) -> None:
        self._scenarios = scenarios
        self._markets = {part.curve: data.item(Market, part.curve) for part in results.parts}
        # For each kind of history: what needs it, with the labels that it would take, best first.
        spreads: list[tuple[str, ...]] = []
        volatilities = []
        for label, market in self._markets.items():
            members = market.index.members.given if market.index else ()
            names = [tuple(each.names) or (label,) for each in members]
            is_by_name = label not in scenarios.spreads and any(
                name in scenarios.spreads for own in names for name in own
            )
            spreads += names if is_by_name else [(label,)] if market.default is None else []
        for part in results.parts:
            if "volatility_of" in part.columns:
                surfaces = entries(part.columns.get("surface", [None]))
                volatilities += [(each or part.curve, part.curve) for each in set(surfaces)]
        currencies = [(market.currency,) for market in self._markets.values()]
        self.gaps: dict[str, dict[str, int]] = {}
        self.without_history: dict[str, list[str]] = {}
        for kind, needs in (
            ("spreads", spreads),
            ("rates", currencies),
            ("volatilities", volatilities),
        ):
            given = getattr(scenarios, kind)
            found = {own: next((each for each in own if each in given), None) for own in needs}
            used = sorted(set(filter(None, found.values())))
            self.gaps[kind] = {label: given[label].gaps for label in used if given[label].gaps}
            lacking = {own[0] for own, label in found.items() if label is None}
            self.without_history[kind] = sorted(lacking)

    def warnings(self) -> Iterator[PricingWarning]:
        for kind, labels in self.without_history.items():
            # A history of spreads alone is usual, and rates matter little to a CDS.
            if labels and (kind != "rates" or self._scenarios.rates):
                detail = f"There is no history of {kind} for {some_of(labels)}, so they are held"
                unused = _unused(getattr(self._scenarios, kind), self._markets)
                hint = f" The history also has {some_of(unused)}." if unused else ""
                hint = hint if kind == "spreads" else ""
                yield PricingWarning("no_history", f"{detail} still, and add no risk.{hint}")
        for kind, gaps in self.gaps.items():
            if gaps:
                yield PricingWarning(
                    "history_gaps",
                    f"The history of {kind} lacks {sum(gaps.values()):,} level(s), in "
                    f"{some_of(list(gaps))}. A missing tenor moves with its neighbours, and a "
                    "missing date keeps the levels before it.",
                )
        last = self._scenarios.dates[-1]
        today = max((market.valuation_date for market in self._markets.values()), default=last)
        if last > today:
            detail = f"The history runs to {last}, which is after the valuation date {today}."
            yield PricingWarning("history_after_valuation", detail)


def _unused(given: Collection[str], used: Collection[str]) -> list[str]:
    return [label for label in given if label not in used]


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
        yield PricingWarning("hazard_floored", f"{detail}: {some_of(counts)}.")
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
