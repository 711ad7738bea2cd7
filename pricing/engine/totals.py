"""Sums over the results. Currencies are never added together."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pricing.arguments import require_instance
from pricing.engine.measure import Summed
from pricing.engine.measures import MEASURES
from pricing.engine.results import Part, Results
from pricing.errors import PricingWarning
from pricing.market.market import Market
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import Bucket, Buckets

SINCE_TRADE = "since_trade_pnl"


@dataclass(frozen=True, kw_only=True, eq=False)
class Total:
    """The sums over some trades, and what they leave out."""

    trades: int
    """How many have a price."""
    failed: int
    """How many have none."""
    figures: Mapping[str, float]
    """`present_value`, any `since_trade_pnl`, and each measure that can be added up here."""
    missing: Mapping[str, int]
    """By measure, how many priced trades should have the figure but do not."""
    buckets: Mapping[str, Buckets]
    """By measure, with one row. A bucket is NaN if any priced trade lacks it."""
    pnl: Floats
    """The profit in each scenario."""
    pnl_missing: Ints
    """For each scenario, how many priced trades have no profit."""


def totals_by_curve(results: Results) -> dict[str, Total]:
    """The sums of the results on each curve that has trades and a currency."""
    labels = {label: label for label in results.currencies}
    return _totals(results, labels, {Summed.BY_CURVE, Summed.BY_CURRENCY})


def totals_by_currency(results: Results) -> dict[str, Total]:
    """The sums of the results in each currency. Currencies are never added together."""
    return _totals(results, results.currencies, {Summed.BY_CURRENCY})


def left_out_warnings(failed: int, trades: int) -> Iterator[PricingWarning]:
    if failed:
        detail = f"{failed:,} of {trades:,} trades failed, and are in no total."
        yield PricingWarning("trades_left_out", detail)


def mixed_date_warnings(markets: Iterable[Market]) -> Iterator[PricingWarning]:
    dates = sorted({market.valuation_date for market in markets})
    if len(dates) > 1:
        detail = f"The totals add curves of different days, from {dates[0]} to {dates[-1]}."
        yield PricingWarning("mixed_valuation_dates", detail)


def _totals(results: Results, group_of: Mapping[str, str], summed: set[Summed]) -> dict[str, Total]:
    require_instance(results, Results, "results", "what evaluate answers")
    parts: dict[str, list[Part]] = defaultdict(list)
    for part in results.parts:
        parts[group_of[part.curve]].append(part)
    labels = (results.curves[row] for row in results.errors)
    failed = Counter(group_of[label] for label in labels if label is not None and label in group_of)
    return {
        group: _total(parts[group], failed[group], summed, len(results.scenarios))
        for group in sorted(parts.keys() | failed.keys())
    }


def _total(parts: Sequence[Part], failed: int, summed: set[Summed], scenarios: int) -> Total:
    pieces: dict[str, list[Floats]] = defaultdict(list, present_value=[])
    missing: Counter[str] = Counter()
    buckets: dict[str, list[Buckets]] = defaultdict(list)
    pnl, pnl_missing = np.zeros(scenarios), np.zeros(scenarios, np.int64)
    for part in parts:
        pieces["present_value"].append(np.asarray(part.columns["present_value"]))
        for name, errors in part.cell_errors.items():
            if MEASURES[name].summed not in summed:
                continue
            missing[name] += len(errors)
            if isinstance(column := part.columns[name], Buckets):
                buckets[name].append(column)
            else:
                for total_name, values in _by_total(name, part):
                    pieces[total_name].append(values)
        if scenarios:
            pnl += part.pnl_sums
            for index, own in part.scenario_errors.items():
                pnl_missing[index] += len(own)
    if any(SINCE_TRADE in part.columns for part in parts):
        profits = [np.array(part.columns.get(SINCE_TRADE, []), dtype=float) for part in parts]
        known = sum(int(np.isfinite(each).sum()) for each in profits)
        pieces[SINCE_TRADE] = profits
        missing[SINCE_TRADE] = sum(len(part.rows) for part in parts) - known
    return Total(
        trades=sum(len(part.rows) for part in parts),
        failed=failed,
        figures={name: _sum(own) for name, own in pieces.items()},
        missing=dict(+missing),
        buckets={name: _sum_buckets(own) for name, own in buckets.items()},
        pnl=pnl,
        pnl_missing=pnl_missing,
    )


def _by_total(name: str, part: Part) -> Iterator[tuple[str, Floats]]:
    values, totals = np.asarray(part.columns[name]), MEASURES[name].total_names(part.columns)
    if totals is None:
        yield name, values
    else:
        for total in dict.fromkeys(totals):
            yield total, values[np.array(totals) == total]


def _sum(pieces: Iterable[Floats]) -> float:
    values = np.concatenate([np.empty(0), *pieces])
    return math.fsum(values[~np.isnan(values)].tolist())


def _sum_buckets(pieces: Sequence[Buckets]) -> Buckets:
    sums: dict[Bucket, float] = defaultdict(float)
    for piece in pieces:
        for bucket, total in zip(piece.buckets, piece.values.sum(axis=0).tolist()):
            sums[bucket] += total
    return Buckets(pieces[0].figure, list(sums), np.array([list(sums.values())]))
