"""How well a history suits a book: what has none, where it has gaps, and its units."""

from collections.abc import Iterator, Mapping

import numpy as np

from pricing.engine.history import HistoricalScenarios, History, Levels
from pricing.engine.profits import about
from pricing.engine.results import Results
from pricing.errors import PricingWarning
from pricing.market.data import Key, MarketData
from pricing.market.index_checks import price_history_warnings
from pricing.market.market import Market
from pricing.products.figures import entries
from pricing.units import rate_warnings, spread_warnings
from pricing.wording import some_of

Need = tuple[str, ...]
"""The labels whose history a curve, a constituent or an option would take, best first."""


class Coverage:
    """Which of the history the book uses, and what of the book has none."""

    def __init__(self, results: Results, data: MarketData, scenarios: HistoricalScenarios) -> None:
        self._scenarios = scenarios
        self._markets = {part.curve: data.item(Market, part.curve) for part in results.parts}
        self.gaps: dict[str, dict[str, int]] = {}
        self.without_history: dict[str, list[str]] = {}
        self._unknown_labels: dict[str, list[str]] = {}
        for kind, given, needs in (
            ("spreads", scenarios.spreads, list(self._needs_of_spreads())),
            ("rates", scenarios.rates, [(each.currency,) for each in self._markets.values()]),
            ("volatilities", scenarios.volatilities, list(_needs_of_volatilities(results))),
        ):
            found = {own: next((each for each in own if each in given), None) for own in needs}
            used = sorted(set(filter(None, found.values())))
            self.gaps[kind] = {label: given[label].gaps for label in used if given[label].gaps}
            lacking = {own[0] for own, label in found.items() if label is None}
            self.without_history[kind] = sorted(lacking)
            known = self._labels_of_curves().union(*needs)
            self._unknown_labels[kind] = [label for label in given if label not in known]

    def _needs_of_spreads(self) -> Iterator[Need]:
        for label, market in self._markets.items():
            if market.index and any(self._scenarios.labels_of_members(label, market)):
                yield from (tuple(each.names) or (label,) for each in market.index.members.given)
            elif market.default is None:
                yield (label,)

    def _labels_of_curves(self) -> set[str]:
        members = (each.index.members.rows_by_name for each in self._markets.values() if each.index)
        return set(self._markets).union(*members)

    def warnings(self) -> Iterator[PricingWarning]:
        for kind, labels in self.without_history.items():
            # A history of spreads alone is usual, and rates matter little to a CDS.
            if labels and (kind != "rates" or self._scenarios.rates):
                detail = f"There is no history of {kind} for {some_of(labels)}, so they are held"
                unknown = self._unknown_labels[kind]  # one of which may be a misspelling
                hint = f" The history also has {some_of(unknown)}." if unknown else ""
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


def _needs_of_volatilities(results: Results) -> Iterator[Need]:
    for part in results.parts:
        if "volatility_of" in part.columns:
            for surface in set(entries(part.columns.get("surface", [None]))):
                yield surface or part.curve, part.curve


def highest_level(by_tenor: Mapping[str, Levels]) -> float:
    """Gaps are passed over."""
    levels = np.array([by_tenor[tenor] for tenor in by_tenor], float)
    return float(np.fmax.reduce(levels, axis=None, initial=0.0))


def unit_warnings(history: History, scenarios: HistoricalScenarios) -> Iterator[PricingWarning]:
    """For the highest level whose changes are added as they are. A ratio has no unit to mistake."""
    spreads = {} if scenarios.is_relative else history.spreads
    for given, check in ((spreads, spread_warnings), (history.rates, rate_warnings)):
        levels = ((highest_level(own), key) for key, own in given.items())
        level, label = max(levels, default=(0.0, ""))
        yield from (about(f"The history of {label}", each) for each in check(level))


def price_level_warnings(history: History, data: MarketData) -> Iterator[PricingWarning]:
    """For a high-yield index whose prices were given as its spreads: they move the wrong way."""
    for label, by_tenor in history.spreads.items():
        if isinstance(curve := data.get(Key(Market.kind, label)), Market):
            warnings = price_history_warnings(curve, highest_level(by_tenor))
            yield from (about(f"The history of {label}", each) for each in warnings)
