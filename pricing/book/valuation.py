"""Value a book. A trade that cannot be valued fails alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from pricing.book.positions import (
    BondPosition,
    CdsPositions,
    OptionPosition,
    OptionRisk,
    Positions,
    Price,
)
from pricing.book.scenarios import Scenario
from pricing.errors import PricingError, PricingWarning, as_pricing_error, require
from pricing.market.bumps import Bumps, Pillar
from pricing.market.market import Market
from pricing.market.risk import Risk
from pricing.models.base import Model
from pricing.numerics.arrays import Floats
from pricing.products.bond.contract import Bond
from pricing.products.cds.batch import CdsBatch, resolve
from pricing.products.cds.contract import Cds
from pricing.products.options.contract import Option, Underlyings
from pricing.supervision import checkpoint

_TOO_EXTREME = as_pricing_error(OverflowError())


class Trade(NamedTuple):
    curve: str
    """A label among the book's markets."""
    contract: Cds | Option | Bond
    model: Model | None = None
    """For an option."""
    risk: bool = False


@dataclass(frozen=True, kw_only=True)
class BookValuation:
    """Each list has an entry for each trade, in order."""

    prices: list[Price | PricingError]
    risks: list[Risk | OptionRisk | None]
    pillars: dict[str, Sequence[Pillar]]
    """By curve, what the CS01 buckets stand for."""
    profits: Floats
    """[scenario, trade]: the change in present value; NaN where there is none."""
    scenario_refusals: dict[tuple[int, int], PricingError]
    """By (scenario, trade), for trades that have a price but no profit."""
    scenario_warnings: list[list[PricingWarning]]


def value_book(
    trades: Sequence[Trade],
    markets: Mapping[str, Market],
    *,
    scenarios: Sequence[Scenario] = (),
    on_progress: Callable[[int], None] | None = None,
) -> BookValuation:
    """Each schedule, bumped curve and shocked curve is built once, and CDS are valued as arrays.

    `on_progress` is told how many more trades are done.
    """
    unknown = PricingError("No curve has this label.", "curve")
    book = BookValuation(
        prices=[unknown] * len(trades),
        risks=[None] * len(trades),
        pillars={},
        profits=np.full((len(scenarios), len(trades)), np.nan),
        scenario_refusals={},
        scenario_warnings=[[] for _ in scenarios],
    )
    by_curve: dict[str, list[int]] = defaultdict(list)
    for place, trade in enumerate(trades):
        if trade.curve in markets:
            by_curve[trade.curve].append(place)
    cds = _ResolvedCds(trades, by_curve, markets, book)
    for label, places in by_curve.items():
        curve = _CurveValuation(book, label, markets[label], scenarios)
        for own, positions in _positions(trades, places, cds, label, curve.bumps):
            checkpoint()
            curve.add(own, positions, with_risk=trades[own[0]].risk)
            if on_progress is not None:
                on_progress(len(own))
    return book


class _ResolvedCds:
    """The book's CDS, resolved once for each valuation date and calendar."""

    def __init__(
        self,
        trades: Sequence[Trade],
        by_curve: Mapping[str, list[int]],
        markets: Mapping[str, Market],
        book: BookValuation,
    ) -> None:
        calendars: dict[object, list[str]] = defaultdict(list)
        for label in by_curve:
            calendars[markets[label].valuation_date, markets[label].holidays.tobytes()].append(
                label
            )
        self.batches: dict[str, CdsBatch] = {}
        self.rows = np.full(len(trades), -1)
        """Each trade's place in its batch; -1 if it is in none."""
        for labels in calendars.values():
            found = [
                (place, contract)
                for label in labels
                for place in by_curve[label]
                if isinstance(contract := trades[place].contract, Cds)
            ]
            refusals: dict[int, PricingError] = {}
            batch = resolve([contract for _, contract in found], markets[labels[0]], refusals)
            self.batches |= dict.fromkeys(labels, batch)
            self.rows[[place for place, _ in found]] = np.arange(len(found))
            for row, refusal in refusals.items():
                book.prices[found[row][0]], self.rows[found[row][0]] = refusal, -1


def _positions(
    trades: Sequence[Trade], places: list[int], cds: _ResolvedCds, label: str, bumps: Bumps
) -> Iterator[tuple[list[int], Positions]]:
    underlyings = Underlyings()
    swaps: dict[bool, list[int]] = defaultdict(list)
    for place, row in zip(places, cds.rows[places].tolist()):
        _, contract, model, with_risk = trades[place]
        if row >= 0:
            swaps[with_risk].append(place)
        elif isinstance(contract, Bond):
            yield [place], BondPosition(contract, bumps)
        elif isinstance(contract, Option):
            if model is None:
                raise TypeError("An option trade needs a model.")
            yield [place], OptionPosition(contract, model, bumps, underlyings)
    for own in swaps.values():
        yield own, CdsPositions(cds.batches[label].subset(cds.rows[own]), bumps)


class _CurveValuation:
    """Fills in the book for the trades on one curve."""

    def __init__(
        self, book: BookValuation, label: str, market: Market, scenarios: Sequence[Scenario]
    ) -> None:
        self.book, self.label, self.scenarios = book, label, scenarios
        self.bumps = Bumps(market)
        self._shocked: dict[int, Market | PricingError] = {}

    def add(self, places: list[int], positions: Positions, *, with_risk: bool) -> None:
        book = self.book
        try:
            prices = positions.prices()
            risks = positions.risks() if with_risk else ()
        except (PricingError, ArithmeticError) as error:
            for place in places:
                book.prices[place] = as_pricing_error(error)
            return
        for place, price, risk in zip_longest(places, prices, risks):
            if math.isfinite(price.present_value):
                book.prices[place], book.risks[place] = price, risk
            else:
                book.prices[place] = _TOO_EXTREME
        if with_risk:
            book.pillars[self.label] = self.bumps.pillars
        for number in range(len(self.scenarios)):
            checkpoint()
            self._add_scenario(places, positions, number)

    def _add_scenario(self, places: list[int], positions: Positions, number: int) -> None:
        refusal = _TOO_EXTREME
        try:
            profits = self._profits(positions, number)
        except (PricingError, ArithmeticError) as error:
            profits, refusal = np.full(len(places), np.nan), as_pricing_error(error)
        known = np.isfinite(profits)
        self.book.profits[number, places] = np.where(known, profits + 0.0, np.nan)
        for i in (~known).nonzero()[0]:
            self.book.scenario_refusals[number, places[i]] = refusal

    def _profits(self, positions: Positions, number: int) -> Floats:
        scenario, market = self.scenarios[number], self.bumps.market
        if self.label in scenario.defaults:
            # The name's spreads no longer matter, but what it recovers does.
            recovery = market.recovery + scenario.recovery
            require(0 <= recovery <= 1, f"This scenario takes recovery to {recovery:g}.")
            return positions.jumps_to_default(recovery)
        if not scenario.moves_curve(self.label):
            return positions.values(market, scenario) - positions.values(market)
        if number not in self._shocked:
            try:
                self._shocked[number] = built = scenario.shocked(self.bumps.base, self.label)
                self.book.scenario_warnings[number] += [
                    PricingWarning(code, f"{self.label}: {detail}")
                    for code, detail in built.warnings
                ]
            except PricingError as error:
                self._shocked[number] = error
        shocked = self._shocked[number]
        if isinstance(shocked, PricingError):
            raise shocked.under()
        return positions.values(shocked, scenario) - positions.values(self.bumps.base)
