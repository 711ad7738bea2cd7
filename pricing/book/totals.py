"""Sums over a valued book. Currencies are never added together."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pricing.book.positions import OptionRisk
from pricing.book.valuation import BookValuation, Trade
from pricing.errors import PricingError
from pricing.market.market import Market


@dataclass
class Sum:
    """A total, with how many figures it has and how many it had to leave out."""

    total: float = 0.0
    counted: int = 0
    left_out: int = 0

    def add(self, figures: Sequence[float | None]) -> None:
        known = [figure for figure in figures if figure is not None and not math.isnan(figure)]
        self.total += math.fsum(known)
        self.counted += len(known)
        self.left_out += len(figures) - len(known)


@dataclass
class RiskSums:
    cs01: Sum = field(default_factory=Sum)
    ir01: Sum = field(default_factory=Sum)
    cs01_buckets: list[Sum] = field(default_factory=list)


@dataclass
class BookTotals:
    present_value: dict[str, Sum] = field(default_factory=lambda: defaultdict(Sum))
    """By currency."""
    risk_by_currency: dict[str, RiskSums] = field(default_factory=lambda: defaultdict(RiskSums))
    risk_by_curve: dict[str, RiskSums] = field(default_factory=lambda: defaultdict(RiskSums))
    profits: list[dict[str, Sum]] = field(default_factory=list)
    """For each scenario, by currency."""


def total_book(
    book: BookValuation, trades: Sequence[Trade], markets: Mapping[str, Market]
) -> BookTotals:
    totals = BookTotals(profits=[defaultdict(Sum) for _ in book.profits])
    by_curve: dict[str, list[int]] = defaultdict(list)
    for place, trade in enumerate(trades):
        by_curve[trade.curve].append(place)
    for label in sorted(by_curve.keys() & markets.keys()):
        places, currency = by_curve[label], markets[label].currency
        prices = [book.prices[place] for place in places]
        totals.present_value[currency].add(
            [None if isinstance(price, PricingError) else price.present_value for price in prices]
        )
        for sums, profits in zip(totals.profits, book.profits):
            sums[currency].add(profits[places].tolist())

        risks = [risk for place in places if (risk := book.risks[place]) is not None]
        if not risks:
            continue
        parallel = [risk.greeks if isinstance(risk, OptionRisk) else risk for risk in risks]
        missing = [None] * (len(places) - len(risks))
        for own in (totals.risk_by_curve[label], totals.risk_by_currency[currency]):
            own.cs01.add([risk.cs01 for risk in parallel] + missing)
            own.ir01.add([risk.ir01 for risk in parallel] + missing)
        for column in zip(*(risk.cs01_buckets for risk in risks)):
            bucket = Sum()
            bucket.add(column)
            totals.risk_by_curve[label].cs01_buckets.append(bucket)
    return totals
